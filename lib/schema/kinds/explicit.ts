import { tagName } from '../../core/tag-name.js';
import { allowsForm, CONSTRUCTED } from '../../core/tag.js';
import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import type { Code } from '../codegen/code.js';
import type { DecoderFunction } from '../codegen/decoder.js';
import type { EncoderFunction, Place } from '../codegen/encoder.js';
import type { Path } from '../codegen/function.js';
import type { Limit } from '../limit.js';
import { type Decoders, type Encoders, invalidSchema, type Node, withLimit } from '../node.js';
import { isEncoded } from '../values.js';
import { close, open } from '../engine/envelope.js';
import { Wrapper } from '../bases/wrapper.js';

/** An EXPLICIT tag (X.690 8.14.3). */
export class Explicit extends Wrapper {
  readonly kind = 'explicit';
  declare readonly tag: number;

  constructor(tag: number, inner: Node) {
    super(tag, inner);
    if (!allowsForm(tag, false)) throw invalidSchema(`${tagName(tag)} is primitive, so it cannot wrap a value`);
  }

  override limited(limit: Limit, passed: readonly Node[]): Node {
    return this.with<Explicit>({ inner: withLimit(this.inner, limit, passed) });
  }

  encoder(encoders: Encoders): Encode {
    const inner = encoders.of(this.inner);
    return (sink, used, value, depth) => {
      if (isEncoded(value)) return value.writeRedderEncoding(sink, used, this, depth);
      const mark = open(sink, used, depth);
      return close(sink, inner(sink, mark, value, depth - 1), mark, this.tag);
    };
  }

  override encodeCode(fn: EncoderFunction, place: Place): Code {
    const content = (): Code => fn.child(this.inner, { ...place, level: place.level + 1 });
    return fn.unlessEncoded(this, place, fn.wrap(this.tag + CONSTRUCTED, place.level, content));
  }

  decoder(decoders: Decoders): Decode {
    const inner = decoders.of(this.inner);
    return (cursor) => {
      const outer = cursor.enter(this.tag);
      const value = inner(cursor);
      cursor.leave(outer);
      return value;
    };
  }

  override decodeCode(fn: DecoderFunction, target: Code, path: Path): Code {
    return fn.inside(this.tag, fn.child(this.inner, target, path));
  }
}
