import { VIEW_WORDS } from '../../reader/budget.js';
import type { Decode } from '../../reader/cursor.js';
import { readAny } from '../../reader/octets.js';
import { writeAny } from '../../writer/octets.js';
import type { Encode } from '../../writer/sink.js';
import { type Code, js } from '../codegen/code.js';
import type { Place } from '../codegen/encoder.js';
import { ANY_TAG, type DecoderCode, type EncoderCode, Node } from '../node.js';

/** A type whose value is encoded bytes, of which only the tags and lengths are checked. */
export abstract class EncodingNode extends Node {
  constructor(children?: readonly Node[]) {
    super(undefined, undefined, children);
  }

  override startTags(): readonly number[] {
    return [ANY_TAG];
  }

  override takesBytes(): boolean {
    return true;
  }

  override holdsEncoding(): boolean {
    return true;
  }

  override heapWords(): number {
    return VIEW_WORDS;
  }
}

/** Exactly one encoded value, as bytes. */
export class AnyValue extends EncodingNode {
  readonly kind = 'any';

  encoder(): Encode {
    return writeAny;
  }

  override encodeCode(fn: EncoderCode, place: Place): Code {
    return fn.call(js`${writeAny}`, place);
  }

  decoder(): Decode {
    return readAny;
  }

  override decodeCode(_: DecoderCode, target: Code): Code {
    return js`${target} = ${readAny}(cursor);`;
  }
}
