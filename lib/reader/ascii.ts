/** Short ASCII as a string; undefined for anything else. */
export type ReadAscii = (bytes: Uint8Array, start: number, end: number) => string | undefined;

/** Up to this many characters, `fromCharCode` beats the native decoder. */
export const SHORT_LENGTH = 64;
/** An argument list for each length, so that a string is made flat and in one step. */
const argumentLists: number[][] = [];

function argumentsFor(length: number): number[] {
  argumentLists[length] ??= [];
  return argumentLists[length];
}

export const readAsciiInLoop: ReadAscii = (bytes, start, end) => {
  const length = end - start;
  const codes = argumentsFor(length);
  let seen = 0;
  for (let index = 0; index < length; index++) {
    const code = bytes[start + index];
    codes[index] = code;
    seen |= code;
  }
  return seen < 0x80 ? String.fromCharCode.apply(null, codes) : undefined;
};

/** The reader for each length. Code generation puts faster ones in. */
export const asciiReaders = /* @__PURE__ */ Array.from({ length: SHORT_LENGTH + 1 }, () => readAsciiInLoop);

export const readAscii: ReadAscii = (bytes, start, end) =>
  end - start > SHORT_LENGTH ? undefined : asciiReaders[end - start](bytes, start, end);

const units = /* @__PURE__ */ new Uint16Array(SHORT_LENGTH);

function isContinuation(octet: number): boolean {
  return (octet & 0xc0) === 0x80;
}

/** Short, valid UTF-8 of up to three octets to a character (RFC 3629 4); undefined for anything else. */
export function readShortUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (end - start > SHORT_LENGTH) return undefined;
  let count = 0;
  for (let at = start; at < end; count++) {
    let code = bytes[at++];
    if (code >= 0xe0) {
      if (code > 0xef || at + 2 > end || !isContinuation(bytes[at]) || !isContinuation(bytes[at + 1])) return undefined;
      code = ((code & 0x0f) << 12) | ((bytes[at] & 0x3f) << 6) | (bytes[at + 1] & 0x3f);
      if (code < 0x800 || (code >= 0xd800 && code <= 0xdfff)) return undefined;
      at += 2;
    } else if (code > 0x7f) {
      if (code < 0xc2 || at >= end || !isContinuation(bytes[at])) return undefined;
      code = ((code & 0x1f) << 6) | (bytes[at++] & 0x3f);
    }
    units[count] = code;
  }
  const codes = argumentsFor(count);
  for (let index = 0; index < count; index++) codes[index] = units[index];
  return String.fromCharCode.apply(null, codes);
}
