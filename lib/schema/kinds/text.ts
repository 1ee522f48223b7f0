import { checkOptionNames } from '../../core/arguments.js';
import { type Bytes, holdsBytes } from '../../core/bytes.js';
import { wrongValue } from '../../core/draft-error.js';
import * as tags from '../../core/tag.js';
import type { ReadContent } from '../../reader/cursor.js';
import * as read from '../../reader/strings.js';
import { writeOctetString } from '../../writer/octets.js';
import type { WriteValue } from '../../writer/sink.js';
import * as write from '../../writer/strings.js';
import { countUtf8Bytes, NATIVE_LENGTH, writeUtf8String } from '../../writer/utf8.js';
import { constant, js } from '../codegen/code.js';
import { flagIn } from '../declaration.js';
import { invalidSchema } from '../node.js';
import { Leaf, type LeafTraits, type Shortcut } from '../bases/leaf.js';
import { countBytes } from './octets.js';

/** The options of `t.utf8Octets`. */
export interface OctetsOptions<OrBytes extends boolean = boolean> {
  /** True encodes bytes too, and decodes to bytes whatever is not valid UTF-8. */
  orBytes?: OrBytes;
}

/** The options of the string types whose character set ASN.1 leaves open. */
export interface TextOptions {
  /** The default is Latin-1, in which any content survives a round trip. Kerberos and many others send UTF-8. */
  encoding?: 'latin1' | 'utf8';
}

/** Above this many code units, a regular expression finds a surrogate faster than a loop does. */
const SHORT_TEXT = 24;

/** SIZE counts characters, and a surrogate pair is one. */
function countCharacters(text: string): number {
  if (text.length > SHORT_TEXT && !/[\udc00-\udfff]/.test(text)) return text.length;
  let count = text.length;
  for (let index = 0; index < text.length; index++) {
    const isSecondHalf = (text.charCodeAt(index) & 0xfc00) === 0xdc00;
    if (isSecondHalf) count--;
  }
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
  } else if (typeof ${value} === "string" && ${value}.length < ${NATIVE_LENGTH} && ${value}.length + 4 <= at) {
    length = ${value}.length;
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

function text(tag: number, writeText: WriteValue, readText: ReadContent, traits?: Partial<LeafTraits>): Leaf {
  return new Leaf(tag, {
    write: writeText,
    read: readText,
    chunkTag: tags.OCTET_STRING,
    comparable: true,
    size: lengthOf,
    identify: (value: string) => value,
    ...traits,
  });
}

function utf8(tag: number, size: (text: string) => number = countCharacters): Leaf {
  return text(tag, writeUtf8String, read.readUtf8String, { shortcut: asciiShortcut, size });
}

const writeTextOrBytes: WriteValue = (sink, used, value, tag) => {
  if (typeof value === 'string') return writeUtf8String(sink, used, value, tag);
  if (!holdsBytes(value)) throw wrongValue('a string or a Uint8Array', value);
  return writeOctetString(sink, used, value, tag);
};

export function utf8OctetsNode(options: OctetsOptions | undefined): Leaf {
  checkOptionNames(options, ['orBytes']);
  if (!flagIn(options, 'orBytes')) return utf8(tags.OCTET_STRING, countUtf8Bytes);
  return text(tags.OCTET_STRING, writeTextOrBytes, read.readUtf8OrBytes, {
    shortcut: asciiShortcut,
    comparable: false,
    size: (value: string | Bytes) => (typeof value === 'string' ? countUtf8Bytes(value) : countBytes(value)),
    identify: undefined,
  });
}

export const utf8StringNode = (): Leaf => utf8(tags.UTF8_STRING);
export const ia5StringNode = (): Leaf =>
  text(tags.IA5_STRING, write.writeIa5String, read.readIa5String, { shortcut: asciiShortcut });
export const printableStringNode = (): Leaf =>
  text(tags.PRINTABLE_STRING, write.writePrintableString, read.readPrintableString);
export const numericStringNode = (): Leaf =>
  text(tags.NUMERIC_STRING, write.writeNumericString, read.readNumericString);
export const visibleStringNode = (): Leaf =>
  text(tags.VISIBLE_STRING, write.writeVisibleString, read.readVisibleString);
export const bmpStringNode = (): Leaf => text(tags.BMP_STRING, write.writeBmpString, read.readBmpString);
export const universalStringNode = (): Leaf =>
  text(tags.UNIVERSAL_STRING, write.writeUniversalString, read.readUniversalString, { size: countCharacters });

/** TeletexString, GeneralString and their like, whose escapes between character sets (ISO 2022) nobody follows. */
export function openTextNode(tag: number, options: TextOptions | undefined): Leaf {
  checkOptionNames(options, ['encoding']);
  const encoding = options?.encoding ?? 'latin1';
  if (encoding === 'utf8') return utf8(tag);
  if (encoding !== 'latin1') throw invalidSchema("encoding is 'latin1' or 'utf8'");
  return text(tag, write.writeLatin1String, read.readLatin1String, { shortcut: asciiShortcut });
}
