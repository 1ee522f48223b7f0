import { tooDeep } from '../../core/error.js';
import { OCTET_STRING } from '../../core/tag.js';
import { containedReader, readPrimitive } from '../../reader/chunks.js';
import type { Decode } from '../../reader/cursor.js';
import { splitIntoChunks } from '../../writer/chunks.js';
import { writeHeader } from '../../writer/header.js';
import type { Encode } from '../../writer/sink.js';
import type { Code } from '../codegen/code.js';
import type { DecoderFunction } from '../codegen/decoder.js';
import type { EncoderFunction, Place } from '../codegen/encoder.js';
import { lateDecoder } from '../engine/engines.js';
import type { Decoders, Encoders, Node } from '../node.js';
import { isEncoded } from '../values.js';
import type { DefinedBy } from './defined-by.js';
import { readPrimitiveCode } from '../bases/leaf.js';
import { octetStringNode } from './octets.js';
import { Wrapper } from '../bases/wrapper.js';

/** A value encoded in place inside an OCTET STRING (X.682 11). */
class Containing extends Wrapper {
  readonly kind = 'containing';
  declare readonly tag: number;

  constructor(inner: Node) {
    super(OCTET_STRING, inner);
  }

  override isPrimitive(): boolean {
    return true;
  }

  encoder(encoders: Encoders): Encode {
    const inner = encoders.of(this.inner);
    return (sink, mark, value, depth) => {
      if (isEncoded(value)) return value.writeRedderEncoding(sink, mark, this, depth);
      if (depth <= 0) throw tooDeep();
      const content = inner(sink, mark, value, depth - 1);
      const used = writeHeader(sink, content, this.tag, content - mark);
      return sink.rules === 'cer' ? splitIntoChunks(sink, used, mark, OCTET_STRING) : used;
    };
  }

  override encodeCode(fn: EncoderFunction, place: Place): Code {
    const content = (): Code => fn.child(this.inner, { ...place, level: place.level + 1 });
    return fn.unlessEncoded(this, place, fn.wrap(this.tag, place.level, content));
  }

  decoder(decoders: Decoders): Decode {
    const read = containedReader(decoders.of(this.inner));
    return (cursor) => readPrimitive(cursor, this.tag, OCTET_STRING, read);
  }

  override decodeCode(fn: DecoderFunction, target: Code): Code {
    const { decoders } = fn;
    const read = containedReader(lateDecoder(() => decoders.of(this.inner)));
    return readPrimitiveCode(fn, target, this.tag, OCTET_STRING, read);
  }
}

/** For a key that an open type does not list, the content is any bytes: a private extension need not be ASN.1. */
export function containingNode(inner: Node): Node {
  const contained = (node: Node): Node => new Containing(node);
  return inner.kind === 'definedBy' ? (inner as DefinedBy).changed(contained, octetStringNode()) : contained(inner);
}
