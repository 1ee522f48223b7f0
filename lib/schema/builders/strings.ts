import type { Bytes } from '../../core/bytes.js';
import * as tags from '../../core/tag.js';
import type { BitString } from '../../writer/bits.js';
import { namedBitsNode, type NamedBitsOptions } from '../kinds/named-bits.js';
import { bitStringNode, octetStringNode } from '../kinds/octets.js';
import * as text from '../kinds/text.js';
import { Schema } from '../schema.js';
import type { AnySchema } from '../types.js';
import type { If } from './arguments.js';

/**
 * An OCTET STRING. It decodes to a view of the input.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.octetString().encode(Uint8Array.of(1, 2))).toString('hex')); // => 04020102
 * ```
 */
export function octetString(): Schema<Uint8Array, Bytes> {
  return new Schema(octetStringNode());
}

/**
 * Text as UTF-8 in an OCTET STRING, as LDAP has it. `.size()` counts its bytes.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(t.utf8Octets().decode(Buffer.from('0402636e', 'hex'))); // => cn
 * ```
 */
export function utf8Octets(options?: text.OctetsOptions<false>): Schema<string>;
/** Text or bytes in an OCTET STRING. It decodes to a string if that is valid UTF-8, and else to bytes. */
export function utf8Octets(options: text.OctetsOptions): Schema<string | Uint8Array, string | Bytes>;
/** Text as UTF-8 in an OCTET STRING, as LDAP has it. `.size()` counts its bytes. */
export function utf8Octets(): Schema<string>;
export function utf8Octets(options?: text.OctetsOptions): AnySchema {
  return new Schema(text.utf8OctetsNode(options));
}

/**
 * A BIT STRING as `{ bytes, unusedBits }`: a key or a signature. For flags, see `namedBits`.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * const der = t.bitString().encode({ bytes: Uint8Array.of(0xa0), unusedBits: 5 });
 * console.log(Buffer.from(der).toString('hex')); // => 030205a0
 * ```
 */
export function bitString(): Schema<BitString, BitString<Bytes>> {
  return new Schema(bitStringNode());
}

/**
 * A BIT STRING as the names of the bits that are set. If it is extensible, a bit with no name is its number.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * const KeyUsage = t.namedBits({ digitalSignature: 0, keyCertSign: 5 });
 * console.log(Buffer.from(KeyUsage.encode(['keyCertSign'])).toString('hex')); // => 03020204
 * ```
 */
export function namedBits<Name extends string, Extensible extends boolean = false>(
  bits: Readonly<Record<Name, number>>,
  options?: NamedBitsOptions<Extensible>,
): Schema<(Name | If<NoInfer<Extensible>, number>)[], readonly (Name | If<NoInfer<Extensible>, number>)[]> {
  return new Schema(namedBitsNode(bits, options));
}

/**
 * A UTF8String. A lone surrogate is an error.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.utf8String().encode('é')).toString('hex')); // => 0c02c3a9
 * ```
 */
export function utf8String(): Schema<string> {
  return new Schema(text.utf8StringNode());
}

/**
 * A PrintableString: letters, digits, the space and `'()+,-./:=?`.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.printableString().encode('US')).toString('hex')); // => 13025553
 * ```
 */
export function printableString(): Schema<string> {
  return new Schema(text.printableStringNode());
}

/** An IA5String: ASCII. */
export function ia5String(): Schema<string> {
  return new Schema(text.ia5StringNode());
}

/** A NumericString: digits and the space. */
export function numericString(): Schema<string> {
  return new Schema(text.numericStringNode());
}

/** A VisibleString: ASCII with no control characters. */
export function visibleString(): Schema<string> {
  return new Schema(text.visibleStringNode());
}

/** A TeletexString (T61String), as Latin-1 or UTF-8. */
export function teletexString(options?: text.TextOptions): Schema<string> {
  return new Schema(text.openTextNode(tags.TELETEX_STRING, options));
}

/** A GeneralString, as Latin-1 or UTF-8. */
export function generalString(options?: text.TextOptions): Schema<string> {
  return new Schema(text.openTextNode(tags.GENERAL_STRING, options));
}

/** A GraphicString, as Latin-1 or UTF-8. */
export function graphicString(options?: text.TextOptions): Schema<string> {
  return new Schema(text.openTextNode(tags.GRAPHIC_STRING, options));
}

/** A VideotexString, as Latin-1 or UTF-8. */
export function videotexString(options?: text.TextOptions): Schema<string> {
  return new Schema(text.openTextNode(tags.VIDEOTEX_STRING, options));
}

/** An ObjectDescriptor, as Latin-1 or UTF-8. */
export function objectDescriptor(options?: text.TextOptions): Schema<string> {
  return new Schema(text.openTextNode(tags.OBJECT_DESCRIPTOR, options));
}

/** A BMPString: two octets to a character, so none beyond U+FFFF. */
export function bmpString(): Schema<string> {
  return new Schema(text.bmpStringNode());
}

/** A UniversalString: four octets to a character. */
export function universalString(): Schema<string> {
  return new Schema(text.universalStringNode());
}
