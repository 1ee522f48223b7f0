import { within } from '../../core/error.js';
import { tagName } from '../../core/tag-name.js';
import { CLASS_MASK, END } from '../../core/tag.js';
import type { Decode } from '../../reader/cursor.js';
import { ANY_TAG, type Decoders, tagsOf } from '../node.js';
import type { Struct } from '../values.js';
import { type Field, twice } from './field.js';
import { emptyListOf, readAddition, StructReader } from './struct-reader.js';
import type { StructNode } from './struct.js';
import type { Clashes } from './additions.js';

interface Ordered extends StructNode {
  readonly insertionPoint: number;
  matcher(index: number): (tag: number) => boolean;
}

/** The fields whose tags tell them from all others, so that they can be known out of order: each tag's index. */
function movableFields(fields: readonly Field[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const { node } of fields) for (const tag of tagsOf(node)) counts.set(tag, (counts.get(tag) ?? 0) + 1);
  const isTelling = (tag: number): boolean => tag !== ANY_TAG && (tag & CLASS_MASK) !== 0 && counts.get(tag) === 1;
  return new Map(
    fields.flatMap(({ node }, index) => (tagsOf(node).every(isTelling) ? tagsOf(node).map((tag) => [tag, index]) : [])),
  );
}

/** Decodes a SEQUENCE whose tagged fields may be out of order or have unknown ones among them, or that lacks a list. */
export function lenientDecoder(node: Ordered, clashes: Clashes, decoders: Decoders): Decode {
  const { fields, extensible, insertionPoint } = node;
  const reader = new StructReader(node, decoders, false);
  const matchers = fields.map((_, index) => node.matcher(index));
  const movable = movableFields(fields);
  const mayMove = new Set(movable.values());
  const mayBePassed = fields.map(
    (field, index) => field.optional || mayMove.has(index) || emptyListOf(field) !== undefined,
  );

  return (cursor) => {
    const outer = cursor.enter(node.tag);
    const struct: Struct = {};
    const bounds = reader.begin()!;
    const isRead = (index: number): boolean => bounds[2 * index] >= 0;
    let next = 0;
    let additions = 0;
    /** The unknown fields since the last known one. They are a slip if a field follows that they belong after. */
    let unknown: { tag: number; offset: number } | undefined;

    for (let tag; (tag = cursor.peek()) !== END;) {
      // After an addition, only a tag of its own shows that a value is no further one.
      const takes = (index: number): boolean =>
        matchers[index](tag) && !(unknown && index < insertionPoint && !mayMove.has(index) && fields[index].optional);
      let index = next;
      while (index < fields.length && (isRead(index) || (!takes(index) && mayBePassed[index]))) index++;
      const inOrder = index < fields.length && takes(index);
      const blocker = index;
      if (!inOrder) index = movable.get(tag) ?? -1;

      if (index >= 0 && !isRead(index)) {
        if (unknown && index < insertionPoint)
          cursor.slip('UNEXPECTED_TAG', `unknown ${tagName(unknown.tag)} among the fields`, unknown.offset);
        if (!inOrder) cursor.slip('UNEXPECTED_TAG', 'field out of order', cursor.position, fields[index].name);
        else next = index + 1;
        unknown = undefined;
        reader.read(cursor, struct, bounds, index);
      } else if (
        extensible &&
        (blocker >= insertionPoint && next <= insertionPoint ? !clashes(tag, additions) : index < 0 && tag & CLASS_MASK)
      ) {
        if (next > insertionPoint)
          cursor.slip('UNEXPECTED_TAG', `unknown ${tagName(tag)} among the fields`, cursor.position);
        unknown ??= { tag, offset: cursor.position };
        additions++;
        readAddition(node, cursor, struct);
      } else if (index >= 0) {
        throw twice(cursor, fields[index].name);
      } else if (blocker < fields.length) {
        throw within(cursor.unexpected(tagsOf(fields[blocker].node).map(tagName).join(' or ')), fields[blocker].name);
      } else {
        throw cursor.unexpected('no more fields');
      }
    }
    reader.fillAbsent(cursor, struct, bounds, cursor.position);
    reader.finish(cursor, struct, bounds);
    cursor.leave(outer);
    return struct;
  };
}
