import { compileModules } from '../../lib/notation/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';
import { moduleOf } from '../support/modules.js';
import { expectBothWays } from './support.js';

const named = (name, body, header = '') => `${name} DEFINITIONS ${header} ::= BEGIN ${body} END`;
const messagesOf = ({ warnings }) => warnings.map(({ message }) => message).join('\n');

describe('a name that is imported from two modules', () => {
  const user = (type) => named('M', `IMPORTS U FROM A U FROM B; T ::= ${type}`);

  test.each([
    ['U ::= NULL', 'U ::= BOOLEAN', ''],
    ['U ::= SET OF V V ::= NULL', 'U ::= SET OF V V ::= BOOLEAN', ''],
    ['U ::= [0] NULL', 'U ::= [0] NULL', 'IMPLICIT TAGS'],
  ])('is refused by itself where one has %s and the other %s %s', (first, second, header) => {
    const error = errorOf(() => compileModules([user('U'), named('A', first), named('B', second, header)]));
    expect(error.message).toMatch('U is imported from both A and B, which differ; write A.U or B.U');
  });

  test('works with its module in front', () => {
    const sources = [user('SEQUENCE { a A.U, b B.U }'), named('A', 'U ::= NULL'), named('B', 'U ::= BOOLEAN')];
    expectBothWays(sources, {}, { a: null, b: true }, '300505000101ff');
  });

  test.each([
    ['agree', [named('A', 'U ::= SET OF V V ::= NULL')], 'that of B is taken'],
    ['cannot be compared', [], 'that of B is taken'],
    ['are one', [named('A', 'IMPORTS U FROM B;')], /^$/],
  ])('goes on working where they %s', (_, first, warning) => {
    const modules = compileModules([user('U'), ...first, named('B', 'U ::= SET OF V V ::= NULL')]);
    expect(hex(modules.types.T.encode([null]))).toBe('31020500');
    expect(messagesOf(modules)).toMatch(warning);
  });
});

test.each([
  [[moduleOf('T ::= GeneralString GeneralString ::= OCTET STRING')], bytes('61'), '040161'],
  [[moduleOf('T ::= IA5String (SIZE (1)) IA5String ::= [APPLICATION 1] IMPLICIT UTF8String')], 'é', '4102c3a9'],
  [[moduleOf('T ::= REAL (0..9) REAL ::= INTEGER')], 1, '020101'],
  [[moduleOf('T ::= [0] BMPString BMPString ::= CHOICE { n NULL }', 'IMPLICIT TAGS')], { n: null }, 'a0020500'],
  [[moduleOf('IMPORTS BMPString FROM A; T ::= BMPString'), named('A', 'BMPString ::= NULL')], null, '0500'],
  [[moduleOf('T ::= BMPString'), named('A', 'BMPString ::= NULL')], 'a', '1e020061'],
  [[moduleOf('IMPORTS BMPString FROM Absent; T ::= BMPString')], 'a', '1e020061'],
  [[moduleOf('T ::= T61String T61String ::= TeletexString')], 'a', '140161'],
  [[moduleOf('T ::= DATE DATE ::= NULL')], null, '0500'],
])("a module's own definition of a built-in name counts: %j", (sources, value, der) =>
  expectBothWays(sources, {}, value, der),
);

describe('a file that is not all UTF-8', () => {
  const module = moduleOf('T ::= SEQUENCE { a UTF8String DEFAULT "Café" }');
  test.each([
    ['one Latin-1 byte in a comment', Buffer.concat([Buffer.from('-- © à\n', 'latin1'), Buffer.from(module)])],
    ['Latin-1 throughout', Buffer.from(module, 'latin1')],
  ])('with %s keeps its text, and says how it was read', (_, file) => {
    const modules = compileModules(file);
    expect(modules.types.T.decode(bytes('3000'))).toEqual({ a: 'Café' });
    expect(messagesOf(modules)).toMatch('read as "Café"');
  });
});

describe('encoding instructions', () => {
  test.each([
    ['XER INSTRUCTIONS', '[ATTRIBUTE] [TAG: 0] IMPLICIT INTEGER', 1n, '800101'],
    ['XER INSTRUCTIONS', '[TAG: APPLICATION 1] IMPLICIT [NAME AS "x]"] [NOT LIST] NULL', null, '4100'],
    ['XER INSTRUCTIONS AUTOMATIC TAGS', 'SEQUENCE { a [ATTRIBUTE] NULL }', { a: null }, '30028000'],
    ['XER INSTRUCTIONS', '[0] IMPLICIT NULL', null, '8000'],
    ['TAG INSTRUCTIONS', '[0] IMPLICIT NULL', null, '8000'],
    ['', '[XER: ATTRIBUTE] [TAG: 0] IMPLICIT NULL', null, '8000'],
  ])('under %j, in %s, do not bear on the bytes', (header, type, value, der) =>
    expectBothWays(moduleOf(`T ::= ${type}`, header), {}, value, der),
  );

  test('do not swallow a mistyped tag in a module that has none', () => {
    const text = `${named('A', '', 'XER INSTRUCTIONS')} ${moduleOf('T ::= [APLICATION 1] NULL')}`;
    expect(errorOf(() => compileModules(text)).code).toBe('INVALID_TEXT');
  });
});

test('a module may be named as the import that found it by OID names it', () => {
  const user = moduleOf('IMPORTS X, n FROM Alias { 1 2 }; T ::= [Alias.n] IMPLICIT Alias.X');
  expectBothWays([user, named('Real { 1 2 }', 'X ::= NULL n INTEGER ::= 3')], {}, null, '8300');
});

test('Module.Name works for a name that is unique', () => {
  const { types, values, fromJson } = compileModules(moduleOf('T ::= BOOLEAN n INTEGER ::= 1'));
  expect([types['M.T'], values['M.n'], fromJson('M.T', 'true')]).toEqual([types.T, 1, true]);
  expect(Object.keys(types)).toEqual(['T']);
  expect(hex(compileModules(moduleOf('T ::= NULL'), { only: ['M.T'] }).types['M.T'].encode(null))).toBe('0500');
  expect(errorOf(() => compileModules(moduleOf('T ::= NULL'), { only: ['N.T'] })).code).toBe('INVALID_ARGUMENT');
});

test("Heimdal's habits: names in lower case, numbers named in capitals, and semicolons", () => {
  const text = `krb5 DEFINITIONS ::= BEGIN ; IMPORTS U FROM heim V FROM rfc2459;;
    T ::= SEQUENCE { u heim.U, v V, n INTEGER { NT_USER(1) } DEFAULT NT_USER };
    END;
    heim DEFINITIONS ::= BEGIN U ::= NULL; END rfc2459 DEFINITIONS ::= BEGIN V ::= NULL END`;
  expectBothWays(text, {}, { u: null, v: null, n: 1n }, '300405000500');
});

test.each([
  'Ping ::= OPERATION ARGUMENT arg Arg',
  'Ping ::= OPERATION\n  ARGUMENT\n    arg Arg\n  RESULT\n    Res\n  ERRORS { Busy }',
  'Ping ::= OPERATION\nRESULT',
  'Ping OPERATION ARGUMENT Arg ::= 1',
])('%j is an unsupported macro, and costs only itself', (macro) => {
  const { faults, types } = compileModules(moduleOf(`${macro}\nNext ::= NULL`), { partial: true });
  expect({ ...faults }).toEqual({ Ping: expect.objectContaining({ code: 'UNSUPPORTED' }) });
  expect(faults.Ping.message).toMatch('macros (OPERATION)');
  expect(Object.keys(types)).toEqual(['Next']);
});

test('a value in the notation of a macro is unsupported too', () =>
  expect(errorOf(() => compileModules(moduleOf('ping OPERATION ::= localValue 1'))).code).toBe('UNSUPPORTED'));
