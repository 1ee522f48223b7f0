import { ALPHABETS, IA5, isSurrogate, LATIN1, NUMERIC, OUTSIDE, PRINTABLE, VISIBLE } from '../core/alphabet.js';
import { wrongValue } from '../core/draft-error.js';
import { native } from '../core/native.js';
import { writeHeader } from './header.js';
import type { Sink, WriteValue } from './sink.js';
import { codeAt, invalidCharacter, NATIVE_LENGTH, pairEndingAt } from './utf8.js';

export function writeUniversalString(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'string') throw wrongValue('a string', value);
  let after = used;
  for (let index = value.length - 1; index >= 0; index--, after += 4) {
    const code = codeAt(value, index);
    const at = sink.claim(after, 4);
    sink.view.setInt32(at, isSurrogate(code) ? pairEndingAt(value, index--) : code);
  }
  return writeHeader(sink, after, tag, after - used);
}

export function writeBmpString(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'string') throw wrongValue('a string', value);
  const length = 2 * value.length;
  const at = sink.claim(used, length);
  if (native && length > 256 && !/[\ud800-\udfff]/.test(value)) {
    const content = Buffer.from(sink.buffer, sink.byteOffset + at, length);
    content.write(value, 'utf16le');
    content.swap16();
  } else {
    const { view } = sink;
    for (let index = 0; 2 * index < length; index++) {
      const code = codeAt(value, index);
      if (isSurrogate(code)) throw invalidCharacter(value, index);
      view.setUint16(at + 2 * index, code);
    }
  }
  return writeHeader(sink, used + length, tag, length);
}

function oneOctetString(alphabet: number): WriteValue {
  const outside = OUTSIDE[alphabet];
  return (sink, used, value, tag) => {
    if (typeof value !== 'string') throw wrongValue('a string', value);
    const { length } = value;
    const at = sink.claim(used, length);
    if (
      native &&
      length >= NATIVE_LENGTH &&
      (alphabet === IA5 ? Buffer.byteLength(value) === length : !outside.test(value))
    ) {
      native.latin1Write.call(sink.bytes, value, at, length);
    } else {
      const { view } = sink;
      const alphabets = ALPHABETS;
      for (let index = 0; index < length; index++) {
        const code = codeAt(value, index);
        if (code > 0xff || (alphabets[code] & alphabet) === 0) throw invalidCharacter(value, index);
        view.setUint8(at + index, code);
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
