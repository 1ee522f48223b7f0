import { compileModules } from '../../lib/notation/index.js';
import { bytes, hex } from '../support/helpers.js';
import { moduleOf } from '../support/modules.js';
import { CLASSES } from '../support/object-cases.js';
import { typeErrors } from '../support/typescript.js';
import { expectBothWays } from './support.js';

const operations = (key, objects) =>
  moduleOf(
    `OP ::= CLASS { &code ${key} UNIQUE, &Argument } WITH SYNTAX { &Argument BY &code }
     Ops OP ::= { ${objects} }
     T ::= SEQUENCE { code OP.&code ({Ops}), argument OP.&Argument ({Ops}{@code}) }`,
    'IMPLICIT TAGS',
  );
const TWO_NUMBERS = 'CHOICE { national [0] INTEGER, private [1] INTEGER }';
const NATIONAL = operations(TWO_NUMBERS, '{ IA5String BY national:1 }');
const BOTH = operations(TWO_NUMBERS, '{ IA5String BY national:1 } | { BOOLEAN BY private:1 }');
const WITH_TEXT = operations('CHOICE { number INTEGER, name IA5String }', '{ BOOLEAN BY number:1 }');
const NESTED = operations(`CHOICE { a [2] ${TWO_NUMBERS}, b INTEGER }`, '{ BOOLEAN BY a:private:1 }');

test.each([
  [NATIONAL, { national: 1n }, 'a', '3006800101160161'],
  [NATIONAL, { private: 1n }, bytes('020105'), '3006810101020105'],
  [BOTH, { national: 1n }, 'a', '3006800101160161'],
  [BOTH, { private: 1n }, true, '30068101010101ff'],
  [WITH_TEXT, { name: '1' }, bytes('0500'), '30051601310500'],
  [NESTED, { a: { private: 1n } }, true, '3008a2038101010101ff'],
  [NESTED, { b: 1n }, bytes('0500'), '30050201010500'],
])('a key that is a CHOICE picks by its alternative too (%#)', (text, code, argument, der) =>
  expectBothWays(text, {}, { code, argument }, der),
);

const ID = 'Id ::= SEQUENCE { id KIND.&id ({Kinds}) DEFAULT { 1 2 1 } }';
const INNER_KEY = 'KIND.&Type ({Kinds}{@header.id})';
const bits = (content) => ({ bytes: bytes(content), unusedBits: 0 });

// The type, its DER, its value by default, and its value under followNested.
const FOLLOWED = [
  ['OCTET STRING (CONTAINING BOOLEAN)', '04030101ff', bytes('0101ff'), true],
  ['BIT STRING (CONTAINING BOOLEAN)', '0304000101ff', bits('0101ff'), true],
  ['[0] IMPLICIT U (SIZE (32)) U ::= BIT STRING (CONTAINING BOOLEAN)', '8004000101ff', undefined, true],
  [
    'SEQUENCE { id KIND.&id, value BIT STRING (CONTAINING KIND.&Type ({Kinds}{@id})) }',
    '300a06022a010304000101ff',
    { id: '1.2.1', value: bits('0101ff') },
    { id: '1.2.1', value: true },
  ],
  [
    'SEQUENCE { id KIND.&id, value BIT STRING (CONTAINING KIND.&Type ({Kinds}{@id})) }',
    '300806022a09030200ff',
    { id: '1.2.9', value: bits('ff') },
    { id: '1.2.9', value: bytes('ff') },
  ],
  [
    `SEQUENCE { header Id, value ${INNER_KEY} }`,
    '300530000101ff',
    { header: { id: '1.2.1' }, value: bytes('0101ff') },
    { header: { id: '1.2.1' }, value: true },
  ],
  [
    `SEQUENCE { value [0] ${INNER_KEY}, header Id }`,
    '300fa00730050201010500300406022a02',
    { value: bytes('30050201010500'), header: { id: '1.2.2' } },
    { value: { a: 1, b: null }, header: { id: '1.2.2' } },
  ],
].map(([type, ...rest]) => [moduleOf(`T ::= ${type} ${ID} ${CLASSES}`), ...rest]);

test.each(FOLLOWED)('what is nested is followed only on request (%#)', (text, der, byDefault, followed) => {
  if (byDefault) expectBothWays(text, {}, byDefault, der);
  expectBothWays(text, { followNested: true }, followed, der);
});

test('in JSON a key may come after its open type, or be left to its default', () => {
  const text = moduleOf(`T ::= SEQUENCE { header Id, value ${INNER_KEY} } ${ID} ${CLASSES}`);
  const { types, fromJson } = compileModules(text, { followNested: true });
  expect(hex(types.T.encode(fromJson('T', '{ "value": true, "header": {} }')))).toBe('300530000101ff');
});

// X.690 8.26
const TIMES = [
  ['TIME', '2030-01-02T03:04:05Z', '0e14323033302d30312d30325430333a30343a30355a'],
  ['DATE', '2030-01-02', '1f1f083230333030313032'],
  ['TIME-OF-DAY', '03:04:05', '1f2006303330343035'],
  ['DATE-TIME', '2030-01-02T03:04:05', '1f210e3230333030313032303330343035'],
  ['DURATION', 'P1Y2M3DT4H5M6S', '1f220d3159324d3344543448354d3653'],
  ['[0] IMPLICIT DATE', '2030-01-02', '80083230333030313032'],
  ['SEQUENCE { d DATE DEFAULT "2030-01-02" }', { d: '2030-01-02' }, '3000'],
].map(([type, ...rest]) => [moduleOf(`T ::= ${type}`), ...rest]);

test.each(TIMES)('a time type is an ISO 8601 string (%#)', (text, value, der) => expectBothWays(text, {}, value, der));

test('all of the TypeScript passes tsc --strict', () => {
  const texts = [BOTH, NESTED, ...[...FOLLOWED, ...TIMES].map(([text]) => text)];
  const sources = texts.map((text) => compileModules(text, { followNested: true }).toTypeScript());
  expect(typeErrors(sources, { declaration: true })).toEqual([]);
});
