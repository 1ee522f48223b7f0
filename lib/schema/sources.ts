import type { Cursor } from '../reader/cursor.js';

// While decoding, each object or array adds four entries to one log. Nothing is indexed until the caller asks.

/** A log this short is searched as it is. */
const SHORT_LOG = 1024;

/** `bounds` has a start and an end for each of `names`, or for each item of a list. An absent field starts at -1. */
export function recordSources(
  cursor: Cursor,
  parent: object,
  names: readonly string[] | undefined,
  bounds: number[],
): void {
  cursor.sources!.push(parent, names, bounds, cursor.bytes);
}

export function sourceFinder(log: readonly unknown[]): (parent: object, key: PropertyKey) => Uint8Array | undefined {
  let index: Map<unknown, number> | undefined;
  return (parent, key) => {
    if (log.length > SHORT_LOG && !index) {
      index = new Map();
      for (let at = 0; at < log.length; at += 4) index.set(log[at], at);
    }
    const at = index ? (index.get(parent) ?? -1) : log.indexOf(parent);
    if (at % 4 !== 0) return undefined;
    const [names, bounds, bytes] = log.slice(at + 1, at + 4) as [PropertyKey[] | undefined, number[], Uint8Array];
    const position = names ? names.indexOf(key) : Number.isInteger(key) ? (key as number) : -1;
    const [start, end] = [bounds[2 * position], bounds[2 * position + 1]];
    return start >= 0 ? new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start) : undefined;
  };
}
