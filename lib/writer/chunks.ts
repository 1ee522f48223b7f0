import { header, parseHeader } from '../core/framing.js';
import { CER_CHUNK_LENGTH } from '../core/limits.js';
import { BIT_STRING } from '../core/tag.js';
import { writeByte, writeEndOfContents, writeHeader, writeIndefiniteHeader } from './header.js';
import { copyBytes } from './references.js';
import type { Sink } from './sink.js';

/** Rewrites the primitive string written since `mark` in chunks, if CER finds it too long (X.690 9.2). */
export function splitIntoChunks(sink: Sink, used: number, mark: number, chunkTag: number): number {
  const end = sink.end - mark;
  parseHeader(sink.bytes, sink.end - used, end);
  const { tag, length } = header;
  if (length <= CER_CHUNK_LENGTH) return used;

  const content = sink.bytes.slice(header.content, end);
  // Each chunk of a BIT STRING opens with its own count of unused bits, which is zero but for the last (8.6.4).
  const prefix = chunkTag === BIT_STRING ? 1 : 0;
  const step = CER_CHUNK_LENGTH - prefix;
  used = writeEndOfContents(sink, mark);
  for (let start = length - 1 - ((length - 1 - prefix) % step); start >= prefix; start -= step) {
    let after = copyBytes(sink, used, content.subarray(start, start + step));
    if (prefix) after = writeByte(sink, after, start + step >= length ? content[0] : 0);
    used = writeHeader(sink, after, chunkTag, after - used);
  }
  content.fill(0); // it may hold key material
  return writeIndefiniteHeader(sink, used, tag);
}
