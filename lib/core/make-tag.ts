import { checkCount } from './arguments.js';
import { Asn1Error } from './error.js';
import { MAX_TAG_NUMBER } from './limits.js';
import * as tags from './tag.js';

export type TagClass = 'context' | 'application' | 'private';

/** A tag's class and number. Make one with the `Tag` object. */
export type Tag = number & { readonly __brand: 'Tag' };

export function makeTag(number: number, tagClass: TagClass): Tag {
  const classIndex = ['application', 'context', 'private'].indexOf(tagClass);
  if (classIndex < 0) {
    throw new Asn1Error('INVALID_ARGUMENT', "a tag's class is 'context', 'application' or 'private'");
  }
  return tags.packTag((classIndex + 1) << 6, checkCount('a tag number', number, MAX_TAG_NUMBER)) as Tag;
}

/** Tags for a `Writer`. The constructed bit is the writer's business. */
export const Tag = {
  boolean: tags.BOOLEAN as Tag,
  integer: tags.INTEGER as Tag,
  bitString: tags.BIT_STRING as Tag,
  octetString: tags.OCTET_STRING as Tag,
  null: tags.NULL as Tag,
  oid: tags.OID as Tag,
  real: tags.REAL as Tag,
  enumerated: tags.ENUMERATED as Tag,
  utf8String: tags.UTF8_STRING as Tag,
  relativeOid: tags.RELATIVE_OID as Tag,
  sequence: tags.SEQUENCE as Tag,
  set: tags.SET as Tag,
  numericString: tags.NUMERIC_STRING as Tag,
  printableString: tags.PRINTABLE_STRING as Tag,
  teletexString: tags.TELETEX_STRING as Tag,
  ia5String: tags.IA5_STRING as Tag,
  utcTime: tags.UTC_TIME as Tag,
  generalizedTime: tags.GENERALIZED_TIME as Tag,
  visibleString: tags.VISIBLE_STRING as Tag,
  generalString: tags.GENERAL_STRING as Tag,
  universalString: tags.UNIVERSAL_STRING as Tag,
  bmpString: tags.BMP_STRING as Tag,
  context: (number: number): Tag => makeTag(number, 'context'),
  application: (number: number): Tag => makeTag(number, 'application'),
  private: (number: number): Tag => makeTag(number, 'private'),
} as const;
