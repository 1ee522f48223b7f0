import { tooDeep } from '../../core/draft-error.js';
import { BIT_STRING, OCTET_STRING } from '../../core/tag.js';
import { containedReader, readPrimitive } from '../../reader/chunks.js';
import type { Decode } from '../../reader/cursor.js';
import { splitIntoChunks } from '../../writer/chunks.js';
import { writeByte, writeHeader } from '../../writer/header.js';
import type { Encode } from '../../writer/sink.js';
import { readPrimitiveCode } from '../bases/leaf.js';
import { Wrapper } from '../bases/wrapper.js';
import { type Code, js } from '../codegen/code.js';
import type { Place } from '../codegen/encoder.js';
import type { DecoderCode, EncoderCode, Node, NodeDecoders, NodeEncoders } from '../node.js';
import type { DefinedBy } from './defined-by.js';
import { octetStringNode } from './octets.js';
import { Rest } from './rest.js';

/** The options of `t.containing`. */
export interface ContainingOptions {
  /** True puts the value in a BIT STRING of whole octets, as a public key is, and not in an OCTET STRING. */
  bitString?: boolean;
}

/** A value encoded in place inside an OCTET STRING or a BIT STRING (X.682 11). */
class Containing extends Wrapper {
  readonly kind = 'containing';
  declare readonly tag: number;
  /** The tag of its chunks, or 0 under a card tag, which has one form only. */
  readonly chunkTag: number;

  constructor(
    inner: Node,
    readonly bitString: boolean,
  ) {
    super(inner, bitString ? BIT_STRING : OCTET_STRING, 'primitive');
    this.chunkTag = this.tag;
  }

  override retagged(tag: number, form?: Node['form']): Node {
    const ownTag = this.bitString ? BIT_STRING : OCTET_STRING;
    return (super.retagged(tag, form) as Containing).with<Containing>({ chunkTag: form === undefined ? ownTag : 0 });
  }

  encoder(encoders: NodeEncoders): Encode {
    const inner = encoders.of(this.inner);
    return (sink, mark, value, depth) => {
      if (depth <= 0) throw tooDeep();
      let used = inner(sink, mark, value, depth - 1);
      if (this.bitString) used = writeByte(sink, used, 0);
      used = writeHeader(sink, used, this.tag, used - mark);
      return this.chunkTag && sink.rules === 'cer' ? splitIntoChunks(sink, used, mark, this.chunkTag) : used;
    };
  }

  override encodeCode(fn: EncoderCode, place: Place): Code {
    const noUnusedBits = this.bitString && fn.write(js`${writeByte}(sink, used, 0)`);
    return fn.wrap(this.tag, place, (inside) => js`${fn.child(this.inner, inside)}\n${noUnusedBits}`);
  }

  decoder(decoders: NodeDecoders): Decode {
    const read = containedReader(decoders.of(this.inner), this.bitString);
    return (cursor) => readPrimitive(cursor, this.tag, this.chunkTag, read);
  }

  override decodeCode(fn: DecoderCode, target: Code): Code {
    const read = containedReader(fn.decoders.late(this.inner), this.bitString);
    return readPrimitiveCode(fn, target, this.tag, this.chunkTag, read);
  }
}

/** For a key that an open type does not list, the content is any bytes: a private extension need not be ASN.1. */
export function containingNode(inner: Node, bitString: boolean): Node {
  const contained = (node: Node): Node => new Containing(node, bitString);
  if (inner.kind !== 'definedBy') return contained(inner);
  return (inner as DefinedBy).changed(contained, bitString ? contained(new Rest(true)) : octetStringNode());
}
