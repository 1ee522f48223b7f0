import { checkOptionNames } from '../../core/arguments.js';
import { describe, quote } from '../../core/error.js';
import { checkDeclaration } from '../declaration.js';
import { Default } from '../fields/default.js';
import type { Field } from '../fields/field.js';
import { invalidSchema, type Node } from '../node.js';
import type { AnySchema, Fields } from '../types.js';

/** A schema that cannot be absent. */
export type Element = AnySchema<'required'>;

/** `Extra` if the type is extensible. */
export type If<Extensible, Extra> = Extensible extends true ? Extra : never;

export function nodeOf(schema: AnySchema, mayBeAbsent = false): Node {
  if (schema?.node?.kind === undefined) throw invalidSchema(`expected a schema, got ${describe(schema)}`);
  if (mayBeAbsent || schema.presence === 'required') return schema.node;
  throw invalidSchema('only a field of a SEQUENCE or a SET can be optional or have a default');
}

export function fieldsOf(declared: Fields, mayBeAbsent: boolean): Field[] {
  checkDeclaration(declared);
  if ((Object.getPrototypeOf(declared) as AnySchema | null)?.node) {
    throw invalidSchema("a field of that name is declared as ['__proto__']");
  }
  return Object.entries(declared).map(([name, schema]) => {
    if (/^(0|[1-9]\d*)?$/.test(name)) {
      throw invalidSchema(`${quote(name)} is no field name: it is empty, or a number that JavaScript would reorder`);
    }
    const node = nodeOf(schema, mayBeAbsent);
    const defaultValue = schema.presence === 'default' ? new Default(node, schema.defaultValue) : undefined;
    return { name, node, optional: schema.presence !== 'required', default: defaultValue };
  });
}

export function isExtensible(options: { extensible?: boolean } | undefined): boolean {
  checkOptionNames(options, ['extensible']);
  return options?.extensible === true;
}
