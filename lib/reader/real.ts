import type { DraftError } from '../core/draft-error.js';
import { toHex } from '../core/hex.js';
import type { Cursor } from './cursor.js';
import { readLatin1 } from './strings.js';

const MAX_REAL_LENGTH = 1024;
/** NR1, NR2 and NR3 of ISO 6093 (X.690 8.5.8). */
const DECIMAL_FORMS = [/^ *[+-]?\d+$/, /^ *[+-]?(\d+[.,]\d*|[.,]\d+)$/, /^ *[+-]?(\d+([.,]\d*)?|[.,]\d+)[eE][+-]?\d+$/];
/** X.690 8.5.9, from the octet 0x40 on. */
const SPECIAL_VALUES = [Infinity, -Infinity, NaN, -0];

// The first octet of the binary form (X.690 8.5.7).
const BINARY = 0x80;
const NEGATIVE = 0x40;
/** The base, the scaling factor and the longer forms of the exponent, none of which a double needs. */
const UNUSUAL = 0x3e;

// An IEEE 754 double.
const PRECISION = 53;
const BIAS = 1023;
const MIN_NORMAL_EXPONENT = -1022;
const MIN_EXPONENT = -1074;
const MAX_BITS = 1024;

export function readReal(cursor: Cursor, start: number, end: number): number {
  if (end === start) return 0;
  if (end - start > MAX_REAL_LENGTH) throw cursor.error('TOO_LARGE', `REAL over ${MAX_REAL_LENGTH} bytes`);
  const first = cursor.bytes[start];
  if (first >= BINARY) return readEverydayBinary(cursor.bytes, start, end) ?? readBinary(cursor, start, end);
  if (first >= 0x40 && first <= 0x43 && end - start === 1) return SPECIAL_VALUES[first - 0x40];
  return readDecimal(cursor, start, end);
}

function doesNotFit(cursor: Cursor): DraftError {
  return cursor.error('UNREPRESENTABLE', 'the REAL does not fit a number');
}

function readDecimal(cursor: Cursor, start: number, end: number): number {
  const text = readLatin1(cursor, start + 1, end);
  const form = DECIMAL_FORMS[cursor.bytes[start] - 1];
  // Zero has no content, and minus zero a form of its own (X.690 8.5.2, 8.5.3).
  if (!form?.test(text) || !/^[^eE]*[1-9]/.test(text)) throw cursor.error('MALFORMED', 'not a valid REAL');
  const value = Number(text.replace(',', '.'));
  if (!Number.isFinite(value) || value === 0) throw doesNotFit(cursor);
  // DER has a decimal form too, but a number would be written back in binary.
  if (cursor.canonical) throw cursor.error('UNREPRESENTABLE', "a decimal REAL is rounded, so needs rules: 'ber'");
  return value;
}

const double = /* @__PURE__ */ (() => new DataView(new ArrayBuffer(8)))();

/** Made from its bits, because ** is not exact in every engine. */
function normalPowerOfTwo(exponent: number): number {
  double.setInt32(0, (exponent + BIAS) << 20);
  return double.getFloat64(0);
}

function signedOctet(octet: number): number {
  return (octet << 24) >> 24;
}

function fitsOneOctet(exponent: number): boolean {
  return exponent >= -128 && exponent <= 127;
}

/** The canonical form of a normal double. Leaves all else, errors included, to `readBinary`. */
function readEverydayBinary(bytes: Uint8Array, start: number, end: number): number | undefined {
  const first = bytes[start];
  const isWide = (first & 1) === 1;
  let at = start + (isWide ? 3 : 2);
  if (first & UNUSUAL || at >= end || end - at > 7 || bytes[at] === 0 || (bytes[end - 1] & 1) === 0) return undefined;
  const top = signedOctet(bytes[start + 1]);
  const exponent = isWide ? (top << 8) | bytes[start + 2] : top;
  if (exponent < MIN_NORMAL_EXPONENT || exponent + PRECISION >= MAX_BITS) return undefined;
  if (isWide && fitsOneOctet(exponent)) return undefined;
  let mantissa = 0;
  while (at < end) mantissa = mantissa * 256 + bytes[at++];
  if (mantissa > Number.MAX_SAFE_INTEGER) return undefined;
  return (first & NEGATIVE ? -mantissa : mantissa) * normalPowerOfTwo(exponent);
}

/** The mantissa as an odd number, and the count of zero bits that were taken off its end. */
function readMantissa(cursor: Cursor, start: number, end: number): { odd: bigint; zeros: number } {
  const { bytes } = cursor;
  let first = start;
  let last = end - 1;
  while (first <= last && bytes[first] === 0) first++;
  while (first <= last && bytes[last] === 0) last--;
  if (first > last) throw cursor.error('MALFORMED', 'not a valid REAL');
  if (last - first >= 8) throw doesNotFit(cursor);
  const lowestBit = bytes[last] & -bytes[last];
  const zerosInLast = 31 - Math.clz32(lowestBit);
  const odd = BigInt(`0x${toHex(bytes, first, last + 1)}`) >> BigInt(zerosInLast);
  return { odd, zeros: 8 * (end - 1 - last) + zerosInLast };
}

/** X.690 8.5.7 */
function readBinary(cursor: Cursor, start: number, end: number): number {
  const { bytes } = cursor;
  const first = bytes[start];
  const bitsPerDigit = [1, 3, 4, 0][(first >> 4) & 3];
  const scalingFactor = (first >> 2) & 3;
  const countIsWritten = (first & 3) === 3;
  const exponentStart = start + (countIsWritten ? 2 : 1);
  const exponentLength = countIsWritten ? bytes[start + 1] : (first & 3) + 1;
  if (!bitsPerDigit || !exponentLength) throw cursor.error('MALFORMED', 'not a valid REAL');
  const mantissaStart = exponentStart + exponentLength;
  const { odd, zeros } = readMantissa(cursor, mantissaStart, end);

  let written = signedOctet(bytes[exponentStart]);
  for (let at = exponentStart + 1; at < mantissaStart; at++) written = written * 256 + bytes[at];
  const exponent = written * bitsPerDigit + scalingFactor + zeros;
  const bits = odd.toString(2).length;
  if (bits > PRECISION || exponent < MIN_EXPONENT || exponent + bits > MAX_BITS) throw doesNotFit(cursor);

  const isShortest = exponentLength === (fitsOneOctet(written) ? 1 : 2) && bytes[mantissaStart] > 0;
  if (first & UNUSUAL || !isShortest || zeros > 0) cursor.notCanonical('REAL not in its canonical form'); // X.690 11.3.1

  // In two steps, since the smallest powers are not normal doubles.
  const half = exponent >> 1;
  return Number(first & NEGATIVE ? -odd : odd) * normalPowerOfTwo(half) * normalPowerOfTwo(exponent - half);
}
