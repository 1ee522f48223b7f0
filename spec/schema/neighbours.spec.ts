import { t } from '../../lib/index.js';
import { compileModules } from '../../lib/notation/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

// Values that are sound on their own, and that only their neighbours make wrong.

describe('an unknown alternative with the tag of a neighbour', () => {
  const Open = t.choice({ a: t.integer().implicit(0) }, { extensible: true });
  const Flag = t.boolean().implicit(1);
  const unknown = { '...': bytes('8101ff') };

  test.each([
    ['a later default', t.sequence({ c: Open.optional(), flag: Flag.default(false) }), { c: unknown }],
    ['a later required field', t.sequence({ c: Open.optional(), flag: Flag }), { c: unknown, flag: true }],
    ['an absent earlier field', t.sequence({ flag: Flag.optional(), c: Open }), { c: unknown }],
    ['an earlier default', t.sequence({ flag: Flag.default(true), c: Open }), { flag: true, c: unknown }],
    ['a field of the SET', t.set({ c: Open, flag: Flag.optional() }), { c: unknown }],
    ['an outer alternative', t.choice({ c: Open, flag: Flag }), { c: unknown }],
    ['a field two levels up', t.set({ c: t.choice({ c: Open }), flag: Flag.optional() }), { c: { c: unknown } }],
    ['a neighbour, pre-encoded', t.choice({ c: Open, flag: Flag }), { c: Open.preencode(unknown) }],
  ])('is refused: %s', (_, schema, value) => {
    expect(errorOf(() => schema.encode(value)).code).toBe('INVALID_VALUE');
    expect(errorOf(() => schema.encodeChunks(value, { minLength: 1 })).code).toBe('INVALID_VALUE');
  });

  test.each([
    [t.sequence({ flag: Flag.optional(), c: Open }), { flag: false, c: unknown }, '30068101008101ff'],
    [t.sequence({ c: Open, flag: Flag.optional() }), { c: unknown }, '30038101ff'],
    [t.sequence({ c: Open.optional(), flag: Flag.optional() }), { c: { '...': bytes('8200') } }, '30028200'],
    [t.choice({ c: Open, flag: Flag }), { c: { a: 1 } }, '800101'],
  ])('is written where it cannot be misread: %#', (schema, value, der) => {
    expect(hex(schema.encode(value))).toBe(der);
    expect(hex(Buffer.concat(schema.encodeChunks(value, { minLength: 1 })))).toBe(der);
    expect(hex(schema.encode(schema.decode(bytes(der))))).toBe(der);
  });
});

describe.each([
  ['INTEGER DEFAULT 1', 1n, 5n, '820105'],
  ["OCTET STRING DEFAULT '01'H", bytes('01'), bytes('05'), '820105'],
  ['SEQUENCE OF NULL DEFAULT {}', [], [null], 'a2020500'],
])('a group with h %s', (member, byDefault, other, encoded) => {
  const text = `M DEFINITIONS AUTOMATIC TAGS ::= BEGIN T ::= SEQUENCE { a NULL, ..., [[ g NULL, h ${member} ]] } END`;
  const { T } = compileModules(text).types;
  const sequenceOf = (content) => `30${hex(Uint8Array.of(content.length / 2))}${content}`;

  test('is absent if h has its default', () => {
    expect(hex(T.encode({ a: null, h: byDefault }))).toBe('30028000');
    expect(T.decode(bytes('30028000'))).toEqual({ a: null, h: byDefault });
  });

  test('needs g if h has another value', () => {
    expect(hex(T.encode({ a: null, g: null, h: other }))).toBe(sequenceOf(`80008100${encoded}`));
    expect(errorOf(() => T.encode({ a: null, h: other }))).toMatchObject({ code: 'MISSING_FIELD', path: 'g' });
    expect(errorOf(() => T.decode(bytes(sequenceOf(`8000${encoded}`)))).code).toBe('MISSING_FIELD');
  });
});

test('a group takes no default that has a map', () => {
  const h = t.integer().map({ encode: Number, decode: String }).default('1');
  const declare = () => t.sequence({ g: t.null().optional(), h }, { groups: [{ required: ['g'], optional: ['h'] }] });
  expect(errorOf(() => declare().encode({})).code).toBe('INVALID_SCHEMA');
});

test('a card tag takes its place in a SET by its number (X.680 8.6)', () => {
  const Card = t.set({ a: t.null().implicit(4), b: t.null().cardTag(0x9f01) });
  expect(hex(Card.encode({ a: null, b: null }))).toBe('31059f01008400');
  expect(errorOf(() => Card.decode(bytes('310584009f0100'))).code).toBe('NOT_CANONICAL');
});
