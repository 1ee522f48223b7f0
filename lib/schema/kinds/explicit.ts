import { tagName } from '../../core/tag-name.js';
import { allowsForm } from '../../core/tag.js';
import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { Wrapper } from '../bases/wrapper.js';
import type { Code } from '../codegen/code.js';
import type { Place } from '../codegen/encoder.js';
import type { Path } from '../codegen/function.js';
import type { Limit } from '../limit.js';
import {
  type DecoderCode,
  type EncoderCode,
  invalidSchema,
  type Node,
  type NodeDecoders,
  type NodeEncoders,
  withLimit,
} from '../node.js';

/** An EXPLICIT tag (X.690 8.14.3). Its content is the whole encoding of the type inside. */
export class Explicit extends Wrapper {
  readonly kind = 'explicit';

  constructor(tag: number, inner: Node) {
    super(inner, tag, 'constructed');
    if (!allowsForm(tag, false)) throw invalidSchema(`${tagName(tag)} is primitive, so it cannot wrap a value`);
  }

  override limited(limit: Limit, passed: readonly Node[]): Node {
    return this.with<Explicit>({ inner: withLimit(this.inner, limit, passed) });
  }

  encoder(encoders: NodeEncoders): Encode {
    return encoders.of(this.inner);
  }

  override encodeCode(fn: EncoderCode, place: Place): Code {
    return fn.child(this.inner, place);
  }

  decoder(decoders: NodeDecoders): Decode {
    return decoders.of(this.inner);
  }

  override decodeCode(fn: DecoderCode, target: Code, path: Path): Code {
    return fn.child(this.inner, target, path);
  }
}
