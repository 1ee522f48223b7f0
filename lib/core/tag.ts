// A tag is its first identifier octet without the constructed bit (X.690 8.1.2). When the number does not fit in
// that octet, 256 times the number is added. Tags compare with ===, and most are written with one store.

/** The tag of end-of-contents, which no value has. */
export const END = 0;
export const BOOLEAN = 1;
export const INTEGER = 2;
export const BIT_STRING = 3;
export const OCTET_STRING = 4;
export const NULL = 5;
export const OID = 6;
export const OBJECT_DESCRIPTOR = 7;
export const EXTERNAL = 8;
export const REAL = 9;
export const ENUMERATED = 10;
export const EMBEDDED_PDV = 11;
export const UTF8_STRING = 12;
export const RELATIVE_OID = 13;
export const TIME = 14;
export const SEQUENCE = 16;
export const SET = 17;
export const NUMERIC_STRING = 18;
export const PRINTABLE_STRING = 19;
export const TELETEX_STRING = 20;
export const VIDEOTEX_STRING = 21;
export const IA5_STRING = 22;
export const UTC_TIME = 23;
export const GENERALIZED_TIME = 24;
export const GRAPHIC_STRING = 25;
export const VISIBLE_STRING = 26;
export const GENERAL_STRING = 27;
export const UNIVERSAL_STRING = 28;
export const CHARACTER_STRING = 29;
export const BMP_STRING = 30;
export const DATE = 0x1f1f;
export const TIME_OF_DAY = 0x201f;
export const DATE_TIME = 0x211f;
export const DURATION = 0x221f;

export const CONSTRUCTED = 0x20;
export const CLASS_MASK = 0xc0;
export const HIGH_TAG = 0x1f;
/** Stands for the length of a value that ends with end-of-contents. */
export const INDEFINITE = -1;

export function packTag(classBits: number, number: number): number {
  return number < HIGH_TAG ? classBits + number : number * 256 + classBits + HIGH_TAG;
}

export function tagNumber(tag: number): number {
  return tag < 256 ? tag & HIGH_TAG : Math.floor(tag / 256);
}

/** The canonical order of X.680 8.6: by class, then by number. A card tag may share its number with a short one. */
export function compareTags(a: number, b: number): number {
  return (a & CLASS_MASK) - (b & CLASS_MASK) || tagNumber(a) - tagNumber(b) || a - b;
}

// ISO 7816 and EMV use the long form where X.690 8.1.2.4 forbids it. A number from 1 to 30 is packed like any other
// in that form. The rest start with the octet 00 or 80, and are packed as `PADDED_NUMBERS` plus their octets.

/** Above every number that X.690 allows here. */
export const PADDED_NUMBERS = 0x80000000;

/** The tag whose identifier is `first`, and then octets whose big-endian value is `following`. */
export function packCardTag(first: number, following: number): number {
  const number = following > 0 && following < HIGH_TAG ? following : PADDED_NUMBERS + following;
  return number * 256 + (first & CLASS_MASK) + HIGH_TAG;
}

export function isCardTag(tag: number): boolean {
  return tag > 0xff && (tag < HIGH_TAG * 256 || tag >= PADDED_NUMBERS * 256);
}

/** The octets of an identifier, which is a tag plus the constructed bit (X.690 8.1.2). */
export function identifierOctets(identifier: number): number[] {
  if (identifier <= 0xff) return [identifier];
  const number = tagNumber(identifier);
  const octets: number[] = [];
  if (number >= PADDED_NUMBERS) {
    const following = number - PADDED_NUMBERS;
    for (let rest = following; rest > 0xff; rest >>>= 8) octets.unshift(rest & 0xff);
    octets.unshift(following === 0 ? 0 : 0x80);
  } else {
    octets.push(number & 0x7f);
    for (let rest = number >>> 7; rest > 0; rest >>>= 7) octets.unshift(0x80 | (rest & 0x7f));
  }
  return [identifier % 256, ...octets];
}

export function isConstructedType(tag: number): boolean {
  return tag === SEQUENCE || tag === SET || tag === EXTERNAL || tag === EMBEDDED_PDV || tag === CHARACTER_STRING;
}

/** The other universal types, which are primitive in DER. */
export function isPrimitiveType(tag: number): boolean {
  return tag < HIGH_TAG && !isConstructedType(tag);
}

/** A bit for each type that is no string, so that not even BER splits it (X.690 8.2 to 8.20). */
const NEVER_SPLIT =
  (1 << BOOLEAN) | (1 << INTEGER) | (1 << NULL) | (1 << OID) | (1 << REAL) | (1 << ENUMERATED) | (1 << RELATIVE_OID);

export function isAlwaysPrimitive(tag: number): boolean {
  return tag < HIGH_TAG && (NEVER_SPLIT & (1 << tag)) !== 0;
}

/** Whether a value of this form may have the tag. */
export function allowsForm(tag: number, primitive: boolean): boolean {
  return tag >= HIGH_TAG || isPrimitiveType(tag) === primitive;
}
