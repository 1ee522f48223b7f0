import { copyRange } from '../../core/bytes.js';
import { prefixPath } from '../../core/draft-error.js';
import { interleave } from '../../writer/references.js';
import { type Encode, NO_REFERENCES, type Reference, type Sink } from '../../writer/sink.js';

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
export function arrayEncoder(encode: Encode): Encode {
  return (sink, used, values, depth) => {
    let index = (values as unknown[]).length;
    try {
      while (index-- > 0) used = encode(sink, used, (values as unknown[])[index], depth);
    } catch (error) {
      throw prefixPath(error, index);
    }
    return used;
  };
}

/** The same for any iterable. Each value is encoded before the next is asked for, since that may change it. */
export function iterableEncoder(encode: Encode): Encode {
  return (sink, used, values, depth) => {
    const marks = [used];
    for (const value of values as Iterable<unknown>) {
      try {
        used = encode(sink, used, value, depth);
      } catch (error) {
        throw prefixPath(error, marks.length - 1);
      }
      marks.push(used);
    }
    if (marks.length > 2) reverseMessages(sink, marks);
    return used;
  };
}

/** The messages between the `marks` lie last to first. */
function reverseMessages({ bytes, end }: Sink, marks: readonly number[]): void {
  const front = end - marks.at(-1)!;
  const copy = bytes.slice(front, end - marks[0]);
  for (let index = 1; index < marks.length; index++) {
    const before = marks[index - 1] - marks[0];
    const through = marks[index] - marks[0];
    copyRange(copy, copy.length - through, copy.length - before, bytes, front + before);
  }
  copy.fill(0); // it may hold key material
}
