import { native } from '../core/native.js';
import { Asn1Error } from '../index.js';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const LINE_LENGTH = 64; // RFC 7468 2
/** A string that is joined from lines takes several times their memory until it is first read. */
const MAX_JOINED_LENGTH = 2 ** 22;

/** Base64 in lines, each with its newline. */
export function toBase64Lines(bytes: Uint8Array): string {
  if (native && bytes.length <= MAX_JOINED_LENGTH) {
    const digits = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
    let lines = '';
    for (let at = 0; at < digits.length; at += LINE_LENGTH) lines += `${digits.slice(at, at + LINE_LENGTH)}\n`;
    return lines;
  }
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

/**
 * Padded base64 with only newlines in it; else undefined. `Buffer` passes over what it does not know, which shows as
 * bytes that are missing, and takes the URL alphabet and the low byte of any character, which are ruled out first.
 */
function fromCleanBase64(text: string): Uint8Array<ArrayBuffer> | undefined {
  let digits = text.length;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) digits--;
  const padding = text.indexOf('=');
  const tail = padding < 0 ? '' : text.slice(padding).replace(/\n$/, '');
  if (digits % 4 > 0 || digits === 0 || !'=='.startsWith(tail) || text.includes('-') || text.includes('_'))
    return undefined;
  if (Buffer.byteLength(text) > text.length) return undefined;
  const bytes = new Uint8Array((digits / 4) * 3 - tail.length);
  return Buffer.from(bytes.buffer).write(text, 'base64') === bytes.length ? bytes : undefined;
}

/** Decodes base64 with white space anywhere. `where` words the place of an index for a message. */
export function fromBase64(
  text: string,
  where: (index: number) => string,
  needsPadding: boolean,
): Uint8Array<ArrayBuffer> {
  const clean = native && fromCleanBase64(text);
  if (clean) return clean;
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
