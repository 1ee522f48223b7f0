import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { Wrapper } from '../bases/wrapper.js';
import { type Code, constant, js } from '../codegen/code.js';
import type { Place } from '../codegen/encoder.js';
import type { Path } from '../codegen/function.js';
import type { DecoderCode, EncoderCode, Facts, Node, NodeDecoders, NodeEncoders } from '../node.js';
import { convert } from '../values.js';

type Conversion = (value: unknown) => unknown;

/** A JavaScript value of the user's own. If a secret lies inside, what the user's functions throw is not quoted. */
export class Mapped extends Wrapper {
  readonly kind = 'map';

  constructor(
    inner: Node,
    private readonly toInner: Conversion,
    private readonly fromInner: Conversion,
  ) {
    super(inner);
  }

  override ownFacts(): Partial<Facts> {
    return { mapped: true };
  }

  override innerValue(value: unknown): unknown {
    return convert(this.toInner, value, undefined, this.facts!.secret);
  }

  encoder(encoders: NodeEncoders): Encode {
    const inner = encoders.of(this.inner);
    if (!encoders.mapped) return inner;
    return (sink, used, value, depth) => inner(sink, used, this.innerValue(value), depth);
  }

  override encodeCode(fn: EncoderCode, place: Place): Code {
    const mapped = fn.local('mapped');
    return js`const ${mapped} = ${this.convertCode(this.toInner, place.value, js`undefined`)};
      ${fn.child(this.inner, { ...place, value: mapped })}`;
  }

  decoder(decoders: NodeDecoders): Decode {
    const inner = decoders.of(this.inner);
    if (!decoders.mapped) return inner;
    const { secret } = this.facts!;
    return (cursor) => {
      const start = cursor.position;
      return convert(this.fromInner, inner(cursor), start, secret);
    };
  }

  override decodeCode(fn: DecoderCode, target: Code, path: Path): Code {
    if (!fn.decoders.mapped) return fn.child(this.inner, target, path);
    const [start, unmapped] = [fn.local('start'), fn.local('unmapped')];
    return js`const ${start} = cursor.position;
      let ${unmapped};
      ${fn.child(this.inner, unmapped, path)}
      ${target} = ${this.convertCode(this.fromInner, unmapped, start)};`;
  }

  private convertCode(conversion: Conversion, value: Code, offset: Code): Code {
    return js`${convert}(${constant('map', conversion)}, ${value}, ${offset}${this.facts!.secret && js`, true`})`;
  }
}
