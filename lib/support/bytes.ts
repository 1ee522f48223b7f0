import { toBytes } from '../core/bytes.js';
import { within } from '../core/error.js';
import { storeHex } from '../core/hex.js';
import { Asn1Error } from '../index.js';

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

/** Bytes from hex in either case, which white space or colons may break up. `where` starts a message. */
export function fromHex(text: string, where = ''): Uint8Array<ArrayBuffer> {
  const digits = text.replace(/[\s:]+/g, '').replace(/^0x/i, '');
  if (/[^\da-f]/i.test(digits)) throw new Asn1Error('INVALID_TEXT', `${where}a character is not a hex digit`);
  if (digits.length % 2) throw new Asn1Error('INVALID_TEXT', `${where}odd number of hex digits (${digits.length})`);
  const bytes = new Uint8Array(digits.length / 2);
  storeHex(bytes, 0, digits);
  return bytes;
}
