import {
  ALPHABETS,
  badCharacter,
  IA5,
  isSurrogate,
  LATIN1,
  NUMERIC,
  OUTSIDE,
  PRINTABLE,
  VISIBLE,
} from '../core/alphabet.js';
import { markNotText } from '../core/bytes.js';
import { fitsWithEase } from '../core/heap-watch.js';
import { sizeOfUtf8 } from '../core/heap.js';
import { MAX_TEXT_LENGTH } from '../core/limits.js';
import { native } from '../core/native.js';
import { textCoders } from '../core/text-coders.js';
import { readAscii, readShortUtf8, SHORT_LENGTH } from './ascii.js';
import { BYTES_PER_CHECK } from './budget.js';
import type { Cursor, ReadContent } from './cursor.js';

/** `fromCharCode` takes this many arguments with ease. */
const UNITS_AT_ONCE = 4096;
/** Above this many octets, the native UTF-16 decoder pays for the copy that it needs. */
const NATIVE_BMP_LENGTH = 128;

let decoder: InstanceType<typeof TextDecoder> | undefined;

function checkTextLength(cursor: Cursor, length: number): void {
  if (length > MAX_TEXT_LENGTH) throw cursor.error('TOO_LARGE', 'text over 256 MiB');
  cursor.spend(length);
}

/** Node keeps a huge string outside the heap, unless it comes from UTF-8. */
function checkRoomForUtf8(cursor: Cursor, start: number, end: number): void {
  if (!fitsWithEase(2 * (end - start))) cursor.checkBudget(0, sizeOfUtf8(cursor.view(start, end)));
}

/** Undefined if the bytes are not UTF-8. */
function decodeUtf8(cursor: Cursor, start: number, end: number): string | undefined {
  checkTextLength(cursor, end - start);
  if (end - start > BYTES_PER_CHECK) checkRoomForUtf8(cursor, start, end);
  // The native call puts U+FFFD for a fault, so only text with that character needs a second look.
  const text = native?.utf8Slice.call(cursor.bytes, start, end);
  if (text !== undefined && !text.includes('\ufffd')) return text;
  const view = cursor.view(start, end);
  decoder ??= new (textCoders().TextDecoder)('utf-8', { fatal: true, ignoreBOM: true });
  try {
    return decoder.decode(view.buffer instanceof ArrayBuffer ? view : view.slice()); // browsers refuse shared memory
  } catch {
    return undefined;
  }
}

function readUtf8(cursor: Cursor, start: number, end: number): string | undefined {
  const { bytes } = cursor;
  return readAscii(bytes, start, end) ?? readShortUtf8(bytes, start, end) ?? decodeUtf8(cursor, start, end);
}

export function readUtf8String(cursor: Cursor, start: number, end: number): string {
  const text = readUtf8(cursor, start, end);
  if (text === undefined) throw cursor.error('INVALID_VALUE', 'not valid UTF-8');
  return text;
}

export function readUtf8OrBytes(cursor: Cursor, start: number, end: number): string | Uint8Array {
  return readUtf8(cursor, start, end) ?? markNotText(cursor.view(start, end));
}

/** Text with `width` octets to a character, big-endian. */
function readFixedWidth(cursor: Cursor, start: number, end: number, width: number): string {
  checkTextLength(cursor, end - start);
  if ((end - start) % width) throw cursor.error('MALFORMED', `the length is no multiple of ${width}`);
  const { bytes } = cursor;
  let text = '';
  // A string that is made of pieces is copied at its first use, which could fill the heap.
  // So a huge text goes through a Buffer, and Node then keeps the string outside the heap.
  const utf16 = native && end - start > BYTES_PER_CHECK ? Buffer.alloc(end - start) : undefined;
  let written = 0;
  for (let at = start; at < end;) {
    const units: number[] = [];
    while (at < end && units.length < UNITS_AT_ONCE) {
      let code = 0;
      for (const next = at + width; at < next; at++) code = code * 256 + bytes[at];
      if (isSurrogate(code) || code > 0x10ffff) {
        throw cursor.error('INVALID_VALUE', badCharacter(code, (at - start) / width - 1));
      }
      const beyondBmp = code - 0x10000;
      if (beyondBmp >= 0) units.push(0xd800 | (beyondBmp >> 10), 0xdc00 | (beyondBmp & 0x3ff));
      else units.push(code);
    }
    const piece = String.fromCharCode.apply(null, units);
    if (utf16) written += utf16.write(piece, written, 'utf16le');
    else text += piece;
  }
  if (utf16) {
    text = utf16.toString('utf16le', 0, written);
    utf16.fill(0); // it may hold key material
  }
  return text;
}

export function readLatin1(cursor: Cursor, start: number, end: number): string {
  if (!native) return readFixedWidth(cursor, start, end, 1);
  checkTextLength(cursor, end - start);
  return native.latin1Slice.call(cursor.bytes, start, end);
}

export function readBmpString(cursor: Cursor, start: number, end: number): string {
  const length = end - start;
  if (native && length > NATIVE_BMP_LENGTH && length % 2 === 0) {
    checkTextLength(cursor, length);
    const copy = Buffer.allocUnsafeSlow(length);
    copy.set(cursor.view(start, end));
    const text = copy.swap16().toString('utf16le');
    copy.fill(0); // it may hold key material
    if (!/[\ud800-\udfff]/.test(text)) return text;
  }
  return readFixedWidth(cursor, start, end, 2);
}

export const readUniversalString: ReadContent = (cursor, start, end) => readFixedWidth(cursor, start, end, 4);

function oneOctetStringReader(alphabet: number): ReadContent {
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
    return readAscii(bytes, start, end) ?? readLatin1(cursor, start, end);
  };
}

export const readNumericString = /* @__PURE__ */ oneOctetStringReader(NUMERIC);
export const readPrintableString = /* @__PURE__ */ oneOctetStringReader(PRINTABLE);
export const readVisibleString = /* @__PURE__ */ oneOctetStringReader(VISIBLE);
export const readIa5String = /* @__PURE__ */ oneOctetStringReader(IA5);
export const readLatin1String = /* @__PURE__ */ oneOctetStringReader(LATIN1);
