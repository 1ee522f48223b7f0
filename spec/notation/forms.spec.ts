import { compileModules, toJson } from '../../lib/notation/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';
import { moduleOf } from '../support/modules.js';
import { CLASSES } from '../support/object-cases.js';
import { typeErrors } from '../support/typescript.js';
import { expectBothWays } from './support.js';

const STRINGS = 'S ::= OCTET STRING D ::= S';
const PAIR = 'P ::= SEQUENCE { n NULL }';
const OPEN = 'KIND.&Type ({Kinds}{@id})';
const keyed = (value) => `T ::= SEQUENCE { id KIND.&id, value ${value} } ${CLASSES}`;
const A = bytes('61');

// The module's body, the option `as`, a value of T as it decodes, and its DER.
const CASES = [
  ['T ::= OCTET STRING', { T: 'text' }, 'é', '0402c3a9'],
  ['T ::= SEQUENCE OF OCTET STRING', { 'T[]': 'textOrBytes' }, ['ff', bytes('ff')], '3007040266660401ff'],
  ['T ::= INTEGER', { T: 'number' }, -1, '0201ff'],
  ['T ::= INTEGER (1..MAX)', { T: 'unsigned' }, bytes('80'), '02020080'],
  ['T ::= SEQUENCE OF INTEGER { one(1) } (0..9)', { INTEGER: 'named' }, ['one', 2], '3006020101020102'],
  ['T ::= [1] IMPLICIT INTEGER { one(1) }', { T: 'named' }, 'one', '810101'],
  ['T ::= SEQUENCE { a INTEGER { one(1) }, b INTEGER }', { INTEGER: 'named' }, { a: 'one', b: 1n }, '3006020101020101'],

  // A type that is defined as another follows it, and the most specific key wins.
  [`T ::= [0] D (SIZE (1)) ${STRINGS}`, { S: 'text' }, 'a', 'a003040161'],
  [`T ::= SEQUENCE { s S, d D } ${STRINGS}`, { D: 'text' }, { s: A, d: 'a' }, '3006040161040161'],
  [
    'T ::= SEQUENCE { a U (0..9), b U, c INTEGER, d V } U ::= INTEGER { one(1) } V ::= U (0..5)',
    { 'T.b': 'unsigned', U: 'named', INTEGER: 'number' },
    { a: 'one', b: bytes('01'), c: 1, d: 'one' },
    '300c020101020101020101020101',
  ],
  [
    `T ::= SEQUENCE { a U, b U } U ::= SEQUENCE { s S, d D } ${STRINGS}`,
    { 'T.a.s': 'text', 'U.d': 'text' },
    { a: { s: 'a', d: 'a' }, b: { s: A, d: 'a' } },
    '301030060401610401613006040161040161',
  ],
  [`T ::= SEQUENCE { COMPONENTS OF U } U ::= SEQUENCE { s S } ${STRINGS}`, { 'U.s': 'text' }, { s: 'a' }, '3003040161'],
  ['T ::= P { NULL } P { X } ::= SEQUENCE { s OCTET STRING }', { 'P.s': 'text' }, { s: 'a' }, '3003040161'],
  ['T ::= CHOICE { s OCTET STRING, t [0] T }', { 'M.T.s': 'text' }, { t: { s: 'a' } }, 'a003040161'],
  ['T ::= CHOICE { s OCTET STRING, t [0] T }', { 'T.t.s': 'text' }, { t: { t: { s: A } } }, 'a005a003040161'],

  // Defaults take the form too.
  [`T ::= SEQUENCE { s D DEFAULT '61'H } ${STRINGS}`, { S: 'text' }, { s: 'a' }, '3000'],
  [`T ::= SEQUENCE { s D DEFAULT 'FF'H } ${STRINGS}`, { S: 'textOrBytes' }, { s: bytes('ff') }, '3000'],
  [
    'T ::= SEQUENCE { u U DEFAULT { b 2 } } U ::= SEQUENCE { a [0] V DEFAULT v1, b V } V ::= INTEGER { v1(0), v3(2) }',
    { V: 'named' },
    { u: { a: 'v1', b: 'v3' } },
    '3000',
  ],
  [`T ::= SEQUENCE { p [0] P DEFAULT { n NULL } } ${PAIR}`, { P: 'encoded' }, { p: bytes('30020500') }, '3000'],

  // 'encoded'
  [`T ::= SEQUENCE { p P OPTIONAL, b BOOLEAN } ${PAIR}`, { P: 'encoded' }, { b: true }, '30030101ff'],
  [`T ::= CHOICE { p P, b BOOLEAN } ${PAIR}`, { 'T.p': 'encoded' }, { p: bytes('30020500') }, '30020500'],
  [`T ::= SEQUENCE { p [0] P } ${PAIR}`, { 'T.p': 'encoded' }, { p: bytes('30020500') }, '3006a00430020500'],
  [`T ::= SEQUENCE { p [0] IMPLICIT P } ${PAIR}`, { P: 'encoded' }, { p: bytes('a0020500') }, '3004a0020500'],
  [`T ::= [APPLICATION 1] P ${PAIR}`, { T: 'encoded' }, bytes('610430020500'), '610430020500'],
  [`T ::= D (SIZE (1)) ${STRINGS}`, { S: 'encoded' }, bytes('040161'), '040161'],
  [`T ::= D ${STRINGS}`, { S: 'encoded', T: 'text' }, 'a', '040161'],
  ['T ::= SEQUENCE { u U (0..9) } U ::= INTEGER', { U: 'encoded' }, { u: bytes('020101') }, '3003020101'],
  [keyed(`[0] ${OPEN}`), { 'T.value': 'encoded' }, { id: '1.2.1', value: bytes('0101ff') }, '300906022a01a0030101ff'],
  [
    keyed(`OCTET STRING (CONTAINING ${OPEN})`),
    { 'T.value': 'encoded' },
    { id: '1.2.1', value: A },
    '300706022a01040161',
  ],
  ['T ::= OCTET STRING (CONTAINING NULL)', { T: 'encoded' }, A, '040161'],
  [
    keyed(`SEQUENCE { inner ${OPEN} }`),
    { 'T.value': 'encoded' },
    { id: '1.2.1', value: bytes('30030101ff') },
    '300906022a0130030101ff',
  ],

  // The key of an open type may have a form.
  ...[
    ['named', 'one'],
    ['number', 1],
    ['unsigned', bytes('01')],
  ].map(([form, id]) => [
    `C ::= CLASS { &id INTEGER { one(1) } UNIQUE, &Type } Set C ::= { { &id 1, &Type BOOLEAN } }
     T ::= SEQUENCE { id C.&id, value C.&Type ({Set}{@id}) }`,
    { 'T.id': form },
    { id, value: true },
    '30060201010101ff',
  ]),
];

test.each(CASES)('%s as %j', (body, as, value, der) => expectBothWays(moduleOf(body), { as }, value, der));

test('the TypeScript passes tsc --strict, and has the types of the forms', () => {
  const sources = CASES.map(([body, as]) => compileModules(moduleOf(body), { as }).toTypeScript());
  const recursive = compileModules(
    moduleOf('T ::= SEQUENCE { a [0] OCTET STRING, b INTEGER { one(1) }, c NULL, next T OPTIONAL }'),
    { as: { 'T.a': 'textOrBytes', 'T.b': 'named', 'T.c': 'encoded' } },
  );
  const use = `${recursive.toTypeScript()}
    export const value: T = { a: 'text', b: 'one', c: new Uint8Array() };
    // @ts-expect-error
    export const wrong: T = { ...value, b: 'two' };`;
  expect(typeErrors([...sources, use], { declaration: true })).toEqual([]);
});

test('whole seconds are written with no fraction', () => {
  const { T } = compileModules(moduleOf('T ::= GeneralizedTime'), { as: { T: 'wholeSeconds' } }).types;
  expect(Buffer.from(T.encode(new Date('2030-01-01T00:00:00.250Z'))).toString('latin1', 2)).toBe('20300101000000Z');
});

test.each([
  ['OCTET STRING (SIZE (1))', 'text', 'é', 'OUT_OF_RANGE'],
  ['INTEGER (0..MAX)', 'number', -1, 'OUT_OF_RANGE'],
  ['INTEGER (1..255)', 'unsigned', bytes('0100'), 'OUT_OF_RANGE'],
  ['INTEGER { big(9) } (0..5)', 'named', 'big', 'OUT_OF_RANGE'],
])("the limit of %s stays under '%s'", (type, form, value, code) => {
  const { T } = compileModules(moduleOf(`T ::= ${type}`), { as: { T: form } }).types;
  expect(errorOf(() => T.encode(value)).code).toBe(code);
});

test('in JSON, text is a string and bytes are not', () => {
  const { types, fromJson } = compileModules(moduleOf('T ::= OCTET STRING'), { as: { T: 'textOrBytes' } });
  expect(JSON.parse(toJson(types.T.decode(bytes('0401ff'))))).toEqual({ hex: 'ff' });
  expect([fromJson('T', '"ff"'), fromJson('T', '{ "hex": "61" }')]).toEqual(['ff', A]);
  expect(JSON.parse(toJson(fromJson('T', '{ "hex": "61" }')))).toEqual({ hex: '61' });
  expect(errorOf(() => fromJson('T', '{}')).code).toBe('MISSING_FIELD');
});

const REFUSING = moduleOf(`${STRINGS} ${PAIR} ${keyed(OPEN)} Two-Words ::= NULL
  L ::= SET OF S Minus ::= INTEGER (MIN..-1) U ::= SEQUENCE { s S DEFAULT 'FF'H } C ::= OCTET STRING (CONTAINING P)`);

test.each([
  [{ Nothing: 'text' }, '"Nothing": the modules define no such type'],
  [{ minus: 'text' }, 'there is Minus'],
  [{ OCTET_STRING: 'text' }, 'there is OCTET STRING'],
  [{ Two_Words: 'text' }, 'there is Two-Words'],
  [{ 'N.S': 'text' }, 'no such type'],
  [{ 'P.m': 'text' }, '"P.m": there is no field m'],
  [{ 'P[]': 'text' }, 'only a SEQUENCE OF or a SET OF'],
  [{ S: 'string' }, '"S": a form is one of text,'],
  [{ P: 'text' }, `"P": 'text' is for an OCTET STRING`],
  [{ C: 'text' }, 'has no CONTAINING'],
  [{ L: 'text' }, 'write L[]'],
  [{ Minus: 'unsigned' }, 'need not be negative'],
  [{ Minus: 'named' }, 'with named numbers'],
  [{ INTEGER: 'text' }, `"INTEGER": 'text' is for an OCTET STRING`],
  [{ GeneralizedTime: 'wholeSeconds' }, 'no use of it'],
  [{ KIND: 'encoded' }, 'it is a class'],
  [{ 'T.id': 'encoded' }, "the key of an open type cannot be 'encoded'"],
  [{ P: 'encoded', 'P.n': 'encoded' }, 'it lies inside P'],
  [{ S: 'text' }, 'the DEFAULT of s in U'],
])('as %j is refused, even with partial', (as, message) => {
  const error = errorOf(() => compileModules(REFUSING, { as, partial: true }));
  expect(error).toMatchObject({ code: 'INVALID_ARGUMENT', message: expect.stringContaining(message) });
});

test('with only, a key may name a type that is not reached', () => {
  const options = { only: ['P'], as: { S: 'text', INTEGER: 'number' } };
  expect(Object.keys(compileModules(REFUSING, options).types)).toEqual(['P']);
  expect(errorOf(() => compileModules(REFUSING, { only: ['P'], as: { 'U.t': 'text' } })).message).toMatch('no field t');
});

test.each([
  [{ GeneralizedTime: 'wholeSeconds' }, 'no use of it'],
  [{ INTEGER: 'named' }, 'no use of it'],
  [{ KIND: 'encoded' }, 'it is a class'],
])('with only, %j still has to match something', (as, message) =>
  expect(errorOf(() => compileModules(REFUSING, { only: ['P'], as })).message).toMatch(message),
);

test('constraints: false drops the limits, and keeps the shapes of the values', () => {
  const text = moduleOf('T ::= SEQUENCE SIZE (2) OF SEQUENCE { n U (0..1), s IA5String (SIZE (2)) } U ::= INTEGER');
  expectBothWays(text, { constraints: false }, [{ n: 5, s: 'a' }], '30083006020105160161');
});

test.each([
  ['T ::= BIT STRING { a(0), b(1) } (SIZE (16))', '0303008000'],
  ['T ::= U (SIZE (32..MAX)) U ::= [0] IMPLICIT BIT STRING { a(0) } (SIZE (8..MAX))', '80050080000000'],
  ['T ::= BIT STRING { a(0) } (SIZE (12, ...))', '0303048000'],
  ['T ::= BIT STRING { a(0) }', '03020780'],
])('padNamedBits pads %s', (body, der) => {
  for (const constraints of [true, false])
    expectBothWays(moduleOf(body), { padNamedBits: true, constraints }, ['a'], der);
  expect(hex(compileModules(moduleOf(body)).types.T.encode(['a']))).toMatch(/020780$/);
});
