import { checkBytes } from '../core/bytes.js';
import { Asn1Error, wrongType } from '../core/error.js';
import { writeByte, writeHeader } from './header.js';
import { copyBytes } from './octets.js';
import type { Sink } from './sink.js';

export function writeBoolean(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'boolean') throw wrongType('a boolean', value);
  return writeHeader(sink, writeByte(sink, used, value ? 0xff : 0), tag, 1); // X.690 11.1
}

export function writeInteger(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'number') throw wrongType('a number', value);
  if (!Number.isSafeInteger(value)) throw new Asn1Error('INVALID_VALUE', `expected a safe integer, got ${value}`);
  // The fewest octets of two's complement (X.690 8.3.2), from the halves of the number.
  const wide = (value | 0) !== value;
  let top = wide ? Math.floor(value / 2 ** 32) | 0 : value | 0;
  const topLength = (40 - Math.clz32(top ^ (top >> 31))) >> 3;
  const length = wide ? topLength + 4 : topLength;
  const at = sink.claim(used, length);
  const { bytes } = sink;
  if (wide) sink.view.setInt32(at + topLength, value | 0);
  for (let index = at + topLength - 1; index >= at; index--, top >>= 8) bytes[index] = top;
  return writeHeader(sink, used + length, tag, length);
}

function hexDigit(hex: string, index: number): number {
  const code = index < 0 ? 0 : hex.charCodeAt(index);
  return (code & 15) + 9 * (code >> 6);
}

export function writeBigint(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value === 'number') return writeInteger(sink, used, value, tag);
  if (typeof value !== 'bigint') throw wrongType('a bigint', value);
  // Hex takes linear time, where shifting out bytes is quadratic. A negative number is the inverse of ~value.
  const invert = value < 0n ? 0xff : 0;
  const hex = (invert ? ~value : value).toString(16);
  const length = (hex.length + (hexDigit(hex, 0) > 7 ? 2 : 1)) >> 1;
  const at = sink.claim(used, length);
  const { bytes } = sink;
  for (let index = at + length - 1, digit = hex.length - 1; index >= at; index--, digit -= 2) {
    bytes[index] = ((hexDigit(hex, digit - 1) << 4) | hexDigit(hex, digit)) ^ invert;
  }
  return writeHeader(sink, used + length, tag, length);
}

export function writeUnsigned(sink: Sink, used: number, value: unknown, tag: number): number {
  checkBytes(value);
  const { length } = value;
  let first = 0;
  while (first < length && value[first] === 0) first++;
  let after = copyBytes(sink, used, first > 0 ? value.subarray(first) : value);
  if (first === length || value[first] > 0x7f) after = writeByte(sink, after, 0);
  return writeHeader(sink, after, tag, after - used);
}
