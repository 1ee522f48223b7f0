import type { Bytes } from '../../core/bytes.js';
import { describe } from '../../core/error.js';
import { SEQUENCE, SET } from '../../core/tag.js';
import { withGroups } from '../fields/groups.js';
import type { StructOptions } from '../fields/struct.js';
import { Choice } from '../kinds/choice.js';
import { Lazy } from '../kinds/lazy.js';
import { List } from '../kinds/list.js';
import { Sequence } from '../kinds/sequence.js';
import { SetNode } from '../kinds/set.js';
import { invalidSchema } from '../node.js';
import { Schema } from '../schema.js';
import type * as types from '../types.js';
import type { Fields, Infer, InferInput } from '../types.js';
import { verifyDeclared } from '../verify.js';
import { type Element, fieldsOf, isExtensible, nodeOf } from './arguments.js';

type ListOf<S extends Element> = Schema<
  Infer<S>[],
  readonly InferInput<S>[],
  'required',
  types.OpenList<types.OpenOf<S>>
>;
type StructOf<F extends Fields, Extensible> = 'keep' extends Extensible
  ? Schema<
      types.WithAdditions<types.StructOutput<F>>,
      types.WithAdditions<types.StructInput<F>, readonly Bytes[] | undefined>
    >
  : Schema<types.StructOutput<F>, types.StructInput<F>>;
type Alternatives<F extends Fields, Extensible> = true extends Extensible
  ? F & { '...': Schema<Uint8Array, Bytes> }
  : F;

/**
 * A SEQUENCE, whose value is an object. `undefined` is an absent field.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * const Person = t.sequence({ id: t.integer(), name: t.utf8String().optional() });
 * console.log(Buffer.from(Person.encode({ id: 1, name: 'A' })).toString('hex')); // => 30060201010c0141
 * ```
 */
export function sequence<F extends Fields, Extensible extends boolean | 'keep' = boolean>(
  fields: F,
  options?: StructOptions<Extensible>,
): StructOf<F, Extensible> {
  const node = withGroups(new Sequence(fieldsOf(fields, true), options), options);
  return new Schema(verifyDeclared(node)) as StructOf<F, Extensible>;
}

/**
 * A SET, whose value is an object. Its fields are written in the order of their tags.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * const Pair = t.set({ count: t.integer(), done: t.boolean() });
 * console.log(Buffer.from(Pair.encode({ count: 1, done: true })).toString('hex')); // => 31060101ff020101
 * ```
 */
export function set<F extends Fields, Extensible extends boolean | 'keep' = boolean>(
  fields: F,
  options?: StructOptions<Extensible>,
): StructOf<F, Extensible> {
  const node = withGroups(new SetNode(fieldsOf(fields, true), options), options);
  return new Schema(verifyDeclared(node)) as StructOf<F, Extensible>;
}

/**
 * A SEQUENCE OF, whose value is an array.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.sequenceOf(t.integer()).encode([2, 1])).toString('hex')); // => 3006020102020101
 * ```
 */
export function sequenceOf<S extends Element>(element: S): ListOf<S> {
  return new Schema(new List(SEQUENCE, nodeOf(element)));
}

/**
 * A SET OF, whose value is an array. DER and CER sort the items by their encodings.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.setOf(t.integer()).encode([2, 1])).toString('hex')); // => 3106020101020102
 * ```
 */
export function setOf<S extends Element>(element: S): ListOf<S> {
  return new Schema(new List(SET, nodeOf(element)));
}

/**
 * A CHOICE, whose value is an object with exactly one key. If it is extensible, an unknown one is `{ '...': bytes }`.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * const Id = t.choice({ number: t.integer(), name: t.utf8String() });
 * console.log(Id.decode(Buffer.from('020107', 'hex'))); // => { number: 7 }
 * ```
 */
export function choice<F extends Fields<'required'>, Extensible extends boolean = false>(
  alternatives: F,
  options?: { extensible?: Extensible },
): Schema<types.ChoiceOutput<Alternatives<F, Extensible>>, types.ChoiceInput<Alternatives<F, Extensible>>> {
  return new Schema(verifyDeclared(new Choice(fieldsOf(alternatives, false), isExtensible(options))));
}

/**
 * A type that is declared later, for recursion.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * const Tree = t.sequenceOf(t.lazy(() => Tree));
 * console.log(Buffer.from(Tree.encode([[], [[]]])).toString('hex')); // => 3006300030023000
 * ```
 */
export function lazy<Output, Input = Output>(get: () => Schema<Output, Input>): Schema<Output, Input> {
  if (typeof get !== 'function') throw invalidSchema(`expected a function, got ${describe(get)}`);
  return new Schema(new Lazy(() => nodeOf(get())));
}
