import { toBytes } from '../../core/bytes.js';
import { Asn1Error, within } from '../../core/error.js';
import { header, parseHeader } from '../../core/framing.js';
import { tagName } from '../../core/tag-name.js';
import { readAny } from '../../reader/bits.js';
import type { Decode } from '../../reader/cursor.js';
import { writeAny } from '../../writer/octets.js';
import type { Encode, Sink } from '../../writer/sink.js';
import { ANY_TAG, invalidSchema, Node } from '../node.js';
import { checkList } from '../values.js';
import { type Field, UNKNOWN } from './field.js';

/** Whether a decoder would take a value with this tag, at this index among the unknown ones, for a field. */
export type Clashes = (tag: number, index: number) => boolean;

function writeUnknown(
  sink: Sink,
  used: number,
  value: unknown,
  depth: number,
  clashes: Clashes,
  index: number,
): number {
  const after = writeAny(sink, used, value, depth);
  const bytes = toBytes(value);
  parseHeader(bytes, 0, bytes.length);
  const { tag } = header;
  if (clashes(tag, index)) throw new Asn1Error('INVALID_VALUE', `${tagName(tag)} is the tag of a known field`);
  return after;
}

/** What a later version of a type added: one alternative of a CHOICE, or an array of a SEQUENCE's or a SET's fields. */
class Unknown extends Node {
  readonly kind = 'unknown';

  constructor(
    private readonly isList: boolean,
    private readonly makeClashes: () => Clashes,
  ) {
    super(undefined);
  }

  override startTags(): readonly number[] {
    return [ANY_TAG];
  }

  encoder(): Encode {
    const clashes = this.makeClashes();
    if (!this.isList) return (sink, used, value, depth) => writeUnknown(sink, used, value, depth, clashes, 0);
    return (sink, used, values, depth) => {
      checkList(values);
      let index = values.length;
      try {
        while (index-- > 0) used = writeUnknown(sink, used, values[index], depth, clashes, index);
      } catch (error) {
        throw within(error, index);
      }
      return used;
    };
  }

  decoder(): Decode {
    return readAny;
  }
}

/** The field `'...'`, beside the declared `fields`. */
export function unknownField(fields: readonly Field[], isList: boolean, makeClashes: () => Clashes): Field {
  if (fields.some(({ name }) => name === UNKNOWN)) throw invalidSchema("the name '...' is taken, for what is unknown");
  return { name: UNKNOWN, node: new Unknown(isList, makeClashes), optional: true };
}
