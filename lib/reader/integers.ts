import { outOfRange } from '../core/draft-error.js';
import { toHex } from '../core/hex.js';
import { MAX_BIGINT_LENGTH } from '../core/limits.js';
import { joinHalves } from '../core/word.js';
import type { Cursor } from './cursor.js';

function isPadded(bytes: Uint8Array, start: number, end: number): boolean {
  return end - start > 1 && bytes[start] === (bytes[start + 1] > 0x7f ? 0xff : 0);
}

/** Where the digits start. X.690 8.3.1 and 8.3.2 forbid an empty INTEGER and padding, in BER too. */
function firstOctet(cursor: Cursor, start: number, end: number): number {
  return end === start || isPadded(cursor.bytes, start, end) ? skipPadding(cursor, start, end) : start;
}

function skipPadding(cursor: Cursor, start: number, end: number): number {
  if (end === start) throw cursor.error('MALFORMED', 'empty INTEGER');
  cursor.slip('MALFORMED', 'padded INTEGER');
  while (isPadded(cursor.bytes, start, end)) start++;
  return start;
}

export function readInteger(cursor: Cursor, start: number, end: number): number {
  const { bytes } = cursor;
  let value = (bytes[start] << 24) >> 24;
  if (end - start === 1) return value;
  if (end === start || end - start > 4) return readLongInteger(cursor, start, end);
  const signOfNext = (bytes[start + 1] << 24) >> 31;
  if (value === signOfNext) return readLongInteger(cursor, start, end); // nine equal bits in front are padding
  while (++start < end) value = (value << 8) | bytes[start];
  return value;
}

function readLongInteger(cursor: Cursor, start: number, end: number): number {
  start = firstOctet(cursor, start, end);
  return readWide(cursor, (cursor.bytes[start] << 24) >> 24, start, end);
}

function readWide(cursor: Cursor, value: number, start: number, end: number): number {
  const { bytes } = cursor;
  while (++start < end) value = value * 256 + bytes[start];
  if (!Number.isSafeInteger(value)) throw cursor.error('UNREPRESENTABLE', 'not a safe integer; t.bigint() holds it');
  return value;
}

export function readBigint(cursor: Cursor, start: number, end: number): bigint {
  start = firstOctet(cursor, start, end);
  const { bytes } = cursor;
  const negative = bytes[start] > 0x7f;
  if (end - start > (bytes[start] === 0 ? 9 : 8)) {
    const magnitude = readMagnitude(cursor, start, end);
    return negative ? BigInt.asIntN(8 * (end - start), magnitude) : magnitude;
  }
  let high = negative ? -1 : 0;
  let low = high;
  for (; start < end; start++) {
    high = (high << 8) | (low >>> 24);
    low = (low << 8) | bytes[start];
  }
  return joinHalves(high, low, negative);
}

function readMagnitude(cursor: Cursor, start: number, end: number): bigint {
  if (end - start > MAX_BIGINT_LENGTH) throw cursor.error('TOO_LARGE', `INTEGER over ${MAX_BIGINT_LENGTH} bytes`);
  cursor.spend(end - start);
  return BigInt(`0x${toHex(cursor.bytes, start, end)}`);
}

function lacksSignOctet(cursor: Cursor, start: number, end: number): boolean {
  const lacks = cursor.rules === 'lenient' && start < end && cursor.bytes[start] > 0x7f;
  if (lacks) cursor.slip('OUT_OF_RANGE', 'no sign octet, where the type cannot be negative');
  return lacks;
}

/** `readInteger` for a type that cannot be negative. */
export function readNaturalInteger(cursor: Cursor, start: number, end: number): number {
  return lacksSignOctet(cursor, start, end)
    ? readWide(cursor, cursor.bytes[start], start, end)
    : readInteger(cursor, start, end);
}

export function readNaturalBigint(cursor: Cursor, start: number, end: number): bigint {
  return lacksSignOctet(cursor, start, end) ? readMagnitude(cursor, start, end) : readBigint(cursor, start, end);
}

export function readUnsigned(cursor: Cursor, start: number, end: number): Uint8Array {
  if (lacksSignOctet(cursor, start, end)) return cursor.view(start, end);
  start = firstOctet(cursor, start, end);
  const first = cursor.bytes[start];
  if (first > 0x7f) throw outOfRange('an unsigned INTEGER', 'a negative one', cursor.start);
  return cursor.view(first === 0 && end - start > 1 ? start + 1 : start, end);
}
