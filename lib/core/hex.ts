import { native } from './native.js';

export function toHex(bytes: Uint8Array, start = 0, end: number = bytes.length): string {
  if (native) return native.hexSlice.call(bytes, start, end);
  const digits = new Uint8Array(2 * (end - start));
  for (let index = 0; index < digits.length; index++) {
    digits[index] = '0123456789abcdef'.charCodeAt((bytes[start + (index >> 1)] >> (index & 1 ? 0 : 4)) & 15);
  }
  return new TextDecoder().decode(digits);
}

/** The value of a hex digit in either case. */
function hexDigit(hex: string, index: number): number {
  const code = hex.charCodeAt(index);
  return (code & 15) + 9 * (code >> 6);
}

/** Stores the bytes that an even number of hex digits stand for. */
export function storeHex(bytes: Uint8Array, at: number, hex: string): void {
  if (native && hex.length > 24) return void native.hexWrite.call(bytes, hex, at, hex.length >> 1);
  for (let index = 0; index < hex.length; index += 2)
    bytes[at++] = (hexDigit(hex, index) << 4) | hexDigit(hex, index + 1);
}
