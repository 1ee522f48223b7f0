import { type Bytes, holdsBytes, toBytes } from '../core/bytes.js';
import { draftError, wrongValue } from '../core/draft-error.js';
import { writeByte, writeHeader } from './header.js';
import { putBytes } from './references.js';
import type { Sink } from './sink.js';

/** A BIT STRING: its first bit is the top bit of `bytes[0]`, and the last `unusedBits` bits are padding. */
export interface BitString<Content extends Bytes = Uint8Array> {
  /** The bits, eight to a byte. */
  bytes: Content;
  /** How many bits of the last byte are padding: 0 to 7. */
  unusedBits: number;
}

export function writeBitString(sink: Sink, used: number, value: unknown, tag: number): number {
  const { bytes: given, unusedBits } = (value ?? {}) as Partial<BitString>;
  if (!holdsBytes(given) || typeof unusedBits !== 'number') {
    throw wrongValue('{ bytes: Uint8Array, unusedBits: number }', value);
  }
  const bytes = toBytes(given);
  if ((unusedBits & 7) !== unusedBits || (unusedBits > 0 && bytes.length === 0)) {
    throw draftError('INVALID_VALUE', `unusedBits is 0 to 7, and 0 for no bytes; got ${unusedBits}`);
  }
  const mask = 0xff << unusedBits; // X.690 11.2.1
  const last = bytes.length - 1;
  let after: number;
  if (last < 0 || (bytes[last] & ~mask) === 0) {
    after = putBytes(sink, used, bytes);
  } else {
    after = putBytes(sink, writeByte(sink, used, bytes[last] & mask), bytes.subarray(0, last));
  }
  after = writeByte(sink, after, unusedBits);
  return writeHeader(sink, after, tag, after - used);
}

/** Sets the bit that `bitOf` gives for each item, with no trailing zero bits (X.690 11.2.2) beyond `minBits`. */
export function writeNamedBits(
  sink: Sink,
  used: number,
  value: unknown,
  tag: number,
  bitOf: (item: unknown) => number,
  minBits = 0,
): number {
  if (!Array.isArray(value)) throw wrongValue('an array', value);
  const bits: number[] = [];
  let last = minBits - 1;
  for (let index = 0; index < value.length; index++) {
    bits[index] = bitOf(value[index]);
    last = Math.max(last, bits[index]);
  }
  const length = (last >> 3) + 2;
  const at = sink.claim(used, length);
  const { bytes } = sink;
  bytes[at] = 7 - (last & 7); // the count of unused bits
  for (let index = 1; index < length; index++) bytes[at + index] = 0;
  for (const bit of bits) bytes[at + 1 + (bit >> 3)] |= 0x80 >> (bit & 7);
  return writeHeader(sink, used + length, tag, length);
}
