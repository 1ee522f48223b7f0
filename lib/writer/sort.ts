import { compareRanges } from '../core/bytes.js';
import { endOfValue, header, parseHeader, truncated } from '../core/framing.js';
import { compareTags, HIGH_TAG, INDEFINITE } from '../core/tag.js';
import { hasReferencesSince, rewriteSince } from './references.js';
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
  if (sink.referenced > 0 && sortedAroundReferences(sink, used, mark, order)) return;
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

/** False if there are no references since `mark`, or none are left because the bytes have to be compared. */
function sortedAroundReferences(sink: Sink, used: number, mark: number, order: Order): boolean {
  if (!hasReferencesSince(sink, mark)) return false;
  rewriteSince(sink, used, mark, (pieces) => {
    const sorted = sortPieces(pieces, order);
    return { pieces: sorted ?? pieces, copy: !sorted };
  });
  return hasReferencesSince(sink, mark);
}

/** Sorts values that lie in several pieces, if their headers alone settle the order. */
function sortPieces(pieces: Uint8Array[], order: Order): Uint8Array[] | undefined {
  const values = new Map<number, Uint8Array[]>();
  let current: Uint8Array[] = [];
  let missing = 0;
  for (let piece of pieces) {
    for (let length; piece.length > 0; piece = piece.subarray(length), missing -= length) {
      if (missing === 0) {
        const known = parseHeader(piece, 0, piece.length) && header.length !== INDEFINITE;
        if (!known || values.has(header.tag) || (values.size > 0 && order !== byTag)) return undefined;
        values.set(header.tag, (current = []));
        missing = header.content + header.length;
      }
      current.push(piece.subarray(0, (length = Math.min(missing, piece.length))));
    }
  }
  return missing > 0 ? undefined : [...values.keys()].sort(compareTags).flatMap((tag) => values.get(tag)!);
}

/** Making a buffer costs more than sorting a small set. */
const SPARE_LENGTH = 4096;
let spare: Uint8Array | undefined;
/** Up to this many values, insertion beats `Array.prototype.sort`. */
const FEW = 12;

function reorder(bytes: Uint8Array, first: number, limit: number, order: Order): void {
  const starts = [first];
  const indexes: number[] = [];
  for (let at = first; at < limit; starts.push((at = nextValue(bytes, at, limit)))) indexes.push(indexes.length);
  const compare = (a: number, b: number): number => order(bytes, starts[a], starts[a + 1], starts[b], starts[b + 1]);
  if (indexes.length > FEW) indexes.sort(compare);
  for (let next = 1; next < indexes.length && indexes.length <= FEW; next++) {
    let at = next;
    for (; at > 0 && compare(indexes[at - 1], next) > 0; at--) indexes[at] = indexes[at - 1];
    indexes[at] = next;
  }

  const length = limit - first;
  const sorted = length > SPARE_LENGTH ? new Uint8Array(length) : (spare ??= new Uint8Array(SPARE_LENGTH));
  let to = 0;
  for (const index of indexes) {
    const end = starts[index + 1];
    let at = starts[index];
    if (end - at > 64) sorted.set(bytes.subarray(at, end), (to += end - at) - (end - at));
    else while (at < end) sorted[to++] = bytes[at++];
  }
  bytes.set(sorted.subarray(0, length), first);
  sorted.fill(0, 0, length); // it may hold key material
}
