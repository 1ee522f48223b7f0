import { formatName, Name, parseName } from '../../lib/pki/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

const valuesOf = (text) =>
  parseName(text).map((rdn) => rdn.map(({ type, value }) => `${type} ${hex(value)}`).join('+'));

test('text lists the most specific part first, and each type gets a safe string', () => {
  expect(valuesOf(' cn = a_b , O=é中,DC=org,C=NZ')).toEqual([
    '2.5.4.6 13024e5a',
    '0.9.2342.19200300.100.1.25 16036f7267',
    '2.5.4.10 0c05c3a9e4b8ad',
    '2.5.4.3 0c03615f62',
  ]);
  expect(parseName('')).toEqual([]);
});

test('the attributes of one RDN are sorted', () => {
  expect(hex(Name.encode(parseName('C=ZZ+CN=a')))).toBe('30173115300806035504030c01613009060355040613025a5a');
});

// RFC 4514 4
test.each([
  'UID=jsmith,DC=example,DC=net',
  'OU=Sales+CN=J.  Smith,DC=example,DC=net',
  'CN=James \\"Jim\\" Smith\\, III,DC=example,DC=net',
  'CN=Before\\0dAfter,DC=example,DC=net',
  '1.3.6.1.4.1.1466.0=#04024869',
  'CN=\\#a=b\\+\\ ',
])('%s is written as it was read', (text) => expect(formatName(parseName(text))).toBe(text));

test('escaped bytes are UTF-8', () => expect(formatName(parseName('CN=Lu\\C4\\8Di\\C4\\87'))).toBe('CN=Lučić'));

test.each([
  ['0c0161', 'CN=a'],
  ['130161', 'CN=a'],
  ['1e020061', 'CN=a'],
  ['13012a', 'CN=*'],
])('the value %s keeps its string type, and reads as %s', (value, text) => {
  const der = Name.encode([[{ type: '2.5.4.3', value: bytes(value) }]]);
  expect(hex(Name.encode(Name.decode(der))).endsWith(value)).toBe(true);
  expect(formatName(Name.decode(der))).toBe(text);
});

test.each([
  ['example.org', 'INVALID_TEXT'],
  ['O=Example, Inc.', 'INVALID_TEXT'],
  ['CN=a,', 'INVALID_TEXT'],
  ['CN=a;O=b', 'INVALID_TEXT'],
  ['CN=a\\', 'INVALID_TEXT'],
  ['CN=\\q', 'INVALID_TEXT'],
  ['CN=\\ff', 'INVALID_TEXT'],
  ['XX=a', 'INVALID_VALUE'],
  ['C=NZL', 'OUT_OF_RANGE'],
  ['CN=', 'OUT_OF_RANGE'],
])('%j is refused', (text, code) => expect(errorOf(() => parseName(text)).code).toBe(code));
