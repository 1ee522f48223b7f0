import { draftError, prefixPath } from '../../core/draft-error.js';
import { quote } from '../../core/error.js';
import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { Wrapper } from '../bases/wrapper.js';
import { invalidSchema, type Node, type NodeDecoders, type NodeEncoders } from '../node.js';
import { loadField, type Struct } from '../values.js';
import { type Field, isOmissible } from './field.js';
import type { StructNode, StructOptions } from './struct.js';

interface Group {
  readonly required: readonly Field[];
  readonly optional: readonly Field[];
}

/** A SEQUENCE or a SET with additions that come together or not at all (X.680 25.1). */
class Grouped extends Wrapper {
  readonly kind = 'groups';

  constructor(
    inner: Node,
    private readonly groups: readonly Group[],
  ) {
    super(inner);
  }

  override verify(): void {
    const isMappedDefault = (field: Field): boolean => field.default !== undefined && field.node.facts!.mapped;
    const mapped = this.groups.flatMap(({ optional }) => optional).find(isMappedDefault);
    if (mapped) throw invalidSchema(`${quote(mapped.name)} is in a group, so it cannot have both a default and a map`);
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
    const isThere = (field: Field): boolean => {
      const item = loadField(value, field.name);
      return item !== undefined && !field.default?.equals(item);
    };
    for (const { required, optional } of this.groups) {
      const missing = required.find((field) => !isThere(field));
      const other = missing && (required.find(isThere) ?? optional.find(isThere));
      if (!other) continue;
      throw prefixPath(
        draftError('MISSING_FIELD', `half a group: it comes together with ${quote(other.name)}`, offset),
        missing.name,
      );
    }
  }
}

export function withGroups(node: StructNode, options: StructOptions | undefined): Node {
  if (options?.groups === undefined) return node;
  const fieldsNamed = (names: unknown, fits: (field: Field) => boolean): Field[] => {
    const fields = Array.isArray(names) ? names.map((name: string) => node.fieldNamed(name)) : undefined;
    if (fields?.every((field) => field !== undefined && fits(field))) return fields as Field[];
    throw invalidSchema('groups is a list of { required, optional }, which name optional fields');
  };
  const groups = [options.groups].flat().map((group) => ({
    required: fieldsNamed(group?.required, isOmissible),
    optional: fieldsNamed(group?.optional ?? [], (field) => field.optional),
  }));
  return new Grouped(node, groups);
}
