import { draftError, prefixPath } from '../../core/draft-error.js';
import { quote } from '../../core/error.js';
import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { Wrapper } from '../bases/wrapper.js';
import { invalidSchema, type Node, type NodeDecoders, type NodeEncoders } from '../node.js';
import { loadField, type Struct } from '../values.js';
import { isOmissible } from './field.js';
import type { AdditionGroup, StructNode, StructOptions } from './struct.js';

/** A SEQUENCE or a SET with additions that come together or not at all (X.680 25.1). */
class Grouped extends Wrapper {
  readonly kind = 'groups';

  constructor(
    inner: Node,
    private readonly groups: readonly Required<AdditionGroup>[],
  ) {
    super(inner);
  }

  encoder(encoders: NodeEncoders): Encode {
    const inner = encoders.of(this.inner);
    return (sink, mark, value, depth) => {
      const used = inner(sink, mark, value, depth);
      this.check(value as Struct);
      return used;
    };
  }

  decoder(decoders: NodeDecoders): Decode {
    const inner = decoders.of(this.inner);
    return (cursor) => {
      const start = cursor.position;
      const value = inner(cursor);
      this.check(value as Struct, start);
      return value;
    };
  }

  private check(value: Struct, offset?: number): void {
    const isThere = (name: string): boolean => loadField(value, name) !== undefined;
    for (const { required, optional } of this.groups) {
      const missing = required.find((name) => !isThere(name));
      const other = missing && (required.find(isThere) ?? optional.find(isThere));
      if (!other) continue;
      throw prefixPath(
        draftError('MISSING_FIELD', `half a group: it comes together with ${quote(other)}`, offset),
        missing,
      );
    }
  }
}

export function withGroups(node: StructNode, options: StructOptions | undefined): Node {
  if (options?.groups === undefined) return node;
  const isOptionalField = (name: unknown): boolean =>
    node.fields.some((field) => field.name === name && isOmissible(field));
  const names = (list: unknown): string[] => {
    if (Array.isArray(list) && list.every(isOptionalField)) return [...(list as string[])];
    throw invalidSchema('groups is a list of { required, optional }, which name optional fields');
  };
  const groups = [options.groups]
    .flat()
    .map((group) => ({ required: names(group?.required), optional: names(group?.optional ?? []) }));
  return new Grouped(node, groups);
}
