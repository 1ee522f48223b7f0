import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import type { Code } from '../codegen/code.js';
import type { Place } from '../codegen/encoder.js';
import type { Path } from '../codegen/function.js';
import {
  type Change,
  type DecoderCode,
  type EncoderCode,
  invalidSchema,
  Node,
  type NodeDecoders,
  type NodeEncoders,
} from '../node.js';

const DEFINED_AS_ITSELF = 'a type is defined as itself';

/** A type that is declared later, for recursion. */
export class Lazy extends Node {
  readonly kind = 'lazy';
  private target: Node | undefined = undefined;
  private resolving = false;

  constructor(private readonly make: () => Node) {
    super(undefined, undefined);
    this.deferred = true;
  }

  override unwrap(): Node {
    if (this.target) return this.target;
    if (this.resolving) throw invalidSchema(DEFINED_AS_ITSELF);
    this.resolving = true;
    try {
      this.target = this.make();
      return this.target;
    } finally {
      this.resolving = false;
    }
  }

  override children(): readonly Node[] {
    return [this.unwrap()];
  }

  override rewrite(change: Change, passed: readonly Node[] = []): Node {
    if (passed.includes(this)) throw invalidSchema(DEFINED_AS_ITSELF);
    const rewritten = new Lazy(() => this.unwrap().rewrite(change, [...passed, this]));
    // Only the first waits. If each did, a circle would unroll into new nodes without end.
    if (passed.length > 0) rewritten.unwrap();
    return rewritten;
  }

  override lastChild(): number {
    return 0;
  }

  /** The type that it stands for takes it. */
  override takesPreEncoded(): boolean {
    return true;
  }

  encoder(encoders: NodeEncoders): Encode {
    return encoders.late(this.unwrap());
  }

  override encodeCode(fn: EncoderCode, place: Place): Code {
    return fn.callType(this.unwrap(), place);
  }

  decoder(decoders: NodeDecoders): Decode {
    return decoders.late(this.unwrap());
  }

  override decodeCode(fn: DecoderCode, target: Code, path: Path): Code {
    return fn.callType(this.unwrap(), target, path);
  }
}
