import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { type Code, constant, js } from '../codegen/code.js';
import type { DecoderFunction } from '../codegen/decoder.js';
import type { EncoderFunction, Place } from '../codegen/encoder.js';
import type { Path } from '../codegen/function.js';
import type { Decoders, Encoders, Node } from '../node.js';
import { convert, idOf, isEncoded } from '../values.js';
import { Wrapper } from '../bases/wrapper.js';

type Conversion = (value: unknown) => unknown;

/** A JavaScript value of the user's own. */
export class Mapped extends Wrapper {
  readonly kind = 'map';

  constructor(
    inner: Node,
    private readonly toInner: Conversion,
    private readonly fromInner: Conversion,
  ) {
    super(undefined, inner);
  }

  override identify(value: unknown, mapped: boolean): unknown {
    return idOf(this.inner, mapped ? convert(this.toInner, value) : value, mapped);
  }

  encoder(encoders: Encoders): Encode {
    const inner = encoders.of(this.inner);
    if (!encoders.mapped) return inner;
    return (sink, used, value, depth) =>
      isEncoded(value)
        ? value.writeRedderEncoding(sink, used, this, depth)
        : inner(sink, used, convert(this.toInner, value), depth);
  }

  override encodeCode(fn: EncoderFunction, place: Place): Code {
    const mapped = fn.local('mapped');
    const code = js`const ${mapped} = ${convert}(${constant('map', this.toInner)}, ${place.value});
      ${fn.child(this.inner, { ...place, value: mapped })}`;
    return fn.unlessEncoded(this, place, code);
  }

  decoder(decoders: Decoders): Decode {
    const inner = decoders.of(this.inner);
    if (!decoders.mapped) return inner;
    return (cursor) => {
      const start = cursor.position;
      return convert(this.fromInner, inner(cursor), start);
    };
  }

  override decodeCode(fn: DecoderFunction, target: Code, path: Path): Code {
    const [start, unmapped] = [fn.local('start'), fn.local('unmapped')];
    return js`const ${start} = cursor.position;
      let ${unmapped};
      ${fn.child(this.inner, unmapped, path)}
      ${target} = ${convert}(${constant('map', this.fromInner)}, ${unmapped}, ${start});`;
  }
}
