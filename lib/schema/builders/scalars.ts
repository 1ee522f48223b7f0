import type { Bytes } from '../../core/bytes.js';
import { enumeratedNode } from '../kinds/enumerated.js';
import { bigintNode, booleanNode, integerNode, nullNode, realNode, unsignedNode } from '../kinds/numbers.js';
import { oidNode, relativeOidNode } from '../kinds/oid.js';
import { Schema } from '../schema.js';
import { type If, isExtensible } from './arguments.js';

/**
 * A BOOLEAN.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.boolean().encode(true)).toString('hex')); // => 0101ff
 * ```
 */
export function boolean(): Schema<boolean> {
  return new Schema(booleanNode());
}

/**
 * A NULL, whose value is `null`.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.null().encode(null)).toString('hex')); // => 0500
 * ```
 */
function nullType(): Schema<null> {
  return new Schema(nullNode());
}

export { nullType as null };

/**
 * A REAL that a number holds exactly. Infinities, NaN and -0 have their special forms.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.real().encode(0.5)).toString('hex')); // => 090380ff01
 * ```
 */
export function real(): Schema<number> {
  return new Schema(realNode());
}

/**
 * An INTEGER that is a safe integer.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.integer().encode(128)).toString('hex')); // => 02020080
 * ```
 */
export function integer(): Schema<number> {
  return new Schema(integerNode());
}

/**
 * An INTEGER of any size. Encoding also takes a safe integer.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.bigint().encode(2n ** 64n)).toString('hex')); // => 0209010000000000000000
 * ```
 */
export function bigint(): Schema<bigint, bigint | number> {
  return new Schema(bigintNode());
}

/**
 * An INTEGER as its big-endian magnitude: a serial number, a modulus, ECDSA's r and s.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.unsigned().encode(Uint8Array.of(0xff))).toString('hex')); // => 020200ff
 * ```
 */
export function unsigned(): Schema<Uint8Array, Bytes> {
  return new Schema(unsignedNode());
}

/**
 * An ENUMERATED, as the name of its number. If it is extensible, a number with no name is that number.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * const Scope = t.enumerated({ base: 0, one: 1, subtree: 2 });
 * console.log(Scope.decode(Buffer.from('0a0102', 'hex'))); // => subtree
 * ```
 */
export function enumerated<Name extends string, Extensible extends boolean = false>(
  numbers: Readonly<Record<Name, number>>,
  options?: { extensible?: Extensible },
): Schema<Name | If<NoInfer<Extensible>, number>> {
  return new Schema(enumeratedNode(numbers, isExtensible(options)));
}

/**
 * An OBJECT IDENTIFIER as dotted text, such as `'2.5.4.3'`.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.oid().encode('2.5.4.3')).toString('hex')); // => 0603550403
 * ```
 */
export function oid(): Schema<string> {
  return new Schema(oidNode());
}

/** A RELATIVE-OID as dotted text. */
export function relativeOid(): Schema<string> {
  return new Schema(relativeOidNode());
}
