import { wrongValue } from '../core/draft-error.js';
import { writeByte, writeHeader } from './header.js';
import type { Sink } from './sink.js';

const double = /* @__PURE__ */ (() => new DataView(new ArrayBuffer(8)))();

export function writeReal(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'number') throw wrongValue('a number', value);
  if (Object.is(value, 0)) return writeHeader(sink, used, tag, 0);
  if (value === 0 || !Number.isFinite(value)) {
    const special = value > 0 ? 0x40 : value < 0 ? 0x41 : value === 0 ? 0x43 : 0x42; // X.690 8.5.9
    return writeHeader(sink, writeByte(sink, used, special), tag, 1);
  }

  // Base 2 with an odd mantissa (X.690 11.3.1), from the fields of the IEEE 754 double.
  double.setFloat64(0, value);
  const biased = (double.getUint16(0) >> 4) & 0x7ff;
  let high = (double.getInt32(0) & 0xfffff) | (biased > 0 ? 0x100000 : 0);
  let low = double.getInt32(4);
  let exponent = Math.max(biased, 1) - 1075;
  if (low === 0) [low, high, exponent] = [high, 0, exponent + 32];
  const zeros = 31 - Math.clz32(low & -low);
  low = (low >>> zeros) | ((high << 1) << (31 - zeros));
  high >>>= zeros;
  exponent += zeros;

  const wide = exponent < -128 || exponent > 127 ? 1 : 0;
  const length = 2 + wide + ((high > 0 ? 71 - Math.clz32(high) : 39 - Math.clz32(low)) >> 3);
  const at = sink.claim(used, length);
  const { bytes } = sink;
  for (let index = at + length - 1; index > at + 1 + wide; index--, low = (low >>> 8) | (high << 24), high >>>= 8) {
    bytes[index] = low;
  }
  bytes[at + 1] = exponent >> 8;
  bytes[at + 1 + wide] = exponent;
  bytes[at] = (value < 0 ? 0xc0 : 0x80) | wide;
  return writeHeader(sink, used + length, tag, length);
}
