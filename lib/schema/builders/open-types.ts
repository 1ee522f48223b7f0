import { checkOptionNames } from '../../core/arguments.js';
import type { Bytes } from '../../core/bytes.js';
import { checkDeclaration, flagIn } from '../declaration.js';
import { AnyValue } from '../kinds/any.js';
import { containingNode, type ContainingOptions } from '../kinds/containing.js';
import { DefinedBy } from '../kinds/defined-by.js';
import { Rest } from '../kinds/rest.js';
import { Undecoded } from '../kinds/undecoded.js';
import type { Node } from '../node.js';
import { Schema } from '../schema.js';
import type { Fields, OpenSchema } from '../types.js';
import { type Element, nodeOf } from './arguments.js';

function casesOf(cases: Fields): [string, Node][] {
  checkDeclaration(cases);
  return Object.entries(cases).map(([id, schema]) => [id, nodeOf(schema)]);
}

/**
 * Exactly one encoded value, as bytes. Only its tags and lengths are checked.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * const Wrapped = t.sequence({ value: t.any() });
 * console.log(Buffer.from(Wrapped.encode({ value: Uint8Array.of(5, 0) })).toString('hex')); // => 30020500
 * ```
 */
export function any(): Schema<Uint8Array, Bytes> {
  return new Schema(new AnyValue());
}

/** A value of `type`, left as the bytes that it has on the wire. It is `t.any()` with the tags of that type. */
export function encoded(type: Element): Schema<Uint8Array, Bytes> {
  return new Schema(new Undecoded(nodeOf(type)));
}

/**
 * As the last field of a SEQUENCE: the remaining bytes, whatever they are.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * const Token = t.sequence({ mechanism: t.oid(), inner: t.rest() }).implicit(0, 'application');
 * console.log(Buffer.from(Token.decode(Buffer.from('600506012b0100', 'hex')).inner).toString('hex')); // => 0100
 * ```
 */
export function rest(): Schema<Uint8Array, Bytes> {
  return new Schema(new Rest());
}

/**
 * An open type. The field `key` of the nearest enclosing SEQUENCE or SET that has one picks the schema from `cases`,
 * by its OID or integer. For a key that is not listed, the value is bytes, as with `t.any()`. A key may lie inside
 * another field, as in `'header.id'`.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * const Attribute = t.sequence({ id: t.oid(), value: t.definedBy('id', { '2.5.4.3': t.utf8String() }) });
 * console.log(Attribute.decode(Buffer.from('300806035504030c0141', 'hex'))); // => { id: '2.5.4.3', value: 'A' }
 * ```
 */
export function definedBy<Key extends string, Cases extends Fields<'required'>>(
  key: Key,
  cases: Cases,
): OpenSchema<Key, Cases> {
  return new Schema(new DefinedBy(key, casesOf(cases)));
}

/**
 * A value encoded in place inside an OCTET STRING, or a BIT STRING.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.containing(t.integer()).encode(5)).toString('hex')); // => 0403020105
 * ```
 */
export function containing<Output, Input, Open = unknown>(
  content: Schema<Output, Input, 'required', Open>,
  options?: ContainingOptions,
): Schema<Output, Input, 'required', Open> {
  checkOptionNames(options, ['bitString']);
  return new Schema(containingNode(nodeOf(content), flagIn(options, 'bitString')));
}
