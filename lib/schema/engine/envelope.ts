import { tooDeep } from '../../core/error.js';
import { CONSTRUCTED } from '../../core/tag.js';
import { writeEndOfContents, writeHeader, writeIndefiniteHeader } from '../../writer/header.js';
import type { Sink } from '../../writer/sink.js';

/** Starts a constructed value, and returns the mark that its length is measured from. */
export function open(sink: Sink, used: number, depth: number): number {
  if (depth <= 0) throw tooDeep();
  return sink.rules === 'cer' ? writeEndOfContents(sink, used) : used;
}

export function close(sink: Sink, used: number, mark: number, tag: number): number {
  return sink.rules === 'cer'
    ? writeIndefiniteHeader(sink, used, tag)
    : writeHeader(sink, used, tag + CONSTRUCTED, used - mark);
}
