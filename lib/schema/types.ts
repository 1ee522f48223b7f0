import type { Rules } from '../core/limits.js';
import type { Encoded } from './encoded.js';
import type { Schema } from './schema.js';

export interface CodingOptions {
  /** The default is `'der'`. */
  rules?: Rules;
  /** How deep values may nest. The default is 256. */
  maxDepth?: number;
}

/** Whether a field has to be given, and whether decoding always yields it. */
export type Presence = 'required' | 'optional' | 'default';

/** Any schema at all. */
export type AnySchema<P extends Presence = Presence> = Schema<unknown, never, P>;

/** The value that a schema decodes to. It can be encoded as it is. */
export type Infer<S extends AnySchema> = S extends Schema<infer Output, never, Presence> ? Output : never;

/** What a schema encodes: `Infer`, but defaults may be left out, arrays may be read-only and parts pre-encoded. */
export type InferInput<S extends AnySchema> =
  S extends Schema<infer Output, infer Input, Presence> ? Input | Encoded<Output> : never;

export interface Decoded<Value> {
  value: Value;
  /** The bytes, header included, that a field or list item was decoded from; undefined if it was absent. */
  sourceOf: <Parent extends object>(parent: Parent, key: keyof Parent) => Uint8Array | undefined;
}

export type Fields<P extends Presence = Presence> = Record<string, AnySchema<P>>;

type Flatten<T> = { [K in keyof T]: T[K] } & {};
type NamesWith<F extends Fields, P extends Presence> = {
  [K in keyof F]: F[K] extends AnySchema<P> ? K : never;
}[keyof F];

export type StructOutput<F extends Fields> = Flatten<
  { -readonly [K in Exclude<keyof F, NamesWith<F, 'optional'>>]: Infer<F[K]> } & {
    -readonly [K in NamesWith<F, 'optional'>]?: Infer<F[K]>;
  }
>;

export type StructInput<F extends Fields> = Flatten<
  { [K in NamesWith<F, 'required'>]: InferInput<F[K]> } & {
    [K in Exclude<keyof F, NamesWith<F, 'required'>>]?: InferInput<F[K]> | undefined;
  }
>;

/** A CHOICE's value. The other names are declared as absent, so that `value.name` can be read and narrows the union. */
export type OneOf<Values> = {
  [K in keyof Values]: Flatten<{ [Only in K]: Values[K] } & { [Other in Exclude<keyof Values, K>]?: undefined }>;
}[keyof Values];

export type ChoiceOutput<F extends Fields> = OneOf<{ -readonly [K in keyof F]: Infer<F[K]> }>;
export type ChoiceInput<F extends Fields> = OneOf<{ [K in keyof F]: InferInput<F[K]> }>;
