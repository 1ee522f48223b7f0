import { setBytes } from '../core/bytes.js';
import { MAX_MESSAGE_LENGTH } from '../core/limits.js';
import { bufferFull, NO_REFERENCES, type Reference, type Sink } from './sink.js';

export function copyBytes(sink: Sink, used: number, source: Uint8Array): number {
  const length = source.length;
  const at = sink.claim(used, length);
  setBytes.call(sink.bytes, source, at);
  return used + length;
}

/** Makes `source` a part of the message where it lies. */
export function referTo(sink: Sink, used: number, source: Uint8Array): number {
  const { length } = source;
  if (sink.end + length > MAX_MESSAGE_LENGTH) throw bufferFull(sink.end + length, MAX_MESSAGE_LENGTH);
  // A view of fixed length, since the caller's may follow a buffer that is resized.
  sink.references.push({ bytes: new Uint8Array(source.buffer, source.byteOffset, length), used });
  sink.referenced += length;
  sink.end += length;
  return used + length;
}

/** Copies a byte field, or refers to it if the caller asked for chunks. */
export function putBytes(sink: Sink, used: number, source: Uint8Array): number {
  const refers = source.length >= sink.minReference && sink.minReference !== NO_REFERENCES;
  return refers ? referTo(sink, used, source) : copyBytes(sink, used, source);
}

export function hasReferencesSince(sink: Sink, mark: number): boolean {
  return sink.referenced > 0 && sink.references.at(-1)!.used >= mark;
}

/** The pieces of a message in wire order: the `references`, with the `held` bytes between them. */
export function interleave<Backing extends ArrayBufferLike>(
  held: Uint8Array<Backing>,
  references: readonly Reference[],
  used: number,
): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  let at = 0;
  for (let index = references.length - 1; index >= 0; index--) {
    const { bytes, used: behind } = references[index];
    const gap = used - behind - bytes.length;
    if (gap > 0) pieces.push(held.subarray(at, at + gap));
    at += gap;
    pieces.push(bytes);
    used = behind;
  }
  if (at < held.length) pieces.push(at > 0 ? held.subarray(at) : held);
  return pieces;
}

/**
 * Takes back what was written since `mark`, and hands it to `rewrite` in wire order. What lay in the buffer is a
 * copy by then. The pieces that it returns are written again, with references kept unless it says `copy`.
 */
export function rewriteSince(
  sink: Sink,
  used: number,
  mark: number,
  rewrite: (pieces: Uint8Array[]) => { pieces: Uint8Array[]; copy: boolean },
): void {
  const front = sink.end - used;
  const taken: Reference[] = [];
  while (hasReferencesSince(sink, mark)) {
    const reference = sink.references.pop()!;
    taken.push(reference);
    sink.referenced -= reference.bytes.length;
    sink.end -= reference.bytes.length;
  }
  const held = sink.bytes.slice(front, sink.end - mark);
  const { pieces, copy } = rewrite(interleave(held, taken.reverse(), used));
  let written = mark;
  for (const piece of pieces.reverse()) {
    const staysReference = !copy && piece.buffer !== held.buffer;
    written = staysReference ? referTo(sink, written, piece) : copyBytes(sink, written, piece);
  }
  held.fill(0); // it may hold key material
}

/** Copies in the references made since `mark`, so that those bytes can be compared where they lie. */
export function flatten(sink: Sink, used: number, mark: number): void {
  if (hasReferencesSince(sink, mark)) rewriteSince(sink, used, mark, (pieces) => ({ pieces, copy: true }));
}
