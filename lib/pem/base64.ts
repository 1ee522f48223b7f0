import { Asn1Error } from '../index.js';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const LINE_LENGTH = 64; // RFC 7468 2

/** Base64 in lines, each with its newline. */
export function toBase64Lines(bytes: Uint8Array): string {
  const length = 4 * Math.ceil(bytes.length / 3);
  const text = new Uint8Array(length + Math.ceil(length / LINE_LENGTH)).fill(0x0a);
  for (let from = 0, count = 0; from < bytes.length; from += 3) {
    const group = (bytes[from] << 16) | ((bytes[from + 1] ?? 0) << 8) | (bytes[from + 2] ?? 0);
    for (let digit = 0; digit < 4; digit++, count++) {
      const code = from + digit > bytes.length ? 0x3d : ALPHABET.charCodeAt((group >> (18 - 6 * digit)) & 63);
      text[count + Math.floor(count / LINE_LENGTH)] = code;
    }
  }
  return new TextDecoder().decode(text);
}

/** Decodes base64 with white space anywhere. `where` words the place of an index for a message. */
export function fromBase64(
  text: string,
  where: (index: number) => string,
  needsPadding: boolean,
): Uint8Array<ArrayBuffer> {
  const damaged = (index: number, why: string): Asn1Error =>
    new Asn1Error('INVALID_TEXT', `${where(index)}damaged base64: ${why}`);
  const stray = text.search(/[^A-Za-z\d+/=\s]/);
  if (stray >= 0) throw damaged(stray, 'a character is outside its alphabet');
  const padded = text.replace(/\s+/g, '');
  const digits = padded.replace(/==?$/, '');
  if (digits.includes('=')) throw damaged(text.indexOf('='), 'padding before the end');
  if (digits.length % 4 === 1 || (padded.length % 4 > 0 && (needsPadding || padded !== digits))) {
    throw damaged(text.trimEnd().length, 'characters are missing or left over');
  }
  const binary = atob(digits);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}
