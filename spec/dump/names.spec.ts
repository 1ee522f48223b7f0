import { dump, t } from '../../lib/index.js';
import { ascii, bytes, errorOf } from '../support/helpers.js';

/** The lines without their two columns of numbers. */
const linesOf = (schema, hex, options = {}) =>
  dump(bytes(hex), { schema, ...options })
    .split('\n')
    .map((line) => (line.startsWith('stopped') ? line : line.slice(9)));

const Point = t.sequence({ x: t.integer(), y: t.integer().optional(), label: t.utf8String() });

describe('names', () => {
  test('go with fields, items, alternatives and explicit tags', () => {
    const Shape = t.sequence({
      points: t.sequenceOf(Point),
      fill: t.choice({ none: t.null(), grey: t.integer().implicit(0) }).explicit(1),
    });
    expect(dump(bytes('300f 3008 3006 020101 0c0161 a103 800107'), { schema: Shape }).split('\n')).toEqual([
      '  0  15  SEQUENCE',
      '  2   8    points: SEQUENCE',
      '  4   6      points[0]: SEQUENCE',
      '  6   1        x: INTEGER 1',
      '  9   1        label: UTF8String "a"',
      ' 12   3    fill: [1]',
      ' 14   1      fill.grey: [0] INTEGER 7',
    ]);
  });

  test('follow a SET in any order, indefinite lengths and a recursive type', () => {
    const Tree = t.set({ size: t.integer(), next: t.lazy(() => Tree).optional() });
    expect(linesOf(Tree, '3180 3103020102 020101 0000')).toEqual([
      'SET',
      '  next: SET',
      '    size: INTEGER 2',
      '  size: INTEGER 1',
    ]);
  });

  test('follow an open type into a string, though its key comes later', () => {
    const Typed = t.sequence({ value: t.containing(t.definedBy('id', { 1: Point })), id: t.integer() });
    expect(linesOf(Typed, '300d 0408 3006020101 0c0161 020101')).toEqual([
      'SEQUENCE',
      '  value: OCTET STRING',
      '    value: SEQUENCE',
      '      x: INTEGER 1',
      '      label: UTF8String "a"',
      '  id: INTEGER 1',
    ]);
    expect(linesOf(Typed, '3007 0402aabb 020102')).toContain('  value: OCTET STRING aabb');
  });

  test('mark what a later version added', () => {
    const Old = t.sequence({ a: t.integer(), z: t.boolean() }, { extensible: true, additionsBefore: 'z' });
    expect(linesOf(Old, '3009 020101 800102 0101ff').slice(2)).toEqual(['  ...: [0] 02', '  z: BOOLEAN true']);
    expect(linesOf(t.choice({ a: t.null() }, { extensible: true }), '800102')).toEqual(['...: [0] 02']);
  });

  test('cannot steer a terminal', () => {
    expect(linesOf(t.choice({ '\x1b[2J\n': t.enumerated({ '\t': 0 }) }), '0a0100')).toEqual([
      '\\u{1b}[2J\\u{a}: ENUMERATED \\u{9}',
    ]);
  });
});

test.each([
  ['ENUMERATED red', t.enumerated({ red: 1 }), '0a0101'],
  ['BIT STRING {a, c}', t.namedBits({ a: 0, b: 1, c: 2 }), '030205a0'],
  ['[3] BIT STRING f0 (4 unused bits)', t.bitString().implicit(3), '830204f0'],
  ['[0] OBJECT IDENTIFIER 2.5.4.3 (CN)', t.oid().implicit(0), '8003550403'],
  ['[1] UTCTime 2049-12-31T23:59:59.000Z', t.utcTime().implicit(1), `810d${ascii('491231235959Z')}`],
  ['OCTET STRING "é"', t.utf8Octets(), '0402c3a9'],
  ['INTEGER 65537', t.unsigned(), '0203010001'],
  ['INTEGER -0x010000000000000000', t.bigint(), '0209ff0000000000000000'],
  ['INTEGER 1 (padded INTEGER)', t.integer(), '02020001'],
  [
    'INTEGER {half: [1, null]}',
    t.integer().map({ encode: () => 0, decode: (n) => ({ half: [n / 2, null] }) }),
    '020102',
  ],
  ['SEQUENCE "1,a"', Point.map({ encode: (p) => p, decode: ({ x, label }) => `${x},${label}` }), '30060201010c0161'],
  ['UTF8String "ab"', t.utf8String(), '2c06 040161 040162'],
  ['[card 9F02] OCTET STRING 000000001000', t.octetString().cardTag(0x9f02), '9f0206000000001000'],
  ['DATE "2030-01-02"', t.date(), '1f1f083230333030313032'],
  ['TIME-OF-DAY "03:04:05"', t.any(), '1f2006303330343035'],
  ['DATE-TIME "2030-01-02T03:04:05"', t.dateTime(), '1f210e3230333030313032303330343035'],
  ['DURATION "P1Y"', t.duration(), '1f22023159'],
  ['TIME "2030-01-02T03:04:05Z"', t.time(), `0e14${ascii('2030-01-02T03:04:05Z')}`],
  ['[0] DATE "2030-01-02"', t.date().implicit(0), '80083230333030313032'],
])('a value has the form that its schema gives it: %s', (line, schema, hex) => {
  expect(linesOf(schema, hex, { oidNames: { '2.5.4.3': 'CN' } })[0]).toBe(line);
});

test('t.rest() is shown as bytes, though they are no encoding', () => {
  const Token = t.sequence({ mech: t.oid(), token: t.rest() }).implicit(0, 'application');
  expect(dump(bytes('6007 06012a 0100ffff'), { schema: Token }).split('\n').at(-1)).toBe(
    '  5   4    token: bytes 0100ffff',
  );
  expect(linesOf(Token, '6003 06012a').at(-1)).toBe('  token: bytes');
  expect(linesOf(Token, '6007 06012a 0100').at(-1)).toMatch(/^stopped: the value runs past/);
});

test.each([
  ['alone', t.rest(), '0102ff', ['bytes 0102ff']],
  ['in a string', t.containing(t.rest(), { bitString: true }), '030300ffee', ['BIT STRING', '  bytes ffee']],
  ['that is absent', t.sequence({ r: t.rest().optional() }), '3000', ['SEQUENCE']],
  [
    'before end-of-contents',
    t.sequence({ r: t.rest() }),
    '3080 0500 0101ff 0000',
    ['SEQUENCE', '  r: bytes 05000101ff'],
  ],
  ['with a map', t.rest().map({ encode: () => bytes(''), decode: ({ length }) => length }), '0102ff', ['bytes 3']],
])('a rest %s', (_, schema, hex, lines) => {
  expect(linesOf(schema, hex)).toEqual(lines);
});

test('a field that stays encoded has the names of its type', () => {
  const Signed = t.sequence({ body: t.encoded(Point).implicit(0) });
  expect(linesOf(Signed, '3008 a006 020101 0c0161').slice(1)).toEqual([
    '  body: [0]',
    '    x: INTEGER 1',
    '    label: UTF8String "a"',
  ]);
});

test('an open type follows a key inside another field', () => {
  const Message = t.sequence({ head: t.sequence({ id: t.integer() }), body: t.definedBy('head.id', { 1: Point }) });
  expect(linesOf(Message, '300d 3003020101 3006 020101 0c0161')).toContain('    x: INTEGER 1');
});

test("a card's type has all its tags in hex", () => {
  const fields = { amount: t.octetString().cardTag(0x9f02), holder: t.utf8String().cardTag(0x5f20) };
  expect(linesOf(t.sequence(fields).cardTag(0x70), '7008 9f020100 5f200161')).toEqual([
    '[card 70]',
    '  amount: [card 9F02] OCTET STRING 00',
    '  holder: [card 5F20] UTF8String "a"',
  ]);
});

describe('data that does not fit', () => {
  test('loses its names to the end of the value around it', () => {
    const Line = t.sequence({ from: Point, to: Point });
    expect(linesOf(Line, '3010 3006 0101ff 0c0161 3006 020102 0c0162')).toEqual([
      'SEQUENCE',
      '  from: SEQUENCE',
      '    ! does not fit: x: expected INTEGER, got BOOLEAN',
      '    BOOLEAN true',
      '    UTF8String "a"',
      '  to: SEQUENCE',
      '    x: INTEGER 2',
      '    label: UTF8String "b"',
    ]);
  });

  test.each([
    ['expected SEQUENCE, got NULL', Point, '0500'],
    ['label is missing', Point, '3003020101'],
    ['expected no more fields, got NULL', Point, '3008 020101 0c0161 0500'],
    ['expected the constructed form', Point, '1000'],
    ['a is there twice', t.set({ a: t.null() }), '310405000500'],
    ['no field has the tag BOOLEAN', t.set({ a: t.null() }), '31030101ff'],
    ['expected no more values, got NULL', t.null().explicit(0), 'a00405000500'],
    ['the content is no encoded value', t.containing(Point), '04023005'],
    ['the ENUMERATED has no name for 2', t.enumerated({ red: 1 }), '0a0102'],
    ['expected whole octets', t.containing(t.null(), { bitString: true }), '0303010500'],
    ['expected a size of 2 to 3, got 1', t.sequenceOf(t.null()).size([2, 3]), '30020500'],
    ['got 7', t.integer().range(0, 5), '020107'],
    ['expected the primitive form', t.integer(), '2203020101'],
  ])('says why: %s', (reason, schema, hex) => {
    const onError = jest.fn();
    expect(linesOf(schema, hex, { onError }).find((line) => line.includes('! does not fit: '))).toContain(reason);
    expect(onError).not.toHaveBeenCalled();
  });

  test('keeps its names up to a break', () => {
    expect(linesOf(Point, '3010 020101 0c0561')).toEqual([
      'SEQUENCE',
      '  x: INTEGER 1',
      '  label: UTF8String',
      'stopped: the value runs past the end of its input (at offset 5)',
    ]);
  });
});

describe('secrets', () => {
  const PIN = ascii('4711');
  const Login = t.sequence({ user: t.utf8String(), pin: t.utf8String().secret() });

  test('are hidden unless they are asked for', () => {
    const login = `3009 0c0161 0c04${PIN}`;
    expect(linesOf(Login, login).slice(1)).toEqual(['  user: UTF8String "a"', '  pin: UTF8String (secret)']);
    expect(linesOf(Login, login, { showSecrets: true })[2]).toBe('  pin: UTF8String "4711"');
  });

  test.each([
    ['moved up by a missing field', Login, `3006 0c04${PIN}`],
    ['under a wrong tag', Login, `3009 0c0161 1304${PIN}`],
    ['swallowed by the field before', Login, `3009 0c0761 0c04${PIN}`],
    ['in a value of another type', Login, `3106 0c04${PIN}`],
    ['in chunks', t.utf8String().secret(), `2c06 0404${PIN}`],
    ['in a contained value in chunks', t.containing(Login), `240d 040b 30090c01610c04${PIN}`],
    ['in a contained value that is damaged', t.containing(Login), `040b 30190c01610c04${PIN}`],
    ['behind a map', Login.map({ encode: (login) => login, decode: ({ pin }) => pin }), `3009 0c0161 0c04${PIN}`],
    ['out of range', t.integer().range(0, 9).secret(), '02021267'],
    ['in a field that stays encoded', t.encoded(Login), `3009 0c0161 0c04${PIN}`],
    ['in a BIT STRING', t.containing(Login, { bitString: true }), `030c00 30090c01610c04${PIN}`],
    ['in the rest', t.sequence({ pin: t.rest().secret() }), `3004${PIN}`],
    [
      'taken for an addition',
      t.sequence({ pin: t.utf8String().secret().optional() }, { extensible: true }),
      `30061304${PIN}`,
    ],
    [
      'under an unlisted key',
      t.sequence({ id: t.integer(), value: t.definedBy('id', { 1: t.utf8String().secret() }) }),
      `3009 020102 0c04${PIN}`,
    ],
  ])('stay hidden when %s', (_, schema, hex) => {
    const secret = new RegExp(`4711|${PIN}`);
    expect(dump(bytes(hex), { schema })).not.toMatch(secret);
    expect(dump(bytes(hex), { schema, showSecrets: true })).toMatch(secret);
  });
});

test('what is no schema is refused', () => {
  expect(errorOf(() => dump(bytes('0500'), { schema: {} })).code).toBe('WRONG_TYPE');
  expect(errorOf(() => dump(bytes('0500'), { shema: Point })).code).toBe('INVALID_ARGUMENT');
  expect(errorOf(() => dump(bytes('0500'), { schema: t.definedBy('id', {}) })).code).toBe('INVALID_SCHEMA');
});
