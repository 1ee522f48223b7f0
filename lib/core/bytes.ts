import { wrongType } from './error.js';

// V8 looks up a typed array's methods afresh on each call, which costs as much as a short copy.
// eslint-disable-next-line @typescript-eslint/unbound-method -- called with an explicit receiver
export const setBytes = Uint8Array.prototype.set;

/** A typed array's `toStringTag` comes from an internal slot, so unlike `instanceof` it holds across realms. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

export function checkBytes(value: unknown): asserts value is Uint8Array {
  if (!isBytes(value)) throw wrongType('a Uint8Array', value);
}

/** Orders two ranges as octet strings (X.690 11.6). */
export function compareRanges(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  for (; aStart < aEnd && bStart < bEnd; aStart++, bStart++) {
    if (a[aStart] !== b[bStart]) return a[aStart] - b[bStart];
  }
  return aEnd - aStart - (bEnd - bStart);
}

export function toHex(bytes: Uint8Array, start: number, end: number): string {
  let hex = '';
  for (let at = start; at < end; at++) hex += (bytes[at] < 16 ? '0' : '') + bytes[at].toString(16);
  return hex;
}
