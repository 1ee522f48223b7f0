import { t } from '../../lib/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

const [OPEN, KEEP] = [{ extensible: true }, { extensible: 'keep' }];
const Choice = t.choice({ a: t.null().implicit(0) }, OPEN);
const fields = { a: t.integer(), b: t.boolean().optional() };
const Result = t.sequence({ code: t.enumerated({ success: 0 }, OPEN), dn: t.utf8Octets(), message: t.utf8Octets() });

test.each([
  [
    'an LDAP result code',
    t.sequence({ id: t.integer(), done: Result.implicit(5, 'application') }),
    '300c02010165070a017b04000400',
    { id: 1, done: { code: 123, dn: '', message: '' } },
  ],
  ['a bit with no name', t.namedBits({ first: 0, fourth: 3 }, OPEN), '03020091', ['first', 'fourth', 7]],
  ['a known alternative', Choice, '8000', { a: null }],
  ['an unknown alternative', Choice, 'a1020500', { '...': bytes('a1020500') }],
  ['one in a nested CHOICE', t.choice({ n: t.integer(), inner: Choice }), '8100', { inner: { '...': bytes('8100') } }],
  [
    'one in an optional field',
    t.sequence({ c: Choice.optional(), n: t.integer() }),
    '30058100020101',
    { c: { '...': bytes('8100') }, n: 1 },
  ],
  ['an optional field that is absent', t.sequence({ c: Choice.optional(), n: t.integer() }), '3003020101', { n: 1 }],
  [
    'one in a SET',
    t.set({ c: Choice, n: t.null().implicit(3) }),
    '310483008500',
    { n: null, c: { '...': bytes('8500') } },
  ],
  ['no addition', t.sequence(fields, KEEP), '3003020101', { a: 1 }],
  [
    'additions, the second with a known tag',
    t.sequence(fields, KEEP),
    '30090201010201020101ff',
    { a: 1, '...': [bytes('020102'), bytes('0101ff')] },
  ],
  [
    'additions in the middle',
    t.sequence({ a: t.integer(), z: t.null() }, { ...KEEP, additionsBefore: 'z' }),
    '300702010180000500',
    { a: 1, z: null, '...': [bytes('8000')] },
  ],
  [
    'additions to a SET',
    t.set({ b: t.null().implicit(1) }, KEEP),
    '3106800081008200',
    { b: null, '...': [bytes('8000'), bytes('8200')] },
  ],
  [
    'an addition beside a CHOICE in a SET',
    t.set({ c: Choice }, KEEP),
    '310405008000',
    { c: { a: null }, '...': [bytes('0500')] },
  ],
])('%s decodes, and encodes back', (_, schema, der, value) => {
  const slips = [];
  for (const rules of ['der', 'ber', 'lenient'])
    expect(schema.decode(bytes(der), { rules, onSlip: (slip) => slips.push(slip) })).toEqual(value);
  expect(hex(schema.encode(value))).toBe(der);
  expect(slips).toEqual([]);
});

test('true drops additions, and a misplaced field is none', () => {
  expect(t.sequence(fields, OPEN).decode(bytes('30090201010201020101ff'))).toEqual({ a: 1 });
  expect(errorOf(() => t.sequence(fields, OPEN).decode(bytes('30090201010101ff0101ff'))).code).toBe('UNEXPECTED_TAG');
});

test('a number and its name are one value, for a default too', () => {
  expect(hex(t.sequence({ e: t.enumerated({ a: 1 }, OPEN).default('a') }).encode({ e: 1 }))).toBe('3000');
});

test.each([
  [Choice, { '...': bytes('8000') }, 'INVALID_VALUE'],
  [Choice, { '...': bytes('81008100') }, 'TRAILING_DATA'],
  [t.choice({ a: t.null() }), { '...': bytes('8100') }, 'INVALID_CHOICE'],
  [t.sequence(fields, KEEP), { a: 1, '...': [bytes('0101ff')] }, 'INVALID_VALUE'],
  [t.sequence(fields, KEEP), { a: 1, '...': bytes('0500') }, 'WRONG_TYPE'],
  [t.enumerated({ a: 0 }, OPEN), 1.5, 'INVALID_VALUE'],
  [t.enumerated({ a: 0 }), 1, 'WRONG_TYPE'],
  [t.namedBits({ a: 0 }, OPEN), [65536], 'INVALID_VALUE'],
])('what would not decode to itself is refused (%#)', (schema, value, code) =>
  expect(errorOf(() => schema.encode(value)).code).toBe(code),
);
