import { checkOptionNames } from '../../core/arguments.js';
import * as tags from '../../core/tag.js';
import { readUtf8String } from '../../reader/strings.js';
import type { WriteValue } from '../../writer/sink.js';
import * as strings from '../../writer/strings.js';
import { countUtf8Bytes, NATIVE_LENGTH, writeUtf8String } from '../../writer/utf8.js';
import { constant, js } from '../codegen/code.js';
import { invalidSchema } from '../node.js';
import { Leaf, type LeafTraits, type Shortcut } from '../bases/leaf.js';

/** The options of the string types whose character set ASN.1 leaves open. */
export interface TextOptions {
  /** The default is Latin-1, in which any content survives a round trip. Kerberos and many others send UTF-8. */
  encoding?: 'latin1' | 'utf8';
}

/** SIZE counts characters, and a surrogate pair is one. */
function countCharacters(text: string): number {
  if (text.length > 24 && !/[\udc00-\udfff]/.test(text)) return text.length;
  let count = text.length;
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) >> 10 === 0x37) count--;
  return count;
}

const lengthOf = (text: string): number => text.length;

/** After text that was not ASCII, a field goes straight to the write function this many times. */
const PAUSE = 15;

// The bytes are right only if all of the text turns out to be ASCII.
const asciiShortcut: Shortcut = (fn, value, tag) => {
  const field = constant('ascii', { pause: 0 });
  return js`if (${field}.pause > 0) {
    ${field}.pause--;
  } else if (typeof ${value} === "string" && (length = ${value}.length) < ${NATIVE_LENGTH} && length + 4 <= at) {
    const to = at - length | 0;
    let seen = 0, index = 0;
    for (const last = length - 3; index < last; index = index + 4 | 0) {
      const first = ${value}.charCodeAt(index), second = ${value}.charCodeAt(index + 1 | 0);
      const third = ${value}.charCodeAt(index + 2 | 0), fourth = ${value}.charCodeAt(index + 3 | 0);
      seen |= first | second | third | fourth;
      view.setInt32(to + index | 0, first | second << 8 | third << 16 | fourth << 24, true);
    }
    for (; index < length; index = index + 1 | 0) {
      const code = ${value}.charCodeAt(index);
      seen |= code;
      view.setUint8(to + index | 0, code);
    }
    if (seen < 128) {
      ${fn.shortHeader(tag)}
      break leaf;
    }
    ${field}.pause = ${PAUSE};
  }`;
};

function text(tag: number, write: WriteValue, traits?: Partial<LeafTraits>): Leaf {
  return new Leaf(tag, { write, chunkTag: tags.OCTET_STRING, comparable: true, size: lengthOf, ...traits });
}

function utf8(tag: number, size: (text: string) => number = countCharacters): Leaf {
  return text(tag, writeUtf8String, { read: readUtf8String, shortcut: asciiShortcut, size });
}

export const utf8StringNode = (): Leaf => utf8(tags.UTF8_STRING);
export const utf8OctetsNode = (): Leaf => utf8(tags.OCTET_STRING, countUtf8Bytes);
export const ia5StringNode = (): Leaf => text(tags.IA5_STRING, strings.writeIa5String, { shortcut: asciiShortcut });
export const printableStringNode = (): Leaf => text(tags.PRINTABLE_STRING, strings.writePrintableString);
export const numericStringNode = (): Leaf => text(tags.NUMERIC_STRING, strings.writeNumericString);
export const visibleStringNode = (): Leaf => text(tags.VISIBLE_STRING, strings.writeVisibleString);
export const bmpStringNode = (): Leaf => text(tags.BMP_STRING, strings.writeBmpString);
export const universalStringNode = (): Leaf =>
  text(tags.UNIVERSAL_STRING, strings.writeUniversalString, { size: countCharacters });

/** TeletexString, GeneralString and their like, whose escapes between character sets (ISO 2022) nobody follows. */
export function openTextNode(tag: number, options: TextOptions | undefined): Leaf {
  checkOptionNames(options, ['encoding']);
  const encoding = options?.encoding ?? 'latin1';
  if (encoding !== 'latin1' && encoding !== 'utf8') throw invalidSchema("encoding is 'latin1' or 'utf8'");
  return encoding === 'utf8' ? utf8(tag) : text(tag, strings.writeLatin1String, { shortcut: asciiShortcut });
}
