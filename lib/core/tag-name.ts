import { CLASS_MASK, CONSTRUCTED, identifierOctets, isCardTag, tagNumber } from './tag.js';

// Indexed by universal tag number (X.680 8.4).
const UNIVERSAL_NAMES =
  'end-of-contents,BOOLEAN,INTEGER,BIT STRING,OCTET STRING,NULL,OBJECT IDENTIFIER,ObjectDescriptor,EXTERNAL,REAL,' +
  'ENUMERATED,EMBEDDED PDV,UTF8String,RELATIVE-OID,TIME,,SEQUENCE,SET,NumericString,PrintableString,TeletexString,' +
  'VideotexString,IA5String,UTCTime,GeneralizedTime,GraphicString,VisibleString,GeneralString,UniversalString,' +
  'CHARACTER STRING,BMPString';
let names: string[] | undefined;

/** A tag as ASN.1 notation writes it. A card tag is in hex, in which the form shows. */
export function tagName(tag: number, constructed?: boolean): string {
  if (isCardTag(tag)) {
    const octets = identifierOctets(constructed === true ? tag + CONSTRUCTED : tag);
    const hex = octets.map((octet) => octet.toString(16).padStart(2, '0')).join('');
    return `[card ${hex.toUpperCase()}]`;
  }
  names ??= UNIVERSAL_NAMES.split(',');
  const tagClass = ['UNIVERSAL ', 'APPLICATION ', '', 'PRIVATE '][(tag & CLASS_MASK) >> 6];
  return names[tag] || `[${tagClass}${tagNumber(tag)}]`;
}
