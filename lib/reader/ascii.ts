/** Short ASCII as a string; undefined for anything else. */
export type ReadAscii = (bytes: Uint8Array, start: number, end: number) => string | undefined;

/** Up to this many characters, `fromCharCode` beats the native decoder. */
export const SHORT_LENGTH = 64;
/** An argument list for each length, so that a string is made flat and in one step. */
const argumentLists: number[][] = [];

export const readAscii: ReadAscii = (bytes, start, end) => {
  const length = end - start;
  if (length > SHORT_LENGTH) return undefined;
  const codes = (argumentLists[length] ??= []);
  let seen = 0;
  for (let index = 0; index < length; index++) seen |= codes[index] = bytes[start + index];
  return seen < 0x80 ? String.fromCharCode.apply(null, codes) : undefined;
};
