import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import type { Code } from '../codegen/code.js';
import type { DecoderFunction } from '../codegen/decoder.js';
import type { EncoderFunction, Place } from '../codegen/encoder.js';
import type { Path } from '../codegen/function.js';
import { lateDecoder, lateEncoder } from '../engine/engines.js';
import { type Change, type Decoders, type Encoders, invalidSchema, Node } from '../node.js';

const DEFINED_AS_ITSELF = 'a type is defined as itself';

/** A type that is declared later, for recursion. */
export class Lazy extends Node {
  readonly kind = 'lazy';
  private target: Node | undefined = undefined;
  private resolving = false;

  constructor(private readonly make: () => Node) {
    super(undefined);
    this.deferred = true;
  }

  override unwrap(): Node {
    if (this.target) return this.target;
    if (this.resolving) throw invalidSchema(DEFINED_AS_ITSELF);
    this.resolving = true;
    try {
      return (this.target = this.make());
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

  encoder(encoders: Encoders): Encode {
    return lateEncoder(() => encoders.of(this.unwrap()));
  }

  override encodeCode(fn: EncoderFunction, place: Place): Code {
    return fn.callNode(this.unwrap(), place);
  }

  decoder(decoders: Decoders): Decode {
    return lateDecoder(() => decoders.of(this.unwrap()));
  }

  override decodeCode(fn: DecoderFunction, target: Code, path: Path): Code {
    return fn.callNode(this.unwrap(), target, path);
  }
}
