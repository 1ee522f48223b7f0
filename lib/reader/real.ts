import { toHex } from '../core/bytes.js';
import type { Reader } from './reader.js';
import { readFixedWidth } from './strings.js';

const MAX_REAL_LENGTH = 1024;
/** NR1, NR2 and NR3 of ISO 6093 (X.690 8.5.8). */
const DECIMAL = /^ *[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?$/;

export function readReal(reader: Reader, start: number, end: number): number {
  if (end === start) return 0;
  if (end - start > MAX_REAL_LENGTH) throw reader.error('TOO_LARGE', `REAL over ${MAX_REAL_LENGTH} bytes`);
  const first = reader.bytes[start];
  if (first >= 0x80) return readBinary(reader, start, end);
  if (first >= 0x40 && first <= 0x43 && end - start === 1) return [Infinity, -Infinity, NaN, -0][first - 0x40];

  const text = readFixedWidth(reader, start + 1, end, 1);
  if (first < 1 || first > 3 || !DECIMAL.test(text)) throw reader.error('MALFORMED', 'not a valid REAL');
  const value = Number(text.replace(',', '.'));
  if (!Number.isFinite(value) || (value === 0 && /^[^eE]*[1-9]/.test(text))) throw doesNotFit(reader);
  // DER has a decimal form too, but a number would be written back in binary.
  if (reader.canonical) throw reader.error('UNREPRESENTABLE', "a decimal REAL is rounded, so needs rules: 'ber'");
  return value;
}

function doesNotFit(reader: Reader): Error {
  return reader.error('UNREPRESENTABLE', 'the REAL does not fit a number');
}

/** X.690 8.5.7 */
function readBinary(reader: Reader, start: number, end: number): number {
  const { bytes } = reader;
  const first = bytes[start++];
  const bitsPerDigit = [1, 3, 4, 0][(first >> 4) & 3];
  const countIsWritten = (first & 3) === 3;
  const exponentLength = countIsWritten ? bytes[start++] : (first & 3) + 1;
  const mantissaStart = start + exponentLength;
  let mantissa = mantissaStart < end ? BigInt(`0x${toHex(bytes, mantissaStart, end)}`) : 0n;
  if (!bitsPerDigit || !exponentLength || !mantissa) throw reader.error('MALFORMED', 'not a valid REAL');

  let exponent = (bytes[start] << 24) >> 24;
  for (let at = start + 1; at < mantissaStart; at++) exponent = exponent * 256 + bytes[at];
  const shortestExponent = exponent < -128 || exponent > 127 ? 2 : 1;
  const canonical =
    !(first & 0x3e) && exponentLength === shortestExponent && bytes[mantissaStart] > 0 && bytes[end - 1] & 1;

  exponent = exponent * bitsPerDigit + ((first >> 2) & 3);
  for (; !(mantissa & 1n); exponent++) mantissa >>= 1n;
  const bits = mantissa.toString(2).length;
  if (bits > 53 || exponent < -1074 || exponent + bits > 1024) throw doesNotFit(reader);
  if (!canonical) reader.irregular('REAL not in its canonical form'); // X.690 11.3.1

  // Step by step, because ** is not exact in every engine.
  let value = Number(first & 0x40 ? -mantissa : mantissa);
  for (; exponent > 0; exponent--) value *= 2;
  for (; exponent < 0; exponent++) value /= 2;
  return value;
}
