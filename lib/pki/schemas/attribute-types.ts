import { type Schema, t } from '../../index.js';
import { once } from './once.js';

// The attributes of a name that have a keyword, each with the string type and bounds of RFC 5280 A.1.

export interface AttributeType {
  readonly keyword: string;
  readonly oid: string;
  readonly text: () => Schema<string>;
}

type Text = AttributeType['text'];

const utf8 = (max: number): Text => once(() => t.utf8String().size(1, max));
const printable = (min: number, max: number): Text => once(() => t.printableString().size(min, max));
const ia5 = (max: number): Text => once(() => t.ia5String().size(1, max));
export const anyText = utf8(Infinity);

export const ATTRIBUTE_TYPES: readonly AttributeType[] = [
  { keyword: 'CN', oid: '2.5.4.3', text: utf8(64) },
  { keyword: 'SN', oid: '2.5.4.4', text: anyText },
  { keyword: 'serialNumber', oid: '2.5.4.5', text: printable(1, 64) },
  { keyword: 'C', oid: '2.5.4.6', text: printable(2, 2) },
  { keyword: 'L', oid: '2.5.4.7', text: utf8(128) },
  { keyword: 'ST', oid: '2.5.4.8', text: utf8(128) },
  { keyword: 'STREET', oid: '2.5.4.9', text: anyText },
  { keyword: 'O', oid: '2.5.4.10', text: utf8(64) },
  { keyword: 'OU', oid: '2.5.4.11', text: utf8(64) },
  { keyword: 'title', oid: '2.5.4.12', text: utf8(64) },
  { keyword: 'description', oid: '2.5.4.13', text: anyText },
  { keyword: 'businessCategory', oid: '2.5.4.15', text: anyText },
  { keyword: 'postalCode', oid: '2.5.4.17', text: anyText },
  { keyword: 'postOfficeBox', oid: '2.5.4.18', text: anyText },
  { keyword: 'name', oid: '2.5.4.41', text: anyText },
  { keyword: 'givenName', oid: '2.5.4.42', text: anyText },
  { keyword: 'initials', oid: '2.5.4.43', text: anyText },
  { keyword: 'generationQualifier', oid: '2.5.4.44', text: anyText },
  { keyword: 'dnQualifier', oid: '2.5.4.46', text: printable(1, Infinity) },
  { keyword: 'pseudonym', oid: '2.5.4.65', text: utf8(128) },
  { keyword: 'role', oid: '2.5.4.72', text: anyText },
  { keyword: 'organizationIdentifier', oid: '2.5.4.97', text: anyText },
  { keyword: 'UID', oid: '0.9.2342.19200300.100.1.1', text: anyText },
  { keyword: 'DC', oid: '0.9.2342.19200300.100.1.25', text: ia5(Infinity) },
  { keyword: 'emailAddress', oid: '1.2.840.113549.1.9.1', text: ia5(255) },
  { keyword: 'unstructuredName', oid: '1.2.840.113549.1.9.2', text: anyText },
  { keyword: 'unstructuredAddress', oid: '1.2.840.113549.1.9.8', text: anyText },
  { keyword: 'jurisdictionL', oid: '1.3.6.1.4.1.311.60.2.1.1', text: anyText },
  { keyword: 'jurisdictionST', oid: '1.3.6.1.4.1.311.60.2.1.2', text: anyText },
  { keyword: 'jurisdictionC', oid: '1.3.6.1.4.1.311.60.2.1.3', text: printable(2, 2) },
  { keyword: 'tcg-at-tpmManufacturer', oid: '2.23.133.2.1', text: anyText },
  { keyword: 'tcg-at-tpmModel', oid: '2.23.133.2.2', text: anyText },
  { keyword: 'tcg-at-tpmVersion', oid: '2.23.133.2.3', text: anyText },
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
  tpmManufacturer: 'tcg-at-tpmManufacturer',
  tpmModel: 'tcg-at-tpmModel',
  tpmVersion: 'tcg-at-tpmVersion',
};

const index = new Map<string, AttributeType>();
for (const type of ATTRIBUTE_TYPES) {
  for (const name of [type.oid, type.keyword, type.keyword.toLowerCase()]) index.set(name, type);
}
for (const [alias, keyword] of Object.entries(ALIASES)) index.set(alias.toLowerCase(), index.get(keyword)!);

/** Finds a type by its OID, or by its keyword in any case. */
export function findAttributeType(name: string): AttributeType | undefined {
  return index.get(name) ?? index.get(name.toLowerCase());
}
