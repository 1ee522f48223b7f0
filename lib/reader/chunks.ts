import { Asn1Error, atOffset } from '../core/error.js';
import { CER_CHUNK_LENGTH } from '../core/limits.js';
import { BIT_STRING, END } from '../core/tag.js';
import { type ReadContent, Reader } from './reader.js';

/** Reads a value whose type has no fields: in one piece or, if it is a string and so has a `chunkTag`, in chunks. */
export function readPrimitive(reader: Reader, tag: number, chunkTag: number, read: ReadContent): unknown {
  const start = reader.primitive(tag);
  if (start < 0) return readChunked(reader, tag, chunkTag, read);
  if (chunkTag && reader.rules === 'cer' && reader.position - start > CER_CHUNK_LENGTH) {
    reader.irregular('long string in one piece'); // X.690 9.2
  }
  return read(reader, start, reader.position);
}

/** Joins the chunks of a constructed string (X.690 8.6.3, 8.7.3, 8.23.3), and reads the result. */
export function readChunked(reader: Reader, tag: number, chunkTag: number, read: ReadContent): unknown {
  if (!chunkTag) throw reader.error('MALFORMED', 'expected the primitive form');
  if (reader.rules === 'der') reader.irregular('string in chunks');
  const { bytes, position: offset } = reader;
  const prefix = chunkTag === BIT_STRING ? 1 : 0;

  let length = prefix;
  let unusedBits = 0;
  let count = 0;
  let lastLength = CER_CHUNK_LENGTH;
  let regular = true;
  eachChunk(reader, tag, chunkTag, (start, end) => {
    if (unusedBits > 0 || end - start < prefix || (prefix && end - start === 1 && bytes[start] > 0)) {
      throw reader.error('MALFORMED', 'misplaced count of unused bits');
    }
    if (prefix) unusedBits = bytes[start];
    regular &&= lastLength === CER_CHUNK_LENGTH;
    lastLength = end - start;
    length += lastLength - prefix;
    count++;
  });
  reader.start = offset;
  if (!regular || count < 2 || lastLength <= prefix || lastLength > CER_CHUNK_LENGTH) {
    reader.irregular('chunks that are not of 1000 bytes');
  }

  const joined = new Uint8Array(length);
  if (prefix) joined[0] = unusedBits;
  let at = prefix;
  reader.position = offset;
  eachChunk(reader, tag, chunkTag, (start, end) => {
    for (start += prefix; start < end;) joined[at++] = bytes[start++];
  });

  const inner = new Reader(joined, reader.rules, reader.depth);
  inner.record = reader.record;
  try {
    return read(inner, 0, length);
  } catch (error) {
    // An offset in the joined copy would mean nothing to the caller.
    throw error instanceof Asn1Error ? atOffset(error, offset) : error;
  }
}

function eachChunk(reader: Reader, tag: number, chunkTag: number, visit: (start: number, end: number) => void): void {
  const outer = reader.enter(tag);
  while (reader.peek() !== END) {
    const start = reader.primitive(chunkTag);
    if (start >= 0) {
      visit(start, reader.position);
    } else {
      reader.irregular('nested chunks');
      eachChunk(reader, chunkTag, chunkTag, visit);
    }
  }
  reader.leave(outer);
}
