import { t } from '../../lib/index.js';
import { bytes, errorOf } from '../support/helpers.js';

const tagged = (number) => t.integer().explicit(number).optional();
const Attestation = t.sequence({ origin: tagged(702), osVersion: tagged(705) }, { extensible: true });
const Counter32 = t
  .integer()
  .range(0, 2 ** 32 - 1)
  .implicit(1, 'application');
const Request = t.sequence({ version: t.integer(), attributes: t.setOf(t.any()).implicit(0) });
const HINT = "rules: 'lenient' takes this";

test.each([
  ['a padded INTEGER', t.sequenceOf(t.integer()), '3006020400000005', [5], 'MALFORMED', '[0]', 2],
  ['a padded negative bigint', t.bigint(), '020cfffffffffffffffffffffffe', -2n, 'MALFORMED', '', 0],
  ['a padded magnitude', t.unsigned(), '0203000080', bytes('80'), 'MALFORMED', '', 0],
  ['a padded ENUMERATED', t.enumerated({ a: 1 }), '0a020001', 'a', 'MALFORMED', '', 0],
  ['a Counter32 with no sign octet', Counter32, '4104f0000001', 4026531841, 'OUT_OF_RANGE', '', 0],
  [
    'a Counter64 with none',
    t.bigint().range(0, Infinity),
    '0208ffffffffffffffff',
    2n ** 64n - 1n,
    'MALFORMED',
    '',
    0,
    'OUT_OF_RANGE',
  ],
  ['a modulus with none', t.unsigned(), '0202c001', bytes('c001'), 'OUT_OF_RANGE', '', 0],
  [
    'UTF-8 in an IA5String',
    t.choice({ dns: t.ia5String().implicit(2) }),
    '8207c3bc2e74657374',
    { dns: 'ü.test' },
    'INVALID_VALUE',
    'dns',
    0,
  ],
  ['Latin-1 in a PrintableString', t.printableString(), '1302fc40', 'ü@', 'INVALID_VALUE', '', 0],
  [
    'fields out of order',
    Attestation,
    '300ebf854103020109bf853e03020102',
    { osVersion: 9, origin: 2 },
    'UNEXPECTED_TAG',
    'origin',
    9,
  ],
  [
    'required fields out of order',
    t.sequence({ a: t.null().implicit(0), b: t.null().implicit(1) }),
    '300481008000',
    { a: null, b: null },
    'UNEXPECTED_TAG',
    'a',
    4,
  ],
  [
    'an unknown field before a required one',
    t.sequence({ a: t.null().implicit(1) }, { extensible: true }),
    '300480008100',
    { a: null },
    'UNEXPECTED_TAG',
    '',
    2,
  ],
  ['filler after a value', t.integer(), '0201050000ff', 5, 'TRAILING_DATA', '', 3],
  ['an absent list', Request, '3003020100', { version: 0, attributes: [] }, 'MISSING_FIELD', 'attributes', 5],
  [
    'an absent list in a SET',
    t.set({ list: t.sequenceOf(t.null()) }),
    '3100',
    { list: [] },
    'MISSING_FIELD',
    'list',
    0,
  ],
])('%s', (_, schema, ber, value, code, path, offset, slipCode = code) => {
  const slips = [];
  expect(schema.decode(bytes(ber), { rules: 'lenient', onSlip: (slip) => slips.push(slip) })).toEqual(value);
  expect(slips).toMatchObject([{ name: 'Asn1Error', code: slipCode, path, offset }]);
  expect(schema.decode(bytes(ber), { rules: 'lenient' })).toEqual(value);
  for (const rules of ['der', 'ber']) {
    expect(errorOf(() => schema.decode(bytes(ber), { rules }))).toMatchObject({
      code,
      reason: expect.stringContaining(HINT),
    });
  }
});

test('an unknown field among optional ones hides none of them', () => {
  const slips = [];
  const value = Attestation.decode(bytes('300bbf854000bf853e03020102'), {
    rules: 'lenient',
    onSlip: (slip) => slips.push(slip.offset),
  });
  expect([value, slips]).toEqual([{ origin: 2 }, [2]]);
});

test.each([
  ['an empty INTEGER', t.integer(), '0200'],
  ['other bytes after a value', t.integer(), '0201050001'],
  ['a slip and then a fault', t.sequenceOf(t.integer()), '3006020200050500'],
  ['a value that is still out of range', t.integer().range(0, 100), '0201f0'],
  ['invalid UTF-8 in a UTF8String', t.utf8String(), '0c01fc'],
  ['untagged fields out of order', t.sequence({ a: t.integer(), b: t.null() }), '30050500020101'],
  ['a field twice', t.sequence({ a: tagged(0), b: tagged(1) }), '300aa003020101a003020101'],
  ['an unknown field in a closed type', t.sequence({ a: tagged(1) }), '3007a000a103020101'],
  ['an absent list that may not be empty', t.sequence({ list: t.sequenceOf(t.null()).size(1, 9) }), '3000'],
  ['an absent number', Request, '3002a000'],
])('%s is refused, with no hint', (_, schema, ber) => {
  for (const rules of ['der', 'lenient'])
    expect(errorOf(() => schema.decode(bytes(ber), { rules })).reason).not.toContain(HINT);
});

test('a type that can be negative stays so', () =>
  expect(t.integer().decode(bytes('0201f0'), { rules: 'lenient' })).toBe(-16));

test('onSlip can refuse, looking for a hint runs no code of the user, and encoding is never lenient', () => {
  const onSlip = (slip) => {
    throw slip;
  };
  expect(errorOf(() => t.integer().decode(bytes('02020005'), { rules: 'lenient', onSlip })).code).toBe('MALFORMED');
  const decode = jest.fn();
  errorOf(() => t.sequenceOf(t.integer().map({ encode: Number, decode })).decode(bytes('300702010102020005')));
  expect(decode).toHaveBeenCalledTimes(1);
  expect(errorOf(() => t.null().encode(null, { rules: 'lenient' })).code).toBe('INVALID_ARGUMENT');
});
