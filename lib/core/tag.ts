import { Asn1Error } from './error.js';
import { checkCount, MAX_TAG_NUMBER } from './limits.js';

// A tag is its first identifier octet without the constructed bit (X.690 8.1.2). When the number does not fit in
// that octet, 256 times the number is added. Tags compare with ===, and most are written with one store.

export const BOOLEAN = 1;
export const INTEGER = 2;
export const BIT_STRING = 3;
export const OCTET_STRING = 4;
export const NULL = 5;
export const OID = 6;
export const REAL = 9;
export const ENUMERATED = 10;
export const UTF8_STRING = 12;
export const RELATIVE_OID = 13;
export const SEQUENCE = 16;
export const SET = 17;
export const NUMERIC_STRING = 18;
export const PRINTABLE_STRING = 19;
export const TELETEX_STRING = 20;
export const IA5_STRING = 22;
export const UTC_TIME = 23;
export const GENERALIZED_TIME = 24;
export const VISIBLE_STRING = 26;
export const GENERAL_STRING = 27;
export const UNIVERSAL_STRING = 28;
export const BMP_STRING = 30;

export const CONSTRUCTED = 0x20;
export const CLASS_MASK = 0xc0;
export const HIGH_TAG = 0x1f;

export type TagClass = 'context' | 'application' | 'private';

/** A tag's class and number. Make one with the `Tag` object. */
export type Tag = number & { readonly __brand: 'Tag' };

export function packTag(classBits: number, number: number): number {
  return number < HIGH_TAG ? classBits + number : number * 256 + classBits + HIGH_TAG;
}

export function tagNumber(tag: number): number {
  return tag < 256 ? tag & HIGH_TAG : Math.floor(tag / 256);
}

export function makeTag(number: number, tagClass: TagClass): Tag {
  const classIndex = ['application', 'context', 'private'].indexOf(tagClass);
  if (classIndex < 0) {
    throw new Asn1Error('INVALID_ARGUMENT', "a tag's class is 'context', 'application' or 'private'");
  }
  return packTag((classIndex + 1) << 6, checkCount('a tag number', number, MAX_TAG_NUMBER)) as Tag;
}

/** The canonical order of X.680 8.6: by class, then by number. */
export function compareTags(a: number, b: number): number {
  return (a & CLASS_MASK) - (b & CLASS_MASK) || a - b;
}

/** Whether a universal type is primitive in DER: all but EXTERNAL, EMBEDDED PDV, SEQUENCE, SET and CHARACTER STRING. */
export function isPrimitiveType(tag: number): boolean {
  return tag < HIGH_TAG && tag !== SEQUENCE && tag !== SET && tag !== 8 && tag !== 11 && tag !== 29;
}

/** Tags for a `Writer`. The constructed bit is the writer's business. */
export const Tag = {
  boolean: BOOLEAN as Tag,
  integer: INTEGER as Tag,
  bitString: BIT_STRING as Tag,
  octetString: OCTET_STRING as Tag,
  null: NULL as Tag,
  oid: OID as Tag,
  real: REAL as Tag,
  enumerated: ENUMERATED as Tag,
  utf8String: UTF8_STRING as Tag,
  relativeOid: RELATIVE_OID as Tag,
  sequence: SEQUENCE as Tag,
  set: SET as Tag,
  numericString: NUMERIC_STRING as Tag,
  printableString: PRINTABLE_STRING as Tag,
  teletexString: TELETEX_STRING as Tag,
  ia5String: IA5_STRING as Tag,
  utcTime: UTC_TIME as Tag,
  generalizedTime: GENERALIZED_TIME as Tag,
  visibleString: VISIBLE_STRING as Tag,
  generalString: GENERAL_STRING as Tag,
  universalString: UNIVERSAL_STRING as Tag,
  bmpString: BMP_STRING as Tag,
  context: (number: number): Tag => makeTag(number, 'context'),
  application: (number: number): Tag => makeTag(number, 'application'),
  private: (number: number): Tag => makeTag(number, 'private'),
} as const;
