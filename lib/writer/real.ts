import { wrongValue } from '../core/draft-error.js';
import { writeByte, writeHeader } from './header.js';
import type { Sink } from './sink.js';

// The special values (X.690 8.5.9).
const PLUS_INFINITY = 0x40;
const MINUS_INFINITY = 0x41;
const NOT_A_NUMBER = 0x42;
const MINUS_ZERO = 0x43;

// The first content octet of the binary form (X.690 8.5.7). Its low bits are the exponent's length, less one.
const BINARY = 0x80;
const NEGATIVE = 0x40;

// An IEEE 754 double has 11 bits of biased exponent and 52 of fraction, of which 20 lie in its high word.
const EXPONENT_MASK = 0x7ff;
const HIGH_FRACTION_MASK = 0xfffff;
const IMPLIED_BIT = 0x100000;
/** The bias of 1023, and 52 for reading the fraction as a whole number. */
const EXPONENT_OFFSET = 1075;

const double = /* @__PURE__ */ (() => new DataView(new ArrayBuffer(8)))();

export function writeReal(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'number') throw wrongValue('a number', value);
  if (Object.is(value, 0)) return writeHeader(sink, used, tag, 0);
  const isSpecial = value === 0 || !Number.isFinite(value);
  const after = isSpecial ? writeByte(sink, used, specialOctet(value)) : writeBinary(sink, used, value);
  return writeHeader(sink, after, tag, after - used);
}

function specialOctet(value: number): number {
  if (value > 0) return PLUS_INFINITY;
  if (value < 0) return MINUS_INFINITY;
  return value === 0 ? MINUS_ZERO : NOT_A_NUMBER;
}

/** Base 2 with an odd mantissa (X.690 11.3.1). The mantissa is kept in two words, `high` and `low`. */
function writeBinary(sink: Sink, used: number, value: number): number {
  double.setFloat64(0, value);
  const biased = (double.getUint16(0) >> 4) & EXPONENT_MASK;
  let high = (double.getInt32(0) & HIGH_FRACTION_MASK) | (biased > 0 ? IMPLIED_BIT : 0);
  let low = double.getInt32(4);
  let exponent = Math.max(biased, 1) - EXPONENT_OFFSET;

  if (low === 0) {
    low = high;
    high = 0;
    exponent += 32;
  }
  const trailingZeros = 31 - Math.clz32(low & -low);
  // Two shifts, since one by 32 would shift nothing.
  low = (low >>> trailingZeros) | ((high << 1) << (31 - trailingZeros));
  high >>>= trailingZeros;
  exponent += trailingZeros;

  const mantissaBits = high > 0 ? 64 - Math.clz32(high) : 32 - Math.clz32(low);
  const exponentLength = exponent < -128 || exponent > 127 ? 2 : 1;
  const length = 1 + exponentLength + ((mantissaBits + 7) >> 3);
  const at = sink.claim(used, length);
  const { bytes } = sink;
  for (let index = at + length - 1; index > at + exponentLength; index--) {
    bytes[index] = low;
    low = (low >>> 8) | (high << 24);
    high >>>= 8;
  }
  bytes[at + 1] = exponent >> 8;
  bytes[at + exponentLength] = exponent;
  bytes[at] = BINARY | (value < 0 ? NEGATIVE : 0) | (exponentLength - 1);
  return used + length;
}
