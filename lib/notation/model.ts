import type { Asn1Error, TagClass } from '../index.js';
import type { Token } from './parse/lexer.js';

// Types with every name, tag and limit resolved, in the shape of the `t.*` calls that declare them.
// Schemas, TypeScript and JSON are all made from this.

/** The JavaScript value of each `t.*` type that takes no argument. */
export const LEAF_VALUES = {
  boolean: 'boolean',
  null: 'null',
  real: 'number',
  integer: 'number',
  bigint: 'bigint',
  oid: 'string',
  relativeOid: 'string',
  octetString: 'Uint8Array',
  any: 'Uint8Array',
  bitString: 'BitString',
  utf8String: 'string',
  printableString: 'string',
  ia5String: 'string',
  numericString: 'string',
  visibleString: 'string',
  teletexString: 'string',
  generalString: 'string',
  graphicString: 'string',
  videotexString: 'string',
  objectDescriptor: 'string',
  bmpString: 'string',
  universalString: 'string',
  utcTime: 'Date',
  generalizedTime: 'Date',
} as const;

export type LeafName = keyof typeof LEAF_VALUES;

/** A bound is a bigint, or else an infinite number. */
export type Interval = readonly [bigint | number, bigint | number];

export type Modifier =
  | { readonly kind: 'explicit' | 'implicit'; readonly number: number; readonly tagClass: TagClass }
  | { readonly kind: 'size' | 'range'; readonly intervals: readonly Interval[] };

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly optional: boolean;
  /** A JavaScript value of the field's type. It is filled in once all types are resolved. */
  default?: unknown;
}

/** The fields of a `[[ … ]]`. */
export interface Group {
  readonly required: readonly string[];
  readonly optional: readonly string[];
}

export interface Struct {
  readonly kind: 'sequence' | 'set' | 'choice';
  readonly fields: readonly Field[];
  readonly extensible: boolean;
  readonly additionsBefore?: string;
  readonly groups: readonly Group[];
}

export interface OpenType {
  readonly kind: 'definedBy';
  readonly key: string;
  /** By OID or integer. */
  readonly cases: ReadonlyMap<string, Type>;
}

export type Base =
  | {
      readonly kind: 'leaf';
      readonly name: LeafName;
      /** The named numbers of an INTEGER. */
      readonly numbers?: ReadonlyMap<string, bigint>;
      readonly utf8?: boolean;
    }
  | {
      readonly kind: 'enumerated' | 'namedBits';
      readonly numbers: ReadonlyMap<string, number>;
      readonly extensible: boolean;
    }
  | Struct
  | OpenType
  | { readonly kind: 'sequenceOf' | 'setOf' | 'containing'; readonly element: Type }
  | { readonly kind: 'reference'; readonly target: Definition };

export type Type = Base & { readonly modifiers: readonly Modifier[] };

export interface Definition {
  /** The ASN.1 name, with `Module.` in front if another module has one like it. */
  readonly name: string;
  readonly at: Token;
  /** False for an instance of a parameterized type, and for a type that an object spells out. */
  readonly isNamed: boolean;
  type: Type;
  /** The definitions that its type refers to. */
  readonly uses: Set<Definition>;
  /** Whether it can contain itself. */
  recursive: boolean;
  /** What keeps it from being compiled, which may lie in a definition that it reaches. */
  fault?: Asn1Error;
}

export interface Model {
  /** Each comes after those that it refers to, except within a cycle. */
  readonly definitions: readonly Definition[];
  /** The OID and INTEGER value assignments. */
  readonly values: ReadonlyMap<string, string | number | bigint>;
  /** The faults of the assignments that are no definitions: values, objects and what could not be read. */
  readonly faults: ReadonlyMap<string, Asn1Error>;
}

export function childrenOf(type: Type): readonly Type[] {
  if ('fields' in type) return type.fields.map((field) => field.type);
  return 'element' in type ? [type.element] : 'cases' in type ? [...type.cases.values()] : [];
}

/** A type without the references at its top. */
export function bare(type: Type): Type {
  while (type.kind === 'reference') type = type.target.type;
  return type;
}

/** The OID or integer that a value stands for, as the key of an open type. */
export function idOf(type: Type, value: unknown): string | undefined {
  const core = bare(type);
  if (core.kind === 'enumerated') return String(core.numbers.get(value as string) ?? value);
  if (core.kind !== 'choice')
    return typeof value === 'object' || value === undefined ? undefined : `${value as string}`;
  const chosen = core.fields.find(({ name }) => Object.hasOwn(Object(value) as object, name));
  return chosen && idOf(chosen.type, (value as Record<string, unknown>)[chosen.name]);
}

/** The ids of the key fields around a value, by name. */
export type Keys = (name: string) => string | undefined;

/** Converts the members of a SEQUENCE or a SET in their own order, but a key when an open type asks for it. */
export function convertMembers<Member>(
  { fields }: Struct,
  members: ReadonlyMap<string, Member>,
  outer: Keys,
  convert: (name: string, member: Member, keys: Keys) => unknown,
): Record<string, unknown> {
  const keys: Keys = (name) => {
    const field = fields.find((each) => each.name === name);
    if (!field) return outer(name);
    return idOf(field.type, members.has(name) ? convert(name, members.get(name)!, outer) : field.default);
  };
  return Object.fromEntries([...members].map(([name, member]) => [name, convert(name, member, keys)]));
}

/** Gives each definition that reaches a faulty one the same fault. */
export function spreadFaults(definitions: readonly Definition[]): void {
  const users = new Map(definitions.map((definition): [Definition, Definition[]] => [definition, []]));
  for (const definition of definitions) for (const used of definition.uses) users.get(used)?.push(definition);
  const faulty = new Set(definitions.filter(({ fault }) => fault));
  for (const definition of faulty) {
    for (const user of users.get(definition)!)
      faulty.add(Object.assign(user, { fault: user.fault ?? definition.fault }));
  }
}

/** A bigint as a number where that loses nothing. */
export function narrow(bound: bigint | number): bigint | number {
  return Number.isSafeInteger(Number(bound)) ? Number(bound) : bound;
}
