import type { Asn1Error, TagClass } from '../../index.js';
import type { LeafName } from '../model.js';
import type { Token } from './lexer.js';

// A module as it is written. `at` is where each part starts.

/** Text that is parsed later. What is between braces may be a value, an object or a set, and only its governor tells. */
export interface Fragment {
  readonly at: Token;
  readonly end: number;
}

/** `Module.name{actuals}.&field.&field`, of which all but the name may be absent. */
export interface Reference {
  readonly at: Token;
  readonly module?: string;
  /** Undefined stands for one that is not known. */
  readonly actuals?: readonly (Fragment | undefined)[];
  readonly fields?: readonly Token[];
}

/** A value, an object or a set of either. What it means depends on its type, so it is kept close to its tokens. */
export type ValueSyntax =
  | ({ readonly kind: 'token' } & Reference)
  /** `name(value)` in an OID, or `name: value` of a CHOICE. */
  | { readonly kind: 'named'; readonly at: Token; readonly value: ValueSyntax }
  /** `Type: value`, of an open type. */
  | { readonly kind: 'typed'; readonly at: Token; readonly type: TypeSyntax; readonly value: ValueSyntax }
  | ({ readonly kind: 'braces' } & Fragment);

/** `@.a.b`: `levels` counts the dots in front (X.682 10.7). */
export interface AtNotation {
  readonly levels: number;
  readonly names: readonly string[];
}

/** A range of values, or a single one, whose `min` and `max` are then the same. */
export interface RangeSyntax {
  readonly kind: 'range';
  readonly min: ValueSyntax;
  readonly max: ValueSyntax;
  readonly excludesMin: boolean;
  readonly excludesMax: boolean;
}

/** `({Set}{@key})` on a field of a class (X.682 10). On any other type the braces are a single value. */
export interface TableSyntax {
  readonly kind: 'table';
  readonly set: ValueSyntax & Fragment;
  readonly keys: readonly AtNotation[];
}

export type ConstraintSyntax =
  | { readonly kind: 'union' | 'intersection'; readonly parts: readonly ConstraintSyntax[] }
  | { readonly kind: 'size'; readonly at: Token; readonly inner: ConstraintSyntax }
  | RangeSyntax
  | TableSyntax
  | { readonly kind: 'containing'; readonly at: Token; readonly type: Fragment }
  /** `inner EXCEPT …`, with `at` at that word. */
  | { readonly kind: 'except'; readonly at: Token; readonly inner: ConstraintSyntax }
  /** With an extension marker, which says that other values may come. */
  | { readonly kind: 'extensible'; readonly root?: ConstraintSyntax }
  /** FROM, WITH COMPONENTS, PATTERN, a contained type and the like. */
  | ({ readonly kind: 'other' } & Fragment);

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
  /** Before the extension marker, after it, or after a second one. */
  readonly part: 'root' | 'addition' | 'rest';
  /** The `[[` that it is in. */
  readonly group?: Token;
}

export interface StructSyntax {
  readonly kind: 'sequence' | 'set' | 'choice';
  readonly components: readonly ComponentSyntax[];
  readonly extensible: boolean;
}

/** What an object has in a field, or an actual parameter. */
export type Setting = { readonly type: TypeSyntax } | { readonly value: ValueSyntax };

/** X.681 9 */
export interface FieldSpec {
  readonly at: Token;
  /** A type or a class. A type field has none, and nor has a field whose type another field gives. */
  readonly governor?: TypeSyntax;
  readonly holdsType: boolean;
  readonly unique: boolean;
  readonly default?: Setting;
}

/** WITH SYNTAX: a word, a field, or an optional group. */
export type TemplateItem = string | { readonly field: Token } | readonly TemplateItem[];

export interface ClassSyntax {
  readonly kind: 'class';
  readonly fields: ReadonlyMap<string, FieldSpec>;
  readonly template?: readonly TemplateItem[];
}

/** A type or a class: a name alone does not tell which. */
export type TypeSyntax = { readonly at: Token } & (
  | { readonly kind: 'leaf'; readonly name: LeafName }
  | {
      readonly kind: 'integer' | 'enumerated' | 'namedBits';
      readonly names: readonly NamedNumber[];
      readonly extensible: boolean;
    }
  | StructSyntax
  | ClassSyntax
  | { readonly kind: 'sequenceOf' | 'setOf'; readonly inner: TypeSyntax }
  | ({ readonly kind: 'reference' } & Reference)
  /** `name < Type`, with `at` at the name. */
  | { readonly kind: 'selection'; readonly inner: TypeSyntax }
  | { readonly kind: 'constrained'; readonly inner: TypeSyntax; readonly constraint: ConstraintSyntax }
  | {
      readonly kind: 'tagged';
      readonly inner: TypeSyntax;
      readonly tagClass: TagClass;
      readonly number: ValueSyntax;
      readonly mode?: 'explicit' | 'implicit';
    }
);

/** The members of `TypeSyntax` that have one kind. */
export type SyntaxOf<Kind extends TypeSyntax['kind']> = TypeSyntax & { readonly kind: Kind };

export interface Parameter {
  readonly at: Token;
  readonly governor?: TypeSyntax;
}

/** With no `value`, `type` is what is assigned. Else it governs a value or an object or, under a capital, a set. */
export interface Assignment {
  readonly at: Token;
  readonly parameters?: readonly Parameter[];
  readonly type: TypeSyntax;
  readonly value?: ValueSyntax;
  /** Where the text after it starts. */
  readonly end: number;
}

/** An assignment that cannot be read. It is an error wherever it is needed. */
export interface Faulty {
  readonly at: Token;
  readonly fault: Asn1Error;
}

/** A module, by its name and its OID. */
export interface Import {
  readonly name: string;
  readonly id?: string;
}

export interface ModuleSyntax extends Import {
  readonly at: Token;
  /** Whether it is in the Linux kernel's dialect. */
  readonly headerless: boolean;
  readonly tagging: 'explicit' | 'implicit' | 'automatic';
  readonly extensibilityImplied: boolean;
  /** For each imported name, the modules that it is imported from. */
  readonly imports: Map<string, Import[]>;
  /** The modules that it imports from, by the names that it has for them. */
  readonly importedModules: Map<string, Import>;
  readonly assignments: Map<string, Assignment | Faulty>;
}
