import { within } from '../../core/error.js';
import { interleave } from '../../writer/references.js';
import { type Encode, NO_REFERENCES, type Reference } from '../../writer/sink.js';

/** Below this, a copy costs less than two more views. See docs/performance.md. */
export const DEFAULT_MIN_LENGTH = 1024;

/** The message in pieces. `run` gives an encoder a sink, and returns the bytes that it left there. */
export function encodeInChunks(encode: Encode, minLength: number, run: (encode: Encode) => Uint8Array): Uint8Array[] {
  let references: Reference[] = [];
  let total = 0;
  const held = run((sink, used, value, depth) => {
    // CER cuts every long string into pieces of 1,000 bytes, so there is nothing to leave in place.
    if (sink.rules !== 'cer') sink.minReference = Math.min(Math.max(minLength, 1), NO_REFERENCES - 1);
    try {
      total = encode(sink, used, value, depth);
      if (sink.referenced > 0) references = sink.references;
      return total - sink.referenced;
    } finally {
      sink.minReference = NO_REFERENCES;
      sink.forgetReferences();
    }
  });
  return interleave(held, references, total);
}

/** An encoder for an array of messages, one after another. */
export function oneAfterAnother(encode: Encode): Encode {
  return (sink, used, values, depth) => {
    let index = (values as unknown[]).length;
    try {
      while (index-- > 0) used = encode(sink, used, (values as unknown[])[index], depth);
    } catch (error) {
      throw within(error, index);
    }
    return used;
  };
}
