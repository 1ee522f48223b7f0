import { prefixPath } from '../../core/draft-error.js';
import { quote } from '../../core/error.js';
import { malformed } from '../../core/framing.js';
import { tagName } from '../../core/tag-name.js';
import { END } from '../../core/tag.js';
import type { Cursor } from '../../reader/cursor.js';
import { ANY_TAG, invalidSchema, type Node, type NodeDecoders, tagsOf } from '../node.js';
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

export function nodesOf(fields: readonly Field[]): Node[] {
  return fields.map(({ node }) => node);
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

/** Finds the index of the field that a tag belongs to, where no two share one; else -1. */
export function indexByTag(fields: readonly Field[]): (tag: number) => number {
  const indexes = new Map(fields.flatMap((field, index) => tagsOf(field.node).map((tag) => [tag, index])));
  const ofAnyTag = indexes.get(ANY_TAG) ?? -1;
  return (tag) => (tag === END ? -1 : (indexes.get(tag) ?? ofAnyTag));
}

/** What a decoder expects, for a message. */
export function expectedTags(node: Node): string {
  return tagsOf(node)
    .map((tag) => (tag === ANY_TAG ? 'a value' : tagName(tag)))
    .join(' or ');
}

export function repeatedField(cursor: Cursor, name: string): unknown {
  return prefixPath(malformed('the field is there twice', cursor.position), name);
}

/** Reads one field into `struct`. */
export type ReadField = (cursor: Cursor, struct: Struct) => void;

export function fieldReader(field: Field, decoders: NodeDecoders): ReadField {
  const { name, default: defaultValue } = field;
  const decode = decoders.of(field.node);
  const inherited = isInherited(name);
  const { reportsSlips } = decoders;
  return (cursor, struct) => {
    const start = cursor.position;
    try {
      if (reportsSlips) cursor.slips!.steps.push(name);
      if (inherited) setOwn(struct, name, decode(cursor));
      else struct[name] = decode(cursor);
      if (reportsSlips) cursor.slips!.steps.pop();
      defaultValue?.refuseWritten(cursor, start);
    } catch (error) {
      throw prefixPath(error, name);
    }
  };
}
