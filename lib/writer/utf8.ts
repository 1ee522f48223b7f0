import { badCharacter, isSurrogate } from '../core/alphabet.js';
import { copyWithin } from '../core/bytes.js';
import { type DraftError, draftError, wrongValue } from '../core/draft-error.js';
import { native } from '../core/native.js';
import { textCoders } from '../core/text-coders.js';
import { writeHeader } from './header.js';
import type { Sink } from './sink.js';

/** From this many characters on, a call out of JavaScript beats a loop. */
export const NATIVE_LENGTH = 52;
let encoder: InstanceType<typeof TextEncoder> | undefined;

/** V8 has many kinds of string, and once a place has seen five it looks `text.charCodeAt` up for each character. */
export function codeAt(text: string, index: number): number {
  return String.prototype.charCodeAt.call(text, index);
}

export function invalidCharacter(text: string, index: number): DraftError {
  return draftError('INVALID_VALUE', badCharacter(text.codePointAt(index)!, index));
}

/** The code point whose second half is at `index`. */
export function pairEndingAt(text: string, index: number): number {
  const code = text.codePointAt(index - 1) ?? 0;
  if (code <= 0xffff) throw invalidCharacter(text, index);
  return code;
}

/**
 * Stores `text` so that it ends at `at`, and returns where it starts. The caller has made sure of the room.
 * Each octet of UTF-8 after the first is 0x80 and six bits of the code (RFC 3629 3).
 */
function storeBackwards(view: DataView, at: number, text: string, length: number): number {
  for (let index = length - 1; index >= 0; index--) {
    const code = codeAt(text, index);
    if (code < 0x800) {
      // One or two octets with no branch, which accented text would mispredict.
      const two = (0x7f - code) >> 31; // all ones if it takes two octets, and else 0
      const pair = 0x80c0 | (code >> 6) | ((code & 0x3f) << 8);
      view.setUint16((at - 2) | 0, (pair & two) | ((code << 8) & ~two), true);
      at = (at - 1 + two) | 0;
    } else if (!isSurrogate(code)) {
      view.setUint16((at - 2) | 0, 0x8080 | ((code >> 6) & 0x3f) | ((code & 0x3f) << 8), true);
      at = (at - 3) | 0;
      view.setUint8(at, 0xe0 | (code >> 12));
    } else {
      const point = pairEndingAt(text, index);
      index--;
      const spread = ((point & 0x1c0000) << 6) | ((point & 0x3f000) << 4) | ((point & 0xfc0) << 2) | (point & 0x3f);
      at = (at - 4) | 0;
      view.setInt32(at, 0xf0808080 | spread);
    }
  }
  return at;
}

/** Stores `text` from `at` on, with U+FFFD for a lone surrogate, and returns its length. */
function storeUtf8(bytes: Uint8Array, at: number, room: number, text: string): number {
  if (native) return native.utf8Write.call(bytes, text, at, room);
  encoder ??= new (textCoders().TextEncoder)();
  return encoder.encodeInto(text, bytes.subarray(at, at + room)).written;
}

function refuseLoneSurrogates(text: string): void {
  if ((text as { isWellFormed?(): boolean }).isWellFormed?.()) return;
  for (let index = text.length - 1; index >= 0; index--) {
    if (!isSurrogate(text.charCodeAt(index))) continue;
    pairEndingAt(text, index);
    index--;
  }
}

export function countUtf8Bytes(text: string): number {
  if (native && text.length >= NATIVE_LENGTH) return Buffer.byteLength(text);
  let count = text.length;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0x7f) count += code < 0x800 || isSurrogate(code) ? 1 : 2;
  }
  return count;
}

function writeLongText(sink: Sink, used: number, text: string, count: number): number {
  const end = sink.end - used;
  const most = 3 * count;
  if (most > end) {
    refuseLoneSurrogates(text);
    const length = countUtf8Bytes(text);
    const at = sink.claim(used, length);
    return storeUtf8(sink.bytes, at, length, text);
  }
  // Writing further ahead and moving the bytes costs less than a pass to count them.
  const reach = used - sink.referenced + most;
  if (reach > sink.reach) sink.reach = reach;
  const length = storeUtf8(sink.bytes, end - most, most, text);
  if (length > count) refuseLoneSurrogates(text);
  copyWithin.call(sink.bytes, end - length, end - most, end - most + length);
  return length;
}

export function writeUtf8String(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'string') throw wrongValue('a string', value);
  const end = sink.end - used;
  const count = value.length;
  const isShort = count < NATIVE_LENGTH && 3 * count <= end;
  const length = isShort ? end - storeBackwards(sink.view, end, value, count) : writeLongText(sink, used, value, count);
  return writeHeader(sink, used + length, tag, length);
}
