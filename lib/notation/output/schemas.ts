import { isOverflow } from '../../core/error.js';
import { type AnySchema, Asn1Error, type Schema, t } from '../../index.js';
import { spreadFaults } from '../dependencies.js';
import { childrenOf, type Definition, type Field, isTagging, type Modifier, narrow, type Type } from '../model.js';
import { errorAt, HEAP_COST, keepFault, takeMemory } from '../parse/faults.js';
import type { Token } from '../parse/lexer.js';
import { type Argument, declarationOf } from './declaration.js';

/** A schema whose value's type is known only at run time. */
export type DynamicSchema = Schema<unknown, unknown>;

const DECLARERS = t as unknown as Record<string, (...given: unknown[]) => DynamicSchema>;

function applyModifier(schema: DynamicSchema, modifier: Modifier): DynamicSchema {
  if (isTagging(modifier)) return schema[modifier.kind](modifier.number, modifier.tagClass);
  const intervals = modifier.intervals.map(([min, max]) => [narrow(min), narrow(max)] as [number, number]);
  return schema[modifier.kind](...intervals);
}

function objectOf<Value>(entries: ReadonlyMap<string, Value>, convert: (value: Value) => unknown): object {
  return Object.fromEntries([...entries].map(([name, value]) => [name, convert(value)]));
}

/** Makes the calls that one would write by hand. */
class Builder {
  /** The leaves with no modifier, of which a module has many uses and few kinds. */
  private readonly leaves = new Map<Type, DynamicSchema>();
  /** The assignment in hand, if there is one to blame for a full heap. */
  at: Token | undefined;

  constructor(private readonly schemaOf: (definition: Definition) => DynamicSchema) {}

  build(type: Type): DynamicSchema {
    this.takeMemory(HEAP_COST.schema);
    if (type.kind === 'reference') return type.modifiers.reduce(applyModifier, this.schemaOf(type.target));
    const known = this.leaves.get(type);
    if (known) return known;

    const declaration = declarationOf(type);
    const given = declaration.arguments.map((argument) => this.argument(argument));
    this.takeMemory(HEAP_COST.schema * childrenOf(type).length);
    const schema = DECLARERS[declaration.name](...given, declaration.options);
    if (type.kind === 'leaf' && declaration.modifiers.length === 0) this.leaves.set(type, schema);
    return declaration.modifiers.reduce(applyModifier, schema);
  }

  private takeMemory(bytes: number): void {
    if (this.at) takeMemory(this.at, bytes);
  }

  private argument(argument: Argument): unknown {
    switch (argument.kind) {
      case 'text':
        return argument.text;
      case 'numbers':
        this.takeMemory(HEAP_COST.entry * argument.numbers.size);
        return objectOf(argument.numbers, Number);
      case 'type':
        return this.build(argument.type);
      case 'cases':
        return objectOf(argument.cases, (type) => this.build(type));
      case 'fields':
        return Object.fromEntries(argument.fields.map((field) => [field.name, this.field(field)]));
    }
  }

  private field(field: Field): AnySchema {
    const schema = this.build(field.type);
    if (field.default !== undefined) return schema.default(field.default);
    return field.optional ? schema.optional() : schema;
  }
}

/** Schemas for single values, while the model is still being made. Each definition is built when a value needs it. */
export class TemporarySchemas {
  private readonly schemas = new Map<Definition, DynamicSchema>();
  private readonly builder = new Builder((definition) => this.schemaOf(definition));

  encode(type: Type, value: unknown): Uint8Array {
    return this.builder.build(type).encode(value).slice();
  }

  decode(type: Type, der: Uint8Array): unknown {
    return this.builder.build(type).decode(der);
  }

  private schemaOf(definition: Definition): DynamicSchema {
    if (definition.fault) throw definition.fault;
    const schema = this.schemas.get(definition) ?? t.lazy(() => this.builder.build(definition.type));
    this.schemas.set(definition, schema);
    return schema;
  }
}

/** Runs a step for a definition. A type that cannot work is reported where the module defines it. */
function blaming(definition: Definition, step: () => void): void {
  const { at, name, uses } = definition;
  definition.fault ??= uses.find(({ fault }) => fault)?.fault;
  if (definition.fault) return;
  try {
    step();
  } catch (error) {
    // Each interval of a union is an argument of a call.
    if (isOverflow(error)) throw errorAt(at, `${name} has more parts than the call stack holds`, 'TOO_LARGE');
    if (!(error instanceof Asn1Error) || error.code === 'TOO_LARGE') throw error;
    definition.fault = keepFault(at, errorAt(at, `in ${name}: ${error.message}`, 'INVALID_SCHEMA'));
  }
}

/** The schemas of the definitions that work. The others get their fault. */
export function toSchemas(definitions: readonly Definition[]): Map<Definition, DynamicSchema> {
  const schemas = new Map<Definition, DynamicSchema>();
  const builder = new Builder((definition) => schemas.get(definition) ?? t.lazy(() => schemas.get(definition)!));
  for (const definition of definitions) {
    builder.at = definition.at;
    blaming(definition, () => schemas.set(definition, builder.build(definition.type)));
  }
  spreadFaults(definitions);

  // What `t.lazy` hides is checked at first use. This use builds nothing, and is of a copy that is not kept.
  const nothing = new Uint8Array(0);
  for (const [definition, schema] of schemas) {
    takeMemory(definition.at, HEAP_COST.schema);
    blaming(definition, () => schema.optional().decodeAll(nothing));
  }
  spreadFaults(definitions);
  for (const definition of definitions) {
    if (definition.fault) schemas.delete(definition);
  }
  return schemas;
}
