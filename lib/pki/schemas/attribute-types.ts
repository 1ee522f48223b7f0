import { type Schema, t } from '../../index.js';

// The attributes of a name that have a keyword, each with the string type and bounds of RFC 5280 A.1.

export interface AttributeType {
  readonly keyword: string;
  readonly oid: string;
  readonly text: Schema<string>;
}

const utf8 = (max: number): Schema<string> => t.utf8String().size(1, max);
export const ANY_TEXT = utf8(Infinity);
const Country = t.printableString().size(2);

export const ATTRIBUTE_TYPES: readonly AttributeType[] = [
  { keyword: 'CN', oid: '2.5.4.3', text: utf8(64) },
  { keyword: 'SN', oid: '2.5.4.4', text: ANY_TEXT },
  { keyword: 'serialNumber', oid: '2.5.4.5', text: t.printableString().size(1, 64) },
  { keyword: 'C', oid: '2.5.4.6', text: Country },
  { keyword: 'L', oid: '2.5.4.7', text: utf8(128) },
  { keyword: 'ST', oid: '2.5.4.8', text: utf8(128) },
  { keyword: 'STREET', oid: '2.5.4.9', text: ANY_TEXT },
  { keyword: 'O', oid: '2.5.4.10', text: utf8(64) },
  { keyword: 'OU', oid: '2.5.4.11', text: utf8(64) },
  { keyword: 'title', oid: '2.5.4.12', text: utf8(64) },
  { keyword: 'businessCategory', oid: '2.5.4.15', text: ANY_TEXT },
  { keyword: 'postalCode', oid: '2.5.4.17', text: ANY_TEXT },
  { keyword: 'givenName', oid: '2.5.4.42', text: ANY_TEXT },
  { keyword: 'initials', oid: '2.5.4.43', text: ANY_TEXT },
  { keyword: 'generationQualifier', oid: '2.5.4.44', text: ANY_TEXT },
  { keyword: 'dnQualifier', oid: '2.5.4.46', text: t.printableString().size(1, Infinity) },
  { keyword: 'pseudonym', oid: '2.5.4.65', text: utf8(128) },
  { keyword: 'organizationIdentifier', oid: '2.5.4.97', text: ANY_TEXT },
  { keyword: 'UID', oid: '0.9.2342.19200300.100.1.1', text: ANY_TEXT },
  { keyword: 'DC', oid: '0.9.2342.19200300.100.1.25', text: t.ia5String().size(1, Infinity) },
  { keyword: 'emailAddress', oid: '1.2.840.113549.1.9.1', text: t.ia5String().size(1, 255) },
  { keyword: 'jurisdictionC', oid: '1.3.6.1.4.1.311.60.2.1.3', text: Country },
];

const ALIASES = {
  commonName: 'CN',
  surname: 'SN',
  countryName: 'C',
  localityName: 'L',
  stateOrProvinceName: 'ST',
  organizationName: 'O',
  organizationalUnitName: 'OU',
  GN: 'givenName',
  domainComponent: 'DC',
  E: 'emailAddress',
};

const index = new Map<string, AttributeType>();
for (const type of ATTRIBUTE_TYPES)
  index.set(type.oid, type).set(type.keyword, type).set(type.keyword.toLowerCase(), type);
for (const [alias, keyword] of Object.entries(ALIASES)) index.set(alias.toLowerCase(), index.get(keyword)!);

/** Finds a type by its OID, or by its keyword in any case. */
export function findAttributeType(name: string): AttributeType | undefined {
  return index.get(name) ?? index.get(name.toLowerCase());
}
