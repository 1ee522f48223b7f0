import { type Bytes, holdsBytes, toBytes } from '../../core/bytes.js';
import { toHex } from '../../core/hex.js';
import { Asn1Error } from '../../index.js';
import { fromHex } from '../../support/bytes.js';
import { fieldError } from '../../support/errors.js';
import { nodeCrypto } from '../crypto/node.js';
import { isDate, wholeSeconds } from '../schemas/all.js';

// Rules of RFC 5280 that more than one kind of message shares.

/** A bigint, a number, big-endian bytes, or hex as `X509Certificate.serialNumber` gives it. */
export type SerialInput = bigint | number | Bytes | string;

/** The greatest INTEGER that a serial number or a CRL number may be (RFC 5280 4.1.2.2, 5.2.3). */
export const MAX_20_OCTETS = 2n ** 159n - 1n;
/** Some CAs go past 20 octets. Bytes far past that are something else, such as the certificate itself. */
const MAX_SERIAL_INPUT_LENGTH = 64;
const NOT_A_SERIAL = 'it is too long for a serial number; readCertificate gives that of a certificate';
/** The years that a GeneralizedTime can hold. */
const FIRST_TIME = Date.parse('0000-01-01T00:00:00Z');
const LAST_TIME = Date.parse('9999-12-31T23:59:59.999Z');

const SERIAL_LENGTH = 16;
/** A call for random bytes costs far more than the bytes do. */
const SERIALS_IN_POOL = 256;
const randomPool = new Uint8Array(SERIALS_IN_POOL * SERIAL_LENGTH);
let randomAt = randomPool.length;

/** Positive, of a fixed length, and with 126 random bits (RFC 5280 4.1.2.2). Use it before the next call. */
export function randomSerial(): Uint8Array {
  if (randomAt === randomPool.length) {
    nodeCrypto().randomFillSync(randomPool);
    randomAt = 0;
  }
  const serial = randomPool.subarray(randomAt, randomAt + SERIAL_LENGTH);
  randomAt += SERIAL_LENGTH;
  // The first two bits are 01: no sign, and no leading zero.
  serial[0] = 0b0100_0000 | (serial[0] & 0b0011_1111);
  return serial;
}

const NEGATIVE_HEX = /^-[\da-f]/i;

/** The bytes of a serial number that was given as bytes, or as hex with no sign. */
export function serialBytesOf(serial: SerialInput): Uint8Array | undefined {
  if (holdsBytes(serial)) return toBytes(serial);
  if (typeof serial !== 'string' || NEGATIVE_HEX.test(serial)) return undefined;
  if (serial.includes('-----BEGIN')) throw new Asn1Error('INVALID_TEXT', NOT_A_SERIAL);
  const lacksLeadingZero = /^[\da-f]+$/i.test(serial) && serial.length % 2 === 1;
  return fromHex(lacksLeadingZero ? `0${serial}` : serial);
}

export function toSerial(serial: SerialInput): bigint {
  if (typeof serial === 'bigint' || Number.isSafeInteger(serial)) return BigInt(serial as bigint | number);
  if (typeof serial === 'string' && NEGATIVE_HEX.test(serial)) return -toSerial(serial.slice(1));
  const bytes = serialBytesOf(serial);
  if (!bytes?.length) throw new Asn1Error('WRONG_TYPE', 'expected a bigint, a safe integer, bytes or hex');
  if (bytes.length > MAX_SERIAL_INPUT_LENGTH) throw new Asn1Error('OUT_OF_RANGE', NOT_A_SERIAL);
  return BigInt(`0x${toHex(bytes)}`);
}

/** A valid Date without its fraction of a second. */
export function toDate(path: string, date: unknown): Date {
  if (!isDate(date)) throw fieldError(date === undefined ? 'MISSING_FIELD' : 'WRONG_TYPE', path, 'expected a Date');
  const time = date.getTime();
  if (time >= FIRST_TIME && time <= LAST_TIME) return wholeSeconds(date);
  throw fieldError('INVALID_VALUE', path, 'expected a valid Date in the years 0 to 9999');
}

/** The end of a period. */
export function toLaterDate(path: string, date: unknown, start: Date): Date {
  const end = toDate(path, date);
  if (end.getTime() >= start.getTime()) return end;
  throw fieldError('INVALID_VALUE', path, `${end.toISOString()} is before the start, ${start.toISOString()}`);
}
