import type { TagClass } from '../index.js';
import type { Token } from './lexer.js';
import type { LeafName } from './model.js';

// A module as it is written. `at` is where each part starts.

/** A name, perhaps of another module: `Module.name`. */
export interface Reference {
  readonly at: Token;
  readonly module?: string;
}

/** What a value means depends on its type, so it is kept close to its tokens. */
export type ValueSyntax =
  | ({ readonly kind: 'token' } & Reference)
  /** `name(value)` in an OID, or `name: value` of a CHOICE. */
  | { readonly kind: 'named'; readonly at: Token; readonly value: ValueSyntax }
  /** Between braces: groups with commas between them, each of values side by side. */
  | { readonly kind: 'braces'; readonly at: Token; readonly groups: readonly (readonly ValueSyntax[])[] };

export type ConstraintSyntax =
  | { readonly kind: 'union' | 'intersection'; readonly parts: readonly ConstraintSyntax[] }
  | { readonly kind: 'size'; readonly inner: ConstraintSyntax }
  | {
      readonly kind: 'range';
      readonly min: ValueSyntax;
      readonly max: ValueSyntax;
      readonly open: readonly [boolean, boolean];
    }
  | { readonly kind: 'unenforced' };

export interface NamedNumber {
  readonly at: Token;
  readonly value?: ValueSyntax;
  /** Whether it follows an extension marker. */
  readonly addition: boolean;
}

export interface ComponentSyntax {
  readonly at: Token;
  /** Undefined for COMPONENTS OF. */
  readonly name?: string;
  readonly type: TypeSyntax;
  readonly optional: boolean;
  readonly default?: ValueSyntax;
  /** Whether it is an extension addition. */
  readonly addition: boolean;
}

export interface StructSyntax {
  readonly kind: 'sequence' | 'set' | 'choice';
  readonly components: readonly ComponentSyntax[];
  readonly extensible: boolean;
}

export type TypeSyntax = { readonly at: Token } & (
  | { readonly kind: 'leaf'; readonly name: LeafName }
  | { readonly kind: 'integer' | 'enumerated' | 'namedBits'; readonly names: readonly NamedNumber[] }
  | StructSyntax
  | { readonly kind: 'sequenceOf' | 'setOf'; readonly inner: TypeSyntax }
  | ({ readonly kind: 'reference' } & Reference)
  | { readonly kind: 'constrained'; readonly inner: TypeSyntax; readonly constraint: ConstraintSyntax }
  | {
      readonly kind: 'tagged';
      readonly inner: TypeSyntax;
      readonly tagClass: TagClass | 'universal';
      readonly number: ValueSyntax;
      readonly mode?: 'explicit' | 'implicit';
    }
);

/** A type assignment or, if it has a `value`, a value assignment. */
export interface Assignment {
  readonly at: Token;
  readonly type: TypeSyntax;
  readonly value?: ValueSyntax;
}

export interface ModuleSyntax {
  readonly at: Token;
  readonly name: string;
  /** Whether it is in the Linux kernel's dialect. */
  readonly headerless: boolean;
  readonly tagging: 'explicit' | 'implicit' | 'automatic';
  readonly extensibilityImplied: boolean;
  /** For each imported name, the token that names its module. */
  readonly imports: Map<string, Token>;
  readonly assignments: Map<string, Assignment>;
}
