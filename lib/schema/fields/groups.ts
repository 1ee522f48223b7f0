import { Asn1Error, quote } from '../../core/error.js';
import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { type Decoders, type Encoders, invalidSchema, type Node } from '../node.js';
import { isEncoded, type Struct } from '../values.js';
import { type AdditionGroup, loadField, type StructNode, type StructOptions } from './struct.js';
import { Wrapper } from '../bases/wrapper.js';

/** A SEQUENCE or a SET with additions that come together or not at all (X.680 25.1). */
class Grouped extends Wrapper {
  readonly kind = 'groups';

  constructor(
    inner: Node,
    private readonly groups: readonly Required<AdditionGroup>[],
  ) {
    super(undefined, inner);
  }

  encoder(encoders: Encoders): Encode {
    const inner = encoders.of(this.inner);
    return (sink, mark, value, depth) => {
      const used = inner(sink, mark, value, depth);
      if (!isEncoded(value)) this.check(value as Struct);
      return used;
    };
  }

  decoder(decoders: Decoders): Decode {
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
      const path = required.find((name) => !isThere(name));
      const other = path && (required.find(isThere) ?? optional.find(isThere));
      if (other)
        throw new Asn1Error('MISSING_FIELD', `half a group: it comes together with ${quote(other)}`, { path, offset });
    }
  }
}

export function withGroups(node: StructNode, options: StructOptions | undefined): Node {
  if (options?.groups === undefined) return node;
  const names = (list: unknown): string[] => {
    const isField = (name: unknown): boolean =>
      node.fields.some((field) => field.name === name && field.optional && !field.default);
    if (Array.isArray(list) && list.every(isField)) return [...(list as string[])];
    throw invalidSchema('groups is a list of { required, optional }, which name optional fields');
  };
  const groups = [options.groups]
    .flat()
    .map((group) => ({ required: names(group?.required), optional: names(group?.optional ?? []) }));
  return new Grouped(node, groups);
}
