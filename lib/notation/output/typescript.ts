import { childrenOf, type Definition, type Field, type Modifier, narrow, type Type } from '../model.js';
import { identifierMaker, RESERVED_IMPORTS } from './identifiers.js';
import { block, key, literal, stringLiteral, type Use } from './literals.js';
import { optionsOf } from './schemas.js';
import { type Side, ValueTypes } from './value-types.js';

/** A declaration file spells an inferred type out in full, so one with more parts than this is written down. */
const MAX_INFERRED_PARTS = 16;

function modifierCall(modifier: Modifier): string {
  if ('number' in modifier) {
    return `.${modifier.kind}(${modifier.number}${modifier.tagClass === 'context' ? '' : `, '${modifier.tagClass}'`})`;
  }
  const pairs = modifier.intervals.map((interval) => interval.map((bound) => literal(narrow(bound))));
  if (pairs.length > 1) return `.${modifier.kind}(${pairs.map((pair) => `[${pair.join(', ')}]`).join(', ')})`;
  const [[min, max]] = pairs;
  return `.${modifier.kind}(${modifier.kind === 'size' && min === max ? min : `${min}, ${max}`})`;
}

const hasOpenType = (type: Type): boolean => type.kind === 'definedBy' || childrenOf(type).some(hasOpenType);

/** Writes one file, and notes which of the library's names it needs. */
class Printer {
  /** Each name of the library, and what it is called here: a module's own names come first. */
  readonly imports = new Map<string, string>();
  private readonly identifierFor = identifierMaker();
  private readonly use: Use = (name) => {
    if (!this.imports.has(name))
      this.imports.set(name, RESERVED_IMPORTS.includes(name) ? name : this.identifierFor(name));
    return this.imports.get(name)!;
  };
  private readonly names = new Map<Definition, string>();
  /** The names of the input types, for the definitions whose types are written down. */
  private readonly inputNames = new Map<Definition, string>();
  private readonly declared = new Set<Definition>();
  private readonly types = new ValueTypes(this.use, (definition, side) => this.typeName(definition, side));

  /** The modules' own names are given out first, so that a helper never takes one. */
  constructor(
    definitions: readonly Definition[],
    values: Iterable<string>,
    readonly valueNames = new Map<string, string>(),
  ) {
    const { identifierFor } = this;
    for (const each of definitions) if (each.isNamed) this.names.set(each, identifierFor(each.name));
    for (const name of values) valueNames.set(name, identifierFor(name));
    for (const each of definitions) if (!each.isNamed) this.names.set(each, identifierFor(each.name));

    const parts = new Map<Definition, number>();
    const count = (type: Type): number =>
      type.kind === 'reference'
        ? (parts.get(type.target) ?? 1)
        : childrenOf(type).reduce((sum, child) => sum + count(child), 1);
    for (const each of definitions) {
      const isWritten = each.recursive || hasOpenType(each.type) || count(each.type) > MAX_INFERRED_PARTS;
      if (isWritten) this.inputNames.set(each, identifierFor(`${this.names.get(each)!}Input`));
      else parts.set(each, count(each.type));
    }
  }

  declaration(definition: Definition): string {
    const { type } = definition;
    const [name, input] = [this.names.get(definition)!, this.inputNames.get(definition)];
    const schema = this.schema(type);
    this.declared.add(definition);
    if (!input) return `export const ${name} = ${schema};\nexport type ${name} = ${this.use('Infer')}<typeof ${name}>;`;
    const annotation = `${this.use('Schema')}<${name}, ${input}>`;
    return [
      `export type ${name} = ${this.types.of(type, 'output')};`,
      `export type ${input} = ${this.types.of(type, 'input')};`,
      // Comparing the unions of an open type with the inferred ones would take TypeScript very long.
      hasOpenType(type)
        ? `export const ${name}: ${annotation} = ${schema} as ${this.use('AnySchema')} as ${annotation};`
        : `export const ${name}: ${annotation} = ${schema};`,
    ].join('\n');
  }

  private typeName(definition: Definition, side: Side): string {
    const name = this.names.get(definition)!;
    return side === 'output' ? name : (this.inputNames.get(definition) ?? `${this.use('InferInput')}<typeof ${name}>`);
  }

  private schema(type: Type): string {
    return this.base(type) + type.modifiers.map(modifierCall).join('');
  }

  private field({ name, type, optional, default: standard }: Field): string {
    const presence =
      standard !== undefined ? `.default(${literal(standard, this.use)})` : optional ? '.optional()' : '';
    return `${key(name)}: ${this.schema(type)}${presence}`;
  }

  private base(type: Type): string {
    const options = optionsOf(type);
    const call = (name: string, ...args: string[]): string =>
      `t.${name}(${[...args, ...(options ? [literal(options)] : [])].join(', ')})`;
    switch (type.kind) {
      case 'leaf':
        return call(type.name);
      case 'enumerated':
      case 'namedBits':
        return call(
          type.kind,
          block(
            [...type.numbers].map(([name, number]) => `${key(name)}: ${number}`),
            ',',
          ),
        );
      case 'sequenceOf':
      case 'setOf':
      case 'containing':
        return call(type.kind, this.schema(type.element));
      case 'definedBy':
        return call(
          type.kind,
          stringLiteral(type.key),
          block(
            [...type.cases].map(([id, each]) => `${key(id)}: ${this.schema(each)}`),
            ',',
          ),
        );
      case 'reference': {
        const name = this.names.get(type.target)!;
        return this.declared.has(type.target) ? name : `t.lazy(() => ${name})`;
      }
      default:
        return call(
          type.kind,
          block(
            type.fields.map((field) => this.field(field)),
            ',',
          ),
        );
    }
  }
}

/** `definitions` are in order, and have all that they refer to among them. */
export function toTypeScript(definitions: readonly Definition[], values: ReadonlyMap<string, unknown>): string {
  const printer = new Printer(definitions, values.keys());
  const constants = [...values].map(
    ([name, value]) => `export const ${printer.valueNames.get(name)!} = ${literal(value)};`,
  );
  const declarations = definitions.map((definition) => printer.declaration(definition));
  const specifiers = [...printer.imports]
    .sort()
    .map(([name, alias]) => `${name === 'ExactTime' ? '' : 'type '}${name}${alias === name ? '' : ` as ${alias}`}`);
  const imports = ['t', ...specifiers].join(', ');
  const head = `// Generated from ASN.1 by redder.\n${definitions.length > 0 ? `import { ${imports} } from 'redder';` : 'export {};'}`;
  return `${[head, constants.join('\n'), ...declarations].filter(Boolean).join('\n\n')}\n`;
}
