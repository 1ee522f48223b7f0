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

const units = /* @__PURE__ */ new Uint16Array(SHORT_LENGTH);

/** Short, valid UTF-8 of up to three octets to a character; undefined for anything else. */
export function readShortUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (end - start > SHORT_LENGTH) return undefined;
  let count = 0;
  for (let at = start; at < end; count++) {
    let code = bytes[at++];
    if (code > 0x7f) {
      const isLong = code >= 0xe0;
      if (code < 0xc2 || code > 0xef || at + (isLong ? 2 : 1) > end || bytes[at] >> 6 !== 2) return undefined;
      code = ((code & 0x1f) << 6) | (bytes[at++] & 0x3f);
      if (isLong && (bytes[at] >> 6 !== 2 || code < 0x20 || code >> 5 === 0x1b)) return undefined;
      if (isLong) code = (code << 6) | (bytes[at++] & 0x3f);
    }
    units[count] = code;
  }
  const codes = (argumentLists[count] ??= []);
  for (let index = 0; index < count; index++) codes[index] = units[index];
  return String.fromCharCode.apply(null, codes);
}
