import { checkCount } from './arguments.js';
import { Asn1Error } from './error.js';
import { MAX_TAG_NUMBER } from './limits.js';
import * as tags from './tag.js';

/** The class of a tag. `'universal'` is for the standard's own types that `t` does not have. */
export type TagClass = 'context' | 'application' | 'private' | 'universal';

/** A tag's class and number. Make one with the `Tag` object. */
export type Tag = number & { readonly __brand: 'Tag' };

const CLASSES: readonly TagClass[] = ['universal', 'application', 'context', 'private'];

export function makeTag(number: number, tagClass: TagClass): Tag {
  const classIndex = CLASSES.indexOf(tagClass);
  if (classIndex < 0 || (classIndex === 0 && number === 0)) {
    throw new Asn1Error('INVALID_ARGUMENT', `a tag's class is one of ${CLASSES.join(', ')}, and universal 0 is no tag`);
  }
  return tags.packTag(classIndex << 6, checkCount('a tag number', number, MAX_TAG_NUMBER)) as Tag;
}

function isTag(tag: unknown): tag is Tag {
  if (typeof tag !== 'number' || !(tag > 0)) return false;
  const number = tags.tagNumber(tag);
  return number <= MAX_TAG_NUMBER && tags.packTag(tag & tags.CLASS_MASK, number) === tag;
}

/** Checks an argument that is a tag: of a primitive or a constructed value, if that is said. */
export function checkTag(tag: number, primitive?: boolean): number {
  if (isTag(tag) && (primitive === undefined || tags.allowsForm(tag, primitive))) return tag;
  const form = primitive === undefined ? '' : ` that a ${primitive ? 'primitive' : 'constructed'} value can have`;
  throw new Asn1Error('INVALID_ARGUMENT', `expected a Tag${form}`);
}

/** Tags for a `Writer` or a `Reader`. They compare with `===`. The constructed bit is no part of one. */
export const Tag = {
  boolean: tags.BOOLEAN as Tag,
  integer: tags.INTEGER as Tag,
  bitString: tags.BIT_STRING as Tag,
  octetString: tags.OCTET_STRING as Tag,
  null: tags.NULL as Tag,
  oid: tags.OID as Tag,
  objectDescriptor: tags.OBJECT_DESCRIPTOR as Tag,
  real: tags.REAL as Tag,
  enumerated: tags.ENUMERATED as Tag,
  utf8String: tags.UTF8_STRING as Tag,
  relativeOid: tags.RELATIVE_OID as Tag,
  sequence: tags.SEQUENCE as Tag,
  set: tags.SET as Tag,
  numericString: tags.NUMERIC_STRING as Tag,
  printableString: tags.PRINTABLE_STRING as Tag,
  teletexString: tags.TELETEX_STRING as Tag,
  videotexString: tags.VIDEOTEX_STRING as Tag,
  ia5String: tags.IA5_STRING as Tag,
  utcTime: tags.UTC_TIME as Tag,
  generalizedTime: tags.GENERALIZED_TIME as Tag,
  graphicString: tags.GRAPHIC_STRING as Tag,
  visibleString: tags.VISIBLE_STRING as Tag,
  generalString: tags.GENERAL_STRING as Tag,
  universalString: tags.UNIVERSAL_STRING as Tag,
  bmpString: tags.BMP_STRING as Tag,
  /** `[n]` */
  context: (number: number): Tag => makeTag(number, 'context'),
  /** `[APPLICATION n]` */
  application: (number: number): Tag => makeTag(number, 'application'),
  /** `[PRIVATE n]` */
  private: (number: number): Tag => makeTag(number, 'private'),
  /** `[UNIVERSAL n]`, for a type that has no name here. */
  universal: (number: number): Tag => makeTag(number, 'universal'),
  /** The class of a tag, such as one from `Reader.peek()`. */
  classOf: (tag: Tag): TagClass => CLASSES[(checkTag(tag) & tags.CLASS_MASK) >> 6],
  /** The number of a tag within its class. */
  numberOf: (tag: Tag): number => tags.tagNumber(checkTag(tag)),
} as const;
