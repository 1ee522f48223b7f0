import {
  bare,
  type Definition,
  type Field,
  type Leaf,
  type OpenType,
  type Struct,
  type Type,
  valueKindOf,
} from '../model.js';
import { HEAP_COST } from '../parse/faults.js';
import { key, stringLiteral, type Use } from './literals.js';
import type { TextRoom } from './room.js';

/** What a schema decodes to, or what it encodes. */
export type Side = 'output' | 'input';

/** The key that has one value in the type being written. Undefined stands for those that are not listed. */
interface Chosen {
  readonly key: string;
  readonly id: string | undefined;
}

/** A key field whose value TypeScript can narrow on. */
interface Discriminant {
  readonly field: Field;
  readonly value: 'string' | 'number' | 'bigint';
}

/** The open type that a field is, or is a list or a container of. */
function openTypeIn(type: Type): OpenType | undefined {
  if (type.kind === 'definedBy') return type;
  return 'element' in type && type.kind !== 'encoded' ? openTypeIn(type.element) : undefined;
}

function discriminantOf({ fields }: Struct): Discriminant | undefined {
  const keyName = fields.map(({ type }) => openTypeIn(type)?.key).find((name) => name !== undefined);
  const field = fields.find(({ name, optional }) => name === keyName && !optional);
  const type = field && bare(field.type);
  if (!field || type?.kind !== 'leaf') return undefined;
  if (type.name === 'oid') return { field, value: 'string' };
  const value = valueKindOf(type);
  return value === 'number' || value === 'bigint' ? { field, value } : undefined;
}

/** A type as the operand of `[]`. */
function grouped(type: string): string {
  const isName = /^[\w.]+$/.test(type);
  const isOneObject = /^\{[^]*\}$/.test(type) && !/^\} [|&]/m.test(type);
  return isName || isOneObject ? type : `(${type})`;
}

const union = (types: readonly string[]): string => [...new Set(types)].join(' | ') || 'never';
const listOf = (item: string, side: Side): string => (side === 'input' ? `readonly ${item}[]` : `${item}[]`);

function namesOf(numbers: ReadonlyMap<string, unknown>, extensible: boolean): string {
  const names = [...numbers.keys()].map(stringLiteral);
  return union(extensible ? [...names, 'number'] : names);
}

/** Writes out the TypeScript types of values, for where they cannot be inferred or would be too long to declare. */
export class ValueTypes {
  constructor(
    private readonly use: Use,
    private readonly room: TextRoom,
    private readonly nameOf: (definition: Definition, side: Side) => string,
  ) {}

  of(type: Type, side: Side, chosen?: Chosen): string {
    this.room.take(HEAP_COST.entry * ('numbers' in type ? (type.numbers?.size ?? 1) : 1));
    switch (type.kind) {
      case 'leaf':
        return this.leaf(type, side);
      case 'enumerated':
        return namesOf(type.numbers, type.extensible);
      case 'namedBits':
        return listOf(`(${namesOf(type.numbers, type.extensible)})`, side);
      case 'sequenceOf':
      case 'setOf':
        return listOf(grouped(this.member(type.element, side, chosen)), side);
      case 'containing':
        return this.of(type.element, side, chosen);
      case 'encoded':
        return this.bytes(side);
      case 'definedBy':
        return this.openType(type, side, chosen);
      case 'reference':
        return this.nameOf(type.target, side);
      case 'choice':
        return this.choice(type, side);
      default:
        return this.struct(type, side);
    }
  }

  private leaf(type: Leaf, side: Side): string {
    const value = valueKindOf(type);
    switch (value) {
      case 'BitString':
        return side === 'input' ? `${this.use(value)}<${this.use('Bytes')}>` : this.use(value);
      case 'Uint8Array':
        return this.bytes(side);
      case 'bigint':
        return side === 'input' ? 'bigint | number' : value;
      case 'textOrBytes':
        return `string | ${this.bytes(side)}`;
      case 'named':
        return namesOf(type.numbers!, true);
      default:
        return value;
    }
  }

  private bytes(side: Side): string {
    return side === 'input' ? this.use('Bytes') : 'Uint8Array';
  }

  private openType({ key: keyName, cases }: OpenType, side: Side, chosen?: Chosen): string {
    if (chosen?.key !== keyName) {
      const listed = [...cases.values()].map((each) => this.of(each, side));
      return union([...listed, this.bytes(side)]);
    }
    const picked = chosen.id === undefined ? undefined : cases.get(chosen.id);
    return picked ? this.of(picked, side) : this.bytes(side);
  }

  /** A field or an item, which may be pre-encoded. */
  private member(type: Type, side: Side, chosen?: Chosen): string {
    const own = this.of(type, side, chosen);
    return side === 'input' ? `${own} | ${this.use('Encoded')}<${this.of(type, 'output', chosen)}>` : own;
  }

  private field(field: Field, side: Side, chosen?: Chosen): string {
    const name = key(field.name);
    const type = this.member(field.type, side, chosen);
    if (field.optional && side === 'input') return `${name}?: ${type} | undefined`;
    return field.optional && field.default === undefined ? `${name}?: ${type}` : `${name}: ${type}`;
  }

  private choice({ fields, extensible }: Struct, side: Side): string {
    const alternatives = fields.map((field) => this.field(field, side));
    if (extensible) alternatives.push(`'...': ${this.bytes(side)}`);
    return `${this.use('OneOf')}<${this.room.block(alternatives, ';')}>`;
  }

  private members(fields: readonly Field[], extensible: boolean, side: Side): string {
    const members = fields.map((field) => this.field(field, side));
    if (extensible) {
      const additions = listOf(this.bytes(side), side);
      members.push(side === 'input' ? `'...'?: ${additions} | undefined` : `'...'?: ${additions}`);
    }
    return this.room.block(members, ';');
  }

  /** The type of a key that has the value `id`, or one that is not listed. */
  private keyType({ field, value }: Discriminant, id: string | undefined, side: Side): string {
    if (id === undefined) {
      if (side === 'input') return this.member(field.type, side);
      if (value === 'bigint') return value;
      return `${this.use('Unlisted')}.${value === 'string' ? 'oid' : 'integer'}`;
    }
    const own = { string: stringLiteral(id), number: id, bigint: `${id}n` }[value];
    if (side === 'output') return own;
    const accepted = value === 'bigint' ? `${own} | ${id}` : own;
    return `${accepted} | ${this.use('Encoded')}<${value}>`;
  }

  /** With open types that one OID or integer picks, it is a union that narrows on that field. */
  private struct(struct: Struct, side: Side): string {
    const { fields, extensible } = struct;
    const discriminant = discriminantOf(struct);
    if (!discriminant) return this.members(fields, extensible, side);

    const keyName = discriminant.field.name;
    const open = fields.filter(({ type }) => openTypeIn(type)?.key === keyName);
    const ids = new Set(open.flatMap(({ type }) => [...openTypeIn(type)!.cases.keys()]));
    const variants = [...ids, undefined].map((id) => {
      const picked = open.map((field) => this.field(field, side, { key: keyName, id }));
      const members = [`${key(keyName)}: ${this.keyType(discriminant, id, side)}`, ...picked];
      return `  | { ${members.join('; ')} }\n`;
    });
    const byKey = `(\n${this.room.join(variants, '')})`;
    const rest = fields.filter((field) => field !== discriminant.field && !open.includes(field));
    return rest.length > 0 || extensible ? `${this.members(rest, extensible, side)} & ${byKey}` : byKey;
  }
}
