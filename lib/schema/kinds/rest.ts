import { toBytes } from '../../core/bytes.js';
import { draftError } from '../../core/draft-error.js';
import { checkFraming } from '../../core/framing.js';
import type { Decode } from '../../reader/cursor.js';
import { readRest } from '../../reader/octets.js';
import { putBytes } from '../../writer/references.js';
import type { Encode, Sink } from '../../writer/sink.js';
import type { Check, Limit } from '../limit.js';
import type { Node } from '../node.js';
import { convert } from '../values.js';
import { EncodingNode } from './any.js';
import { countBytes } from './octets.js';

/** In CER the enclosing value ends with end-of-contents, which a decoder can find only behind whole values. */
function requireWholeValues(sink: Sink, bytes: Uint8Array, depth: number): void {
  try {
    for (let at = 0; at < bytes.length;) at = checkFraming(bytes, at, bytes.length, sink, depth);
  } catch {
    throw draftError('UNSUPPORTED', 'CER has indefinite lengths, so it can hold only a rest of whole values');
  }
}

/** The remaining bytes of the enclosing value, whatever they are, as in a GSS-API token (RFC 2743 3.1). */
export class Rest extends EncodingNode {
  readonly kind = 'rest';
  readonly check: Check | undefined = undefined;

  /** In a string, the end is known under any rules. */
  constructor(private readonly inString = false) {
    super();
  }

  override readsToEnd(): boolean {
    return true;
  }

  override limited(limit: Limit): Node {
    return this.with<Rest>({ check: limit.checkOf(limit.what === 'size' ? countBytes : undefined, this.check) });
  }

  encoder(): Encode {
    const { check } = this;
    return (sink, used, value, depth) => {
      const bytes = toBytes(value);
      check?.(bytes);
      if (sink.rules === 'cer' && !this.inString) requireWholeValues(sink, bytes, depth);
      return putBytes(sink, used, bytes);
    };
  }

  decoder(): Decode {
    const { check } = this;
    if (!check) return readRest;
    return (cursor) => {
      const start = cursor.position;
      const bytes = readRest(cursor);
      convert(check, bytes, start);
      return bytes;
    };
  }
}
