import { compareRanges } from '../core/bytes.js';
import { endOfValue, header, parseHeader, truncated } from '../core/framing.js';
import { compareTags, HIGH_TAG } from '../core/tag.js';
import type { Sink } from './sink.js';

/** Orders two encoded values, each given by its start and end in `bytes`. */
type Order = (bytes: Uint8Array, a: number, aEnd: number, b: number, bEnd: number) => number;

/** SET OF: X.690 11.6 */
export const byEncoding: Order = (bytes, a, aEnd, b, bEnd) => compareRanges(bytes, a, aEnd, bytes, b, bEnd);

/** SET: X.690 10.3 */
export const byTag: Order = (bytes, a, aEnd, b, bEnd) => {
  parseHeader(bytes, a, aEnd);
  const { tag } = header;
  parseHeader(bytes, b, bEnd);
  return compareTags(tag, header.tag) || byEncoding(bytes, a, aEnd, b, bEnd);
};

function nextValue(bytes: Uint8Array, start: number, limit: number): number {
  const isShort = (bytes[start] & HIGH_TAG) !== HIGH_TAG && bytes[start + 1] < 0x80;
  const end = isShort ? start + 2 + bytes[start + 1] : endOfValue(bytes, start, limit);
  if (end < 0 || end > limit) throw truncated(start);
  return end;
}

/** Sorts the values written since `mark`. They move only if they are out of order. */
export function sortValues(sink: Sink, used: number, mark: number, order: Order): void {
  const { bytes } = sink;
  const first = sink.end - used;
  const limit = sink.end - mark;
  for (let previous = first, start = first; start < limit;) {
    const end = nextValue(bytes, start, limit);
    if (start > first && order(bytes, previous, start, start, end) > 0) return reorder(bytes, first, limit, order);
    previous = start;
    start = end;
  }
}

function reorder(bytes: Uint8Array, first: number, limit: number, order: Order): void {
  const copy = bytes.slice(first, limit);
  const starts = [0];
  const indexes: number[] = [];
  for (let at = 0; at < copy.length; starts.push(at)) {
    indexes.push(indexes.length);
    at = nextValue(copy, at, copy.length);
  }
  indexes.sort((a, b) => order(copy, starts[a], starts[a + 1], starts[b], starts[b + 1]));
  for (const index of indexes) {
    for (let at = starts[index]; at < starts[index + 1]; at++) bytes[first++] = copy[at];
  }
  copy.fill(0); // it may hold key material
}
