import { checkOptionNames } from '../core/arguments.js';
import type { Bytes } from '../core/bytes.js';
import { describe, quote } from '../core/error.js';
import * as iso from '../core/iso-time.js';
import * as tags from '../core/tag.js';
import type { BitString } from '../writer/bits.js';
import { AnyValue } from './kinds/any.js';
import { Choice } from './kinds/choice.js';
import { containingNode, type ContainingOptions } from './kinds/containing.js';
import { Default } from './fields/default.js';
import { DefinedBy } from './kinds/defined-by.js';
import type { Field } from './fields/field.js';
import { withGroups } from './fields/groups.js';
import { Lazy } from './kinds/lazy.js';
import { List } from './kinds/list.js';
import { enumeratedNode } from './kinds/enumerated.js';
import { isoTimeNode } from './kinds/iso-time.js';
import { namedBitsNode, type NamedBitsOptions } from './kinds/named-bits.js';
import { Rest } from './kinds/rest.js';
import { Undecoded } from './kinds/undecoded.js';
import { checkDeclaration, flagIn } from './declaration.js';
import { bigintNode, booleanNode, integerNode, nullNode, realNode, unsignedNode } from './kinds/numbers.js';
import { bitStringNode, octetStringNode } from './kinds/octets.js';
import { oidNode, relativeOidNode } from './kinds/oid.js';
import { Sequence } from './kinds/sequence.js';
import { SetNode } from './kinds/set.js';
import type { StructOptions } from './fields/struct.js';
import * as text from './kinds/text.js';
import { generalizedTimeNode, type TimeOptions, utcTimeNode } from './kinds/time.js';
import { invalidSchema, type Node } from './node.js';
import { Schema } from './schema.js';
import type * as types from './types.js';
import type { AnySchema, Fields, Infer, InferInput } from './types.js';
import { verifyDeclared } from './verify.js';

type Element = AnySchema<'required'>;
type ListOf<S extends Element> = Schema<
  Infer<S>[],
  readonly InferInput<S>[],
  'required',
  types.OpenList<types.OpenOf<S>>
>;
/** `Extra` if the type is extensible. */
type If<Extensible, Extra> = Extensible extends true ? Extra : never;
type StructOf<F extends Fields, Extensible> = 'keep' extends Extensible
  ? Schema<
      types.WithAdditions<types.StructOutput<F>>,
      types.WithAdditions<types.StructInput<F>, readonly Bytes[] | undefined>
    >
  : Schema<types.StructOutput<F>, types.StructInput<F>>;
type Alternatives<F extends Fields, Extensible> = true extends Extensible
  ? F & { '...': Schema<Uint8Array, Bytes> }
  : F;

function nodeOf(schema: AnySchema, mayBeAbsent = false): Node {
  if (schema?.node?.kind === undefined) throw invalidSchema(`expected a schema, got ${describe(schema)}`);
  if (mayBeAbsent || schema.presence === 'required') return schema.node;
  throw invalidSchema('only a field of a SEQUENCE or a SET can be optional or have a default');
}

function fieldsOf(declared: Fields, mayBeAbsent: boolean): Field[] {
  checkDeclaration(declared);
  if ((Object.getPrototypeOf(declared) as AnySchema | null)?.node) {
    throw invalidSchema("a field of that name is declared as ['__proto__']");
  }
  return Object.entries(declared).map(([name, schema]) => {
    if (/^(0|[1-9]\d*)?$/.test(name)) {
      throw invalidSchema(`${quote(name)} is no field name: it is empty, or a number that JavaScript would reorder`);
    }
    const node = nodeOf(schema, mayBeAbsent);
    const defaultValue = schema.presence === 'default' ? new Default(node, schema.defaultValue) : undefined;
    return { name, node, optional: schema.presence !== 'required', default: defaultValue };
  });
}

function isExtensible(options: { extensible?: boolean } | undefined): boolean {
  checkOptionNames(options, ['extensible']);
  return options?.extensible === true;
}

/** Text as UTF-8 in an OCTET STRING, as LDAP has it. `.size()` counts its bytes. */
function utf8Octets(options?: text.OctetsOptions<false>): Schema<string>;
/** Text or bytes in an OCTET STRING. It decodes to a string if that is valid UTF-8, and else to bytes. */
function utf8Octets(options: text.OctetsOptions): Schema<string | Uint8Array, string | Bytes>;
/** Text as UTF-8 in an OCTET STRING, as LDAP has it. `.size()` counts its bytes. */
function utf8Octets(): Schema<string>;
function utf8Octets(options?: text.OctetsOptions): AnySchema {
  return new Schema(text.utf8OctetsNode(options));
}

function casesOf(cases: Fields): [string, Node][] {
  checkDeclaration(cases);
  return Object.entries(cases).map(([id, schema]) => [id, nodeOf(schema)]);
}

/** The ASN.1 types. Fields are declared in ASN.1's own order; the schema does the reversing. */
export const t = {
  /** A BOOLEAN. */
  boolean: (): Schema<boolean> => new Schema(booleanNode()),
  /** A NULL, whose value is `null`. */
  null: (): Schema<null> => new Schema(nullNode()),
  /** A REAL that a number holds exactly. Infinities, NaN and -0 have their special forms. */
  real: (): Schema<number> => new Schema(realNode()),

  /** An INTEGER that is a safe integer. */
  integer: (): Schema<number> => new Schema(integerNode()),
  /** An INTEGER of any size. Encoding also takes a safe integer. */
  bigint: (): Schema<bigint, bigint | number> => new Schema(bigintNode()),
  /** An INTEGER as its big-endian magnitude: a serial number, a modulus, ECDSA's r and s. */
  unsigned: (): Schema<Uint8Array, Bytes> => new Schema(unsignedNode()),
  /** An ENUMERATED, as the name of its number. If it is extensible, a number with no name is that number. */
  enumerated: <Name extends string, Extensible extends boolean = false>(
    numbers: Readonly<Record<Name, number>>,
    options?: { extensible?: Extensible },
  ): Schema<Name | If<NoInfer<Extensible>, number>> => new Schema(enumeratedNode(numbers, isExtensible(options))),

  /** An OBJECT IDENTIFIER as dotted text, such as `'2.5.4.3'`. */
  oid: (): Schema<string> => new Schema(oidNode()),
  /** A RELATIVE-OID as dotted text. */
  relativeOid: (): Schema<string> => new Schema(relativeOidNode()),

  /** An OCTET STRING. It decodes to a view of the input. */
  octetString: (): Schema<Uint8Array, Bytes> => new Schema(octetStringNode()),
  /** Text as UTF-8 in an OCTET STRING, as LDAP has it. `.size()` counts its bytes. */
  utf8Octets,
  /** A BIT STRING as `{ bytes, unusedBits }`: a key or a signature. For flags, see `namedBits`. */
  bitString: (): Schema<BitString, BitString<Bytes>> => new Schema(bitStringNode()),
  /** A BIT STRING as the names of the bits that are set. If it is extensible, a bit with no name is its number. */
  namedBits: <Name extends string, Extensible extends boolean = false>(
    bits: Readonly<Record<Name, number>>,
    options?: NamedBitsOptions<Extensible>,
  ): Schema<(Name | If<NoInfer<Extensible>, number>)[], readonly (Name | If<NoInfer<Extensible>, number>)[]> =>
    new Schema(namedBitsNode(bits, options)),

  /** A UTF8String. A lone surrogate is an error. */
  utf8String: (): Schema<string> => new Schema(text.utf8StringNode()),
  /** A PrintableString: letters, digits, the space and `'()+,-./:=?`. */
  printableString: (): Schema<string> => new Schema(text.printableStringNode()),
  /** An IA5String: ASCII. */
  ia5String: (): Schema<string> => new Schema(text.ia5StringNode()),
  /** A NumericString: digits and the space. */
  numericString: (): Schema<string> => new Schema(text.numericStringNode()),
  /** A VisibleString: ASCII with no control characters. */
  visibleString: (): Schema<string> => new Schema(text.visibleStringNode()),
  /** A TeletexString (T61String), as Latin-1 or UTF-8. */
  teletexString: (options?: text.TextOptions): Schema<string> =>
    new Schema(text.openTextNode(tags.TELETEX_STRING, options)),
  /** A GeneralString, as Latin-1 or UTF-8. */
  generalString: (options?: text.TextOptions): Schema<string> =>
    new Schema(text.openTextNode(tags.GENERAL_STRING, options)),
  /** A GraphicString, as Latin-1 or UTF-8. */
  graphicString: (options?: text.TextOptions): Schema<string> =>
    new Schema(text.openTextNode(tags.GRAPHIC_STRING, options)),
  /** A VideotexString, as Latin-1 or UTF-8. */
  videotexString: (options?: text.TextOptions): Schema<string> =>
    new Schema(text.openTextNode(tags.VIDEOTEX_STRING, options)),
  /** An ObjectDescriptor, as Latin-1 or UTF-8. */
  objectDescriptor: (options?: text.TextOptions): Schema<string> =>
    new Schema(text.openTextNode(tags.OBJECT_DESCRIPTOR, options)),
  /** A BMPString: two octets to a character, so none beyond U+FFFF. */
  bmpString: (): Schema<string> => new Schema(text.bmpStringNode()),
  /** A UniversalString: four octets to a character. */
  universalString: (): Schema<string> => new Schema(text.universalStringNode()),

  /** A UTCTime. It drops milliseconds, and refuses years outside 1950 to 2049. */
  utcTime: (): Schema<Date> => new Schema(utcTimeNode()),
  /** A GeneralizedTime, from the year 0 to 9999. One that a Date cannot hold decodes to an `ExactTime`. */
  generalizedTime: (options?: TimeOptions): Schema<Date> => new Schema(generalizedTimeNode(options)),
  /** A DATE, as text such as `'2030-01-02'`. */
  date: (): Schema<string> => new Schema(isoTimeNode(tags.DATE, iso.ISO_DATE)),
  /** A TIME-OF-DAY, as text such as `'03:04:05'`. */
  timeOfDay: (): Schema<string> => new Schema(isoTimeNode(tags.TIME_OF_DAY, iso.ISO_TIME_OF_DAY)),
  /** A DATE-TIME, as text such as `'2030-01-02T03:04:05'`. It has no zone. */
  dateTime: (): Schema<string> => new Schema(isoTimeNode(tags.DATE_TIME, iso.ISO_DATE_TIME)),
  /** A DURATION, as text such as `'P1Y2M3DT4H5M6S'`. */
  duration: (): Schema<string> => new Schema(isoTimeNode(tags.DURATION, iso.ISO_DURATION)),
  /** A TIME, as text of ISO 8601: a date, a time of day, both, an interval or a recurrence. */
  time: (): Schema<string> => new Schema(isoTimeNode(tags.TIME, iso.ISO_TIME)),

  /** A SEQUENCE, whose value is an object. `undefined` is an absent field. */
  sequence: <F extends Fields, Extensible extends boolean | 'keep' = boolean>(
    fields: F,
    options?: StructOptions<Extensible>,
  ): StructOf<F, Extensible> =>
    new Schema(verifyDeclared(withGroups(new Sequence(fieldsOf(fields, true), options), options))) as StructOf<
      F,
      Extensible
    >,
  /** A SET, whose value is an object. Its fields are written in the order of their tags. */
  set: <F extends Fields, Extensible extends boolean | 'keep' = boolean>(
    fields: F,
    options?: StructOptions<Extensible>,
  ): StructOf<F, Extensible> =>
    new Schema(verifyDeclared(withGroups(new SetNode(fieldsOf(fields, true), options), options))) as StructOf<
      F,
      Extensible
    >,
  /** A SEQUENCE OF, whose value is an array. */
  sequenceOf: <S extends Element>(element: S): ListOf<S> => new Schema(new List(tags.SEQUENCE, nodeOf(element))),
  /** A SET OF, whose value is an array. DER and CER sort the items by their encodings. */
  setOf: <S extends Element>(element: S): ListOf<S> => new Schema(new List(tags.SET, nodeOf(element))),

  /** A CHOICE, whose value is an object with exactly one key. If it is extensible, an unknown one is `{ '...': bytes }`. */
  choice: <F extends Fields<'required'>, Extensible extends boolean = false>(
    alternatives: F,
    options?: { extensible?: Extensible },
  ): Schema<types.ChoiceOutput<Alternatives<F, Extensible>>, types.ChoiceInput<Alternatives<F, Extensible>>> =>
    new Schema(verifyDeclared(new Choice(fieldsOf(alternatives, false), isExtensible(options)))),

  /** Exactly one encoded value, as bytes. Only its tags and lengths are checked. */
  any: (): Schema<Uint8Array, Bytes> => new Schema(new AnyValue()),
  /** A value of `type`, left as the bytes that it has on the wire. It is `t.any()` with the tags of that type. */
  encoded: (type: Element): Schema<Uint8Array, Bytes> => new Schema(new Undecoded(nodeOf(type))),
  /** As the last field of a SEQUENCE: the remaining bytes, whatever they are. */
  rest: (): Schema<Uint8Array, Bytes> => new Schema(new Rest()),
  /**
   * An open type. The field `key` of the nearest enclosing SEQUENCE or SET that has one picks the schema from `cases`,
   * by its OID or integer. For a key that is not listed, the value is bytes, as with `t.any()`. A key
   * may lie inside another field, as in `'header.id'`.
   */
  definedBy: <Key extends string, Cases extends Fields<'required'>>(
    key: Key,
    cases: Cases,
  ): types.OpenSchema<Key, Cases> => new Schema(new DefinedBy(key, casesOf(cases))),
  /** A value encoded in place inside an OCTET STRING, or a BIT STRING. */
  containing<Output, Input, Open = unknown>(
    content: Schema<Output, Input, 'required', Open>,
    options?: ContainingOptions,
  ): Schema<Output, Input, 'required', Open> {
    checkOptionNames(options, ['bitString']);
    return new Schema(containingNode(nodeOf(content), flagIn(options, 'bitString')));
  },
  /** A type that is declared later, for recursion. */
  lazy<Output, Input = Output>(get: () => Schema<Output, Input>): Schema<Output, Input> {
    if (typeof get !== 'function') throw invalidSchema(`expected a function, got ${describe(get)}`);
    return new Schema(new Lazy(() => nodeOf(get())));
  },
} as const;
