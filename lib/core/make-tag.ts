import { checkCount } from './arguments.js';
import { Asn1Error } from './error.js';
import { header, parseHeader } from './framing.js';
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

/** Reads identifier octets that are spelt as one big-endian number, as in 0x9f02. */
export function parseCardTag(spelling: number): { tag: Tag; constructed: boolean } {
  const octets: number[] = [];
  for (let rest = checkCount('a card tag', spelling, 0xffffffff); rest > 0; rest >>>= 8) octets.unshift(rest & 0xff);
  // A length of zero follows, so a whole identifier and nothing more makes a whole header.
  const bytes = Uint8Array.of(...octets, 0);
  const continues = (octet: number, index: number): boolean =>
    index === 0 ? (octet & tags.HIGH_TAG) === tags.HIGH_TAG : octet > 0x7f;
  const isWhole = octets.every((octet, index) => continues(octet, index) === index < octets.length - 1);
  if (!isWhole || !parseHeader(bytes, 0, bytes.length) || header.tag === tags.END) {
    throw new Asn1Error('INVALID_ARGUMENT', `0x${spelling.toString(16)} is not the octets of exactly one tag`);
  }
  return { tag: header.tag as Tag, constructed: header.constructed };
}

function isTag(tag: unknown): tag is Tag {
  if (typeof tag !== 'number' || !(tag > 0)) return false;
  const number = tags.tagNumber(tag);
  if (number <= MAX_TAG_NUMBER && tags.packTag(tag & tags.CLASS_MASK, number) === tag) return true;
  return Number.isSafeInteger(tag) && tags.isCardTag(tag) && isSpeltRight(tag);
}

/** Whether a number in the range of card tags is one that `Tag.card` can give. */
function isSpeltRight(tag: number): boolean {
  const following = tags.tagNumber(tag) % tags.PADDED_NUMBERS;
  const isPadded = following === 0 || (following & 0xff80) === 0x8000 || (following & 0xff8080) === 0x808000;
  return (following < tags.HIGH_TAG || (isPadded && following <= 0xffffff)) && tags.packCardTag(tag, following) === tag;
}

/** A tag's number. That of a padded card tag is what its octets stand for. */
function numberOf(tag: Tag): number {
  if (!tags.isCardTag(checkTag(tag))) return tags.tagNumber(tag);
  const [, ...following] = tags.identifierOctets(tag);
  return following.reduce((number, octet) => number * 128 + (octet & 0x7f), 0);
}

/** Checks an argument that is a tag: of a primitive or a constructed value, if that is said. */
export function checkTag(tag: number, primitive?: boolean): number {
  if (isTag(tag) && (primitive === undefined || tags.allowsForm(tag, primitive))) return tag;
  if (primitive === undefined) throw new Asn1Error('INVALID_ARGUMENT', 'expected a Tag');
  const form = primitive ? 'primitive' : 'constructed';
  throw new Asn1Error('INVALID_ARGUMENT', `expected a Tag that a ${form} value can have`);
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
  /** A tag as ISO 7816 and EMV spell it, such as `0x9f02`, which is another tag than `0x82`. */
  card: (spelling: number): Tag => parseCardTag(spelling).tag,
  /** The class of a tag, such as one from `Reader.peek()`. */
  classOf: (tag: Tag): TagClass => CLASSES[(checkTag(tag) & tags.CLASS_MASK) >> 6],
  /** The number of a tag within its class. */
  numberOf: (tag: Tag): number => numberOf(tag),
} as const;
