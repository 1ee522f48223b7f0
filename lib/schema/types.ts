import type { Bytes } from '../core/bytes.js';
import type { Encoded } from './encoded.js';
import type { Presence } from './options.js';
import type { Schema } from './schema.js';

/** Any schema at all. */
export type AnySchema<P extends Presence = Presence> = Schema<unknown, never, P>;

/** The value that a schema decodes to. It can be encoded as it is. */
export type Infer<S extends AnySchema> = S extends Schema<infer Output, never, Presence> ? Output : never;

/** What a schema encodes: `Infer`, but defaults may be left out, arrays may be read-only and parts pre-encoded. */
export type InferInput<S extends AnySchema> =
  S extends Schema<infer Output, infer Input, Presence> ? Input | Encoded<Output> : never;

/** The schemas of a SEQUENCE's or a SET's fields, or of a CHOICE's alternatives, by name. */
export type Fields<P extends Presence = Presence> = Record<string, AnySchema<P>>;

type Flatten<T> = { [K in keyof T]: T[K] } & {};
type NamesWith<F extends Fields, P extends Presence> = {
  [K in keyof F]: F[K] extends AnySchema<P> ? K : never;
}[keyof F];

/** The fields that may be optional. One that is `x.optional()` only on some condition may be absent too. */
type OptionalNames<F extends Fields> = {
  [K in keyof F]: F[K] extends AnySchema<'required' | 'default'> ? never : K;
}[keyof F];

type PlainOutput<F extends Fields> = Flatten<
  { -readonly [K in Exclude<keyof F, OptionalNames<F>>]: Infer<F[K]> } & {
    -readonly [K in OptionalNames<F>]?: Infer<F[K]>;
  }
>;

type PlainInput<F extends Fields> = Flatten<
  { [K in NamesWith<F, 'required'>]: InferInput<F[K]> } & {
    [K in Exclude<keyof F, NamesWith<F, 'required'>>]?: InferInput<F[K]> | undefined;
  }
>;

/** The value that a SEQUENCE or a SET of these fields decodes to. With a `t.definedBy`, it narrows on the key. */
export type StructOutput<F extends Fields> = [SoleKey<F>] extends [never]
  ? PlainOutput<F>
  : ByKey<F, PlainOutput<F>, 0>;

/** What a SEQUENCE or a SET of these fields encodes. */
export type StructInput<F extends Fields> = [SoleKey<F>] extends [never] ? PlainInput<F> : ByKey<F, PlainInput<F>, 1>;

/** `Value`, with the fields that a later version of its type added, each as it was encoded. */
export type WithAdditions<Value, Additions = Uint8Array[]> = Value extends unknown
  ? Flatten<Value & { '...'?: Additions }>
  : never;

/** How a `t.definedBy` goes by the field `Key`: its output and input for each listed key, and for all others. */
export interface OpenType<Key extends string, Cases, Other> {
  /** The name of the field that picks the type. */
  key: Key;
  /** A pair for each listed key. */
  cases: Cases;
  /** The pair for an unlisted key. */
  other: Other;
}

/** The `OpenType` of a list, from that of its items. */
export type OpenList<Open> =
  Open extends OpenType<infer Key, infer Cases, infer Other>
    ? OpenType<Key, { [Id in keyof Cases]: ListPair<Cases[Id]> }, ListPair<Other>>
    : unknown;

type ListPair<Pair> = Pair extends [infer Output, infer Input]
  ? [Output[], readonly (Input | Encoded<Output>)[]]
  : never;

/** The `OpenType` of a schema, or `unknown`. */
export type OpenOf<S> = S extends Schema<unknown, never, Presence, infer Open> ? Open : unknown;

/**
 * Stands for any key that a `t.definedBy` does not list. If that were `string` or `number`, comparing with a listed
 * key could not narrow the value. To compare with another one, widen it: `String(value.id)`.
 */
export declare enum Unlisted {
  /** An unlisted OID. */
  oid = 'unlisted',
  /** An unlisted integer. */
  integer = 0.5,
}

type KeysIn<F extends Fields> = { [K in keyof F]: OpenOf<F[K]> extends { key: infer Key } ? Key : never }[keyof F] &
  keyof F;
/** Whether the two types take each other's values. */
type IsSame<A, B> = [A, B] extends [B, A] ? true : false;
/** Whether a field's value is the OID or the integer itself: no name of an ENUMERATED, and nothing from a `.map`. */
type IsPlainKey<S extends AnySchema> = [Extract<OpenOf<S>, { converted: true }>] extends [never]
  ? true extends IsSame<Infer<S>, string> | IsSame<Infer<S>, number> | IsSame<Infer<S>, bigint>
    ? true
    : false
  : false;
/** The key of the open types among `F`, if they have one and the same, and it is a plain OID or integer. */
type SoleKey<F extends Fields, Key extends keyof F = KeysIn<F>> = Key extends unknown
  ? [KeysIn<F>, IsPlainKey<F[Key]>] extends [Key, true]
    ? Key
    : never
  : never;
type IdsIn<F extends Fields> = {
  [K in keyof F]: OpenOf<F[K]> extends { key: SoleKey<F>; cases: infer Cases }
    ? keyof Cases & (string | number)
    : never;
}[keyof F];
type IdAs<Id extends string | number, Value> = string extends Value
  ? `${Id}`
  : `${Id}` extends `${infer Parsed extends Extract<Value, number | bigint>}`
    ? Parsed
    : never;
type SideOf<Pair, Side> = Pair extends [infer Output, infer Input]
  ? Side extends 0
    ? Output
    : Input | Encoded<Output> | undefined
  : never;
type WithId<F extends Fields, Plain, Side, Id, IdValue> = Flatten<{
  [K in keyof Plain]: K extends SoleKey<F>
    ? IdValue
    : OpenOf<F[K & keyof F]> extends { key: SoleKey<F>; cases: infer Cases; other: infer Other }
      ? Exclude<
          SideOf<Id extends keyof Cases ? Cases[Id] : Other, Side>,
          undefined extends Plain[K] ? never : undefined
        >
      : Plain[K];
}>;
type UnlistedAs<Value> = string extends Value ? Unlisted.oid : number extends Value ? Unlisted.integer : Value;
type ByKey<F extends Fields, Plain, Side, Id extends string | number = IdsIn<F>> =
  | (Id extends unknown
      ? WithId<
          F,
          Plain,
          Side,
          Id,
          IdAs<Id, Infer<F[SoleKey<F>]>> | (Side extends 0 ? never : Encoded<Infer<F[SoleKey<F>]>>)
        >
      : never)
  | WithId<F, Plain, Side, symbol, Side extends 0 ? UnlistedAs<Infer<F[SoleKey<F>]>> : InferInput<F[SoleKey<F>]>>;

/** A CHOICE's value. The other names are declared as absent, so that `value.name` can be read and narrows the union. */
export type OneOf<Values> = {
  [K in keyof Values]: Flatten<{ [Only in K]: Values[K] } & { [Other in Exclude<keyof Values, K>]?: undefined }>;
}[keyof Values];

/** The value that a CHOICE of these alternatives decodes to. */
export type ChoiceOutput<F extends Fields> = OneOf<{ -readonly [K in keyof F]: Infer<F[K]> }>;

/** What a CHOICE of these alternatives encodes. */
export type ChoiceInput<F extends Fields> = OneOf<{ [K in keyof F]: InferInput<F[K]> }>;

/** The schema that `t.definedBy(key, cases)` gives. */
export type OpenSchema<Key extends string, Cases extends Fields> = Schema<
  Infer<Cases[keyof Cases]> | Uint8Array,
  InferInput<Cases[keyof Cases]> | Bytes,
  'required',
  OpenType<Key, { [Id in keyof Cases]: [Infer<Cases[Id]>, InferInput<Cases[Id]>] }, [Uint8Array, Bytes]>
>;
