// A 64-bit word as a bigint and as two numbers. V8 moves a bigint through a typed array with no call, which it does
// not do for a DataView or for BigInt().

export const signedWord = /* @__PURE__ */ new BigInt64Array(1);
const unsignedWord = /* @__PURE__ */ (() => new BigUint64Array(signedWord.buffer))();
export const halves = /* @__PURE__ */ (() => new Int32Array(signedWord.buffer))();
/** The index of the high half, by the machine's byte order. */
export const HIGH = /* @__PURE__ */ (() => new Uint8Array(Uint16Array.of(1).buffer)[0])();

/** The word may have held key material. */
export function wipeWord(): void {
  halves[0] = 0;
  halves[1] = 0;
}

export function joinHalves(high: number, low: number, signed: boolean): bigint {
  halves[HIGH] = high;
  halves[1 - HIGH] = low;
  const value = signed ? signedWord[0] : unsignedWord[0];
  wipeWord();
  return value;
}
