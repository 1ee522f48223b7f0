import { CONSTRUCTED, INDEFINITE, tagNumber } from '../core/tag.js';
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
    bytes[at - 2] = length > 0xff ? length >> 8 : 0x81;
    bytes[at - 3] = length > 0xff ? 0x82 : identifier;
    if (length > 0xff) bytes[at - 4] = identifier;
    return used + (length > 0xff ? 4 : 3);
  }
  const number = identifier < 0x100 ? 0 : tagNumber(identifier);
  const lengthOctets = length < 0x80 ? 0 : (39 - Math.clz32(length)) >> 3;
  const size = 2 + lengthOctets + (((38 - Math.clz32(number)) / 7) | 0);
  const start = sink.claim(used, size);
  const { bytes } = sink;
  let index = start + size;
  for (let rest = lengthOctets > 0 ? length : 0; rest > 0; rest >>>= 8) bytes[--index] = rest;
  bytes[--index] = lengthOctets > 0 || length === INDEFINITE ? 0x80 | lengthOctets : length;
  for (let rest = number, more = 0; rest > 0; rest >>>= 7, more = 0x80) bytes[--index] = (rest & 0x7f) | more;
  bytes[start] = identifier;
  return used + size;
}

/** The end of an indefinite-length value (X.690 8.1.5), which is written before its content. */
export function writeEndOfContents(sink: Sink, used: number): number {
  return writePair(sink, used, 0);
}

export function writeIndefiniteHeader(sink: Sink, used: number, tag: number): number {
  return writeLongHeader(sink, used, tag + CONSTRUCTED, INDEFINITE);
}
