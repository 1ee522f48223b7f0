import * as redder from '../../lib/index.js';
import { compileModules } from '../../lib/notation/index.js';
import { bytes, errorOf, hex, savedForms } from '../support/helpers.js';
import { moduleOf, SAMPLER } from '../support/modules.js';
import { loadTypeScript, typeErrors } from '../support/typescript.js';

const AUTOMATIC = 'AUTOMATIC TAGS';
const IMPLICIT = 'IMPLICIT TAGS';
const CHOICE = 'C ::= CHOICE { n NULL }';

// The module's header, its body, a value of T as it decodes, and its DER.
const CASES = [
  ['', 'T ::= [0] BOOLEAN', true, 'a0030101ff'],
  ['', 'T ::= [PRIVATE 31] IMPLICIT BOOLEAN', true, 'df1f01ff'],
  [IMPLICIT, 'T ::= [APPLICATION tag] BOOLEAN tag INTEGER ::= 2', true, '4201ff'],
  [IMPLICIT, 'T ::= [0] EXPLICIT BOOLEAN', true, 'a0030101ff'],
  [IMPLICIT, `T ::= [0] D D ::= C ${CHOICE}`, { n: null }, 'a0020500'],
  [IMPLICIT, `T ::= [0] D D ::= [1] C ${CHOICE}`, { n: null }, 'a0020500'],
  [IMPLICIT, 'T ::= [0] ANY', bytes('0500'), 'a0020500'],
  [AUTOMATIC, `T ::= SEQUENCE { a NULL, b C } ${CHOICE}`, { a: null, b: { n: null } }, '30068000a1028000'],
  [AUTOMATIC, 'T ::= SEQUENCE { a NULL, b [5] NULL }', { a: null, b: null }, '300405008500'],
  [AUTOMATIC, 'T ::= SEQUENCE { a NULL, ..., b NULL, ..., c NULL }', { a: null, b: null, c: null }, '3006800082008100'],
  [
    AUTOMATIC,
    'T ::= SEQUENCE { a NULL, COMPONENTS OF U } U ::= SEQUENCE { b NULL, ..., c NULL }',
    { a: null, b: null },
    '300480008100',
  ],
  ['', 'T ::= SET { b [1] NULL, a [0] NULL }', { a: null, b: null }, '3108a0020500a1020500'],
  ['', 'T ::= SEQUENCE { INTEGER (0..9), U } U ::= NULL', { integer: 1, u: null }, '30050201010500'],
  ['', 'T ::= INTEGER { one(1) }', 1n, '020101'],
  ['', 'T ::= INTEGER (0..MAX)', 1n, '020101'],
  ['', 'T ::= INTEGER (0..18446744073709551615)', 1n, '020101'],
  ['', 'T ::= INTEGER (0..7, ...)', 9n, '020109'],
  ['', 'T ::= U (low..9) U ::= [0] INTEGER { low(-1) }', -1, 'a0030201ff'],
  [
    '',
    'T ::= SEQUENCE OF ENUMERATED { a, b(0), c, ..., d, e(9), f }',
    ['a', 'c', 'd', 'f'],
    '300c0a01010a01020a01030a010a',
  ],
  ['', 'T ::= BIT STRING { a(0), b(9) } (SIZE (16))', ['a'], '03020780'],
  ['', 'T ::= SEQUENCE SIZE (0..1) OF item T', [[[]]], '300430023000'],
  [
    '',
    'T ::= SEQUENCE { u U OPTIONAL } U ::= SET { t [0] IMPLICIT T, b BIT STRING OPTIONAL, e ENUMERATED { a } DEFAULT a, f [1] BIT STRING { a(0) } OPTIONAL }',
    { u: { t: {}, e: 'a' } },
    '30043102a000',
  ],
  ['', 'T ::= IA5String (FROM ("a".."f") ^ SIZE (1)) (PATTERN "a")', 'z', '16017a'],
  ['', 'T ::= UTF8String UTF8String ::= [UNIVERSAL 12] IMPLICIT OCTET STRING', 'a', '0c0161'],
  [
    '',
    'T ::= SEQUENCE { constructor Object, class Date OPTIONAL } Object ::= NULL Date ::= UTCTime t INTEGER ::= 1 default INTEGER ::= 2 a-b INTEGER ::= 3 a_b INTEGER ::= 4',
    { constructor: null },
    '30020500',
  ],
  ...[
    ['INTEGER { v1(0) } DEFAULT v1', 0n],
    ['BOOLEAN DEFAULT yes', true],
    ['NULL DEFAULT NULL', null],
    ['REAL DEFAULT -1.5e1', -15],
    ['OBJECT IDENTIFIER DEFAULT { joint-iso-itu-t ds(5) 4 }', '2.5.4'],
    ["OCTET STRING DEFAULT 'A5 0'H", bytes('a500')],
    ["BIT STRING DEFAULT '101'B", { bytes: bytes('a0'), unusedBits: 5 }],
    ['BIT STRING { a(0), b(1) } DEFAULT { b }', ['b']],
    ["BIT STRING { a(0), b(1) } DEFAULT '10'B", ['a']],
    ['UTF8String DEFAULT "\'${x}"" \\ */"', '\'${x}" \\ */'],
    ['SEQUENCE OF INTEGER (0..9) DEFAULT { 1, 2 }', [1, 2]],
    ['SEQUENCE { a BOOLEAN, b ANY } DEFAULT { a FALSE, b NULL }', { a: false, b: bytes('0500') }],
    ['CHOICE { a-b BOOLEAN } DEFAULT a-b : TRUE', { 'a-b': true }],
  ].map(([field, value]) => ['', `T ::= SEQUENCE { f ${field} } yes BOOLEAN ::= TRUE`, { f: value }, '3000']),
];

test.each(CASES)('%s %s', (header, body, value, der) => {
  const modules = compileModules(moduleOf(body, header));
  for (const { T } of [modules.types, loadTypeScript(modules.toTypeScript(), redder)]) {
    expect(hex(T.encode(value))).toBe(der);
    expect(T.decode(bytes(der))).toEqual(value);
  }
});

test('all of the TypeScript passes tsc --strict', () => {
  const sources = [SAMPLER, moduleOf(''), ...CASES.map(([header, body]) => moduleOf(body, header))];
  expect(typeErrors(sources.map((text) => compileModules(text).toTypeScript()))).toEqual([]);
});

test('the TypeScript reads as a person would write it', () => {
  expect(compileModules(moduleOf('T ::= SEQUENCE { a-b [0] U OPTIONAL } U ::= INTEGER (1..2)')).toTypeScript())
    .toBe(`// Generated from ASN.1 by redder.
import { t, type Infer } from 'redder';

export const U = /* @__PURE__ */ (() => t.integer().range(1, 2))();
export type U = Infer<typeof U>;

export const T = /* @__PURE__ */ (() => t.sequence({
  'a-b': U.explicit(0).optional(),
}))();
export type T = Infer<typeof T>;
`);
});

test.each([
  ['INTEGER (0<..<3)', [1, 2], [0, 3]],
  ['INTEGER (1 | 5..6 | 6..7)', [1, 5, 7], [2, 8]],
  ['INTEGER ((0..9) INTERSECTION (5..MAX)) (MIN..6)', [5, 6], [4, 7]],
  ['PrintableString (SIZE (2))', ['ab'], ['a', 'abc']],
  ['SET (SIZE (1..MAX)) OF NULL', [[null]], [[]]],
])('%s is enforced', (type, allowed, refused) => {
  const { T } = compileModules(moduleOf(`T ::= ${type}`)).types;
  for (const value of allowed) expect(T.decode(T.encode(value))).toEqual(value);
  for (const value of refused) expect(errorOf(() => T.encode(value)).code).toBe('OUT_OF_RANGE');
});

test.each([
  ['', 'T ::= SEQUENCE { a NULL, ... }'],
  ['EXTENSIBILITY IMPLIED', 'T ::= SEQUENCE { a NULL }'],
])('%s %s keeps additions', (header, body) => {
  expect(compileModules(moduleOf(body, header)).types.T.decode(bytes('300405008000'))).toEqual({
    a: null,
    '...': [bytes('8000')],
  });
});

test('modules import from one another, keep their own tagging, and may share a name', () => {
  const { types, values } = compileModules([
    'A DEFINITIONS IMPLICIT TAGS ::= BEGIN IMPORTS U FROM B { 1 2 }; T ::= SEQUENCE { u [0] U, t B.T } n INTEGER ::= B.m END',
    'B DEFINITIONS ::= BEGIN U ::= [1] NULL T ::= BOOLEAN m INTEGER ::= 9007199254740993 END',
  ]);
  expect(Object.keys(types).sort()).toEqual(['A.T', 'B.T', 'U']);
  expect(hex(types['A.T'].encode({ u: null, t: true }))).toBe('3007a00205000101ff');
  expect({ ...values }).toEqual({ n: 9007199254740993n, m: 9007199254740993n });
  expect(compileModules(SAMPLER).values['id-order']).toBe('1.2.3.4.8');
});

test("the kernel's dialect has no header, and has actions", () => {
  const { types } = compileModules(`-- SPDX-License-Identifier: MIT
    Key ::= SEQUENCE {
      type    OBJECT IDENTIFIER ({ note_type }),
      version [0] Version DEFAULT,
      flag    [1] IMPLICIT BOOLEAN OPTIONAL ({ note_flag }),
      rest    [2] CHOICE { any ANY, set SET OF NULL }
    } ({ note_key })
    Version ::= INTEGER OPTIONAL ({ note_version })`);
  expect(hex(types.Key.encode({ type: '1.2', flag: true, rest: { any: bytes('0500') } }))).toBe(
    '300a06012a8101ffa2020500',
  );
});

test.each([
  ...savedForms(SAMPLER),
  ['Latin-1 in a comment', Buffer.from(`-- Grüße ©\n${SAMPLER}`, 'latin1')],
  ['non-breaking spaces', SAMPLER.replaceAll(' ', '\u00a0')],
  ['non-breaking spaces in Latin-1', Buffer.from(SAMPLER.replaceAll(' ', '\u00a0'), 'latin1')],
  ['tabs', SAMPLER.replaceAll(' ', '\t')],
  [
    "an RFC's page break",
    SAMPLER.replace('  note', 'Author   Standards Track   [Page 9]\n\f\nRFC 9999   Title   May 2030\n  note'),
  ],
])('a file with %s gives the same result', (_, file) => {
  expect(compileModules(file).toTypeScript()).toBe(compileModules(SAMPLER).toTypeScript());
});
