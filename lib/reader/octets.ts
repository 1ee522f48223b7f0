import { END } from '../core/tag.js';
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

/** What is left of the innermost value. If its length is indefinite, only whole values can lead to its end. */
export function readRest(cursor: Cursor): Uint8Array {
  const { position } = cursor;
  if (cursor.indefinite) while (cursor.peek() !== END) cursor.skip();
  else cursor.position = cursor.limit;
  return cursor.view(position, cursor.position);
}
