import { native } from '../core/native.js';
import { textCoders } from '../core/text-coders.js';
import { Asn1Error } from '../index.js';
import { concat } from '../support/bytes.js';
import { digitsOf } from '../support/text.js';

// RFC 4648 4: each group of three bytes becomes four digits of six bits.

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const PADDING = 0x3d;
const LINE_FEED = 0x0a;
/** RFC 7468 2 */
const LINE_LENGTH = 64;
const BYTES_PER_LINE = 48;
/** A string that is joined from lines takes several times their memory until it is first read. */
const MAX_JOINED_LENGTH = 2 ** 22;

/** Base64 in lines, each with its newline. */
export function toBase64Lines(bytes: Uint8Array): string {
  if (native && bytes.length <= MAX_JOINED_LENGTH) return joinLines(bytes);
  const text = storeLines(bytes);
  return native ? native.latin1Slice.call(text, 0, text.length) : new (textCoders().TextDecoder)().decode(text);
}

function joinLines(bytes: Uint8Array): string {
  const digits = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
  let lines = '';
  for (let at = 0; at < digits.length; at += LINE_LENGTH) lines += `${digits.slice(at, at + LINE_LENGTH)}\n`;
  return lines;
}

function storeLines(bytes: Uint8Array): Uint8Array {
  const digitCount = 4 * Math.ceil(bytes.length / 3);
  const lineCount = Math.ceil(digitCount / LINE_LENGTH);
  const text = new Uint8Array(digitCount + lineCount);
  let at = 0;
  for (let from = 0; from < bytes.length; from += 3) {
    const left = bytes.length - from;
    const second = left > 1 ? bytes[from + 1] : 0;
    const third = left > 2 ? bytes[from + 2] : 0;
    const group = (bytes[from] << 16) | (second << 8) | third;
    text[at++] = digitOf(group >> 18);
    text[at++] = digitOf(group >> 12);
    text[at++] = left > 1 ? digitOf(group >> 6) : PADDING;
    text[at++] = left > 2 ? digitOf(group) : PADDING;
    if (left <= 3 || (from + 3) % BYTES_PER_LINE === 0) text[at++] = LINE_FEED;
  }
  return text;
}

/** The digit for the lowest six of `bits`. */
function digitOf(bits: number): number {
  return ALPHABET.charCodeAt(bits & 0b111111);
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
  const paddingStart = text.indexOf('=');
  const isPadded = paddingStart >= 0;
  if (isPadded && !/^=\s*=?$/.test(text.slice(paddingStart).trimEnd())) {
    throw damaged(paddingStart, 'padding before the end');
  }

  const parts: Uint8Array<ArrayBuffer>[] = [];
  for (const digits of digitsOf(text, /\s+/g, 4)) {
    const inLastGroup = digits.length % 4;
    if (inLastGroup === 1 || (inLastGroup > 0 && (needsPadding || isPadded))) {
      throw damaged(text.trimEnd().length, 'characters are missing or left over');
    }
    parts.push(fromDigits(digits));
  }
  return parts.length === 1 ? parts[0] : concat(parts);
}

function fromDigits(digits: string): Uint8Array<ArrayBuffer> {
  if (native) return new Uint8Array(Buffer.from(digits, 'base64'));
  const binary = atob(digits.replace(/=+$/, ''));
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

/** Decodes padded base64 that has only newlines in it. Any other text gives undefined. */
function fromCleanBase64(text: string): Uint8Array<ArrayBuffer> | undefined {
  let digitCount = text.length;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) digitCount--;
  if (digitCount === 0 || digitCount % 4 > 0) return undefined;

  const paddingStart = text.indexOf('=');
  const end = text.endsWith('\n') ? -1 : undefined;
  const padding = paddingStart < 0 ? '' : text.slice(paddingStart, end);
  if (!'=='.startsWith(padding)) return undefined;

  // `Buffer` would take the URL alphabet, and the low byte of any character.
  const isAscii = Buffer.byteLength(text) === text.length;
  if (!isAscii || text.includes('-') || text.includes('_')) return undefined;

  // It passes over any other character, which shows as bytes that are missing.
  const bytes = new Uint8Array((digitCount / 4) * 3 - padding.length);
  const written = Buffer.from(bytes.buffer).write(text, 'base64');
  return written === bytes.length ? bytes : undefined;
}
