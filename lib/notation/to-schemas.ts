import { type AnySchema, Asn1Error, type Schema, t } from '../index.js';
import { errorAt } from './lexer.js';
import { type Definition, type Field, type Model, type Modifier, narrow, type Type } from './model.js';

/** A schema whose value's type is known only at run time. */
export type DynamicSchema = Schema<unknown, unknown>;

function applyModifier(schema: DynamicSchema, modifier: Modifier): DynamicSchema {
  if ('number' in modifier) return schema[modifier.kind](modifier.number, modifier.tagClass);
  return schema[modifier.kind](
    ...modifier.intervals.map(([min, max]) => [narrow(min), narrow(max)] as [number, number]),
  );
}

/** A type that cannot work is reported where the module defines it. */
function declaring(definition: Definition, declare: () => void): void {
  try {
    declare();
  } catch (error) {
    throw error instanceof Asn1Error
      ? errorAt(definition.at, `in ${definition.name}: ${error.message}`, 'INVALID_SCHEMA')
      : error;
  }
}

/** What `t.lazy` hides is checked at first use, so this makes one. */
function useOnce(schema: DynamicSchema): void {
  try {
    schema.decode(new Uint8Array(0), { rules: 'cer' }); // CER generates no code
  } catch (error) {
    if ((error as Asn1Error).code !== 'TRUNCATED') throw error;
  }
}

export function toSchemas({ definitions }: Model): Map<Definition, DynamicSchema> {
  const schemas = new Map<Definition, DynamicSchema>();

  function field({ name, type, optional, default: standard }: Field): [string, AnySchema] {
    return [
      name,
      standard !== undefined ? build(type).default(standard) : optional ? build(type).optional() : build(type),
    ];
  }

  function base(type: Type): AnySchema {
    switch (type.kind) {
      case 'leaf':
        return t[type.name]();
      case 'enumerated':
      case 'namedBits':
        return t[type.kind](Object.fromEntries(type.numbers));
      case 'sequenceOf':
      case 'setOf':
        return t[type.kind](build(type.element));
      case 'reference':
        return schemas.get(type.target) ?? t.lazy(() => schemas.get(type.target)!);
      case 'choice':
        return t.choice(Object.fromEntries(type.fields.map(field)) as Record<string, DynamicSchema>);
      default:
        return t[type.kind](Object.fromEntries(type.fields.map(field)), { extensible: type.extensible });
    }
  }

  function build(type: Type): DynamicSchema {
    return type.modifiers.reduce(applyModifier, base(type) as DynamicSchema);
  }

  for (const definition of definitions) declaring(definition, () => schemas.set(definition, build(definition.type)));
  for (const [definition, schema] of schemas) declaring(definition, () => useOnce(schema));
  return schemas;
}
