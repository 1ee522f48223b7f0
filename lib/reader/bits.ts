import { MAX_NAMED_BIT } from '../core/limits.js';
import type { Cursor } from './cursor.js';

export function readOctetString(cursor: Cursor, start: number, end: number): Uint8Array {
  return cursor.view(start, end);
}

/** The next value as it is encoded. */
export function readAny(cursor: Cursor): Uint8Array {
  const { position } = cursor;
  cursor.skip();
  return cursor.view(position, cursor.position);
}

function readUnusedBits(cursor: Cursor, start: number, end: number): number {
  const unusedBits = start < end ? cursor.bytes[start] : 8;
  if (unusedBits > (end - start > 1 ? 7 : 0)) throw cursor.error('MALFORMED', 'illegal count of unused bits');
  if (cursor.bytes[end - 1] & ((1 << unusedBits) - 1)) cursor.irregular('unused bits that are not zero'); // X.690 11.2.1
  return unusedBits;
}

export function readBitString(cursor: Cursor, start: number, end: number): { bytes: Uint8Array; unusedBits: number } {
  const unusedBits = readUnusedBits(cursor, start, end);
  return { bytes: cursor.view(start + 1, end), unusedBits };
}

/** What `nameOf` gives for each bit that is set. */
export function readNamedBits<Name>(
  cursor: Cursor,
  start: number,
  end: number,
  nameOf: (bit: number, cursor: Cursor) => Name,
): Name[] {
  const { bytes } = cursor;
  const unusedBits = readUnusedBits(cursor, start++, end);
  if (end > start && !((bytes[end - 1] >> unusedBits) & 1)) cursor.irregular('named bits with trailing zeros'); // X.690 11.2.2
  const found: Name[] = [];
  for (let at = start; at < end; at++) {
    for (let octet = bytes[at] & (at === end - 1 ? 0xff << unusedBits : 0xff); octet > 0;) {
      const zeros = Math.clz32(octet) - 24;
      const bit = 8 * (at - start) + zeros;
      if (bit > MAX_NAMED_BIT) throw cursor.error('UNREPRESENTABLE', `a bit above ${MAX_NAMED_BIT} is set`);
      found.push(nameOf(bit, cursor));
      octet ^= 0x80 >> zeros;
    }
  }
  cursor.count(found.length);
  return found;
}
