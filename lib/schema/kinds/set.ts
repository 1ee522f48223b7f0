import { notCanonical } from '../../core/draft-error.js';
import { malformed } from '../../core/framing.js';
import { compareTags, END, SET } from '../../core/tag.js';
import type { Cursor, Decode } from '../../reader/cursor.js';
import type { Encode, Sink } from '../../writer/sink.js';
import { byDistinctTag, byTag, nextValue, type Order, sortValues, tagAt } from '../../writer/sort.js';
import { type Code, constant, js } from '../codegen/code.js';
import type { Place } from '../codegen/encoder.js';
import type { Path } from '../codegen/function.js';
import { type Clashes, type Misreads, misreadsAmong, readAddition } from '../fields/additions.js';
import { FieldCode } from '../fields/field-code.js';
import { type Field, indexByTag, repeatedField, UNKNOWN } from '../fields/field.js';
import { type Finish, structEncodeCode, structEncoder } from '../fields/struct-encoder.js';
import { absentReader, StructReader } from '../fields/struct-reader.js';
import { StructNode, type StructOptions } from '../fields/struct.js';
import {
  type DecoderCode,
  type EncoderCode,
  type NodeDecoders,
  type NodeEncoders,
  tagsOf,
  takesAnyTag,
} from '../node.js';
import type { Struct } from '../values.js';

/** In CER, an untagged CHOICE takes its place by its smallest tag (X.690 9.3). In DER, by the one it has (10.3). */
function rankInCer(field: Field | undefined, tag: number): number {
  const hasOwnTags = field !== undefined && field.name !== UNKNOWN && !takesAnyTag(field.node);
  return hasOwnTags ? tagsOf(field.node)[0] : tag;
}

/** Under DER and CER, the field at the cursor has to rank above the previous one. */
function checkOrder(cursor: Cursor, previous: number, rank: number): number {
  if (!cursor.canonical) return rank;
  if (rank === previous) throw malformed('two fields of the SET have the same tag', cursor.position); // X.680 27.3
  if (compareTags(previous, rank) > 0) throw notCanonical('SET out of order', cursor.position);
  return rank;
}

/** CER's order for the values since `mark`. They are the `present` fields, of which the additions come last. */
function cerOrder({ bytes, end }: Sink, used: number, mark: number, present: readonly Field[]): Order {
  const ranks = new Map<number, number>();
  let at = end - used;
  for (let index = 0; at < end - mark; index++) {
    const tag = tagAt(bytes, at, end - mark);
    if (ranks.has(tag)) return byDistinctTag; // which refuses it
    ranks.set(tag, rankInCer(present[index], tag));
    at = nextValue(bytes, at, end - mark);
  }
  return (all, a, aEnd, b, bEnd) => compareTags(ranks.get(tagAt(all, a, aEnd))!, ranks.get(tagAt(all, b, bEnd))!);
}

const sortFields: Finish = (sink, used, mark, present) => {
  if (sink.rules === 'cer') sortValues(sink, used, mark, cerOrder(sink, used, mark, present!));
  else sortValues(sink, used, mark, sink.rules === 'ber' ? byTag : byDistinctTag);
};

/** Whether one of the field's known tags is among the rest of the SET. */
function comesLater(cursor: Cursor, { node }: Field): boolean {
  const { position } = cursor;
  let tag = cursor.peek();
  for (; tag !== END && !tagsOf(node).includes(tag); tag = cursor.peek()) cursor.skipUnchecked();
  cursor.position = position;
  return tag !== END;
}

/** A SET: fields in any order, which for DER and CER is that of their tags. */
export class SetNode extends StructNode {
  readonly kind = 'set';

  constructor(fields: readonly Field[], options: StructOptions | undefined) {
    super(SET, fields, options);
  }

  protected clashes(): Clashes {
    const indexOf = indexByTag(this.fields);
    return (tag) => indexOf(tag) >= 0;
  }

  misreads(): Misreads | undefined {
    return misreadsAmong(this.fields);
  }

  encoder(encoders: NodeEncoders): Encode {
    return structEncoder(this, this.writtenFields(), encoders, this.sorter());
  }

  override hasEncodeCode(): boolean {
    return this.misreads() === undefined;
  }

  override encodeCode(fn: EncoderCode, place: Place): Code {
    return structEncodeCode(this, this.writtenFields(), fn, place, this.sorter());
  }

  decoder(decoders: NodeDecoders): Decode {
    const { fields, extensible } = this;
    const reader = new StructReader(this, decoders);
    const indexOf = indexByTag(fields);
    // An unknown tag belongs to an extensible CHOICE that has not come yet, unless it could be an addition.
    const open = [...fields.keys()].filter(
      (index) => fields[index].node.takesUnknownTags() && !(extensible && fields[index].optional),
    );
    return (cursor) => {
      const { start } = cursor;
      const struct: Struct = {};
      const bounds = reader.begin();
      let waiting: number[] | undefined;
      let previous = END;
      for (let tag = cursor.peek(); tag !== END; tag = cursor.peek()) {
        let index = indexOf(tag);
        if (index < 0) {
          waiting ??= open.filter((each) => bounds[2 * each] < 0 && !comesLater(cursor, fields[each]));
          index = waiting.shift() ?? -1;
        }
        if (index < 0 && !extensible) throw cursor.unexpected('a field of the SET');
        if (index >= 0 && bounds[2 * index] >= 0) throw repeatedField(cursor, fields[index].name);
        previous = checkOrder(cursor, previous, cursor.rules === 'cer' ? rankInCer(fields[index], tag) : tag);
        if (index >= 0) reader.read(cursor, struct, bounds, index, 0);
        else readAddition(cursor, struct, this.additions !== undefined);
      }
      reader.fillAbsent(cursor, struct, bounds, start);
      reader.readPostponed(cursor, struct, bounds);
      reader.record(cursor, struct, bounds);
      return struct;
    };
  }

  override hasDecodeCode(): boolean {
    const hasOwnTags = ({ node }: Field): boolean => !node.takesUnknownTags() && !takesAnyTag(node);
    return this.fields.every(hasOwnTags) && this.keys().length === 0;
  }

  override decodeCode(fn: DecoderCode, target: Code, path: Path): Code {
    const fieldCode = new FieldCode(this, fn, path);
    const [setStart, previous] = [fn.local('setStart'), fn.local('previous')];
    const order = js`${previous} = ${checkOrder}(cursor, ${previous}, tag);`;

    const cases = this.fields.map(({ name, node }, index) => {
      const { value, start } = fieldCode.locals[index];
      return js`${tagsOf(node).map((tag) => js`case ${tag}:`)} {
        if (${start} >= 0) throw ${repeatedField}(cursor, ${name});
        ${order}
        ${fieldCode.read(index)}
        ${fn.store(target, name, value)}
        break;
      }`;
    });
    const keeps = this.additions ? js`true` : js`false`;
    const unknown = this.extensible
      ? js`${order}\n${readAddition}(cursor, ${target}, ${keeps});`
      : js`throw cursor.unexpected("a field of the SET");`;
    const absent = this.fields.map((field, index) => {
      if (field.optional && !field.default) return undefined;
      const value = field.default
        ? fieldCode.defaultOf(field)
        : js`${constant('readAbsent', absentReader(field, fn.decoders))}(cursor, ${setStart})`;
      return js`if (${fieldCode.locals[index].start} < 0) ${fn.store(target, field.name, value)}`;
    });

    return js`const ${setStart} = start;
      let ${previous} = ${END};
      ${this.fields.map((_, index) => fieldCode.declare(index))}
      ${target} = {};
      while (true) {
        tag = cursor.peek();
        if (tag === ${END}) break;
        switch (tag) {
          ${cases}
          default: {
            ${unknown}
          }
        }
      }
      ${absent}
      ${fieldCode.record(target)}`;
  }

  /** By each field's smallest tag, and then the additions. */
  private writtenFields(): readonly Field[] {
    const sorted = [...this.fields].sort((a, b) => compareTags(tagsOf(a.node)[0], tagsOf(b.node)[0]));
    return this.additions ? [...sorted, this.additions] : sorted;
  }

  /** Present if the order is known only once the values are. */
  private sorter(): Finish | undefined {
    const varies = ({ node }: Field): boolean => tagsOf(node).length > 1 || node.takesUnknownTags();
    return this.additions || this.fields.some(varies) ? sortFields : undefined;
  }
}
