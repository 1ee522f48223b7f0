import { isBytes } from '../core/bytes.js';
import { escapeControls } from '../support/errors.js';
import { identifierMaker } from './identifiers.js';
import { type Definition, type Field, LEAF_VALUES, type Model, type Modifier, narrow, type Type } from './model.js';

function stringLiteral(text: string): string {
  return /^[\w .-]*$/.test(text) ? `'${text}'` : escapeControls(JSON.stringify(text));
}

/** ASN.1 names start with a letter, so none is `__proto__`. */
function key(name: string): string {
  return name.includes('-') ? stringLiteral(name) : name;
}

function literal(value: unknown): string {
  if (typeof value === 'string') return stringLiteral(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (isBytes(value)) return `Uint8Array.of(${value.join(', ')})`;
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
  const entries = Object.entries(value).map(([name, item]) => `${key(name)}: ${literal(item)}`);
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}';
}

/** Braces around entries, one to a line. */
function block(entries: readonly string[], terminator: string): string {
  return entries.length > 0
    ? `{\n${entries.map((entry) => `${entry.replace(/^/gm, '  ')}${terminator}\n`).join('')}}`
    : '{}';
}

function modifierCall(modifier: Modifier): string {
  if ('number' in modifier) {
    return `.${modifier.kind}(${modifier.number}${modifier.tagClass === 'context' ? '' : `, '${modifier.tagClass}'`})`;
  }
  const pairs = modifier.intervals.map((interval) => interval.map((bound) => literal(narrow(bound))));
  if (pairs.length > 1) return `.${modifier.kind}(${pairs.map((pair) => `[${pair.join(', ')}]`).join(', ')})`;
  const [[min, max]] = pairs;
  return `.${modifier.kind}(${modifier.kind === 'size' && min === max ? min : `${min}, ${max}`})`;
}

/** Writes one file, and notes which of the library's types it needs. */
class Printer {
  readonly imports = new Set<string>();
  private readonly declared = new Set<Definition>();

  constructor(private readonly identifiers: ReadonlyMap<Definition, string>) {}

  /** TypeScript cannot infer a recursive type, so that is written out. */
  declaration(definition: Definition): string {
    const name = this.identifiers.get(definition)!;
    const schema = this.schema(definition.type);
    this.declared.add(definition);
    return definition.recursive
      ? `export type ${name} = ${this.valueType(definition.type)};\nexport const ${name}: ${this.use('Schema')}<${name}> = ${schema};`
      : `export const ${name} = ${schema};\nexport type ${name} = ${this.use('Infer')}<typeof ${name}>;`;
  }

  private use(name: string): string {
    this.imports.add(name);
    return name;
  }

  private schema(type: Type): string {
    return this.base(type) + type.modifiers.map(modifierCall).join('');
  }

  private field({ name, type, optional, default: standard }: Field): string {
    const presence = standard !== undefined ? `.default(${literal(standard)})` : optional ? '.optional()' : '';
    return `${key(name)}: ${this.schema(type)}${presence}`;
  }

  private base(type: Type): string {
    switch (type.kind) {
      case 'leaf':
        return `t.${type.name}()`;
      case 'enumerated':
      case 'namedBits':
        return `t.${type.kind}(${block(
          [...type.numbers].map(([name, number]) => `${key(name)}: ${number}`),
          ',',
        )})`;
      case 'sequenceOf':
      case 'setOf':
        return `t.${type.kind}(${this.schema(type.element)})`;
      case 'reference': {
        const name = this.identifiers.get(type.target)!;
        return this.declared.has(type.target) ? name : `t.lazy(() => ${name})`;
      }
      default:
        return `t.${type.kind}(${block(
          type.fields.map((field) => this.field(field)),
          ',',
        )}${type.extensible ? ', { extensible: true }' : ''})`;
    }
  }

  private valueType(type: Type): string {
    switch (type.kind) {
      case 'leaf':
        return type.name === 'bitString' ? this.use('BitString') : LEAF_VALUES[type.name];
      case 'enumerated':
      case 'namedBits': {
        const names = [...type.numbers.keys()].map(stringLiteral).join(' | ') || 'never';
        return type.kind === 'enumerated' ? names : `(${names})[]`;
      }
      case 'sequenceOf':
      case 'setOf':
        return type.element.kind === 'enumerated'
          ? `(${this.valueType(type.element)})[]`
          : `${this.valueType(type.element)}[]`;
      case 'reference':
        return this.identifiers.get(type.target)!;
      default: {
        const member = (field: Field): string =>
          `${key(field.name)}${field.optional && field.default === undefined ? '?' : ''}: ${this.valueType(field.type)}`;
        const members = block(type.fields.map(member), ';');
        return type.kind === 'choice' ? `${this.use('OneOf')}<${members}>` : members;
      }
    }
  }
}

export function toTypeScript({ definitions, values }: Model): string {
  const identifierFor = identifierMaker();
  const printer = new Printer(new Map(definitions.map((definition) => [definition, identifierFor(definition.name)])));
  const constants = [...values].map(([name, value]) => `export const ${identifierFor(name)} = ${literal(value)};`);
  const declarations = definitions.map((definition) => printer.declaration(definition));
  const imports = ['t', ...[...printer.imports].sort().map((name) => `type ${name}`)].join(', ');
  const head = `// Generated from ASN.1 by redder.\n${definitions.length > 0 ? `import { ${imports} } from 'redder';` : 'export {};'}`;
  return `${[head, constants.join('\n'), ...declarations].filter(Boolean).join('\n\n')}\n`;
}
