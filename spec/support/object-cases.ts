import { ExactTime } from '../../lib/index.js';
import { bytes } from './helpers.js';

// Modules in the notation of X.681 to X.683, each with a value of T and its DER. Where `erlang` has that value as an
// Erlang term, the interop tests have Erlang's compiler write the same bytes. It cannot judge a tag on an open type or
// on a parameter, which it leaves implicit against X.680 31.2.7.

export const CLASSES = `
  KIND ::= CLASS { &id OBJECT IDENTIFIER UNIQUE, &Type OPTIONAL, &max INTEGER DEFAULT 9, &Related KIND OPTIONAL }
    WITH SYNTAX { [TYPE &Type] [LIMITS [MAX &max]] [RELATED &Related] IDENTIFIED BY &id }
  flag KIND ::= { TYPE BOOLEAN LIMITS MAX 2 IDENTIFIED BY { 1 2 1 } }
  pair KIND ::= { TYPE SEQUENCE { a INTEGER (0..9), b NULL } RELATED { flag } IDENTIFIED BY { 1 2 2 } }
  Kinds KIND ::= { flag | pair | { IDENTIFIED BY { 1 2 3 } }, ... }`;
const typed = (value, set = 'Kinds') => `T ::= SEQUENCE { id KIND.&id ({${set}}), value ${value} } ${CLASSES}`;
const OPEN = 'KIND.&Type ({Kinds}{@id})';
const FLAG = { id: '1.2.1', value: true };
const [AUTOMATIC, IMPLICIT] = ['AUTOMATIC TAGS', 'IMPLICIT TAGS'];

export const OBJECT_CASES = [
  ['an open type', '', typed(OPEN), FLAG, '300706022a010101ff', "{'T',{1,2,1},true}"],
  [
    'one that an object spells out',
    '',
    typed(OPEN),
    { id: '1.2.2', value: { a: 1, b: null } },
    '300b06022a0230050201010500',
    "{'T',{1,2,2},{x,1,'NULL'}}",
  ],
  ['an unlisted key', '', typed(OPEN), { id: '1.2.9', value: bytes('0500') }, '300606022a090500'],
  ['an open type under automatic tags', AUTOMATIC, typed(OPEN), FLAG, '300980022a01a1030101ff'],
  [
    'a list of open types',
    '',
    typed(`SET OF ${OPEN}`),
    { id: '1.2.1', value: [true] },
    '300906022a0131030101ff',
    "{'T',{1,2,1},[true]}",
  ],
  ['CONTAINING', IMPLICIT, typed(`[0] OCTET STRING (CONTAINING ${OPEN})`), FLAG, '300906022a0180030101ff'],
  [
    'CONTAINING with an unlisted key',
    '',
    typed(`OCTET STRING (CONTAINING ${OPEN})`),
    { id: '1.2.9', value: bytes('ff') },
    '300706022a090401ff',
  ],
  ['CONTAINING a plain type', '', 'T ::= OCTET STRING (CONTAINING NULL)', bytes('0500'), '04020500'],
  [
    'a key further out',
    '',
    typed(`SEQUENCE { inner ${OPEN} }`),
    { id: '1.2.1', value: { inner: true } },
    '300906022a0130030101ff',
    "{'T',{1,2,1},{x,true}}",
  ],
  [
    'a key that a nearer field hides',
    '',
    typed(`SEQUENCE { id NULL, inner ${OPEN} }`),
    { id: '1.2.1', value: { id: null, inner: bytes('0101ff') } },
    '300b06022a01300505000101ff',
  ],
  [
    'a relative key',
    '',
    `T ::= SEQUENCE { id NULL, in SEQUENCE { id KIND.&id ({Kinds}), value KIND.&Type ({Kinds}{@.id}) } } ${CLASSES}`,
    { id: null, in: FLAG },
    '300b0500300706022a010101ff',
  ],
  [
    'a set from the fields of objects',
    '',
    `Some KIND ::= { Kinds.&Related } ${typed('KIND.&Type ({Some}{@id})', 'Some')}`,
    FLAG,
    '300706022a010101ff',
  ],
  [
    'a set with EXCEPT',
    '',
    `Some KIND ::= { Kinds EXCEPT flag } ${typed('KIND.&Type ({Some}{@id})', 'Some')}`,
    { id: '1.2.1', value: bytes('0101ff') },
    '300706022a010101ff',
  ],
  [
    'an operation with a CHOICE as its code',
    '',
    `OP ::= CLASS { &code CHOICE { local INTEGER, global OBJECT IDENTIFIER } UNIQUE, &Argument }
     Ops OP ::= { { &code local : 7, &Argument IA5String } }
     T ::= SEQUENCE { code OP.&code ({Ops}), argument OP.&Argument ({Ops}{@code}) }`,
    { code: { local: 7n }, argument: 'a' },
    '3006020107160161',
  ],
  [
    'a type and a value from an object',
    '',
    `T ::= SEQUENCE { a flag.&Type, b INTEGER (0..flag.&max), c INTEGER (0..pair.&max) } ${CLASSES}`,
    { a: true, b: 2, c: 9 },
    '30090101ff020102020109',
  ],
  [
    'a parameterized type',
    IMPLICIT,
    'P { X, INTEGER : max } ::= SEQUENCE { x [0] X, n [1] INTEGER (0..max) } T ::= P { BOOLEAN, 5 }',
    { x: true, n: 5 },
    '3008a0030101ff810105',
  ],
  [
    'one with no tags',
    '',
    'P { X, INTEGER : max } ::= SEQUENCE { x X, n INTEGER (0..max) } T ::= P { BOOLEAN, 5 }',
    { x: true, n: 5 },
    '30060101ff020105',
    "{'T',true,5}",
  ],
  [
    'a parameter under automatic tags',
    AUTOMATIC,
    'P { X } ::= SEQUENCE { x X, y NULL } T ::= P { BOOLEAN }',
    { x: true, y: null },
    '3007a0030101ff8100',
  ],
  [
    'a recursive one',
    '',
    'P { X } ::= SEQUENCE { x X, next [0] P { X } OPTIONAL } T ::= P { NULL }',
    { x: null, next: { x: null } },
    '30080500a00430020500',
  ],
  [
    'a class and a set as parameters',
    '',
    `One { C, C : Set } ::= SEQUENCE { id C.&id ({Set}), value C.&Type ({Set}{@id}) }
     Many { KIND : Set } ::= SEQUENCE OF One { KIND, {Set} } T ::= Many { {Kinds} } ${CLASSES}`,
    [FLAG],
    '3009300706022a010101ff',
    '[{x,{1,2,1},true}]',
  ],
  [
    'parameterized objects, sets and values',
    '',
    `arc { INTEGER : n } OBJECT IDENTIFIER ::= { 1 2 n } make { X, INTEGER : n } KIND ::= { TYPE X IDENTIFIED BY arc { n } }
     With { KIND : Set } KIND ::= { Set | make { NULL, 5 } } Some KIND ::= { With { {Kinds} } } ${typed('KIND.&Type ({Some}{@id})', 'Some')}`,
    { id: '1.2.5', value: null },
    '300606022a050500',
  ],
  ['a set of values', '', 'Small INTEGER ::= { 1 | 3..5 } T ::= SEQUENCE OF Small', [3], '3003020103'],
  [
    'a selection',
    IMPLICIT,
    'C ::= CHOICE { a [3] NULL, b BOOLEAN } T ::= SEQUENCE { x a < C, y [0] b < C }',
    { x: null, y: true },
    '300583008001ff',
    "{'T','NULL',true}",
  ],
  [
    'a selection under automatic tags',
    AUTOMATIC,
    'C ::= CHOICE { a NULL, b BOOLEAN } T ::= b < C',
    true,
    '8101ff',
    'true',
  ],
  [
    'INSTANCE OF',
    '',
    'Set TYPE-IDENTIFIER ::= { { BOOLEAN IDENTIFIED BY { 1 2 1 } } } T ::= INSTANCE OF TYPE-IDENTIFIER ({Set})',
    { 'type-id': '1.2.1', value: true },
    '280906022a01a0030101ff',
    "{'T',{1,2,1},true}",
  ],
  [
    'EXTERNAL',
    '',
    'T ::= EXTERNAL',
    { 'direct-reference': '1.2', encoding: { 'octet-aligned': bytes('ab') } },
    '280606012a8101ab',
    "{'EXTERNAL',{1,2},asn1_NOVALUE,asn1_NOVALUE,{'octet-aligned',<<171>>}}",
  ],
  [
    'EMBEDDED PDV',
    '',
    'T ::= EMBEDDED PDV',
    { identification: { fixed: null }, 'data-value': bytes('ab') },
    '2b07a00285008201ab',
  ],
  [
    'CHARACTER STRING',
    '',
    'T ::= CHARACTER STRING',
    { identification: { syntax: '1.2' }, 'string-value': bytes('ab') },
    '3d08a00381012a8201ab',
  ],
  ['a UNIVERSAL tag', '', 'T ::= [UNIVERSAL 27] IMPLICIT OCTET STRING', bytes('61'), '1b0161', '<<97>>'],
  [
    'the other strings',
    '',
    'T ::= SEQUENCE { a GraphicString, b VideotexString, c ObjectDescriptor }',
    { a: 'a', b: 'b', c: 'c' },
    '3009190161150162070163',
    '{\'T\',"a","b","c"}',
  ],
  ['an IRI', '', 'T ::= OID-IRI', '/a', '1f23022f61'],
  [
    'what a newer peer adds',
    AUTOMATIC,
    'T ::= SEQUENCE { e ENUMERATED { a, ... }, c CHOICE { n NULL, ... }, b BIT STRING { x(0) }, ..., ..., z NULL }',
    { e: 5, c: { '...': bytes('8100') }, b: ['x', 1], z: null, '...': [bytes('8900')] },
    '300f800105a1028100820206c089008300',
  ],
  [
    'four hyphens',
    AUTOMATIC,
    'T ::= SEQUENCE { a INTEGER, -- x ---- b BOOLEAN OPTIONAL,\nc INTEGER }',
    { a: 1n, c: 2n },
    '3006800101810102',
    "{'T',1,2}",
  ],
  [
    'four hyphens that open no comment',
    AUTOMATIC,
    'T ::= SEQUENCE { a NULL, ---- b NULL OPTIONAL,\nc NULL }',
    { a: null, c: null },
    '300480008200',
    "{'T','NULL',asn1_NOVALUE,'NULL'}",
  ],
  [
    'a default with a bit that has no name',
    AUTOMATIC,
    "T ::= SEQUENCE { d BIT STRING {x(0)} DEFAULT '11'B }",
    { d: ['x'] },
    '300480020780',
  ],
  [
    'a finer time',
    '',
    'T ::= GeneralizedTime',
    new ExactTime('2016-12-31T23:59:60.1234Z'),
    `1814${Buffer.from('20161231235960.1234Z').toString('hex')}`,
  ],
  ...[
    [
      'U DEFAULT { a TRUE, b NULL }',
      { a: true, b: null },
      'U ::= SEQUENCE { COMPONENTS OF V, b NULL } V ::= SEQUENCE { a BOOLEAN }',
    ],
    ['GeneralizedTime DEFAULT "20300101000000Z"', new Date('2030-01-01')],
    ['REAL DEFAULT { mantissa 3, base 2, exponent -1 }', 1.5],
    ['UTF8String DEFAULT { "a", { 0, 0, 0, 233 } }', 'aé'],
    ['U DEFAULT { value BOOLEAN : TRUE, id flag.&id }', FLAG, typed(OPEN).replace('T', 'U')],
    [
      'U DEFAULT { id { 1 2 9 }, value IA5String : "a" }',
      { id: '1.2.9', value: bytes('160161') },
      typed(OPEN).replace('T', 'U'),
    ],
    ['ANY DEFAULT yes', bytes('0101ff'), 'yes BOOLEAN ::= TRUE'],
  ].map(([field, f, more = '']) => [field, '', `T ::= SEQUENCE { f ${field} } ${more}`, { f }, '3000']),
].map(([title, header, body, value, der, erlang]) => ({ title, header, body, value, der, erlang }));
