import type { LeafName } from '../model.js';

/** The module of the types and classes that the standards define in ASN.1. No text can have this name. */
export const BUILT_IN = '(built-in)';

/** The built-in types that one word names, each with its universal tag (X.680 8.4). */
export const ONE_WORD_TYPES: ReadonlyMap<string, { name: LeafName; tag: number }> = new Map([
  ['BOOLEAN', { name: 'boolean', tag: 1 }],
  ['NULL', { name: 'null', tag: 5 }],
  ['ObjectDescriptor', { name: 'objectDescriptor', tag: 7 }],
  ['REAL', { name: 'real', tag: 9 }],
  ['UTF8String', { name: 'utf8String', tag: 12 }],
  ['RELATIVE-OID', { name: 'relativeOid', tag: 13 }],
  ['NumericString', { name: 'numericString', tag: 18 }],
  ['PrintableString', { name: 'printableString', tag: 19 }],
  ['TeletexString', { name: 'teletexString', tag: 20 }],
  ['T61String', { name: 'teletexString', tag: 20 }],
  ['VideotexString', { name: 'videotexString', tag: 21 }],
  ['IA5String', { name: 'ia5String', tag: 22 }],
  ['UTCTime', { name: 'utcTime', tag: 23 }],
  ['GeneralizedTime', { name: 'generalizedTime', tag: 24 }],
  ['GraphicString', { name: 'graphicString', tag: 25 }],
  ['VisibleString', { name: 'visibleString', tag: 26 }],
  ['ISO646String', { name: 'visibleString', tag: 26 }],
  ['GeneralString', { name: 'generalString', tag: 27 }],
  ['UniversalString', { name: 'universalString', tag: 28 }],
  ['BMPString', { name: 'bmpString', tag: 30 }],
]);

/** X.680 38. They are no keywords here, since modules that are older than these types use the names. */
export const TIME_TYPES: ReadonlyMap<string, LeafName> = new Map([
  ['TIME', 'time'],
  ['DATE', 'date'],
  ['TIME-OF-DAY', 'timeOfDay'],
  ['DATE-TIME', 'dateTime'],
  ['DURATION', 'duration'],
]);
