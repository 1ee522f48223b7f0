import { toHex } from '../core/bytes.js';
import { MAX_BIGINT_LENGTH } from '../core/limits.js';
import type { Reader } from './reader.js';

export function readBoolean(reader: Reader, start: number, end: number): boolean {
  if (end - start !== 1) throw reader.error('MALFORMED', 'a BOOLEAN has one content octet');
  const octet = reader.bytes[start];
  if (octet !== 0 && octet !== 0xff) reader.irregular('TRUE other than FF'); // X.690 11.1
  return octet !== 0;
}

export function readNull(reader: Reader, start: number, end: number): null {
  if (end > start) throw reader.error('MALFORMED', 'a NULL has no content');
  return null;
}

/** X.690 8.3.1 and 8.3.2, which hold in BER too. */
function checkMinimal(reader: Reader, start: number, end: number): void {
  const { bytes } = reader;
  if (end === start || (end - start > 1 && bytes[start] === (bytes[start + 1] > 0x7f ? 0xff : 0))) {
    throw reader.error('MALFORMED', 'empty or padded INTEGER');
  }
}

export function readInteger(reader: Reader, start: number, end: number): number {
  checkMinimal(reader, start, end);
  const { bytes } = reader;
  let value = (bytes[start] << 24) >> 24;
  if (end - start <= 4) {
    while (++start < end) value = (value << 8) | bytes[start];
    return value;
  }
  while (++start < end) value = value * 256 + bytes[start];
  if (!Number.isSafeInteger(value)) throw reader.error('UNREPRESENTABLE', 'not a safe integer; t.bigint() holds it');
  return value;
}

export function readBigint(reader: Reader, start: number, end: number): bigint {
  if (end - start <= 6) return BigInt(readInteger(reader, start, end));
  checkMinimal(reader, start, end);
  if (end - start > MAX_BIGINT_LENGTH) throw reader.error('TOO_LARGE', `INTEGER over ${MAX_BIGINT_LENGTH} bytes`);
  return BigInt.asIntN(8 * (end - start), BigInt(`0x${toHex(reader.bytes, start, end)}`));
}

export function readUnsigned(reader: Reader, start: number, end: number): Uint8Array {
  checkMinimal(reader, start, end);
  const first = reader.bytes[start];
  if (first > 0x7f) throw reader.error('OUT_OF_RANGE', 'expected an unsigned INTEGER, got a negative one');
  return reader.view(first === 0 && end - start > 1 ? start + 1 : start, end);
}
