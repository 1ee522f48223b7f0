import type { Cursor } from './cursor.js';

export function readBoolean(cursor: Cursor, start: number, end: number): boolean {
  if (end - start !== 1) throw cursor.error('MALFORMED', 'a BOOLEAN has one content octet');
  const octet = cursor.bytes[start];
  if (octet !== 0 && octet !== 0xff) cursor.notCanonical('TRUE other than FF'); // X.690 11.1
  return octet !== 0;
}

export function readNull(cursor: Cursor, start: number, end: number): null {
  if (end > start) throw cursor.error('MALFORMED', 'a NULL has no content');
  return null;
}
