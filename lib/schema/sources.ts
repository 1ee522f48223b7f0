import { ARRAY_WORDS } from '../reader/budget.js';
import type { Cursor } from '../reader/cursor.js';

// While decoding, each object or array adds four entries to one log. Nothing is indexed until the caller asks.

const ENTRIES = 4;
/** A log this short is searched as it is. */
const SHORT_LOG = 1024;
/** The bounds of more fields than this are kept only for those that are there. */
const FEW_FIELDS = 8;

/** `bounds` has a start and an end for each of `names`, or for each item of a list. An absent field starts at -1. */
export function recordSources(
  cursor: Cursor,
  parent: object,
  names: readonly string[] | undefined,
  bounds: number[],
): void {
  if (names !== undefined && names.length > FEW_FIELDS) recordPresent(cursor, parent, names, bounds);
  else cursor.sources!.push(parent, names, bounds, cursor.bytes);
  cursor.words += ENTRIES + ARRAY_WORDS;
}

function recordPresent(cursor: Cursor, parent: object, names: readonly string[], bounds: number[]): void {
  const isPresent = (index: number): boolean => bounds[2 * index] >= 0;
  let count = 0;
  for (let index = 0; index < names.length; index++) if (isPresent(index)) count++;
  if (count === 0) return;
  if (2 * count >= names.length) {
    cursor.sources!.push(parent, names, bounds, cursor.bytes);
    return;
  }
  // An array that grew has room to spare, and its copy has none.
  const presentNames = names.filter((_, index) => isPresent(index)).slice();
  const presentBounds = bounds.filter((_, at) => isPresent(at >> 1)).slice();
  cursor.sources!.push(parent, presentNames, presentBounds, cursor.bytes);
}

export function sourceFinder(log: readonly unknown[]): (parent: object, key: PropertyKey) => Uint8Array | undefined {
  let index: Map<unknown, number> | undefined;
  const find = (parent: object): number => {
    if (log.length <= SHORT_LOG) return log.indexOf(parent);
    if (!index) {
      index = new Map();
      for (let at = 0; at < log.length; at += ENTRIES) index.set(log[at], at);
    }
    return index.get(parent) ?? -1;
  };
  return (parent, key) => {
    const at = find(parent);
    if (at % ENTRIES !== 0) return undefined;
    const [, names, bounds, bytes] = log.slice(at, at + ENTRIES) as [object, PropertyKey[]?, number[]?, Uint8Array?];
    const position = names ? names.indexOf(key) : key;
    if (!Number.isInteger(position)) return undefined;
    const start = bounds![2 * (position as number)];
    const end = bounds![2 * (position as number) + 1];
    return start >= 0 ? new Uint8Array(bytes!.buffer, bytes!.byteOffset + start, end - start) : undefined;
  };
}
