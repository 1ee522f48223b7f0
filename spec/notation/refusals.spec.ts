import { compileModules } from '../../lib/notation/index.js';
import { errorOf } from '../support/helpers.js';
import { moduleOf } from '../support/modules.js';

const refusalOf = (body) => errorOf(() => compileModules({ name: 'm.asn', text: moduleOf(body) }));

test.each([
  ['OBJECT-TYPE MACRO ::= BEGIN END', '2:1: macros (OBJECT-TYPE)'],
  ['sysName OBJECT-TYPE SYNTAX NULL ::= { a 1 }', '2:9: macros (OBJECT-TYPE)'],
])('%s is refused by name', (body, message) => {
  expect(refusalOf(body)).toMatchObject({ code: 'UNSUPPORTED', message: expect.stringContaining(`m.asn:${message}`) });
});

test.each([
  ['T ::= SEQUENCE { a NULL\n  b NULL }', '3:3: expected "," or "}", got "b"'],
  ['T ::=', '3:1: expected a type, got "END"'],
  ['T ::= NULL #', '2:12: unexpected character "#"'],
  ['/* open', '2:1: the comment is never closed'],
  ['T ::= SEQUENCE OF Missing', '2:19: Missing is not defined'],
  ['T ::= INTEGER (0..missing)', '2:19: missing is not defined'],
  ['IMPORTS U FROM N; T ::= U', '2:25: U comes from the module N, which was not given'],
  ['T ::= NULL T ::= NULL', '2:12: T is defined twice'],
  ['T ::= SET { a NULL, a BOOLEAN }', '2:21: a is there twice'],
  ['T ::= CHOICE { a NULL OPTIONAL }', '2:23: an alternative of a CHOICE cannot be OPTIONAL'],
  ['T ::= SET { COMPONENTS OF U } U ::= NULL', '2:13: COMPONENTS OF needs a SET'],
  ['T ::= INTEGER (2..1)', '2:15: the constraint allows no value'],
  ['T ::= [-1] NULL', '2:8: a tag number is from 0'],
  ['T ::= SEQUENCE { a BOOLEAN DEFAULT 1 }', '2:36: expected TRUE or FALSE'],
  ['o OBJECT IDENTIFIER ::= { 3 1 }', '2:25: "3.1" is no OID'],
  ['T ::= a < U U ::= NULL', '2:7: expected a CHOICE with the alternative a'],
  ['T ::= P { NULL, NULL } P { X } ::= X', '2:7: P takes 1 parameter(s), not 2'],
  ['T ::= TYPE-IDENTIFIER.&name', '2:24: the class has no field &name'],
  ['T ::= SET OF TYPE-IDENTIFIER', '2:14: TYPE-IDENTIFIER is a class, not a type'],
  ['o TYPE-IDENTIFIER ::= { NULL NAMED { 1 2 } }', '2:30: expected "IDENTIFIED", got "NAMED"'],
  ['T ::= [UNIVERSAL 3] NULL', '2:1: in T: BIT STRING is primitive'],
  ['T ::= CHOICE { a NULL, b NULL }', '2:1: in T: "a" and "b" can both start with NULL'],
  ['T ::= CHOICE { a NULL, b T }', '2:1: in T: a type contains itself'],
])('%j is refused with its place', (body, message) => expect(refusalOf(body).message).toMatch(`m.asn:${message}`));

test.each([
  'T ::= U U ::= T',
  'T ::= [0] T',
  'T ::= SEQUENCE { COMPONENTS OF T }',
  'a INTEGER ::= b b INTEGER ::= a',
  'a OBJECT IDENTIFIER ::= { a 1 }',
  'IMPORTS T FROM M; U ::= T',
  'S TYPE-IDENTIFIER ::= { S }',
  'P { X } ::= SET OF P { SET OF X } T ::= P { NULL }',
])('the circle %s is refused', (body) => expect(refusalOf(body).code).toBe('TOO_DEEP'));

test('sources that are no modules are refused', () => {
  expect(errorOf(() => compileModules('')).message).toBe('input1:1:1: expected a module, got the end of the file');
  expect(errorOf(() => compileModules([moduleOf(''), moduleOf('')])).message).toMatch(
    'input2:1:1: the module M is given twice',
  );
  expect(errorOf(() => compileModules({ name: 'a', text: 1 })).code).toBe('WRONG_TYPE');
});
