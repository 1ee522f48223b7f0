import { randomFillSync } from 'node:crypto';
import { type Bytes, holdsBytes, toBytes } from '../../core/bytes.js';
import { toHex } from '../../core/hex.js';
import { Asn1Error } from '../../index.js';
import { fromHex } from '../../support/bytes.js';
import { fieldError } from '../../support/errors.js';
import { isDate, wholeSeconds } from '../schemas/all.js';

// Rules of RFC 5280 that more than one kind of message shares.

/** A bigint, a number, big-endian bytes, or hex as `X509Certificate.serialNumber` gives it. */
export type SerialInput = bigint | number | Bytes | string;

const SERIAL_LENGTH = 16;
/** A call for random bytes costs far more than the bytes do. */
const randomPool = new Uint8Array(256 * SERIAL_LENGTH);
let randomAt = randomPool.length;

/** Positive, of a fixed length, and with 126 random bits (RFC 5280 4.1.2.2). Use it before the next call. */
export function randomSerial(): Uint8Array {
  if (randomAt === randomPool.length) {
    randomFillSync(randomPool);
    randomAt = 0;
  }
  randomPool[randomAt] = (randomPool[randomAt] & 0x3f) | 0x40;
  return randomPool.subarray(randomAt, (randomAt += SERIAL_LENGTH));
}

export function toSerial(serial: SerialInput): bigint {
  if (typeof serial === 'bigint' || Number.isSafeInteger(serial)) return BigInt(serial as bigint | number);
  if (typeof serial === 'string' && /^-[\da-f]/i.test(serial)) return -toSerial(serial.slice(1));
  const bytes =
    typeof serial === 'string' ? fromHex(/^[\da-f]([\da-f]{2})*$/i.test(serial) ? `0${serial}` : serial) : serial;
  if (holdsBytes(bytes) && bytes.byteLength > 0) return BigInt(`0x${toHex(toBytes(bytes))}`);
  throw new Asn1Error('WRONG_TYPE', 'expected a bigint, a safe integer, bytes or hex');
}

/** A valid Date without its fraction of a second. */
export function toDate(path: string, date: unknown): Date {
  if (!isDate(date)) throw fieldError(date === undefined ? 'MISSING_FIELD' : 'WRONG_TYPE', path, 'expected a Date');
  const time = date.getTime();
  if (time >= -62_167_219_200_000 && time < 253_402_300_800_000) return wholeSeconds(date);
  throw fieldError('INVALID_VALUE', path, 'expected a valid Date in the years 0 to 9999');
}

/** The end of a period. */
export function toLaterDate(path: string, date: unknown, start: Date): Date {
  const end = toDate(path, date);
  if (end.getTime() >= start.getTime()) return end;
  throw fieldError('INVALID_VALUE', path, `${end.toISOString()} is before the start, ${start.toISOString()}`);
}
