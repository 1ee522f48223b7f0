import { childrenOf, type Definition, type Field, isTagging, type Modifier, narrow, type Type } from '../model.js';
import { HEAP_COST } from '../parse/faults.js';
import { type Argument, declarationOf } from './declaration.js';
import { identifierMaker, RESERVED_IMPORTS } from './identifiers.js';
import { key, literal, stringLiteral, type Use } from './literals.js';
import { TextRoom } from './room.js';
import { type Side, ValueTypes } from './value-types.js';

/** A declaration file spells an inferred type out in full, so one with more parts than this is written down. */
const MAX_INFERRED_PARTS = 16;

function modifierCall(modifier: Modifier): string {
  if (isTagging(modifier)) {
    const tagClass = modifier.tagClass === 'context' ? '' : `, '${modifier.tagClass}'`;
    return `.${modifier.kind}(${modifier.number}${tagClass})`;
  }
  const pairs = modifier.intervals.map((interval) => interval.map((bound) => literal(narrow(bound))));
  if (pairs.length > 1) {
    const intervals = pairs.map(([min, max]) => `[${min}, ${max}]`);
    return `.${modifier.kind}(${intervals.join(', ')})`;
  }
  const [[min, max]] = pairs;
  return modifier.kind === 'size' && min === max ? `.size(${min})` : `.${modifier.kind}(${min}, ${max})`;
}

function hasOpenType(type: Type): boolean {
  return type.kind === 'definedBy' || (type.kind !== 'encoded' && childrenOf(type).some(hasOpenType));
}

/** A bundler drops an unused constant only if it knows that no call in it has an effect. One mark covers them all. */
function droppable(expression: string): string {
  return expression.includes('(') ? `/* @__PURE__ */ (() => ${expression})()` : expression;
}

/** Writes the declarations of one file, and notes which of the library's names they need. */
class Printer {
  /** Each name of the library, and what it is called here: a module's own names come first. */
  private readonly imports = new Map<string, string>();
  readonly room = new TextRoom();
  private readonly makeIdentifier = identifierMaker();
  private readonly names = new Map<Definition, string>();
  private readonly valueNames = new Map<string, string>();
  /** The names of the input types, for the definitions whose types are written down. */
  private readonly inputNames = new Map<Definition, string>();
  private readonly declared = new Set<Definition>();
  private readonly use: Use = (name) => this.imported(name);
  private readonly types = new ValueTypes(this.use, this.room, (definition, side) => this.typeName(definition, side));

  /** The modules' own names are given out first, so that a helper never takes one. */
  constructor(definitions: readonly Definition[], values: Iterable<string>) {
    const nameDefinition = (each: Definition): unknown => this.names.set(each, this.identifierFor(each.name));
    definitions.filter(({ isNamed }) => isNamed).forEach(nameDefinition);
    for (const name of values) this.valueNames.set(name, this.identifierFor(name));
    definitions.filter(({ isNamed }) => !isNamed).forEach(nameDefinition);
    this.nameInputs(definitions);
  }

  /** The import statement, once all else is written. */
  importStatement(): string {
    const specifiers = [...this.imports].sort().map(([name, alias]) => {
      const specifier = alias === name ? name : `${name} as ${alias}`;
      return name === 'ExactTime' ? specifier : `type ${specifier}`;
    });
    return `import { ${['t', ...specifiers].join(', ')} } from 'redder';`;
  }

  constant(name: string, value: unknown): string {
    this.room.take(HEAP_COST.entry);
    return `export const ${this.valueNames.get(name)!} = ${literal(value)};`;
  }

  declaration(definition: Definition): string {
    const { type } = definition;
    const name = this.names.get(definition)!;
    const input = this.inputNames.get(definition);
    const schema = this.schema(type);
    this.declared.add(definition);
    if (!input) {
      return `export const ${name} = ${droppable(schema)};\nexport type ${name} = ${this.use('Infer')}<typeof ${name}>;`;
    }
    const annotation = `${this.use('Schema')}<${name}, ${input}>`;
    // Comparing the unions of an open type with the inferred ones would take TypeScript very long.
    const cast = hasOpenType(type) ? ` as ${this.use('AnySchema')} as ${annotation}` : '';
    const statements = [
      `export type ${name} = ${this.types.of(type, 'output')};`,
      `export type ${input} = ${this.types.of(type, 'input')};`,
      `export const ${name}: ${annotation} = ${droppable(schema)}${cast};`,
    ];
    return this.room.join(statements, '\n');
  }

  /** Picks the definitions whose types are written down: those that cannot be inferred, and the large ones. */
  private nameInputs(definitions: readonly Definition[]): void {
    const inferredParts = new Map<Definition, number>();
    const countInferredParts = (type: Type): number => {
      if (type.kind === 'reference') return inferredParts.get(type.target) ?? 1;
      return childrenOf(type).reduce((sum, child) => sum + countInferredParts(child), 1);
    };
    for (const definition of definitions) {
      const parts = countInferredParts(definition.type);
      const isWritten = definition.recursive || hasOpenType(definition.type) || parts > MAX_INFERRED_PARTS;
      if (isWritten) this.inputNames.set(definition, this.identifierFor(`${this.names.get(definition)!}Input`));
      else inferredParts.set(definition, parts);
    }
  }

  private identifierFor(name: string): string {
    this.room.take(HEAP_COST.entry);
    return this.makeIdentifier(name);
  }

  private imported(name: string): string {
    if (!this.imports.has(name)) {
      this.imports.set(name, RESERVED_IMPORTS.includes(name) ? name : this.identifierFor(name));
    }
    return this.imports.get(name)!;
  }

  private typeName(definition: Definition, side: Side): string {
    const name = this.names.get(definition)!;
    if (side === 'output') return name;
    return this.inputNames.get(definition) ?? `${this.use('InferInput')}<typeof ${name}>`;
  }

  private schema(type: Type): string {
    this.room.take(HEAP_COST.schema);
    if (type.kind === 'reference') {
      const name = this.names.get(type.target)!;
      const reference = this.declared.has(type.target) ? name : `t.lazy(() => ${name})`;
      return reference + type.modifiers.map(modifierCall).join('');
    }
    const declaration = declarationOf(type);
    const given = declaration.arguments.map((argument) => this.argument(argument));
    if (declaration.options) given.push(literal(declaration.options));
    return `t.${declaration.name}(${given.join(', ')})${declaration.modifiers.map(modifierCall).join('')}`;
  }

  private argument(argument: Argument): string {
    const object = (entries: string[]): string => this.room.block(entries, ',');
    switch (argument.kind) {
      case 'text':
        return stringLiteral(argument.text);
      case 'numbers':
        this.room.take(HEAP_COST.entry * argument.numbers.size);
        return object([...argument.numbers].map(([name, number]) => `${key(name)}: ${number}`));
      case 'type':
        return this.schema(argument.type);
      case 'cases':
        return object([...argument.cases].map(([id, type]) => `${key(id)}: ${this.schema(type)}`));
      case 'fields':
        return object(argument.fields.map((field) => this.field(field)));
    }
  }

  private field(field: Field): string {
    const declared = `${key(field.name)}: ${this.schema(field.type)}`;
    if (field.default === undefined) return field.optional ? `${declared}.optional()` : declared;
    const value = literal(field.default, this.use);
    this.room.take(HEAP_COST.character * value.length);
    return `${declared}.default(${value})`;
  }
}

/** `definitions` are in order, and have all that they refer to among them. */
export function toTypeScript(definitions: readonly Definition[], values: ReadonlyMap<string, unknown>): string {
  const printer = new Printer(definitions, values.keys());
  const constants = Array.from(values, ([name, value]) => printer.constant(name, value));
  const declarations = definitions.map((definition) => printer.declaration(definition));
  const imports = definitions.length > 0 ? printer.importStatement() : 'export {};';
  const sections = [
    `// Generated from ASN.1 by redder.\n${imports}`,
    printer.room.join(constants, '\n'),
    ...declarations,
  ];
  return printer.room.file(sections.filter(Boolean));
}
