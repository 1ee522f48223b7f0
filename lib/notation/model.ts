import type { Asn1Error, TagClass } from '../index.js';
import type { Token } from './parse/lexer.js';
import type { Source, Warning } from './parse/source.js';

// Types with every name, tag and limit resolved, in the shape of the `t.*` calls that declare them.
// Schemas, TypeScript and JSON are all made from this.

/** The JavaScript value of each `t.*` type that has no other inside it. */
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
  time: 'string',
  date: 'string',
  timeOfDay: 'string',
  dateTime: 'string',
  duration: 'string',
} as const;

export type LeafName = keyof typeof LEAF_VALUES;

/** The JavaScript value of each form that the option `as` can give a leaf. */
export const FORM_VALUES = {
  text: 'string',
  textOrBytes: 'textOrBytes',
  number: 'number',
  unsigned: 'Uint8Array',
  named: 'named',
  wholeSeconds: 'Date',
} as const;

export type LeafForm = keyof typeof FORM_VALUES;

/** A bound is a bigint, or else an infinite number. */
export type Interval = readonly [bigint | number, bigint | number];

export interface Tagging {
  readonly kind: 'explicit' | 'implicit';
  readonly number: number;
  readonly tagClass: TagClass;
}

export interface Limit {
  readonly kind: 'size' | 'range';
  readonly intervals: readonly Interval[];
}

export type Modifier = Tagging | Limit;

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly optional: boolean;
  /** A JavaScript value of the field's type. It is filled in once all types are resolved. */
  default: unknown;
  /** The assignments that COMPONENTS OF took it from, nearest first. */
  readonly includedFrom: readonly Token[] | undefined;
}

/** The fields of a `[[ … ]]`. */
export interface Group {
  readonly required: readonly string[];
  readonly optional: readonly string[];
}

export interface Leaf {
  readonly kind: 'leaf';
  readonly name: LeafName;
  /** The named numbers of an INTEGER. */
  readonly numbers?: ReadonlyMap<string, bigint>;
  readonly utf8?: boolean;
  readonly form?: LeafForm;
  /** Whether it is a string with a CONTAINING that is not followed. */
  readonly holdsEncoding?: boolean;
}

export interface Names {
  readonly kind: 'enumerated' | 'namedBits';
  readonly numbers: ReadonlyMap<string, number>;
  readonly extensible: boolean;
  readonly minBits?: number;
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
  /** The name of a field, or a path with dots into one. */
  readonly key: string;
  /** By OID or integer, with `alternative:` in front where a CHOICE needs that. */
  readonly cases: ReadonlyMap<string, Type>;
}

export type Base =
  | Leaf
  | Names
  | Struct
  | OpenType
  | { readonly kind: 'sequenceOf' | 'setOf'; readonly element: Type }
  | { readonly kind: 'containing'; readonly element: Type; readonly inBitString: boolean }
  /** `askedBy` is the key of the option `as`. */
  | { readonly kind: 'encoded'; readonly element: Type; readonly askedBy: string }
  | { readonly kind: 'reference'; readonly target: Definition };

export type Type = Base & {
  readonly modifiers: readonly Modifier[];
  /** For a type that is written out in place of a reference: the assignments that it came through, nearest first. */
  readonly copiedFrom?: readonly Token[];
};

export interface Definition {
  /** The ASN.1 name, with `Module.` in front if another module has one like it. */
  readonly name: string;
  /** The name where it is assigned. All the instances of a parameterized type share it. */
  readonly at: Token;
  /** False for an instance of a parameterized type, and for a type that an object spells out. */
  readonly isNamed: boolean;
  type: Type;
  /** The definitions that its type refers to. */
  uses: readonly Definition[];
  /** Whether it can contain itself. */
  recursive: boolean;
  /** What keeps it from being compiled, which may lie in a definition that it reaches. */
  fault: Asn1Error | undefined;
  warnings: Warning[] | undefined;
}

/** An assignment in one of the modules. */
export interface Assigned {
  readonly at: Token;
  readonly moduleName: string;
  /** Its name, with `Module.` in front if another module has one like it. */
  readonly name: string;
}

export interface Model {
  /** The files, in the reading that their modules came from. */
  readonly sources: readonly Source[];
  readonly assignments: readonly Assigned[];
  /** Each comes after those that it refers to, except within a cycle. */
  readonly definitions: readonly Definition[];
  /** The OID and INTEGER value assignments. */
  readonly values: ReadonlyMap<string, string | number | bigint>;
  /** The faults of the assignments that are no definitions: values, objects and what could not be read. */
  readonly faults: ReadonlyMap<string, Asn1Error>;
}

/** One array for all that is empty, since a module may have a great many types. */
export const NONE: readonly never[] = [];

export const isTagging = (modifier: Modifier): modifier is Tagging => 'number' in modifier;

export const isInteger = ({ name }: Leaf): boolean => name === 'integer' || name === 'bigint';

/** What kind of JavaScript value a leaf has. */
export function valueKindOf({ name, form }: Leaf): (typeof LEAF_VALUES)[LeafName] | (typeof FORM_VALUES)[LeafForm] {
  return form ? FORM_VALUES[form] : LEAF_VALUES[name];
}

export function childrenOf(type: Type): readonly Type[] {
  if ('fields' in type) return type.fields.map((field) => field.type);
  if ('element' in type) return [type.element];
  if ('cases' in type) return [...type.cases.values()];
  return NONE;
}

/** A copy of a type with other children. A reference has none. */
export function mapChildren(type: Type, change: (child: Type) => Type): Type {
  if ('fields' in type)
    return { ...type, fields: type.fields.map((field) => ({ ...field, type: change(field.type) })) };
  if ('element' in type) return { ...type, element: change(type.element) };
  if ('cases' in type) return { ...type, cases: new Map([...type.cases].map(([id, each]) => [id, change(each)])) };
  return type;
}

export function withModifiers(type: Type, more: readonly Modifier[]): Type {
  return more.length > 0 ? { ...type, modifiers: type.modifiers.concat(more) } : type;
}

/** What the references at the top of a type lead to, without the tags and limits on the way. */
export function bare(type: Type): Type {
  while (type.kind === 'reference') type = type.target.type;
  return type;
}

/** A bigint as a number where that loses nothing. */
export function narrow(bound: bigint | number): bigint | number {
  return Number.isSafeInteger(Number(bound)) ? Number(bound) : bound;
}
