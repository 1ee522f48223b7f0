import { ALPHABETS, badCharacter, IA5, isSurrogate, LATIN1, NUMERIC, PRINTABLE, VISIBLE } from '../core/alphabet.js';
import { Asn1Error, wrongType } from '../core/error.js';
import { writeByte, writeHeader, writePair } from './header.js';
import type { Sink, WriteValue } from './sink.js';

/** From this many characters on, the native encoder beats a loop. */
export const NATIVE_LENGTH = 64;
const encoder = /* @__PURE__ */ new TextEncoder();

function invalidCharacter(text: string, index: number): Asn1Error {
  return new Asn1Error('INVALID_VALUE', badCharacter(text.codePointAt(index)!, index));
}

/** Stores a byte for each character. The bytes are right only if it returns true: all of the text is ASCII. */
function storeAscii(sink: Sink, used: number, text: string, length: number): boolean {
  const at = sink.claim(used, length);
  const { bytes, view } = sink;
  if (length >= NATIVE_LENGTH) return encoder.encodeInto(text, bytes.subarray(at, at + length)).read === length;
  let seen = 0;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    seen |= code;
    view.setUint8(at + index, code);
  }
  return seen < 0x80;
}

/** Writes whole code points, last to first. */
function writeCodePoints(
  sink: Sink,
  used: number,
  text: string,
  write: (sink: Sink, used: number, code: number) => number,
): number {
  for (let index = text.length - 1; index >= 0; index--) {
    let code = text.charCodeAt(index);
    if (isSurrogate(code)) {
      code = text.codePointAt(--index) ?? 0;
      if (code <= 0xffff) throw invalidCharacter(text, index + 1);
    }
    used = write(sink, used, code);
  }
  return used;
}

function writeUtf8CodePoint(sink: Sink, used: number, code: number): number {
  if (code < 0x80) return writeByte(sink, used, code);
  // Each continuation byte takes six bits, and leaves the lead byte one bit fewer.
  let leadLimit = 0x40;
  do {
    used = writeByte(sink, used, 0x80 | (code & 0x3f));
    code >>= 6;
    leadLimit >>= 1;
  } while (code >= leadLimit);
  return writeByte(sink, used, -2 * leadLimit + code);
}

function writeUcs4CodePoint(sink: Sink, used: number, code: number): number {
  return writePair(sink, writePair(sink, used, code), code >> 16);
}

export function writeUtf8String(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'string') throw wrongType('a string', value);
  const { length } = value;
  const after = storeAscii(sink, used, value, length)
    ? used + length
    : writeCodePoints(sink, used, value, writeUtf8CodePoint);
  return writeHeader(sink, after, tag, after - used);
}

export function writeUniversalString(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'string') throw wrongType('a string', value);
  const after = writeCodePoints(sink, used, value, writeUcs4CodePoint);
  return writeHeader(sink, after, tag, after - used);
}

export function writeBmpString(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'string') throw wrongType('a string', value);
  const length = 2 * value.length;
  const at = sink.claim(used, length);
  for (let index = 0; index < value.length; index++) {
    const code = value.charCodeAt(index);
    if (isSurrogate(code)) throw invalidCharacter(value, index);
    sink.view.setUint16(at + 2 * index, code);
  }
  return writeHeader(sink, used + length, tag, length);
}

function oneOctetString(alphabet: number): WriteValue {
  return (sink, used, value, tag) => {
    if (typeof value !== 'string') throw wrongType('a string', value);
    const { length } = value;
    if (alphabet !== IA5 || !storeAscii(sink, used, value, length)) {
      const at = sink.claim(used, length);
      const { bytes } = sink;
      const alphabets = ALPHABETS;
      for (let index = 0; index < length; index++) {
        const code = value.charCodeAt(index);
        if (code > 0xff || (alphabets[code] & alphabet) === 0) throw invalidCharacter(value, index);
        bytes[at + index] = code;
      }
    }
    return writeHeader(sink, used + length, tag, length);
  };
}

export const writeNumericString = /* @__PURE__ */ oneOctetString(NUMERIC);
export const writePrintableString = /* @__PURE__ */ oneOctetString(PRINTABLE);
export const writeVisibleString = /* @__PURE__ */ oneOctetString(VISIBLE);
export const writeIa5String = /* @__PURE__ */ oneOctetString(IA5);
export const writeLatin1String = /* @__PURE__ */ oneOctetString(LATIN1);
