import * as redder from '../../lib/index.js';
import { compileModules, toJson } from '../../lib/notation/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';
import { moduleOf } from '../support/modules.js';
import { OBJECT_CASES } from '../support/object-cases.js';
import { loadTypeScript, typeErrors } from '../support/typescript.js';

test.each(OBJECT_CASES)('$title', ({ header, body, value, der }) => {
  const modules = compileModules(moduleOf(body, header));
  for (const { T } of [modules.types, loadTypeScript(modules.toTypeScript(), redder)]) {
    expect(hex(T.encode(value))).toBe(der);
    expect(T.decode(bytes(der))).toEqual(value);
  }
  expect(hex(modules.types.T.encode(modules.fromJson('T', toJson(value))))).toBe(der);
});

test('all of the TypeScript passes tsc --strict, and narrows on a key', () => {
  const sources = OBJECT_CASES.map(({ header, body }) => compileModules(moduleOf(body, header)).toTypeScript());
  const use = `${sources[0]}
    const value = T.decode(T.encode({ id: '1.2.1', value: true }));
    export const flag: boolean | undefined = value.id === '1.2.1' ? value.value : undefined;`;
  expect(typeErrors([...sources, use], { declaration: true })).toEqual([]);
});

test('half a group is refused, in both directions', () => {
  const { T } = compileModules(
    moduleOf('T ::= SEQUENCE { a INTEGER, ..., [[ b INTEGER, c INTEGER, d NULL OPTIONAL ]] }', 'AUTOMATIC TAGS'),
  ).types;
  expect(errorOf(() => T.encode({ a: 1, c: 2 }))).toMatchObject({ code: 'MISSING_FIELD', path: 'b' });
  expect(errorOf(() => T.encode({ a: 1, d: null })).code).toBe('MISSING_FIELD');
  expect(errorOf(() => T.decode(bytes('3006800101820102')))).toMatchObject({ code: 'MISSING_FIELD', offset: 0 });
  expect([{ a: 1 }, { a: 1, b: 2, c: 3 }].map((value) => hex(T.encode(value)))).toEqual([
    '3003800101',
    '3009800101810102820103',
  ]);
});

test('a series of recommendations has its arc', () => {
  expect(compileModules(moduleOf('q773 OBJECT IDENTIFIER ::= { itu-t recommendation q 773 }')).values.q773).toBe(
    '0.0.17.773',
  );
});

test('a GeneralString is UTF-8 on request', () => {
  const modules = compileModules(moduleOf('T ::= GeneralString'), { generalString: 'utf8' });
  for (const { T } of [modules.types, loadTypeScript(modules.toTypeScript(), redder)])
    expect(hex(T.encode('ö'))).toBe('1b02c3b6');
});

test('a type whose parameters only narrow it is compiled without them', () => {
  const { types } = compileModules(
    moduleOf('T { INTEGER : max } ::= IA5String (SIZE (1..max)) U { X } ::= SET OF X V { INTEGER : n } ::= [n] NULL'),
  );
  expect(Object.keys(types)).toEqual(['T']);
  expect(hex(types.T.encode('a'))).toBe('160161');
});

test('modules as standards print them: prose between, a rule of hyphens, other names for a module, a forgotten import', () => {
  const { types } = compileModules(`A DEFINITIONS ::= BEGIN EXPORTS ALL
    IMPORTS U FROM Old { iso(1) 2 } V FROM PKCS7;
    ---- The types ----
    T ::= SEQUENCE { u U, v V, w W }
    END
    Annex B (informative) – what it’s for
    New { 1 member-body(2) } DEFINITIONS ::= BEGIN U ::= NULL W ::= NULL END
    PKCS7 DEFINITIONS ::= BEGIN V ::= NULL END
    Figure B.1 – the end`);
  expect(hex(types.T.encode({ u: null, v: null, w: null }))).toBe('3006050005000500');
});

describe('with faults', () => {
  const source = {
    name: 'm.asn',
    text: moduleOf(`IMPORTS Far, Day FROM Missing;
Good ::= SEQUENCE { a Fine }
Broken ::= SEQUENCE { a NULL b NULL }
Fine ::= BOOLEAN
OBJECT-TYPE MACRO ::= BEGIN TYPE NOTATION ::= "SYNTAX" END
Imports ::= SET OF Far
Loop ::= SEQUENCE { next Loop OPTIONAL, day Day }
Clash ::= CHOICE { a NULL, b NULL }
Reaches ::= SEQUENCE OF Clash
bad INTEGER ::= nothing
good INTEGER ::= 1`),
  };

  test('partial leaves out just what reaches one, and says where it is', () => {
    const { types, values, faults, toTypeScript, fromJson } = compileModules(source, { partial: true });
    expect([Object.keys(types).sort(), Object.keys(values)]).toEqual([['Fine', 'Good'], ['good']]);
    expect(Object.fromEntries(Object.entries(faults).map(([name, { message }]) => [name, message]))).toEqual({
      Broken: 'm.asn:4:30: expected "," or "}", got "b"',
      'OBJECT-TYPE': 'm.asn:6:1: macros (OBJECT-TYPE) are not supported',
      Imports: 'm.asn:7:20: Far comes from the module Missing, which was not given',
      Loop: 'm.asn:8:45: Day comes from the module Missing, which was not given',
      Clash: 'm.asn:9:1: in Clash: "a" and "b" can both start with NULL',
      Reaches: 'm.asn:9:1: in Clash: "a" and "b" can both start with NULL',
      bad: 'm.asn:11:17: nothing is not defined',
    });
    for (const ask of [() => types.Imports, () => fromJson('Imports', '[]')]) expect(errorOf(ask)).toBe(faults.Imports);
    expect(Object.keys(loadTypeScript(toTypeScript(), redder)).sort()).toEqual(['Fine', 'Good', 'good']);
  });

  test('without it, the message names the option', () =>
    expect(errorOf(() => compileModules(source)).message).toMatch(/^m.asn:4:30: .*--partial/));

  test('only needs what its types reach', () => {
    expect(Object.keys(compileModules(source, { only: ['Good'] }).types).sort()).toEqual(['Fine', 'Good']);
    expect(errorOf(() => compileModules(source, { only: ['Reaches'] })).code).toBe('INVALID_SCHEMA');
    expect(errorOf(() => compileModules(source, { only: ['good'] })).message).toContain('there is Good');
  });
});
