import { CONSTRUCTED, identifierOctets, INDEFINITE, PADDED_NUMBERS, tagNumber } from '../core/tag.js';
import type { Sink } from './sink.js';

export function writeByte(sink: Sink, used: number, byte: number): number {
  const at = sink.claim(used, 1);
  sink.bytes[at] = byte;
  return used + 1;
}

function writePair(sink: Sink, used: number, pair: number): number {
  const at = sink.claim(used, 2);
  sink.view.setUint16(at, pair);
  return used + 2;
}

/** Writes the identifier and length octets (X.690 8.1.2, 8.1.3). `identifier` is a tag, plus the constructed bit. */
export function writeHeader(sink: Sink, used: number, identifier: number, length: number): number {
  return length < 0x80 && identifier < 0x100
    ? writePair(sink, used, (identifier << 8) | length)
    : writeLongHeader(sink, used, identifier, length);
}

/** Any header, including one whose `length` is INDEFINITE. */
export function writeLongHeader(sink: Sink, used: number, identifier: number, length: number): number {
  const at = sink.end - used;
  if (identifier < 0x100 && length >= 0x80 && length <= 0xffff && at >= 4) {
    const { bytes } = sink;
    bytes[at - 1] = length;
    if (length <= 0xff) {
      bytes[at - 2] = 0x81;
      bytes[at - 3] = identifier;
      return used + 3;
    }
    bytes[at - 2] = length >> 8;
    bytes[at - 3] = 0x82;
    bytes[at - 4] = identifier;
    return used + 4;
  }
  return writeIdentifier(sink, writeLength(sink, used, length), identifier);
}

function writeLength(sink: Sink, used: number, length: number): number {
  if (length === INDEFINITE) return writeByte(sink, used, 0x80);
  if (length < 0x80) return writeByte(sink, used, length);
  let count = 0;
  for (let rest = length; rest > 0; rest >>>= 8) {
    used = writeByte(sink, used, rest & 0xff);
    count++;
  }
  return writeByte(sink, used, 0x80 | count);
}

function writeIdentifier(sink: Sink, used: number, identifier: number): number {
  if (identifier < 0x100) return writeByte(sink, used, identifier);
  const number = tagNumber(identifier);
  if (number >= PADDED_NUMBERS) {
    return identifierOctets(identifier).reduceRight((after, octet) => writeByte(sink, after, octet), used);
  }
  used = writeByte(sink, used, number & 0x7f);
  for (let rest = number >>> 7; rest > 0; rest >>>= 7) used = writeByte(sink, used, 0x80 | (rest & 0x7f));
  return writeByte(sink, used, identifier & 0xff);
}

/** The end of an indefinite-length value (X.690 8.1.5), which is written before its content. */
export function writeEndOfContents(sink: Sink, used: number): number {
  return writePair(sink, used, 0);
}

export function writeIndefiniteHeader(sink: Sink, used: number, tag: number): number {
  return writeLongHeader(sink, used, tag + CONSTRUCTED, INDEFINITE);
}
