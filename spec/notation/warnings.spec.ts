import { Asn1Error } from '../../lib/index.js';
import { compileModules } from '../../lib/notation/index.js';
import { hex } from '../support/helpers.js';
import { moduleOf } from '../support/modules.js';
import { CLASSES } from '../support/object-cases.js';

const warningsOf = (body, options?, header?) =>
  compileModules({ name: 'm.asn', text: moduleOf(body, header) }, options).warnings;
const only = (code, message) => [
  expect.objectContaining({ code, message: expect.stringContaining(`m.asn:${message}`) }),
];

test.each([
  ['T ::= OCTET STRING (Size(4))', '2:21: Size has to be written SIZE, so the constraint is ignored'],
  ['T ::= OCTET STRING (Size(4), ...)', '2:21: Size has to be written SIZE'],
  ['T ::= OCTET STRING (SIZE (Min..4))', '2:27: Min has to be written MIN'],
  ['T ::= OCTET STRING (1..4)', '2:21: a length needs SIZE in front'],
  ['T ::= IA5String (4)', '2:18: a length needs SIZE in front'],
  ['T ::= SEQUENCE (1..4) OF NULL', '2:17: a length needs SIZE in front'],
  ['T ::= INTEGER (Min..5)', '2:16: Min has to be written MIN'],
  ['T ::= INTEGER (NoSuchType)', '2:16: NoSuchType is not defined'],
  ['T ::= INTEGER (1..5 | Other)', '2:23: Other is not defined'],
  ['T ::= INTEGER (U..5) U ::= INTEGER', '2:16: "U..5" is no type'],
  ['T ::= SEQUENCE OF INTEGER (SIZE (4))', '2:28: an integer has no SIZE'],
  ['T ::= BOOLEAN (SIZE (1))', '2:16: this type has no SIZE'],
  ['T ::= ENUMERATED { a, b } (0..1)', '2:28: this type takes no range'],
  ['T ::= [0] IMPLICIT ANY', '2:7: a CHOICE or an open type has no tag to replace'],
  ['T ::= [0] IMPLICIT U U ::= CHOICE { a NULL }', '2:7: a CHOICE or an open type has no tag to replace'],
  ['T ::= SEQUENCE { a NULL DEFAULT }', '2:25: DEFAULT has no value'],
  ['T ::= INTEGER { a }', '2:17: a has no number'],
  ['T ::= NULL;', '2:11: a stray ";"'],
  ['GeneralString ::= OCTET STRING', '2:1: this definition is used in place of the built-in'],
  ['BMPString ::= [UNIVERSAL 30] IMPLICIT OCTET STRING (SIZE (2))', '2:52: the built-in BMPString is used'],
  ['---- The types ----\nT ::= NULL', '2:1: each row of hyphens'],
  ['T ::= NULL END U ::= NULL', '2:18: an assignment after END is ignored'],
])('the mistake in %j is reported', (body, message) => {
  expect(warningsOf(body)).toEqual(only('INVALID_TEXT', message));
  expect(warningsOf(body, { constraints: false })).toHaveLength(1);
});

const keyed = (value, id = 'KIND.&id') => `T ::= SEQUENCE { id ${id}, value ${value} } ${CLASSES}`;

test.each([
  ['T ::= IA5String (FROM ("a") ^ SIZE (1))', '2:18: FROM is not enforced'],
  ['T ::= IA5String (PATTERN "a")', '2:18: PATTERN'],
  ['T ::= IA5String ("a" | "b")', '2:18: a single value'],
  ['T ::= OBJECT IDENTIFIER ({ 1 2 })', '2:26: a constraint in braces'],
  ['T ::= INTEGER (U) U ::= INTEGER (1..2)', '2:16: a contained type'],
  ['T ::= INTEGER (1..9 EXCEPT 5)', '2:21: EXCEPT'],
  ['T ::= INTEGER (ALL EXCEPT 5)', '2:16: ALL EXCEPT'],
  ['T ::= REAL (0..1)', '2:13: a limit on the values of this type'],
  ['T ::= BIT STRING { a(0) } (SIZE (8))', '2:28: SIZE on named bits'],
  ['T ::= ObjectDescriptor (SIZE (1..MAX))', '2:25: SIZE on this type'],
  ['T ::= SEQUENCE { a NULL OPTIONAL } (WITH COMPONENTS { a PRESENT })', '2:37: WITH COMPONENTS'],
  ['T ::= OCTET STRING (CONTAINING NULL)', '2:20: CONTAINING is not followed'],
  ['T ::= BIT STRING (CONTAINING NULL ENCODED BY { 2 1 1 })', '2:19: CONTAINING with ENCODED BY'],
  ['T ::= TIME (SETTINGS "Basic=Date")', '2:13: SETTINGS'],
  ['T { INTEGER : n } ::= INTEGER (0..n)', '2:31: a limit that depends on a parameter'],
  [keyed('NULL', 'KIND.&id ({flag | pair})'), '2:31: the table constraint on &id'],
  [keyed('KIND.&Type ({Kinds}{@nothing})'), '2:49: the open type stays bytes'],
  [keyed('OCTET STRING (SIZE (3)) (CONTAINING KIND.&Type ({Kinds}{@id}))'), '2:61: SIZE on a string whose'],
])('the constraint in %j is not dropped in silence', (body, message) => {
  expect(warningsOf(body)).toEqual(only('UNSUPPORTED', message));
  expect(warningsOf(body, { constraints: false })).toEqual([]);
});

test.each([
  ['T ::= OCTET STRING (CONTAINING ANY)', '2:20: CONTAINING is not enforced'],
  ['T ::= U (CONTAINING REAL) U ::= OCTET STRING (CONTAINING NULL)', '2:9: a second CONTAINING'],
  ['T ::= BIT STRING { a(0) } (SIZE (8 | 32))', '2:27: SIZE on named bits, apart from its least length'],
])('nor is that in %j, under the options that enforce more', (body, message) =>
  expect(warningsOf(body, { followNested: true, padNamedBits: true })).toEqual(only('UNSUPPORTED', message)),
);

test.each([
  'T ::= SEQUENCE SIZE (1..4) OF INTEGER (1 | 3..MAX)',
  'T ::= OCTET STRING (SIZE (1..4, ...))',
  'T ::= IA5String (FROM ("a"), ...)',
  'T ::= [0] ANY',
  'UTF8String ::= [UNIVERSAL 12] IMPLICIT OCTET STRING T ::= UTF8String',
  'T ::= NULL END -- U ::= NULL\n Annex B',
  keyed('KIND.&Type ({Kinds}{@id})', 'KIND.&id ({Kinds})'),
])('%j has nothing to warn of', (body) => expect(warningsOf(body)).toEqual([]));

test('warnings are errors, in the order of the text, once for each place, and only for what was compiled', () => {
  const body =
    'T ::= SET { a P { NULL }, b P { REAL } } (Bad)\nP { X } ::= [0] X (CONSTRAINED BY {})\nU ::= NULL (Bad)';
  const warnings = warningsOf(body.replace('SET', 'SEQUENCE'), { only: ['T'] });
  expect(warnings.map(({ message }) => message.split(': ')[0])).toEqual(['m.asn:2:48', 'm.asn:3:20']);
  expect(warnings[0]).toBeInstanceOf(Asn1Error);
});

test('past a thousand, warnings are counted', () => {
  const warnings = warningsOf(`T ::= NULL${';'.repeat(1500)}`);
  expect(warnings).toHaveLength(1001);
  expect(warnings.at(-1).message).toMatch('500 more');
});

test('a type with a warning keeps the meaning that it had', () => {
  const { T, U } = compileModules(moduleOf('T ::= OCTET STRING (Size(4)) U ::= [0] IMPLICIT ANY')).types;
  expect([hex(T.encode(Uint8Array.of(1))), hex(U.encode(Uint8Array.of(5, 0)))]).toEqual(['040101', 'a0020500']);
});
