import { quote, within } from '../../core/error.js';
import { malformed } from '../../core/framing.js';
import { tagName } from '../../core/tag-name.js';
import { END } from '../../core/tag.js';
import type { Cursor } from '../../reader/cursor.js';
import { ANY_TAG, type Decoders, invalidSchema, type Node, tagsOf } from '../node.js';
import { isInherited, setOwn, type Struct } from '../values.js';
import type { Default } from './default.js';

/** A field of a SEQUENCE or a SET, or an alternative of a CHOICE. */
export interface Field {
  readonly name: string;
  readonly node: Node;
  /** Whether it may be absent, which includes having a default. */
  readonly optional: boolean;
  readonly default?: Default;
}

/** Whether a decoded value may lack the field. */
export function isOmissible(field: Field): boolean {
  return field.optional && !field.default;
}

/** The key under which a value has what a later version of its type added. */
export const UNKNOWN = '...';

/** Fields that a decoder could meet at the same place need distinct tags (X.680 25.6, 27.3, 29.3). */
export function verifyTags(fields: readonly Field[], inOrder: boolean): void {
  const rivals = new Map<number, string>();
  for (const field of fields) {
    const tags = tagsOf(field.node);
    for (const tag of tags) {
      const rival = tag === ANY_TAG ? [...rivals.values()][0] : (rivals.get(tag) ?? rivals.get(ANY_TAG));
      if (rival !== undefined) {
        const shared = tag === ANY_TAG ? 'any tag' : tagName(tag);
        throw invalidSchema(`${quote(rival)} and ${quote(field.name)} can both start with ${shared}`);
      }
    }
    for (const tag of tags) rivals.set(tag, field.name);
    if (inOrder && !field.optional) rivals.clear();
  }
}

export function tagSet(fields: readonly Field[]): Set<number> {
  return new Set(fields.flatMap((field) => tagsOf(field.node)));
}

/** Finds the index of the field that a tag belongs to, where no two share one; else -1. */
export function indexByTag(fields: readonly Field[]): (tag: number) => number {
  const indexes = new Map(fields.flatMap((field, index) => tagsOf(field.node).map((tag) => [tag, index])));
  return (tag) => (tag === END ? -1 : (indexes.get(tag) ?? indexes.get(ANY_TAG) ?? -1));
}

export function twice(cursor: Cursor, name: string): unknown {
  return within(malformed('the field is there twice', cursor.position), name);
}

export function storeField(struct: Struct, name: string, value: unknown): void {
  if (isInherited(name)) setOwn(struct, name, value);
  else struct[name] = value;
}

/** Reads one field into `struct`. */
export type ReadField = (cursor: Cursor, struct: Struct) => void;

export function fieldReader({ name, node, default: standard }: Field, decoders: Decoders): ReadField {
  const decode = decoders.of(node);
  const inherited = isInherited(name);
  const { lenient } = decoders;
  return (cursor, struct) => {
    const start = cursor.position;
    const steps = lenient ? cursor.slips?.steps : undefined;
    try {
      steps?.push(name);
      if (inherited) setOwn(struct, name, decode(cursor));
      else struct[name] = decode(cursor);
      steps?.pop();
      standard?.refuseWritten(cursor, start);
    } catch (error) {
      throw within(error, name);
    }
  };
}
