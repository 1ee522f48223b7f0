import { notCanonical, within } from '../../core/error.js';
import { malformed } from '../../core/framing.js';
import { compareTags, END, SET } from '../../core/tag.js';
import type { Cursor, Decode } from '../../reader/cursor.js';
import { type Decoders, tagsOf } from '../node.js';
import type { Struct } from '../values.js';
import { type Field, indexByTag } from './fields.js';
import { StructReader } from './struct-reader.js';
import { StructNode, type StructOptions } from './struct.js';
import type { Clashes } from './unknown.js';

/** Whether one of the field's known tags is among the rest of the SET. */
function comesLater(cursor: Cursor, { node }: Field): boolean {
  const { position } = cursor;
  let tag: number;
  while ((tag = cursor.peek()) !== END && !tagsOf(node).includes(tag)) cursor.skip();
  cursor.position = position;
  return tag !== END;
}

/** A SET: fields in any order, which for DER and CER is that of their tags. */
export class SetNode extends StructNode {
  readonly kind = 'set';

  constructor(fields: readonly Field[], options: StructOptions | undefined) {
    super(SET, fields, options);
  }

  /** By each field's smallest tag (X.690 9.3). */
  protected written(): readonly Field[] {
    const sorted = [...this.fields].sort((a, b) => compareTags(tagsOf(a.node)[0], tagsOf(b.node)[0]));
    return this.additions ? [...sorted, this.additions] : sorted;
  }

  /** In DER, an untagged CHOICE takes its place by the tag that it has this time (X.690 10.3). */
  protected sorts(): 'never' | 'always' | 'unlessCer' {
    if (this.fields.some(({ node }) => tagsOf(node).length > 1 || node.takesUnknownTags())) return 'unlessCer';
    return this.additions ? 'always' : 'never';
  }

  protected clashes(): Clashes {
    const indexOf = indexByTag(this.fields);
    return (tag) => indexOf(tag) >= 0;
  }

  decoder(decoders: Decoders): Decode {
    const { fields, extensible } = this;
    const reader = new StructReader(this, decoders, false);
    const indexOf = indexByTag(fields);
    // An unknown tag belongs to an extensible CHOICE that has not come yet, unless it could be an addition.
    const open = [...fields.keys()].filter(
      (index) => fields[index].node.takesUnknownTags() && !(extensible && fields[index].optional),
    );
    return (cursor) => {
      const start = cursor.position;
      const outer = cursor.enter(this.tag);
      const struct: Struct = {};
      const bounds = reader.begin()!;
      let waiting: number[] | undefined;
      for (let previous = END, tag; (tag = cursor.peek()) !== END;) {
        let index = indexOf(tag);
        if (index < 0) {
          waiting ??= open.filter((each) => bounds[2 * each] < 0 && !comesLater(cursor, fields[each]));
          index = waiting.shift() ?? -1;
        }
        if (index < 0 && !extensible) throw cursor.unexpected('a field of the SET');
        if (index >= 0 && bounds[2 * index] >= 0) {
          throw within(malformed('the field is there twice', cursor.position), fields[index].name);
        }
        if (cursor.canonical) {
          const tags = index >= 0 && cursor.rules === 'cer' ? tagsOf(fields[index].node) : undefined;
          const rank = tags && tags[0] > 0 ? tags[0] : tag; // X.690 9.3, 10.3
          if (compareTags(previous, rank) > 0) throw notCanonical('SET out of order', cursor.position);
          previous = rank;
        }
        if (index >= 0) reader.read(cursor, struct, bounds, index);
        else reader.readAddition(cursor, struct);
      }
      reader.fillAbsent(cursor, struct, bounds, start);
      reader.finish(cursor, struct, bounds);
      cursor.leave(outer);
      return struct;
    };
  }
}
