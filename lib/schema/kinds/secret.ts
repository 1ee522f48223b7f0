import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import type { Decoders, Encoders, Facts, Node } from '../node.js';
import { redact } from '../redact.js';
import { Wrapper } from '../bases/wrapper.js';

/** Key material, which stays out of the shared slab and out of error messages. */
export class Secret extends Wrapper {
  readonly kind = 'secret';

  constructor(inner: Node) {
    super(undefined, inner);
  }

  override ownFacts(): Facts {
    return { secret: true, openKeys: [] };
  }

  encoder(encoders: Encoders): Encode {
    const inner = encoders.of(this.inner);
    return (sink, used, value, depth) => {
      try {
        return inner(sink, used, value, depth);
      } catch (error) {
        throw redact(error);
      }
    };
  }

  decoder(decoders: Decoders): Decode {
    const inner = decoders.of(this.inner);
    return (cursor) => {
      try {
        return inner(cursor);
      } catch (error) {
        throw redact(error);
      }
    };
  }
}
