import { type AnySchema, Asn1Error, type Schema, type StructOptions, t } from '../../index.js';
import { type Definition, type Field, type Modifier, narrow, spreadFaults, type Struct, type Type } from '../model.js';
import { errorAt } from '../parse/lexer.js';

/** A schema whose value's type is known only at run time. */
export type DynamicSchema = Schema<unknown, unknown>;

function applyModifier(schema: DynamicSchema, modifier: Modifier): DynamicSchema {
  if ('number' in modifier) return schema[modifier.kind](modifier.number, modifier.tagClass);
  return schema[modifier.kind](
    ...modifier.intervals.map(([min, max]) => [narrow(min), narrow(max)] as [number, number]),
  );
}

/** The options that a type is declared with, if any. */
export function optionsOf(type: Type): object | undefined {
  if (type.kind === 'leaf') return type.utf8 ? { encoding: 'utf8' } : undefined;
  if (type.kind !== 'sequence' && type.kind !== 'set')
    return 'extensible' in type && type.extensible ? { extensible: true } : undefined;
  const { extensible, additionsBefore, groups }: Struct = type;
  if (!extensible) return undefined;
  return {
    extensible: 'keep',
    ...(additionsBefore && { additionsBefore }),
    ...(groups.length > 0 && { groups }),
  } satisfies StructOptions;
}

function build(type: Type, schemaOf: (definition: Definition) => DynamicSchema): DynamicSchema {
  const child = (each: Type): DynamicSchema => build(each, schemaOf);
  const field = ({ name, type: own, optional, default: standard }: Field): [string, AnySchema] => [
    name,
    standard !== undefined ? child(own).default(standard) : optional ? child(own).optional() : child(own),
  ];
  const options = optionsOf(type);
  const base = (): unknown => {
    switch (type.kind) {
      case 'leaf':
        return (t[type.name] as (options?: object) => unknown)(options);
      case 'enumerated':
      case 'namedBits':
        return t[type.kind](Object.fromEntries(type.numbers), options);
      case 'sequenceOf':
      case 'setOf':
        return t[type.kind](child(type.element));
      case 'containing':
        return t.containing(child(type.element));
      case 'definedBy':
        return t.definedBy(type.key, Object.fromEntries([...type.cases].map(([id, each]) => [id, child(each)])));
      case 'reference':
        return schemaOf(type.target);
      case 'choice':
        return t.choice(Object.fromEntries(type.fields.map(field)) as Record<string, DynamicSchema>, options);
      default:
        return t[type.kind](Object.fromEntries(type.fields.map(field)), options);
    }
  };
  return type.modifiers.reduce(applyModifier, base() as DynamicSchema);
}

/** Encodes one value, with schemas that are made for it alone. */
export function encodeOnce(type: Type, value: unknown): Uint8Array {
  const schemas = new Map<Definition, DynamicSchema>();
  const schemaOf = (definition: Definition): DynamicSchema => {
    if (definition.fault) throw definition.fault;
    if (!schemas.has(definition))
      schemas.set(
        definition,
        t.lazy(() => build(definition.type, schemaOf)),
      );
    return schemas.get(definition)!;
  };
  return build(type, schemaOf).encode(value).slice();
}

/** A type that cannot work is reported where the module defines it. */
function declaring(definition: Definition, declare: () => void): void {
  definition.fault ??= [...definition.uses].find(({ fault }) => fault)?.fault;
  try {
    if (!definition.fault) declare();
  } catch (error) {
    if (!(error instanceof Asn1Error)) throw error;
    definition.fault = errorAt(definition.at, `in ${definition.name}: ${error.message}`, 'INVALID_SCHEMA');
  }
}

/** The schemas of the definitions that work. The others get their fault. */
export function toSchemas(definitions: readonly Definition[]): Map<Definition, DynamicSchema> {
  const schemas = new Map<Definition, DynamicSchema>();
  const schemaOf = (definition: Definition): DynamicSchema =>
    schemas.get(definition) ?? t.lazy(() => schemas.get(definition)!);
  for (const definition of definitions)
    declaring(definition, () => schemas.set(definition, build(definition.type, schemaOf)));
  spreadFaults(definitions);
  // What `t.lazy` hides is checked at first use, and this one builds nothing.
  for (const [definition, schema] of schemas) declaring(definition, () => schema.decodeAll(new Uint8Array(0)));
  spreadFaults(definitions);
  for (const definition of definitions) if (definition.fault) schemas.delete(definition);
  return schemas;
}
