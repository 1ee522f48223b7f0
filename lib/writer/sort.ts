import { compareRanges, copyRange } from '../core/bytes.js';
import { draftError } from '../core/draft-error.js';
import { ANY_FRAMING, endOfValue, header, parseHeader, truncated } from '../core/framing.js';
import { tagName } from '../core/tag-name.js';
import { compareTags, HIGH_TAG, INDEFINITE } from '../core/tag.js';
import { hasReferencesSince, rewriteSince } from './references.js';
import type { Sink } from './sink.js';

/** Orders two encoded values, each given by its start and end in `bytes`. */
export type Order = (bytes: Uint8Array, a: number, aEnd: number, b: number, bEnd: number) => number;

/** SET OF: X.690 11.6 */
export const byEncoding: Order = (bytes, a, aEnd, b, bEnd) => compareRanges(bytes, a, aEnd, bytes, b, bEnd);

export function tagAt(bytes: Uint8Array, start: number, end: number): number {
  parseHeader(bytes, start, end);
  return header.tag;
}

/** SET: X.690 10.3 */
export const byTag: Order = (bytes, a, aEnd, b, bEnd) =>
  compareTags(tagAt(bytes, a, aEnd), tagAt(bytes, b, bEnd)) || byEncoding(bytes, a, aEnd, b, bEnd);

/** `byTag`, for a SET whose fields may not share a tag (X.680 27.3). Any sort has to compare two that do. */
export const byDistinctTag: Order = (bytes, a, aEnd, b, bEnd) => {
  const tag = tagAt(bytes, a, aEnd);
  const order = compareTags(tag, tagAt(bytes, b, bEnd));
  if (order === 0) throw draftError('INVALID_VALUE', `two fields of the SET have the tag ${tagName(tag)}`);
  return order;
};

export function nextValue(bytes: Uint8Array, start: number, limit: number): number {
  const isShort = (bytes[start] & HIGH_TAG) !== HIGH_TAG && bytes[start + 1] < 0x80;
  const end = isShort ? start + 2 + bytes[start + 1] : endOfValue(bytes, start, limit, ANY_FRAMING);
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
    while (piece.length > 0) {
      if (missing === 0) {
        const known = parseHeader(piece, 0, piece.length) && header.length !== INDEFINITE;
        if (!known || values.has(header.tag) || (values.size > 0 && order === byEncoding)) return undefined;
        current = [];
        values.set(header.tag, current);
        missing = header.content + header.length;
      }
      const length = Math.min(missing, piece.length);
      current.push(piece.subarray(0, length));
      piece = piece.subarray(length);
      missing -= length;
    }
  }
  return missing > 0 ? undefined : [...values.keys()].sort(compareTags).flatMap((tag) => values.get(tag)!);
}

/** Making a buffer costs more than sorting a small set. */
const SPARE_LENGTH = 4096;
let spare: Uint8Array | undefined;
/** Up to this many values, insertion beats `Array.prototype.sort`. */
const FEW = 12;

/** The numbers from 0 to `count - 1`, in the order of `compare`. */
function sortedIndexes(count: number, compare: (a: number, b: number) => number): number[] {
  const indexes: number[] = [];
  for (let index = 0; index < count; index++) indexes.push(index);
  if (count > FEW) return indexes.sort(compare);
  for (let next = 1; next < count; next++) {
    let at = next;
    for (; at > 0 && compare(indexes[at - 1], next) > 0; at--) indexes[at] = indexes[at - 1];
    indexes[at] = next;
  }
  return indexes;
}

function reorder(bytes: Uint8Array, first: number, limit: number, order: Order): void {
  const starts = [first];
  for (let at = first; at < limit;) {
    at = nextValue(bytes, at, limit);
    starts.push(at);
  }
  const compare = (a: number, b: number): number => order(bytes, starts[a], starts[a + 1], starts[b], starts[b + 1]);
  const indexes = sortedIndexes(starts.length - 1, compare);

  const length = limit - first;
  spare ??= new Uint8Array(SPARE_LENGTH);
  const sorted = length > SPARE_LENGTH ? new Uint8Array(length) : spare;
  let to = 0;
  for (const index of indexes) {
    const start = starts[index];
    const end = starts[index + 1];
    copyRange(bytes, start, end, sorted, to);
    to += end - start;
  }
  bytes.set(sorted.subarray(0, length), first);
  sorted.fill(0, 0, length); // it may hold key material
}
