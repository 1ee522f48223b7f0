import { toBytes } from '../core/bytes.js';
import { draftError, wrongValue } from '../core/draft-error.js';
import { checkFraming } from '../core/framing.js';
import { isPrimitiveType } from '../core/tag.js';
import { writeHeader } from './header.js';
import { putBytes } from './references.js';
import type { Sink } from './sink.js';

export function writeOctetString(sink: Sink, used: number, value: unknown, tag: number): number {
  const after = putBytes(sink, used, toBytes(value));
  return writeHeader(sink, after, tag, after - used);
}

/** Embeds exactly one encoded value, whose lengths have to be DER's when DER is being written. */
export function writeAny(sink: Sink, used: number, value: unknown, depth: number): number {
  const bytes = toBytes(value);
  const { length } = bytes;
  const isShortPrimitive = bytes[1] === length - 2 && bytes[1] < 0x80 && bytes[0] > 0 && isPrimitiveType(bytes[0]);
  if (!isShortPrimitive && checkFraming(bytes, 0, length, sink, depth) < length) {
    throw draftError('TRAILING_DATA', 'expected exactly one encoded value, got more bytes after it');
  }
  return putBytes(sink, used, bytes);
}

export function writeNull(sink: Sink, used: number, value: unknown, tag: number): number {
  if (value !== null) throw wrongValue('null', value);
  return writeHeader(sink, used, tag, 0);
}
