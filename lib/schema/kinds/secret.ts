import { redact } from '../../core/draft-error.js';
import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { Wrapper } from '../bases/wrapper.js';
import type { Facts, NodeDecoders, NodeEncoders } from '../node.js';

/** Key material, which stays out of the shared slab, out of error messages and out of slips. */
export class Secret extends Wrapper {
  readonly kind = 'secret';

  override ownFacts(): Partial<Facts> {
    return { secret: true };
  }

  encoder(encoders: NodeEncoders): Encode {
    const inner = encoders.of(this.inner);
    return (sink, used, value, depth) => {
      try {
        return inner(sink, used, value, depth);
      } catch (error) {
        throw redact(error);
      }
    };
  }

  decoder(decoders: NodeDecoders): Decode {
    const inner = decoders.of(this.inner);
    return (cursor) => {
      const { slips } = cursor;
      if (slips) slips.secrets++;
      try {
        return inner(cursor);
      } catch (error) {
        throw redact(error);
      } finally {
        if (slips) slips.secrets--;
      }
    };
  }
}
