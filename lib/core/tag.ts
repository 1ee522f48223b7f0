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
export const REAL = 9;
export const ENUMERATED = 10;
export const UTF8_STRING = 12;
export const RELATIVE_OID = 13;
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
export const BMP_STRING = 30;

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

/** The canonical order of X.680 8.6: by class, then by number. */
export function compareTags(a: number, b: number): number {
  return (a & CLASS_MASK) - (b & CLASS_MASK) || a - b;
}

/** EXTERNAL, EMBEDDED PDV, SEQUENCE, SET and CHARACTER STRING. */
export function isConstructedType(tag: number): boolean {
  return tag === SEQUENCE || tag === SET || tag === 8 || tag === 11 || tag === 29;
}

/** The other universal types, which are primitive in DER. */
export function isPrimitiveType(tag: number): boolean {
  return tag < HIGH_TAG && !isConstructedType(tag);
}

/** BOOLEAN, INTEGER, NULL, the OIDs, REAL and ENUMERATED: no strings, so not even BER splits them (X.690 8.2 to 8.20). */
export function isAlwaysPrimitive(tag: number): boolean {
  return tag < HIGH_TAG && ((0b10011001100110 >> tag) & 1) === 1;
}

/** Whether a value of this form may have the tag. */
export function allowsForm(tag: number, primitive: boolean): boolean {
  return tag >= HIGH_TAG || isPrimitiveType(tag) === primitive;
}
