import { prefixPath } from '../../core/draft-error.js';
import { tagName } from '../../core/tag-name.js';
import { CLASS_MASK, END } from '../../core/tag.js';
import type { Cursor } from '../../reader/cursor.js';
import { ANY_TAG, type NodeDecoders, tagsOf } from '../node.js';
import { getOwn, storeField, type Struct } from '../values.js';
import { readAddition } from './additions.js';
import { expectedTags, type Field, repeatedField, UNKNOWN } from './field.js';
import type { SequenceOrder } from './sequence-order.js';
import { emptyListOf, StructReader } from './struct-reader.js';
import type { StructNode } from './struct.js';

/** The fields whose tags tell them from all others, so that they can be known out of order: each tag's index. */
function movableFields(fields: readonly Field[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const { node } of fields) for (const tag of tagsOf(node)) counts.set(tag, (counts.get(tag) ?? 0) + 1);
  const isTelling = (tag: number): boolean => tag !== ANY_TAG && (tag & CLASS_MASK) !== 0 && counts.get(tag) === 1;
  const movable = new Map<number, number>();
  for (const [index, { node }] of fields.entries()) {
    if (tagsOf(node).every(isTelling)) for (const tag of tagsOf(node)) movable.set(tag, index);
  }
  return movable;
}

/** How far the reading of one value has come. */
interface Progress {
  readonly struct: Struct;
  readonly bounds: number[];
  /** The index after that of the last field which came in order. */
  next: number;
  additions: number;
  /** The first unknown field since the last known one. It is a slip if a field follows that it belongs after. */
  unknown: { tag: number; offset: number } | undefined;
  /** Whether the keys of `struct` are still in the order of the fields. */
  isInOrder: boolean;
  /** Whether BER could read the additions and the fields after them. Known once it matters. */
  isValidTail?: boolean;
}

/** Decodes a SEQUENCE whose tagged fields may be out of order or have unknown ones among them, or that lacks a list. */
export class LenientSequence {
  private readonly reader: StructReader;
  private readonly matchers: readonly ((tag: number) => boolean)[];
  private readonly movable: ReadonlyMap<number, number>;
  private readonly mayMove: ReadonlySet<number>;
  private readonly mayBePassed: readonly boolean[];

  constructor(
    private readonly node: StructNode,
    private readonly order: SequenceOrder,
    decoders: NodeDecoders,
  ) {
    const { fields } = node;
    this.reader = new StructReader(node, decoders);
    this.matchers = fields.map((_, index) => order.matcher(index));
    this.movable = movableFields(fields);
    this.mayMove = new Set(this.movable.values());
    this.mayBePassed = fields.map(
      (field, index) => field.optional || this.mayMove.has(index) || emptyListOf(field) !== undefined,
    );
  }

  read(cursor: Cursor): Struct {
    return this.readFrom(cursor, {}, this.reader.begin(), 0);
  }

  /** Goes on where generated code met something unusual, after the fields that it read in order. */
  resume(cursor: Cursor, values: readonly unknown[], bounds: number[]): Struct {
    const struct: Struct = {};
    let next = 0;
    for (const [index, { name }] of this.node.fields.entries()) {
      if (bounds[2 * index] < 0) continue;
      storeField(struct, name, values[index]);
      next = index + 1;
    }
    return this.readFrom(cursor, struct, bounds, next);
  }

  private readFrom(cursor: Cursor, struct: Struct, bounds: number[], next: number): Struct {
    const { reader } = this;
    const progress: Progress = { struct, bounds, next, additions: 0, unknown: undefined, isInOrder: true };
    for (let tag = cursor.peek(); tag !== END; tag = cursor.peek()) this.readOne(cursor, progress, tag);
    const isWhole = progress.isInOrder && progress.additions === 0 && !bounds.includes(-1);
    if (!isWhole) reader.fillAbsent(cursor, struct, bounds, cursor.position);
    reader.readPostponed(cursor, struct, bounds);
    const result = isWhole ? struct : this.inDeclaredOrder(struct);
    reader.record(cursor, result, bounds);
    return result;
  }

  private inDeclaredOrder(struct: Struct): Struct {
    const ordered: Struct = {};
    for (const { name } of this.node.fields) {
      if (Object.hasOwn(struct, name)) storeField(ordered, name, getOwn(struct, name));
    }
    if (this.node.additions && struct[UNKNOWN]) ordered[UNKNOWN] = struct[UNKNOWN];
    return ordered;
  }

  /** After an addition, only a tag of its own shows that a value is no further one. */
  private takes(index: number, tag: number, { unknown }: Progress): boolean {
    if (!this.matchers[index](tag)) return false;
    const isBeforeAdditions = index < this.order.insertionPoint && this.node.fields[index].optional;
    return !(unknown && isBeforeAdditions && !this.mayMove.has(index));
  }

  private readOne(cursor: Cursor, progress: Progress, tag: number): void {
    const { fields } = this.node;
    const isRead = (index: number): boolean => progress.bounds[2 * index] >= 0;
    // The first field from here on that takes the tag, or that nothing may pass.
    let stop = progress.next;
    while (stop < fields.length && (isRead(stop) || (!this.takes(stop, tag, progress) && this.mayBePassed[stop])))
      stop++;
    const isInOrder = stop < fields.length && this.takes(stop, tag, progress);
    const index = isInOrder ? stop : (this.movable.get(tag) ?? -1);

    if (this.isValidAddition(cursor, tag, progress, index)) this.readUnknown(cursor, progress, tag);
    else if (index >= 0 && !isRead(index)) this.readField(cursor, progress, index, isInOrder);
    else if (this.isAddition(tag, progress, stop, index)) this.readUnknown(cursor, progress, tag);
    else if (index >= 0) throw repeatedField(cursor, fields[index].name);
    else if (stop < fields.length)
      throw prefixPath(cursor.unexpected(expectedTags(fields[stop].node)), fields[stop].name);
    else throw cursor.unexpected('no more fields');
  }

  /** An addition may have the tag of a later field. If BER would read it so, that wins over a field out of order. */
  private isValidAddition(cursor: Cursor, tag: number, progress: Progress, index: number): boolean {
    const { order } = this;
    const isAtInsertionPoint = progress.next <= order.insertionPoint && order.isPastRequired(progress.next);
    if (index < order.insertionPoint || !this.node.extensible || !isAtInsertionPoint) return false;
    if (order.clashes(tag, progress.additions)) return false;
    progress.isValidTail ??= order.restIsInOrder(cursor, progress.additions);
    return progress.isValidTail;
  }

  private isAddition(tag: number, progress: Progress, stop: number, index: number): boolean {
    if (!this.node.extensible) return false;
    const { insertionPoint } = this.order;
    const isAtInsertionPoint = stop >= insertionPoint && progress.next <= insertionPoint;
    return isAtInsertionPoint ? !this.order.clashes(tag, progress.additions) : index < 0 && (tag & CLASS_MASK) !== 0;
  }

  private readField(cursor: Cursor, progress: Progress, index: number, isInOrder: boolean): void {
    const { unknown } = progress;
    if (unknown && index < this.order.insertionPoint) {
      cursor.slip('UNEXPECTED_TAG', `unknown ${tagName(unknown.tag)} among the fields`, unknown.offset);
    }
    if (isInOrder) progress.next = index + 1;
    else cursor.slip('UNEXPECTED_TAG', 'field out of order', cursor.position, this.node.fields[index].name);
    progress.isInOrder &&= isInOrder;
    progress.unknown = undefined;
    this.reader.read(cursor, progress.struct, progress.bounds, index, 0);
  }

  private readUnknown(cursor: Cursor, progress: Progress, tag: number): void {
    const offset = cursor.position;
    if (progress.next > this.order.insertionPoint) {
      cursor.slip('UNEXPECTED_TAG', `unknown ${tagName(tag)} among the fields`, offset);
    }
    progress.unknown ??= { tag, offset };
    progress.additions++;
    readAddition(cursor, progress.struct, this.node.additions !== undefined);
  }
}
