import { type Bytes, holdsBytes, toBytes } from '../../core/bytes.js';
import { toHex } from '../../core/hex.js';
import { MAX_BIGINT_LENGTH } from '../../core/limits.js';
import { BOOLEAN, INTEGER, NULL, REAL } from '../../core/tag.js';
import { readBoolean, readNull } from '../../reader/boolean-and-null.js';
import { VIEW_WORDS } from '../../reader/budget.js';
import { readBigint, readInteger, readNaturalBigint, readNaturalInteger, readUnsigned } from '../../reader/integers.js';
import { readReal } from '../../reader/real.js';
import { writeBigint, writeBoolean, writeInteger, writeUnsigned } from '../../writer/integers.js';
import { writeNull } from '../../writer/octets.js';
import { writeReal } from '../../writer/real.js';
import { type Code, js } from '../codegen/code.js';
import { Leaf, type Shortcut } from '../bases/leaf.js';
import { copyCode, ifBytesFit } from './octets.js';

/** Zero takes this much heap. */
const BIGINT_WORDS = 2;

const itself = (value: number | bigint): number | bigint => value;

/** As `int32Length`. */
const lengthCode = (value: Code): Code => js`(40 - Math.clz32(${value} ^ ${value} >> 31) >> 3)`;

const booleanShortcut: Shortcut = (fn, value, tag) => js`if (typeof ${value} === "boolean" && at >= 5) {
  length = 1;
  view.setUint8(at - 1, ${value} ? 255 : 0);
  ${fn.shortHeader(tag)}
  break leaf;
}`;

const nullShortcut: Shortcut = (fn, value, tag) => js`if (${value} === null && at >= 4) {
  length = 0;
  ${fn.shortHeader(tag)}
  break leaf;
}`;

// Whole words are stored, and the header then covers most of what was not needed.
const integerShortcut: Shortcut = (fn, value, tag) => js`if (Number.isSafeInteger(${value}) && at >= 12) {
  view.setInt32(at - 4, ${value} | 0);
  if ((${value} | 0) === ${value}) {
    length = ${lengthCode(value)};
  } else {
    const high = Math.floor(${value} / 2 ** 32) | 0;
    view.setInt32(at - 8, high);
    length = 4 + ${lengthCode(js`high`)};
  }
  ${fn.shortHeader(tag)}
  break leaf;
}`;

// The sign octet is always stored and only sometimes counted, because a branch on random bits mispredicts.
const unsignedShortcut: Shortcut = (fn, value, tag) => {
  const write = js`if (${value}[0] > 0) {
    ${copyCode(value)}
    view.setUint8(at - length - 1 | 0, 0);
    length = length + (${value}[0] >> 7) | 0;
    used = used + length | 0;
    ${fn.header(tag)}
    break leaf;
  }`;
  return ifBytesFit(value, write);
};

/** The number that a big-endian magnitude stands for. One that is too long for a bigint counts as infinite. */
function magnitudeOf(value: Bytes): bigint | number {
  const bytes = toBytes(value);
  const first = bytes.findIndex((byte) => byte > 0);
  if (first < 0) return 0n;
  return bytes.length - first > MAX_BIGINT_LENGTH ? Infinity : BigInt(`0x${toHex(bytes, first)}`);
}

export const booleanNode = (): Leaf =>
  new Leaf(BOOLEAN, { write: writeBoolean, shortcut: booleanShortcut, read: readBoolean, comparable: true });

export const nullNode = (): Leaf => new Leaf(NULL, { write: writeNull, shortcut: nullShortcut, read: readNull });

export const realNode = (): Leaf =>
  new Leaf(REAL, { write: writeReal, read: readReal, range: itself, identify: itself });

export const integerNode = (): Leaf =>
  new Leaf(INTEGER, {
    write: writeInteger,
    shortcut: integerShortcut,
    read: readInteger,
    readNatural: readNaturalInteger,
    comparable: true,
    range: itself,
    identify: itself,
  });

export const bigintNode = (): Leaf =>
  new Leaf(INTEGER, {
    write: writeBigint,
    read: readBigint,
    readNatural: readNaturalBigint,
    words: BIGINT_WORDS,
    range: itself,
    identify: (value: bigint | number) => (typeof value === 'bigint' ? String(value) : value),
  });

export const unsignedNode = (): Leaf =>
  new Leaf(INTEGER, {
    write: writeUnsigned,
    shortcut: unsignedShortcut,
    read: readUnsigned,
    isBytes: true,
    words: VIEW_WORDS,
    range: magnitudeOf,
    identify: (value: unknown) => (holdsBytes(value) ? String(magnitudeOf(value)) : undefined),
  });
