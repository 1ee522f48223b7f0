import type { TagClass } from '../index.js';
import type { Token } from './lexer.js';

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
  /** A JavaScript value of the field's type. */
  readonly default?: unknown;
}

export interface Struct {
  readonly kind: 'sequence' | 'set' | 'choice';
  readonly fields: readonly Field[];
  readonly extensible: boolean;
}

export type Base =
  | { readonly kind: 'leaf'; readonly name: LeafName }
  | { readonly kind: 'enumerated' | 'namedBits'; readonly numbers: ReadonlyMap<string, number> }
  | Struct
  | { readonly kind: 'sequenceOf' | 'setOf'; readonly element: Type }
  | { readonly kind: 'reference'; readonly target: Definition };

export type Type = Base & { readonly modifiers: readonly Modifier[] };

export interface Definition {
  /** The ASN.1 name, with `Module.` in front if another module has one like it. */
  readonly name: string;
  readonly at: Token;
  type: Type;
  /** Whether it can contain itself. */
  recursive: boolean;
}

export interface Model {
  /** Each comes after those that it refers to, except within a cycle. */
  readonly definitions: readonly Definition[];
  /** The OID and INTEGER value assignments. */
  readonly values: ReadonlyMap<string, string | number | bigint>;
}

/** A bigint as a number where that loses nothing. */
export function narrow(bound: bigint | number): bigint | number {
  return Number.isSafeInteger(Number(bound)) ? Number(bound) : bound;
}
