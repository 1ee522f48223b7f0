import { describe, quote } from '../core/error.js';
import * as tags from '../core/tag.js';
import { readInteger, readUnsigned } from '../reader/integers.js';
import { readUtf8String } from '../reader/strings.js';
import { type BitString, writeBitString } from '../writer/bits.js';
import { writeBigint, writeBoolean, writeInteger, writeUnsigned } from '../writer/integers.js';
import { writeNull, writeOctetString } from '../writer/octets.js';
import { writeOid, writeRelativeOid } from '../writer/oid.js';
import { writeReal } from '../writer/real.js';
import * as strings from '../writer/strings.js';
import { writeGeneralizedTime, writeUtcTime } from '../writer/time.js';
import { countUtf8Bytes, lengthOf } from './constraints.js';
import { enumeratedLeaf, leaf, namedBitsLeaf, textLeaf } from './leaves.js';
import { type Field, invalidSchema, lazyNode, type Node } from './node.js';
import { Schema } from './schema.js';
import type {
  AnySchema,
  ChoiceInput,
  ChoiceOutput,
  Fields,
  Infer,
  InferInput,
  StructInput,
  StructOutput,
} from './types.js';
import { checkStruct } from './values.js';
import { verifyDeclared } from './verify.js';

export interface StructOptions {
  /** Decoding skips fields that a later version of the type added: ASN.1's `...`. */
  extensible?: boolean;
}

type Element = AnySchema<'required'>;

function nodeOf(schema: AnySchema, mayBeAbsent = false): Node {
  if (schema?.node?.kind === undefined) throw invalidSchema(`expected a schema, got ${describe(schema)}`);
  if (mayBeAbsent || schema.presence === 'required') return schema.node;
  throw invalidSchema('only a field of a SEQUENCE or a SET can be optional or have a default');
}

function fieldsOf(declared: Fields, mayBeAbsent: boolean): Field[] {
  checkStruct(declared);
  if ((Object.getPrototypeOf(declared) as AnySchema | null)?.node) {
    throw invalidSchema("a field of that name is declared as ['__proto__']");
  }
  return Object.entries(declared).map(([name, schema]) => {
    if (/^(0|[1-9]\d*)?$/.test(name)) {
      throw invalidSchema(`${quote(name)} is no field name: it is empty, or a number that JavaScript would reorder`);
    }
    const node = nodeOf(schema, mayBeAbsent);
    const standard = schema.presence === 'default' ? { value: schema.defaultValue, encoded: {} } : undefined;
    return { name, node, optional: schema.presence !== 'required', default: standard };
  });
}

function struct(kind: 'sequence' | 'set', tag: number, declared: Fields, options?: StructOptions): Node {
  return verifyDeclared({ kind, tag, fields: fieldsOf(declared, true), extensible: options?.extensible === true });
}

function list(tag: number, element: Element): Node {
  return { kind: 'list', tag, inner: nodeOf(element), sorted: tag === tags.SET, size: lengthOf };
}

const itself = (value: number | bigint): number | bigint => value;
const countBits = (value: BitString): number => 8 * value.bytes.length - value.unusedBits;

/** The ASN.1 types. Fields are declared in ASN.1's own order; the schema does the reversing. */
export const t = {
  boolean: (): Schema<boolean> => new Schema(leaf(tags.BOOLEAN, writeBoolean, { comparable: true })),
  null: (): Schema<null> => new Schema(leaf(tags.NULL, writeNull)),
  real: (): Schema<number> => new Schema(leaf(tags.REAL, writeReal, { range: itself })),

  /** An INTEGER that is a safe integer. */
  integer: (): Schema<number> =>
    new Schema(leaf(tags.INTEGER, writeInteger, { read: readInteger, comparable: true, range: itself })),
  /** An INTEGER of any size. */
  bigint: (): Schema<bigint, bigint | number> => new Schema(leaf(tags.INTEGER, writeBigint, { range: itself })),
  /** An INTEGER as its big-endian magnitude: a serial number, a modulus, ECDSA's r and s. */
  unsigned: (): Schema<Uint8Array> => new Schema(leaf(tags.INTEGER, writeUnsigned, { read: readUnsigned })),
  enumerated: <Name extends string>(numbers: Readonly<Record<Name, number>>): Schema<Name> =>
    new Schema(enumeratedLeaf(numbers)),

  oid: (): Schema<string> => new Schema(leaf(tags.OID, writeOid, { comparable: true })),
  relativeOid: (): Schema<string> => new Schema(leaf(tags.RELATIVE_OID, writeRelativeOid, { comparable: true })),

  octetString: (): Schema<Uint8Array> =>
    new Schema(leaf(tags.OCTET_STRING, writeOctetString, { chunkTag: tags.OCTET_STRING, size: lengthOf })),
  /** Text as UTF-8 in an OCTET STRING, as LDAP has it. */
  utf8Octets: (): Schema<string> =>
    new Schema(textLeaf(tags.OCTET_STRING, strings.writeUtf8String, { read: readUtf8String, size: countUtf8Bytes })),
  bitString: (): Schema<BitString> =>
    new Schema(leaf(tags.BIT_STRING, writeBitString, { chunkTag: tags.BIT_STRING, size: countBits })),
  /** A BIT STRING as the names of the bits that are set. */
  namedBits: <Name extends string>(bits: Readonly<Record<Name, number>>): Schema<Name[], readonly Name[]> =>
    new Schema(namedBitsLeaf(bits)),

  utf8String: (): Schema<string> => new Schema(textLeaf(tags.UTF8_STRING, strings.writeUtf8String)),
  printableString: (): Schema<string> => new Schema(textLeaf(tags.PRINTABLE_STRING, strings.writePrintableString)),
  ia5String: (): Schema<string> => new Schema(textLeaf(tags.IA5_STRING, strings.writeIa5String)),
  numericString: (): Schema<string> => new Schema(textLeaf(tags.NUMERIC_STRING, strings.writeNumericString)),
  visibleString: (): Schema<string> => new Schema(textLeaf(tags.VISIBLE_STRING, strings.writeVisibleString)),
  teletexString: (): Schema<string> => new Schema(textLeaf(tags.TELETEX_STRING, strings.writeLatin1String)),
  generalString: (): Schema<string> => new Schema(textLeaf(tags.GENERAL_STRING, strings.writeLatin1String)),
  bmpString: (): Schema<string> => new Schema(textLeaf(tags.BMP_STRING, strings.writeBmpString)),
  universalString: (): Schema<string> => new Schema(textLeaf(tags.UNIVERSAL_STRING, strings.writeUniversalString)),

  /** Drops milliseconds, and refuses years outside 1950 to 2049. */
  utcTime: (): Schema<Date> => new Schema(leaf(tags.UTC_TIME, writeUtcTime, { chunkTag: tags.OCTET_STRING })),
  generalizedTime: (): Schema<Date> =>
    new Schema(leaf(tags.GENERALIZED_TIME, writeGeneralizedTime, { chunkTag: tags.OCTET_STRING })),

  sequence: <F extends Fields>(fields: F, options?: StructOptions): Schema<StructOutput<F>, StructInput<F>> =>
    new Schema(struct('sequence', tags.SEQUENCE, fields, options)),
  set: <F extends Fields>(fields: F, options?: StructOptions): Schema<StructOutput<F>, StructInput<F>> =>
    new Schema(struct('set', tags.SET, fields, options)),
  sequenceOf: <S extends Element>(element: S): Schema<Infer<S>[], readonly InferInput<S>[]> =>
    new Schema(list(tags.SEQUENCE, element)),
  setOf: <S extends Element>(element: S): Schema<Infer<S>[], readonly InferInput<S>[]> =>
    new Schema(list(tags.SET, element)),

  /** Its value is an object with exactly one key. */
  choice<F extends Fields<'required'>>(alternatives: F): Schema<ChoiceOutput<F>, ChoiceInput<F>> {
    const fields = fieldsOf(alternatives, false);
    if (fields.length === 0) throw invalidSchema('a CHOICE needs an alternative');
    return new Schema(verifyDeclared({ kind: 'choice', fields }));
  },

  /** Exactly one encoded value, as bytes. */
  any: (): Schema<Uint8Array> => new Schema({ kind: 'any' }),
  /** A value encoded in place inside an OCTET STRING. */
  containing: <Output, Input>(content: Schema<Output, Input>): Schema<Output, Input> =>
    new Schema({ kind: 'containing', tag: tags.OCTET_STRING, inner: nodeOf(content) }),
  /** A type that is declared later, for recursion. */
  lazy<Output, Input = Output>(get: () => Schema<Output, Input>): Schema<Output, Input> {
    if (typeof get !== 'function') throw invalidSchema(`expected a function, got ${describe(get)}`);
    return new Schema(lazyNode(() => nodeOf(get())));
  },
} as const;
