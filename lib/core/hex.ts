import { native } from './native.js';
import { textCoders } from './text-coders.js';

const HEX_DIGITS = '0123456789abcdef';
/** From this many digits on, a call out of JavaScript beats a loop. */
const NATIVE_DIGITS = 26;

export function toHex(bytes: Uint8Array, start = 0, end: number = bytes.length): string {
  if (native) return native.hexSlice.call(bytes, start, end);
  const digits = new Uint8Array(2 * (end - start));
  for (let index = 0; start + index < end; index++) {
    const byte = bytes[start + index];
    digits[2 * index] = HEX_DIGITS.charCodeAt(byte >> 4);
    digits[2 * index + 1] = HEX_DIGITS.charCodeAt(byte & 15);
  }
  return new (textCoders().TextDecoder)().decode(digits);
}

/** The value of a hex digit in either case. Letters have bit 6 set, and their low four bits count from 1. */
function hexDigit(hex: string, index: number): number {
  const code = hex.charCodeAt(index);
  return (code & 15) + 9 * (code >> 6);
}

/** Stores the bytes that an even number of hex digits stand for. */
export function storeHex(bytes: Uint8Array, at: number, hex: string): void {
  if (native && hex.length >= NATIVE_DIGITS) {
    native.hexWrite.call(bytes, hex, at, hex.length >> 1);
    return;
  }
  for (let index = 0; index < hex.length; index += 2) {
    bytes[at++] = (hexDigit(hex, index) << 4) | hexDigit(hex, index + 1);
  }
}
