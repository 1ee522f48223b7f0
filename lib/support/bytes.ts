import { Asn1Error } from '../index.js';

export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

export function checkBytes(value: unknown, path = ''): asserts value is Uint8Array {
  if (!isBytes(value)) throw new Asn1Error('WRONG_TYPE', 'expected a Uint8Array', { path });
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

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

export function toHex(bytes: Uint8Array): string {
  const digits = new Uint8Array(2 * bytes.length);
  for (let index = 0; index < digits.length; index++) {
    digits[index] = '0123456789abcdef'.charCodeAt((bytes[index >> 1] >> (index & 1 ? 0 : 4)) & 15);
  }
  return new TextDecoder().decode(digits);
}

/** Bytes from hex in either case, which white space or colons may break up. `where` starts a message. */
export function fromHex(text: string, where = ''): Uint8Array<ArrayBuffer> {
  const digits = text.replace(/[\s:]+/g, '').replace(/^0x/i, '');
  if (/[^\da-f]/i.test(digits)) throw new Asn1Error('INVALID_TEXT', `${where}a character is not a hex digit`);
  if (digits.length % 2) throw new Asn1Error('INVALID_TEXT', `${where}odd number of hex digits (${digits.length})`);
  const digit = (index: number): number => (digits.charCodeAt(index) & 15) + 9 * (digits.charCodeAt(index) >> 6);
  const bytes = new Uint8Array(digits.length / 2);
  for (let index = 0; index < bytes.length; index++) bytes[index] = (digit(2 * index) << 4) | digit(2 * index + 1);
  return bytes;
}
