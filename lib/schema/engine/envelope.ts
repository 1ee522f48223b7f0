import { tooDeep } from '../../core/draft-error.js';
import { CONSTRUCTED } from '../../core/tag.js';
import type { Decode } from '../../reader/cursor.js';
import { writeEndOfContents, writeHeader, writeIndefiniteHeader } from '../../writer/header.js';
import type { Encode } from '../../writer/sink.js';
import { wordsOf } from '../codegen/decoder.js';
import type { Node, NodeDecoders, NodeEncoders } from '../node.js';
import { isEncoded } from '../values.js';

// What every kind of type needs around its own closures, so that none has to remember it. `EncoderFunction` and
// `DecoderFunction` put the same around its code.

/** The node's encoder, which also takes a pre-encoded value. If it is constructed, it gets its header and a depth limit. */
export function wholeEncoder(node: Node, encoders: NodeEncoders): Encode {
  const own = node.encoder(encoders);
  if (node.form === 'constructed') return constructedEncoder(node, node.tag!, own);
  if (node.takesPreEncoded()) return own;
  return (sink, used, value, depth) =>
    isEncoded(value) ? value.writeRedderEncoding(sink, used, node, depth) : own(sink, used, value, depth);
}

function constructedEncoder(node: Node, tag: number, content: Encode): Encode {
  return (sink, mark, value, depth) => {
    if (isEncoded(value)) return value.writeRedderEncoding(sink, mark, node, depth);
    if (depth <= 0) throw tooDeep();
    if (sink.rules === 'cer') {
      const used = content(sink, writeEndOfContents(sink, mark), value, depth - 1);
      return writeIndefiniteHeader(sink, used, tag); // X.690 9.1
    }
    const used = content(sink, mark, value, depth - 1);
    return writeHeader(sink, used, tag + CONSTRUCTED, used - mark);
  };
}

/** The node's decoder. A constructed one runs inside the value, with the cursor's `start` at its header. */
export function wholeDecoder(node: Node, decoders: NodeDecoders): Decode {
  const own = node.decoder(decoders);
  if (node.form !== 'constructed') return own;
  const tag = node.tag!;
  const parts = node.steadyParts();
  const words = wordsOf(parts);
  return (cursor) => {
    const outer = cursor.enter(tag);
    const value = own(cursor);
    if (parts.length > 0) cursor.count(parts.length, words);
    cursor.leave(outer);
    return value;
  };
}
