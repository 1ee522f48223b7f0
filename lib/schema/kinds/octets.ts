import { type Bytes, setBytes } from '../../core/bytes.js';
import { BIT_STRING, OCTET_STRING } from '../../core/tag.js';
import { readBitString } from '../../reader/bits.js';
import { OBJECT_WORDS, VIEW_WORDS } from '../../reader/budget.js';
import { readOctetString } from '../../reader/octets.js';
import { type BitString, writeBitString } from '../../writer/bits.js';
import { writeOctetString } from '../../writer/octets.js';
import { type Code, js } from '../codegen/code.js';
import { Leaf, type Shortcut } from '../bases/leaf.js';

/** Runs `body` with `length` set, if the value is bytes that are to be copied and there is room for one more. */
export function ifBytesFit(value: Code, body: Code): Code {
  return js`length = ArrayBuffer.isView(${value}) ? ${value}.length : 0;
    if (length > 0 && length < at && length < sink.minReference && ${value} instanceof Uint8Array) {
      ${body}
    }`;
}

export function copyCode(value: Code): Code {
  return js`${setBytes}.call(bytes, ${value}, at - length | 0);`;
}

export const bytesShortcut: Shortcut = (fn, value, tag) => {
  const write = js`${copyCode(value)}
    used = used + length | 0;
    ${fn.header(tag)}
    break leaf;`;
  return ifBytesFit(value, write);
};

export const countBytes = (value: Bytes): number => (value as Uint8Array).length ?? value.byteLength;
const countBits = ({ bytes, unusedBits }: BitString): number => 8 * countBytes(bytes) - unusedBits;

export const octetStringNode = (): Leaf =>
  new Leaf(OCTET_STRING, {
    write: writeOctetString,
    shortcut: bytesShortcut,
    read: readOctetString,
    chunkTag: OCTET_STRING,
    isBytes: true,
    words: VIEW_WORDS,
    size: countBytes,
  });

export const bitStringNode = (): Leaf =>
  new Leaf(BIT_STRING, {
    write: writeBitString,
    read: readBitString,
    chunkTag: BIT_STRING,
    words: OBJECT_WORDS + VIEW_WORDS,
    size: countBits,
  });
