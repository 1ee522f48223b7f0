import { toBytes } from '../core/bytes.js';
import { within } from '../core/error.js';
import { storeHex } from '../core/hex.js';
import { Asn1Error } from '../index.js';
import { digitsOf } from './text.js';

/** `toBytes` for the option or field at `path`. */
export function bytesAt(path: string, value: unknown): Uint8Array {
  try {
    return toBytes(value);
  } catch (error) {
    throw within(error, path);
  }
}

export function concat(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** What may stand before the digits of hex. */
export const HEX_PREFIX = /^[\s:]*0x/i;

/** Bytes from hex in either case, which white space or colons may break up. `where` starts a message. */
export function fromHex(text: string, where = ''): Uint8Array<ArrayBuffer> {
  const isPlain = text.length % 2 === 0 && !/[^\da-f]/i.test(text);
  if (isPlain) return fromHexDigits(text);

  const body = text.replace(HEX_PREFIX, '');
  if (/[^\da-f\s:]/i.test(body)) throw new Asn1Error('INVALID_TEXT', `${where}a character is not a hex digit`);
  const parts: Uint8Array[] = [];
  let digitCount = 0;
  for (const digits of digitsOf(body, /[\s:]+/g, 2)) {
    digitCount += digits.length;
    if (digitCount % 2 > 0) throw new Asn1Error('INVALID_TEXT', `${where}odd number of hex digits (${digitCount})`);
    parts.push(fromHexDigits(digits));
  }
  return concat(parts);
}

function fromHexDigits(digits: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(digits.length / 2);
  storeHex(bytes, 0, digits);
  return bytes;
}
