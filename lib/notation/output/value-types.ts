import { bare, type Definition, type Field, LEAF_VALUES, type OpenType, type Struct, type Type } from '../model.js';
import { block, key, stringLiteral, type Use } from './literals.js';

/** What a schema decodes to, or what it encodes. */
export type Side = 'output' | 'input';

/** The key that has one value in the type being written. Undefined stands for those that are not listed. */
interface Chosen {
  readonly key: string;
  readonly id: string | undefined;
}

/** The open type that a field is, or is a list or a container of. */
function openTypeIn(type: Type): OpenType | undefined {
  return type.kind === 'definedBy' ? type : 'element' in type ? openTypeIn(type.element) : undefined;
}

const grouped = (type: string): string =>
  /^[\w.]+$|^\{[^]*\}$/.test(type) && !/^\} [|&]/m.test(type) ? type : `(${type})`;
const union = (types: readonly string[]): string => [...new Set(types)].join(' | ') || 'never';

/** Writes out the TypeScript types of values, for where they cannot be inferred or would be too long to declare. */
export class ValueTypes {
  constructor(
    private readonly use: Use,
    private readonly nameOf: (definition: Definition, side: Side) => string,
  ) {}

  of(type: Type, side: Side, chosen?: Chosen): string {
    const isInput = side === 'input';
    switch (type.kind) {
      case 'leaf': {
        const value = LEAF_VALUES[type.name];
        if (value === 'BitString') return this.use(value) + (isInput ? `<${this.use('Bytes')}>` : '');
        return value === 'Uint8Array' ? this.bytes(side) : value === 'bigint' && isInput ? 'bigint | number' : value;
      }
      case 'enumerated':
      case 'namedBits': {
        const names = union([...[...type.numbers.keys()].map(stringLiteral), ...(type.extensible ? ['number'] : [])]);
        return type.kind === 'enumerated' ? names : `${isInput ? 'readonly ' : ''}(${names})[]`;
      }
      case 'sequenceOf':
      case 'setOf':
        return `${isInput ? 'readonly ' : ''}${grouped(this.member(type.element, side, chosen))}[]`;
      case 'containing':
        return this.of(type.element, side, chosen);
      case 'definedBy': {
        if (chosen?.key !== type.key)
          return union([...[...type.cases.values()].map((each) => this.of(each, side)), this.bytes(side)]);
        const picked = chosen.id === undefined ? undefined : type.cases.get(chosen.id);
        return picked ? this.of(picked, side) : this.bytes(side);
      }
      case 'reference':
        return this.nameOf(type.target, side);
      case 'choice': {
        const unknown = type.extensible ? [`'...': ${this.bytes(side)}`] : [];
        return `${this.use('OneOf')}<${block([...type.fields.map((field) => this.field(field, side)), ...unknown], ';')}>`;
      }
      default:
        return this.struct(type, side);
    }
  }

  private bytes(side: Side): string {
    return side === 'input' ? this.use('Bytes') : 'Uint8Array';
  }

  /** A field or an item, which may be pre-encoded. */
  private member(type: Type, side: Side, chosen?: Chosen): string {
    const own = this.of(type, side, chosen);
    return side === 'input' ? `${own} | ${this.use('Encoded')}<${this.of(type, 'output', chosen)}>` : own;
  }

  private field({ name, type, optional, default: standard }: Field, side: Side, chosen?: Chosen): string {
    const mayLack = optional && (side === 'input' || standard === undefined);
    return `${key(name)}${mayLack ? '?' : ''}: ${this.member(type, side, chosen)}${mayLack && side === 'input' ? ' | undefined' : ''}`;
  }

  /** With open types that one OID or integer picks, it is a union that narrows on that field. */
  private struct({ fields, extensible }: Struct, side: Side): string {
    const additions = extensible
      ? [`'...'?: ${side === 'input' ? `readonly ${this.bytes(side)}[] | undefined` : 'Uint8Array[]'}`]
      : [];
    const members = (some: readonly Field[]): string =>
      block([...some.map((field) => this.field(field, side)), ...additions], ';');
    const keyName = fields.map(({ type }) => openTypeIn(type)?.key).find((name) => name !== undefined);
    const keyField = fields.find(({ name, optional }) => name === keyName && !optional);
    const keyType = keyField && bare(keyField.type);
    if (!keyField || keyType?.kind !== 'leaf' || !['oid', 'integer', 'bigint'].includes(keyType.name))
      return members(fields);

    const open = fields.filter(({ type }) => openTypeIn(type)?.key === keyName);
    const ids = [...new Set(open.flatMap(({ type }) => [...openTypeIn(type)!.cases.keys()]))];
    const idType = (id: string | undefined): string => {
      if (id === undefined && side === 'input') return this.member(keyField.type, side);
      if (id === undefined) return keyType.name === 'bigint' ? 'bigint' : `${this.use('Unlisted')}.${keyType.name}`;
      const own = keyType.name === 'oid' ? stringLiteral(id) : keyType.name === 'integer' ? id : `${id}n`;
      return side === 'input'
        ? `${own}${keyType.name === 'bigint' ? ` | ${id}` : ''} | ${this.use('Encoded')}<${LEAF_VALUES[keyType.name]}>`
        : own;
    };
    const variants = [...ids, undefined].map((id) => {
      const own = open.map((field) => this.field(field, side, { key: keyField.name, id }));
      return `  | { ${[`${key(keyField.name)}: ${idType(id)}`, ...own].join('; ')} }\n`;
    });
    const rest = fields.filter((field) => field !== keyField && !open.includes(field));
    return `${rest.length + additions.length > 0 ? `${members(rest)} & ` : ''}(\n${variants.join('')})`;
  }
}
