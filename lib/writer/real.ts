import { wrongType } from '../core/error.js';
import { writeByte, writeHeader, writePair } from './header.js';
import type { Sink } from './sink.js';

export function writeReal(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'number') throw wrongType('a number', value);
  const special = [Infinity, -Infinity, NaN, -0].findIndex((candidate) => Object.is(candidate, value));
  let after = used;
  if (special >= 0) {
    after = writeByte(sink, used, 0x40 + special); // X.690 8.5.9
  } else if (value !== 0) {
    // Base 2 with an odd mantissa (X.690 11.3.1). Doubling and halving a double are exact.
    let mantissa = Math.abs(value);
    let exponent = 0;
    for (; !Number.isInteger(mantissa); exponent--) mantissa *= 2;
    for (; mantissa % 2 === 0; exponent++) mantissa /= 2;
    for (; mantissa > 0; mantissa = Math.floor(mantissa / 256)) after = writeByte(sink, after, mantissa % 256);
    const wide = exponent < -128 || exponent > 127;
    after = (wide ? writePair : writeByte)(sink, after, exponent);
    after = writeByte(sink, after, (value < 0 ? 0xc0 : 0x80) | Number(wide));
  }
  return writeHeader(sink, after, tag, after - used);
}
