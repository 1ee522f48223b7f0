import { readAny } from '../../reader/bits.js';
import type { Decode } from '../../reader/cursor.js';
import { writeAny } from '../../writer/octets.js';
import type { Encode } from '../../writer/sink.js';
import { type Code, js } from '../codegen/code.js';
import type { DecoderFunction } from '../codegen/decoder.js';
import type { EncoderFunction, Place } from '../codegen/encoder.js';
import { ANY_TAG, Node } from '../node.js';
import { isEncoded } from '../values.js';

/** Exactly one encoded value, as bytes. */
export class AnyValue extends Node {
  readonly kind = 'any';

  constructor() {
    super(undefined);
  }

  override startTags(): readonly number[] {
    return [ANY_TAG];
  }

  encoder(): Encode {
    return (sink, used, value, depth) =>
      isEncoded(value) ? value.writeRedderEncoding(sink, used, this, depth) : writeAny(sink, used, value, depth);
  }

  override encodeCode(fn: EncoderFunction, place: Place): Code {
    const [isEncoded, copy] = fn.encoded(this, place);
    return js`if (!ArrayBuffer.isView(${place.value}) && ${isEncoded}) {
      ${copy}
    } else {
      ${fn.call(js`${writeAny}`, place)}
    }`;
  }

  decoder(): Decode {
    return readAny;
  }

  override decodeCode(_: DecoderFunction, target: Code): Code {
    return js`${target} = ${readAny}(cursor);`;
  }
}
