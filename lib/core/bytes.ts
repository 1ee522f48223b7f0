import { wrongType } from './error.js';

// This getter reads an internal slot, so unlike instanceof it holds across realms and cannot be faked.
const typedArrayName = /* @__PURE__ */ (() =>
  // eslint-disable-next-line @typescript-eslint/unbound-method -- called with an explicit receiver
  Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Uint8Array.prototype), Symbol.toStringTag)!.get!)();

export function isBytes(value: unknown): value is Uint8Array {
  return typedArrayName.call(value) === 'Uint8Array';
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
