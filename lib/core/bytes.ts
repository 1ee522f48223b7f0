import { Asn1Error, describe, wrongType } from './error.js';

/** Bytes as they may be given: a `Uint8Array` or a `Buffer`, or the `ArrayBuffer` or `DataView` that WebCrypto has. */
export type Bytes = Uint8Array | ArrayBufferLike | DataView;

/** A view that WebCrypto and `Blob` take, in a field to which any other bytes can still be assigned. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- no other type is assignable both ways
export type ByteView = Uint8Array<any>;

// V8 looks up a typed array's methods and getters afresh on each use, which costs as much as a short copy.
/* eslint-disable @typescript-eslint/unbound-method -- each is called with an explicit receiver */
export const setBytes = Uint8Array.prototype.set;
export const copyWithin = Uint8Array.prototype.copyWithin;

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

/** Whether `toBytes` takes it. */
export function holdsBytes(value: unknown): value is Bytes {
  return isBytes(value) || /^(DataView|(Shared)?ArrayBuffer)$/.test(describe(value));
}

/** Any `Bytes` as a `Uint8Array` over the same memory. */
export function toBytes(value: unknown): Uint8Array {
  return isBytes(value) && value.length > 0 ? value : viewOf(value);
}

function viewOf(value: unknown): Uint8Array {
  if (!holdsBytes(value)) throw wrongType('a Uint8Array', value);
  try {
    if (!ArrayBuffer.isView(value)) return new Uint8Array(value, 0, value.byteLength);
    if (!isBytes(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    setBytes.call(value, value); // detached bytes look empty, until they are touched
    return value;
  } catch {
    throw new Asn1Error('INVALID_VALUE', 'the bytes were detached, as by a transfer');
  }
}

/** Above this many bytes, making a view to copy from beats a loop. */
const SHORT_COPY = 48;

export function copyRange(source: Uint8Array, start: number, end: number, target: Uint8Array, to: number): void {
  if (end - start > SHORT_COPY) target.set(source.subarray(start, end), to);
  else while (start < end) target[to++] = source[start++];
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

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && compareRanges(a, 0, a.length, b, 0, b.length) === 0;
}

const NOT_TEXT = /* @__PURE__ */ Symbol.for('redder.notText');

/** Marks bytes that came from a field which also holds text, so that the JSON form can keep the two apart. */
export function markNotText(bytes: Uint8Array): Uint8Array {
  return Object.defineProperty(bytes, NOT_TEXT, { value: true });
}

export function isMarkedNotText(bytes: Uint8Array): boolean {
  return NOT_TEXT in bytes;
}
