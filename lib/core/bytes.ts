import { wrongType } from './error.js';

// V8 looks up a typed array's methods and getters afresh on each use, which costs as much as a short copy.
/* eslint-disable @typescript-eslint/unbound-method -- each is called with an explicit receiver */
export const setBytes = Uint8Array.prototype.set;

function getter<Result>(name: PropertyKey): (this: unknown) => Result {
  return Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Uint8Array.prototype), name)!.get!;
}

export const getBuffer = /* @__PURE__ */ getter<ArrayBufferLike>('buffer');
export const getByteOffset = /* @__PURE__ */ getter<number>('byteOffset');
const getTypeName = /* @__PURE__ */ getter<string | undefined>(Symbol.toStringTag);

/** A typed array's type name comes from an internal slot, so unlike `instanceof` it holds across realms. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value instanceof Uint8Array || getTypeName.call(value) === 'Uint8Array');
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
