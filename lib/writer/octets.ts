import { checkBytes } from '../core/bytes.js';
import { Asn1Error, wrongType } from '../core/error.js';
import { checkFraming } from '../core/framing.js';
import { writeHeader } from './header.js';
import type { Sink } from './sink.js';

/** From this many bytes on, `set` beats a loop. */
const BULK_COPY_LENGTH = 24;

/** Copies `source`, from index `from` on, in front of what is written. */
export function copyBytes(sink: Sink, used: number, source: Uint8Array, from: number): number {
  const end = source.length;
  const length = end - from;
  let at = sink.claim(used, length);
  if (from === 0 && length >= BULK_COPY_LENGTH) {
    sink.bytes.set(source, at);
  } else if (length >= 128) {
    sink.bytes.set(source.subarray(from), at);
  } else {
    const { bytes, view } = sink;
    for (; from + 4 <= end; from += 4, at += 4) {
      view.setInt32(
        at,
        source[from] | (source[from + 1] << 8) | (source[from + 2] << 16) | (source[from + 3] << 24),
        true,
      );
    }
    while (from < end) bytes[at++] = source[from++];
  }
  return used + length;
}

export function writeOctetString(sink: Sink, used: number, value: unknown, tag: number): number {
  checkBytes(value);
  const after = copyBytes(sink, used, value, 0);
  return writeHeader(sink, after, tag, after - used);
}

/** Embeds exactly one encoded value, whose lengths have to be DER's when DER is being written. */
export function writeAny(sink: Sink, used: number, value: unknown, depth: number): number {
  checkBytes(value);
  if (checkFraming(value, 0, value.length, sink.rules === 'der', depth) < value.length) {
    throw new Asn1Error('TRAILING_DATA', 'expected exactly one encoded value, got more bytes after it');
  }
  return copyBytes(sink, used, value, 0);
}

export function writeNull(sink: Sink, used: number, value: unknown, tag: number): number {
  if (value !== null) throw wrongType('null', value);
  return writeHeader(sink, used, tag, 0);
}
