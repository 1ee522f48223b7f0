import { MAX_NAMED_BIT } from '../core/limits.js';
import type { Cursor } from './cursor.js';

function readUnusedBits(cursor: Cursor, start: number, end: number): number {
  const unusedBits = cursor.bytes[start];
  const most = end - start > 1 ? 7 : 0;
  if (start === end || unusedBits > most) throw cursor.error('MALFORMED', 'illegal count of unused bits');
  const padding = cursor.bytes[end - 1] & ((1 << unusedBits) - 1);
  if (padding !== 0) cursor.notCanonical('unused bits that are not zero'); // X.690 11.2.1
  return unusedBits;
}

export function readBitString(cursor: Cursor, start: number, end: number): { bytes: Uint8Array; unusedBits: number } {
  const unusedBits = readUnusedBits(cursor, start, end);
  return { bytes: cursor.view(start + 1, end), unusedBits };
}

/** Where the octets of a BIT STRING start, if it is to hold encoded values (X.682 11.4). */
export function firstWholeOctet(cursor: Cursor, bytes: Uint8Array, start: number, end: number): number {
  if (start === end || bytes[start] !== 0) throw cursor.error('MALFORMED', 'expected a BIT STRING of whole octets');
  return start + 1;
}

/** What `nameOf` gives for each bit that is set. The canonical form has no trailing zeros beyond `minBits`. */
export function readNamedBits<Name>(
  cursor: Cursor,
  start: number,
  end: number,
  nameOf: (bit: number, cursor: Cursor) => Name,
  minBits = 0,
): Name[] {
  const { bytes } = cursor;
  const unusedBits = readUnusedBits(cursor, start, end);
  const first = start + 1;
  const bitCount = 8 * (end - first) - unusedBits;
  const endsInZero = ((bytes[end - 1] >> unusedBits) & 1) === 0;
  if (bitCount > minBits && endsInZero) cursor.notCanonical('named bits with trailing zeros'); // X.690 11.2.2
  if (bitCount < minBits) cursor.notCanonical(`fewer than ${minBits} named bits`);

  const found: Name[] = [];
  for (let at = first; at < end; at++) {
    let octet = at === end - 1 ? bytes[at] & (0xff << unusedBits) : bytes[at];
    while (octet > 0) {
      const zeros = Math.clz32(octet) - 24;
      const bit = 8 * (at - first) + zeros;
      if (bit > MAX_NAMED_BIT) throw cursor.error('UNREPRESENTABLE', `a bit above ${MAX_NAMED_BIT} is set`);
      found.push(nameOf(bit, cursor));
      octet ^= 0x80 >> zeros;
    }
  }
  cursor.count(found.length, 0);
  return found;
}
