import { ALPHABETS, badCharacter, isSurrogate } from '../core/alphabet.js';
import { MAX_TEXT_LENGTH } from '../core/limits.js';
import type { ReadContent, Reader } from './reader.js';

const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function checkTextLength(reader: Reader, length: number): void {
  if (length > MAX_TEXT_LENGTH) throw reader.error('TOO_LARGE', 'text over 256 MiB');
}

export function readUtf8String(reader: Reader, start: number, end: number): string {
  const text = reader.ascii(reader.bytes, start, end);
  if (text !== undefined) return text;
  checkTextLength(reader, end - start);
  try {
    return decoder.decode(reader.view(start, end));
  } catch {
    throw reader.error('INVALID_VALUE', 'not valid UTF-8');
  }
}

/** Text with `width` octets to a character, big-endian. */
export function readFixedWidth(reader: Reader, start: number, end: number, width: number): string {
  checkTextLength(reader, end - start);
  if ((end - start) % width) throw reader.error('MALFORMED', `the length is no multiple of ${width}`);
  let text = '';
  for (let at = start; at < end;) {
    const codes: number[] = [];
    while (at < end && codes.length < 4096) {
      let code = 0;
      for (const next = at + width; at < next; at++) code = code * 256 + reader.bytes[at];
      if (isSurrogate(code) || code > 0x10ffff) {
        throw reader.error('INVALID_VALUE', badCharacter(code, (at - start) / width - 1));
      }
      codes.push(code);
    }
    text += String.fromCodePoint(...codes);
  }
  return text;
}

export const readBmpString: ReadContent = (reader, start, end) => readFixedWidth(reader, start, end, 2);
export const readUniversalString: ReadContent = (reader, start, end) => readFixedWidth(reader, start, end, 4);

export function oneOctetStringReader(alphabet: number): ReadContent {
  return (reader, start, end) => {
    const { bytes } = reader;
    for (let at = start; at < end; at++) {
      if (!(ALPHABETS[bytes[at]] & alphabet)) throw reader.error('INVALID_VALUE', badCharacter(bytes[at], at - start));
    }
    return reader.ascii(bytes, start, end) ?? readFixedWidth(reader, start, end, 1);
  };
}
