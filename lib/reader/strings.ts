import { ALPHABETS, badCharacter, isSurrogate, LATIN1, OUTSIDE } from '../core/alphabet.js';
import { MAX_TEXT_LENGTH } from '../core/limits.js';
import { native } from '../core/native.js';
import { readShortUtf8, SHORT_LENGTH } from './ascii.js';
import type { Cursor, ReadContent } from './cursor.js';

const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function checkTextLength(cursor: Cursor, length: number): void {
  if (length > MAX_TEXT_LENGTH) throw cursor.error('TOO_LARGE', 'text over 256 MiB');
}

/** Undefined if the bytes are not UTF-8. */
function decodeUtf8(cursor: Cursor, start: number, end: number): string | undefined {
  checkTextLength(cursor, end - start);
  // The native call puts U+FFFD for a fault, so only text with that character needs a second look.
  const text = native?.utf8Slice.call(cursor.bytes, start, end);
  if (text !== undefined && !text.includes('\ufffd')) return text;
  const view = cursor.view(start, end);
  try {
    return decoder.decode(view.buffer instanceof ArrayBuffer ? view : view.slice()); // browsers refuse shared memory
  } catch {
    return undefined;
  }
}

export function readUtf8String(cursor: Cursor, start: number, end: number): string {
  const text =
    cursor.ascii(cursor.bytes, start, end) ?? readShortUtf8(cursor.bytes, start, end) ?? decodeUtf8(cursor, start, end);
  if (text === undefined) throw cursor.error('INVALID_VALUE', 'not valid UTF-8');
  return text;
}

/** Text with `width` octets to a character, big-endian. */
function readFixedWidth(cursor: Cursor, start: number, end: number, width: number): string {
  checkTextLength(cursor, end - start);
  if ((end - start) % width) throw cursor.error('MALFORMED', `the length is no multiple of ${width}`);
  const { bytes } = cursor;
  let text = '';
  for (let at = start; at < end;) {
    const units: number[] = [];
    while (at < end && units.length < 4096) {
      let code = 0;
      for (const next = at + width; at < next; at++) code = code * 256 + bytes[at];
      if (isSurrogate(code) || code > 0x10ffff) {
        throw cursor.error('INVALID_VALUE', badCharacter(code, (at - start) / width - 1));
      }
      if (code > 0xffff) units.push(0xd7c0 + (code >> 10), 0xdc00 | (code & 0x3ff));
      else units.push(code);
    }
    text += String.fromCharCode.apply(null, units);
  }
  return text;
}

export function readLatin1(cursor: Cursor, start: number, end: number): string {
  checkTextLength(cursor, end - start);
  return native ? native.latin1Slice.call(cursor.bytes, start, end) : readFixedWidth(cursor, start, end, 1);
}

export function readBmpString(cursor: Cursor, start: number, end: number): string {
  if (native && end - start > 128 && end - start <= MAX_TEXT_LENGTH && (end - start) % 2 === 0) {
    const copy = Buffer.allocUnsafeSlow(end - start);
    copy.set(cursor.view(start, end));
    const text = copy.swap16().toString('utf16le');
    copy.fill(0); // it may hold key material
    if (!/[\ud800-\udfff]/.test(text)) return text;
  }
  return readFixedWidth(cursor, start, end, 2);
}

export const readUniversalString: ReadContent = (cursor, start, end) => readFixedWidth(cursor, start, end, 4);

export function oneOctetStringReader(alphabet: number): ReadContent {
  const outside = OUTSIDE[alphabet];
  return (cursor, start, end) => {
    const { bytes } = cursor;
    if (end - start > SHORT_LENGTH) {
      const text = readLatin1(cursor, start, end);
      if (alphabet === LATIN1 || !outside.test(text)) return text;
    }
    const alphabets = ALPHABETS;
    for (let at = start; at < end; at++) {
      if (alphabets[bytes[at]] & alphabet) continue;
      cursor.slip('INVALID_VALUE', badCharacter(bytes[at], at - start));
      return decodeUtf8(cursor, start, end) ?? readLatin1(cursor, start, end);
    }
    return cursor.ascii(bytes, start, end) ?? readLatin1(cursor, start, end);
  };
}
