import { toBytes } from '../core/bytes.js';
import { draftError, wrongValue } from '../core/draft-error.js';
import { storeHex } from '../core/hex.js';
import { halves, HIGH, signedWord, wipeWord } from '../core/word.js';
import { writeByte, writeHeader } from './header.js';
import { putBytes } from './references.js';
import type { Sink } from './sink.js';

export function writeBoolean(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'boolean') throw wrongValue('a boolean', value);
  return writeHeader(sink, writeByte(sink, used, value ? 0xff : 0), tag, 1); // X.690 11.1
}

/** The fewest octets of two's complement that hold 32 bits (X.690 8.3.2). */
export function int32Length(value: number): number {
  // Inverting a negative number turns the copies of its sign into leading zeros.
  const bits = 32 - Math.clz32(value ^ (value >> 31));
  return (bits >> 3) + 1; // whole octets for those bits, and the sign
}

/** The same for the two halves of a number from -2^63 to 2^64 - 1. */
function int64Length(high: number, low: number, usesTopBit: boolean): number {
  if (usesTopBit) return 9; // a zero octet keeps the top bit from being the sign
  const isOnlySign = high === low >> 31;
  return isOnlySign ? int32Length(low) : 4 + int32Length(high);
}

export function writeInteger(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'number') throw wrongValue('a number', value);
  if (!Number.isSafeInteger(value)) throw draftError('INVALID_VALUE', `expected a safe integer, got ${value}`);
  const wide = (value | 0) !== value;
  let top = wide ? Math.floor(value / 2 ** 32) | 0 : value | 0;
  const topLength = int32Length(top);
  const length = wide ? topLength + 4 : topLength;
  const at = sink.claim(used, length);
  const { bytes } = sink;
  if (wide) sink.view.setInt32(at + topLength, value | 0);
  for (let index = at + topLength - 1; index >= at; index--) {
    bytes[index] = top;
    top >>= 8;
  }
  return writeHeader(sink, used + length, tag, length);
}

export function writeBigint(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value === 'number') return writeInteger(sink, used, value, tag);
  if (typeof value !== 'bigint') throw wrongValue('a bigint', value);
  const at = sink.end - used;
  if (at < 9 || value > 0xffffffffffffffffn || value < -0x8000000000000000n)
    return writeLongBigint(sink, used, value, tag);
  signedWord[0] = value;
  const high = halves[HIGH];
  const low = halves[1 - HIGH];
  wipeWord();
  const { view } = sink;
  view.setInt32(at - 4, low);
  view.setInt32(at - 8, high);
  view.setUint8(at - 9, 0);
  const length = int64Length(high, low, high < 0 && value > 0n);
  return writeHeader(sink, used + length, tag, length);
}

/** Hex takes linear time, where shifting out bytes is quadratic. A negative number is the inverse of ~value. */
function writeLongBigint(sink: Sink, used: number, value: bigint, tag: number): number {
  const negative = value < 0n;
  const hex = (negative ? ~value : value).toString(16);
  const isOdd = hex.length % 2 === 1;
  const length = (hex.length >> 1) + (isOdd || hex[0] > '7' ? 1 : 0);
  const at = sink.claim(used, length);
  const { bytes } = sink;
  bytes[at] = isOdd ? parseInt(hex[0], 16) : 0;
  storeHex(bytes, at + length - (hex.length >> 1), isOdd ? hex.slice(1) : hex);
  if (negative) for (let index = at; index < at + length; index++) bytes[index] ^= 0xff;
  return writeHeader(sink, used + length, tag, length);
}

export function writeUnsigned(sink: Sink, used: number, value: unknown, tag: number): number {
  const magnitude = toBytes(value);
  const { length } = magnitude;
  let first = 0;
  while (first < length && magnitude[first] === 0) first++;
  let after = putBytes(sink, used, first > 0 ? magnitude.subarray(first) : magnitude);
  if (first === length || magnitude[first] > 0x7f) after = writeByte(sink, after, 0);
  return writeHeader(sink, after, tag, after - used);
}
