import type { AnySchema, Fields, Infer, InferInput, Schema, StructInput, StructOutput } from '../../index.js';

// Names for the types that `t` gives. Left to inference, a declaration file spells out each nested type at every use.

/** The type of `t.sequence(fields)`. */
export type Sequence<F extends Fields> = Schema<StructOutput<F>, StructInput<F>>;

/** The type of `t.sequenceOf(item)` and of `t.setOf(item)`. */
export type List<Item extends AnySchema> = Schema<Infer<Item>[], readonly InferInput<Item>[]>;

/** The type of `schema.optional()`. */
export type Optional<S> = S extends Schema<infer Output, infer Input> ? Schema<Output, Input, 'optional'> : never;

/** The type of `schema.default(value)`. */
export type Default<S> = S extends Schema<infer Output, infer Input> ? Schema<Output, Input, 'default'> : never;
