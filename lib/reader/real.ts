import { toHex } from '../core/hex.js';
import type { Cursor } from './cursor.js';
import { readLatin1 } from './strings.js';

const MAX_REAL_LENGTH = 1024;
/** NR1, NR2 and NR3 of ISO 6093 (X.690 8.5.8). */
const DECIMAL_FORMS = [/^ *[+-]?\d+$/, /^ *[+-]?(\d+[.,]\d*|[.,]\d+)$/, /^ *[+-]?(\d+([.,]\d*)?|[.,]\d+)[eE][+-]?\d+$/];

export function readReal(cursor: Cursor, start: number, end: number): number {
  if (end === start) return 0;
  if (end - start > MAX_REAL_LENGTH) throw cursor.error('TOO_LARGE', `REAL over ${MAX_REAL_LENGTH} bytes`);
  const first = cursor.bytes[start];
  if (first >= 0x80) return readEverydayBinary(cursor, start, end) ?? readBinary(cursor, start, end);
  if (first >= 0x40 && first <= 0x43 && end - start === 1) return [Infinity, -Infinity, NaN, -0][first - 0x40];

  const text = readLatin1(cursor, start + 1, end);
  // Zero has no content, and minus zero a form of its own (X.690 8.5.2, 8.5.3).
  if (!DECIMAL_FORMS[first - 1]?.test(text) || !/^[^eE]*[1-9]/.test(text))
    throw cursor.error('MALFORMED', 'not a valid REAL');
  const value = Number(text.replace(',', '.'));
  if (!Number.isFinite(value) || value === 0) throw doesNotFit(cursor);
  // DER has a decimal form too, but a number would be written back in binary.
  if (cursor.canonical) throw cursor.error('UNREPRESENTABLE', "a decimal REAL is rounded, so needs rules: 'ber'");
  return value;
}

function doesNotFit(cursor: Cursor): Error {
  return cursor.error('UNREPRESENTABLE', 'the REAL does not fit a number');
}

const double = /* @__PURE__ */ (() => new DataView(new ArrayBuffer(8)))();

/** The canonical form of a normal double. Leaves all else, errors included, to `readBinary`. */
function readEverydayBinary({ bytes }: Cursor, start: number, end: number): number | undefined {
  const first = bytes[start];
  const wide = first & 1;
  let at = start + 2 + wide;
  if (first & 0x3e || at >= end || end - at > 7 || bytes[at] === 0 || !(bytes[end - 1] & 1)) return undefined;
  const top = (bytes[start + 1] << 24) >> 24;
  const exponent = wide ? (top << 8) | bytes[start + 2] : top;
  if (exponent < -1022 || exponent > 970 || (wide && exponent >= -128 && exponent <= 127)) return undefined;
  let mantissa = 0;
  while (at < end) mantissa = mantissa * 256 + bytes[at++];
  if (mantissa > Number.MAX_SAFE_INTEGER) return undefined;
  double.setInt32(0, (exponent + 1023) << 20);
  return (first & 0x40 ? -mantissa : mantissa) * double.getFloat64(0);
}

/** X.690 8.5.7 */
function readBinary(cursor: Cursor, start: number, end: number): number {
  const { bytes } = cursor;
  const first = bytes[start++];
  const bitsPerDigit = [1, 3, 4, 0][(first >> 4) & 3];
  const countIsWritten = (first & 3) === 3;
  const exponentLength = countIsWritten ? bytes[start++] : (first & 3) + 1;
  const mantissaStart = start + exponentLength;
  let mantissa = mantissaStart < end ? BigInt(`0x${toHex(bytes, mantissaStart, end)}`) : 0n;
  if (!bitsPerDigit || !exponentLength || !mantissa) throw cursor.error('MALFORMED', 'not a valid REAL');

  let exponent = (bytes[start] << 24) >> 24;
  for (let at = start + 1; at < mantissaStart; at++) exponent = exponent * 256 + bytes[at];
  const shortestExponent = exponent < -128 || exponent > 127 ? 2 : 1;
  const canonical =
    !(first & 0x3e) && exponentLength === shortestExponent && bytes[mantissaStart] > 0 && bytes[end - 1] & 1;

  exponent = exponent * bitsPerDigit + ((first >> 2) & 3);
  for (; !(mantissa & 1n); exponent++) mantissa >>= 1n;
  const bits = mantissa.toString(2).length;
  if (bits > 53 || exponent < -1074 || exponent + bits > 1024) throw doesNotFit(cursor);
  if (!canonical) cursor.irregular('REAL not in its canonical form'); // X.690 11.3.1

  // Step by step, because ** is not exact in every engine.
  let value = Number(first & 0x40 ? -mantissa : mantissa);
  for (; exponent > 0; exponent--) value *= 2;
  for (; exponent < 0; exponent++) value /= 2;
  return value;
}
