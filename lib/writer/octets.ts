import { checkBytes, setBytes } from '../core/bytes.js';
import { Asn1Error, wrongType } from '../core/error.js';
import { checkFraming } from '../core/framing.js';
import { HIGH_TAG } from '../core/tag.js';
import { writeHeader } from './header.js';
import type { Sink } from './sink.js';

export function copyBytes(sink: Sink, used: number, source: Uint8Array): number {
  const length = source.length;
  const at = sink.claim(used, length);
  setBytes.call(sink.bytes, source, at);
  return used + length;
}

export function writeOctetString(sink: Sink, used: number, value: unknown, tag: number): number {
  checkBytes(value);
  const after = copyBytes(sink, used, value);
  return writeHeader(sink, after, tag, after - used);
}

/** Embeds exactly one encoded value, whose lengths have to be DER's when DER is being written. */
export function writeAny(sink: Sink, used: number, value: unknown, depth: number): number {
  checkBytes(value);
  const isShortPrimitive = value[1] === value.length - 2 && value[1] < 0x80 && value[0] > 0 && value[0] < HIGH_TAG;
  if (!isShortPrimitive && checkFraming(value, 0, value.length, sink.rules === 'der', depth) < value.length) {
    throw new Asn1Error('TRAILING_DATA', 'expected exactly one encoded value, got more bytes after it');
  }
  return copyBytes(sink, used, value);
}

export function writeNull(sink: Sink, used: number, value: unknown, tag: number): number {
  if (value !== null) throw wrongType('null', value);
  return writeHeader(sink, used, tag, 0);
}
