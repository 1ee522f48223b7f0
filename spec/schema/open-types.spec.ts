import { t } from '../../lib/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

const Point = t.sequence({ x: t.integer() });
const byOid = t.definedBy('id', { '1.2.3': Point, '1.2.4': t.boolean() });
const byNumber = t.definedBy('id', { 1: Point, '-2': t.boolean(), '18446744073709551616': t.null() });
const Typed = t.sequence({ id: t.oid(), value: byOid });

test.each([
  ['a listed OID', Typed, { id: '1.2.3', value: { x: 5 } }, '300906022a033003020105'],
  ['an unlisted OID', Typed, { id: '1.2.9', value: bytes('0500') }, '300606022a090500'],
  [
    'a container',
    t.sequence({ id: t.oid(), value: t.containing(byOid) }),
    { id: '1.2.4', value: true },
    '300906022a0404030101ff',
  ],
  [
    'a list',
    t.sequence({ id: t.oid(), values: t.setOf(byOid) }),
    { id: '1.2.4', values: [false, true] },
    '300c06022a0431060101000101ff',
  ],
  ['an absent field', t.sequence({ id: t.oid(), value: byOid.optional() }), { id: '1.2.4' }, '300406022a04'],
  ['an integer', t.sequence({ id: t.integer(), value: byNumber }), { id: -2, value: true }, '30060201fe0101ff'],
  [
    'a bigint',
    t.sequence({ id: t.bigint(), value: byNumber }),
    { id: 2n ** 64n, value: null },
    '300d02090100000000000000000500',
  ],
  [
    'an ENUMERATED',
    t.sequence({ id: t.enumerated({ point: 1 }), value: byNumber }),
    { id: 'point', value: { x: 1 } },
    '30080a01013003020101',
  ],
  [
    'a CHOICE as the key',
    t.sequence({ id: t.choice({ local: t.integer(), global: t.oid() }), value: byNumber }),
    { id: { local: -2 }, value: true },
    '30060201fe0101ff',
  ],
  [
    'a mapped key',
    t.sequence({ id: t.integer().map({ encode: Number, decode: String }), value: byNumber }),
    { id: '-2', value: true },
    '30060201fe0101ff',
  ],
  [
    'a default key',
    t.sequence({ id: t.integer().default(-2), value: byNumber.explicit(0) }),
    { id: -2, value: true },
    '3005a0030101ff',
  ],
  [
    'a key that comes later',
    t.sequence({ value: byOid, id: t.oid() }),
    { value: true, id: '1.2.4' },
    '30070101ff06022a04',
  ],
  [
    'a SET',
    t.set({ id: t.oid().implicit(1), value: byOid.explicit(0) }),
    { id: '1.2.4', value: true },
    '3109a0030101ff81022a04',
  ],
  [
    'a key further out',
    t.sequence({ id: t.oid(), inner: t.sequence({ value: t.lazy(() => byOid) }) }),
    { id: '1.2.4', inner: { value: true } },
    '300906022a0430030101ff',
  ],
  [
    'the nearest of two keys',
    t.sequence({ id: t.oid(), first: byOid, inner: Typed, last: byOid }),
    { id: '1.2.4', first: true, inner: { id: '1.2.3', value: { x: 5 } }, last: false },
    '301506022a040101ff300906022a033003020105010100',
  ],
])('%s', (_, schema, value, der) => {
  expect(hex(schema.encode(value))).toBe(der);
  for (const rules of ['der', 'lenient']) expect(schema.decode(bytes(der), { rules })).toEqual(value);
  expect(schema.decode(schema.encode(value, { rules: 'cer' }), { rules: 'cer' })).toEqual(value);
  expect(hex(t.sequenceOf(schema).encode([schema.preencode(value)])).slice(4)).toBe(der);
});

test('errors have paths and offsets', () => {
  expect(errorOf(() => Typed.encode({ id: '1.2.3', value: { x: 'x' } }))).toMatchObject({
    code: 'WRONG_TYPE',
    path: 'value.x',
  });
  expect(errorOf(() => Typed.encode({ id: '1.2.9', value: true })).message).toContain(
    'no type is listed for this "id"',
  );
  expect(errorOf(() => Typed.decode(bytes('300906022a0330030101ff')))).toMatchObject({
    code: 'UNEXPECTED_TAG',
    path: 'value.x',
    offset: 8,
  });
});

test('the key and the value may be pre-encoded, and the value is checked against each key', () => {
  const value = Point.preencode({ x: 5 });
  expect(hex(Typed.encode({ id: t.oid().preencode('1.2.3'), value }))).toBe('300906022a033003020105');
  expect(errorOf(() => Typed.encode({ id: '1.2.4', value })).path).toBe('value');
});

test.each([
  () => t.sequence({ other: t.oid(), value: byOid }).encode({}),
  () => t.definedBy('id', { name: Point }),
  () => t.definedBy('id', { 1: Point.optional() }),
  () => byOid.implicit(0),
  () => t.sequence({ id: t.oid(), value: byOid.default(bytes('0500')) }),
  () => t.sequence({ id: byOid }),
])('an open type that cannot work is refused (%#)', (action) => expect(errorOf(action).code).toBe('INVALID_SCHEMA'));
