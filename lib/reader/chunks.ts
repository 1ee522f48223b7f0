import { copyRange } from '../core/bytes.js';
import { tooDeep, withOffset } from '../core/draft-error.js';
import { CER_CHUNK_LENGTH } from '../core/limits.js';
import { BIT_STRING, END } from '../core/tag.js';
import { firstWholeOctet } from './bits.js';
import type { Cursor, Decode, ReadContent } from './cursor.js';
import { requireEnd } from './filler.js';

/** Strings in chunks can nest, and each level is a copy. All copies may come to this, and eight times the input. */
const JOINED_LENGTH = 0x1000000;

/** Reads a value whose type has no fields: in one piece or, if it is a string and so has a `chunkTag`, in chunks. */
export function readPrimitive(cursor: Cursor, tag: number, chunkTag: number, read: ReadContent): unknown {
  const start = cursor.primitive(tag);
  if (start < 0) return readChunked(cursor, tag, chunkTag, read);
  if (chunkTag && cursor.rules === 'cer' && cursor.position - start > CER_CHUNK_LENGTH) {
    cursor.notCanonical('long string in one piece'); // X.690 9.2
  }
  return read(cursor, start, cursor.position);
}

/** Joins the chunks of a constructed string (X.690 8.6.3, 8.7.3, 8.23.3), and reads the result. */
export function readChunked(cursor: Cursor, tag: number, chunkTag: number, read: ReadContent): unknown {
  if (!chunkTag) throw cursor.error('MALFORMED', 'expected the primitive form');
  if (cursor.rules === 'der') cursor.notCanonical('string in chunks');
  const { bytes, position: offset } = cursor;
  const prefix = chunkTag === BIT_STRING ? 1 : 0;

  let length = prefix;
  let unusedBits = 0;
  let count = 0;
  let lastLength = CER_CHUNK_LENGTH;
  let regular = true;
  eachChunk(cursor, tag, chunkTag, (start, end) => {
    if (unusedBits > 0 || end - start < prefix || (prefix && end - start === 1 && bytes[start] > 0)) {
      throw cursor.error('MALFORMED', 'misplaced count of unused bits');
    }
    if (prefix) unusedBits = bytes[start];
    regular &&= lastLength === CER_CHUNK_LENGTH;
    lastLength = end - start;
    length += lastLength - prefix;
    count++;
  });
  cursor.start = offset;
  if (!regular || count < 2 || lastLength <= prefix || lastLength > CER_CHUNK_LENGTH) {
    cursor.notCanonical('chunks that are not of 1000 bytes');
  }

  // An outermost string pays for eight copies of itself.
  cursor.joined += cursor.joinedAt < 0 ? -7 * length : length;
  if (cursor.joined > JOINED_LENGTH) throw cursor.error('TOO_LARGE', 'too many levels of long strings in chunks');
  const joined = new Uint8Array(length);
  if (prefix) joined[0] = unusedBits;
  let at = prefix;
  cursor.position = offset;
  eachChunk(cursor, tag, chunkTag, (start, end) => {
    copyRange(bytes, start + prefix, end, joined, at);
    at += end - start - prefix;
  });
  return readJoined(cursor, joined, offset, read);
}

function readJoined(cursor: Cursor, joined: Uint8Array, offset: number, read: ReadContent): unknown {
  const { bytes, position, limit, joinedAt } = cursor;
  if (joinedAt < 0) cursor.joinedAt = offset;
  cursor.load(joined);
  cursor.position = joined.length;
  cursor.limit = joined.length;
  cursor.messageStart -= offset;
  try {
    return read(cursor, 0, joined.length);
  } catch (error) {
    // An offset in the joined copy would mean nothing to the caller.
    throw withOffset(error, offset);
  } finally {
    cursor.load(bytes);
    cursor.position = position;
    cursor.limit = limit;
    cursor.joinedAt = joinedAt;
    cursor.messageStart += offset;
  }
}

/** Reads the content of a string as one encoded value. */
export function containedReader(inner: Decode, inBitString: boolean): ReadContent {
  return (cursor, start, end) => {
    cursor.depth--;
    if (cursor.depth < 0) throw tooDeep(cursor.start);
    const { limit, indefinite } = cursor;
    cursor.position = inBitString ? firstWholeOctet(cursor, cursor.bytes, start, end) : start;
    cursor.limit = end;
    cursor.indefinite = false;
    const value = inner(cursor);
    requireEnd(cursor);
    cursor.limit = limit;
    cursor.indefinite = indefinite;
    cursor.depth++;
    return value;
  };
}

function eachChunk(cursor: Cursor, tag: number, chunkTag: number, visit: (start: number, end: number) => void): void {
  const outer = cursor.enter(tag);
  while (cursor.peek() !== END) {
    const start = cursor.primitive(chunkTag);
    if (start >= 0) {
      visit(start, cursor.position);
    } else {
      cursor.notCanonical('nested chunks');
      eachChunk(cursor, chunkTag, chunkTag, visit);
    }
  }
  cursor.leave(outer);
}
