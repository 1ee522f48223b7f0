import { t, Writer } from '../../lib/index.js';
import { atEverySize } from '../support/every-size.js';
import { bytes, errorOf, hex } from '../support/helpers.js';
import { BAD_VALUES, NORMALIZED_VECTORS, VECTORS } from '../support/vectors.js';

function expectEncoding(schema, value, der, options) {
  expect(hex(schema.encode(value, options))).toBe(der);
  atEverySize(der, (w) => schema.write(w, value, options));
}

test.each([...VECTORS, ...NORMALIZED_VECTORS])('%s vector %#', (type, value, der) =>
  expectEncoding(t[type](), value, der),
);

test.each(BAD_VALUES.map(([type, value, code]) => [type, code, () => value]))(
  '%s refuses a value with %s and a path',
  (type, code, value) => {
    const schema = t.sequence({ list: t.sequenceOf(t.choice({ it: t[type]().explicit(0) })) });
    expect(errorOf(() => schema.encode({ list: [{ it: value() }] }))).toMatchObject({ code, path: 'list[0].it' });
  },
);

describe("DER's rules", () => {
  const Attribute = t.sequence({ type: t.oid(), values: t.setOf(t.any()) });
  const Algorithm = t.sequence({ id: t.oid(), parameters: t.null().optional() });
  const Flag = t.sequence({ flag: t.boolean().default(false) });
  const Bits = t.namedBits({ a: 0, f: 5, g: 6 });
  const Salted = t.sequence({
    salt: t.octetString().default(bytes('01')),
    list: t.sequenceOf(t.integer()).default([]),
  });
  const Mixed = t.set({
    a: t.integer().implicit(3),
    b: t.choice({ c: t.null().implicit(2), d: t.null().implicit(4) }),
  });

  test.each([
    [
      'SET OF by whole encodings',
      t.setOf(Attribute),
      [
        { type: '1.2.3', values: [bytes('0402aabb')] },
        { type: '1.2.4', values: [bytes('0500')] },
      ],
      '3116300806022a0431020500300a06022a0331040402aabb',
    ],
    [
      'SET by tag',
      t.set({ a: t.null().implicit(1), b: t.null().explicit(0), c: t.boolean() }),
      { a: null, b: null, c: true },
      '31090101ffa00205008100',
    ],
    ['a CHOICE in a SET, early', Mixed, { a: 1, b: { c: null } }, '31058200830101'],
    ['a CHOICE in a SET, late', Mixed, { a: 1, b: { d: null } }, '31058301018400'],
    ['a DEFAULT is left out', Flag, { flag: false }, '3000'],
    ['an absent DEFAULT', Flag, {}, '3000'],
    ['another value than the DEFAULT', Flag, { flag: true }, '30030101ff'],
    ['a DEFAULT is compared by content', Salted, { salt: bytes('01'), list: [] }, '3000'],
    ['other content than the DEFAULT', Salted, { salt: bytes('02'), list: [1] }, '30080401023003020101'],
    ['a bigint DEFAULT given as a number', t.sequence({ n: t.bigint().default(1n) }), { n: 1 }, '3000'],
    ['no parameters for ECDSA', Algorithm, { id: '1.2.840.10045.4.3.2' }, '300a06082a8648ce3d040302'],
    [
      'NULL parameters for RSA',
      Algorithm,
      { id: '1.2.840.113549.1.1.11', parameters: null },
      '300d06092a864886f70d01010b0500',
    ],
    ['one named bit', Bits, ['a'], '03020780'],
    ['two named bits', Bits, ['g', 'f'], '03020106'],
    ['no named bits', Bits, [], '030100'],
    ['ENUMERATED', t.enumerated({ low: -1, high: 200 }), 'high', '0a0200c8'],
    ['a value in an OCTET STRING', t.containing(t.integer()), 5, '0403020105'],
    [
      'IMPLICIT on a named type',
      t.sequence({ a: t.sequence({ b: t.integer() }).implicit(0) }),
      { a: { b: 5 } },
      '3005a003020105',
    ],
    ['IMPLICIT behind lazy', t.lazy(() => t.integer()).implicit(0), 5, '800105'],
    // X.690 8.14.4
    [
      'tags upon tags',
      t.visibleString().implicit(3, 'application').explicit(2).implicit(7, 'application'),
      'Jones',
      '670743054a6f6e6573',
    ],
    ['an undefined alternative', t.choice({ a: t.null(), b: t.boolean() }), { a: undefined, b: true }, '0101ff'],
    ['a mapped value', t.integer().map({ encode: Number, decode: String }).implicit(1), '5', '810105'],
  ])('%s', (_, schema, value, der) => expectEncoding(schema, value, der));

  test.each([
    [3000, '30830101d0'],
    [100_000, '30832191c0'],
  ])('a list of %d entries', (count, header) => {
    const der = t.sequenceOf(t.octetString()).encode(Array(count).fill(new Uint8Array(20).fill(1)));
    expect(Buffer.from(header + `0414${'01'.repeat(20)}`.repeat(count), 'hex').equals(der)).toBe(true);
  });

  test.each([
    [127, '047f', '308181'],
    [128, '048180', '308183'],
    [252, '0481fc', '3081ff'],
    [253, '0481fd', '30820100'],
    [65531, '0482fffb', '3082ffff'],
    [65536, '0483010000', '3083010005'],
    [2 ** 24, '048401000000', '308401000006'],
  ])('content of %d bytes', (length, inner, outer) => {
    const content = Buffer.alloc(length, 3);
    const der = t.sequence({ content: t.octetString() }).encode({ content });
    expect(Buffer.concat([bytes(outer + inner), content]).equals(der)).toBe(true);
  });
});

describe('BER and CER', () => {
  const cer = { rules: 'cer' };
  const zeros = (count) => '00'.repeat(count);

  test("BER keeps a SET OF in the caller's order", () =>
    expectEncoding(t.setOf(t.integer()), [2, 1], '3106020102020101', { rules: 'ber' }));
  test('BER embeds an indefinite length', () =>
    expectEncoding(t.any(), bytes('30800000'), '30800000', { rules: 'ber' }));

  test('CER has indefinite lengths and sorts', () => {
    expectEncoding(t.setOf(t.integer().explicit(0)), [2, 1], '3180a0800201010000a08002010200000000', cer);
  });

  test('CER orders a CHOICE in a SET by its smallest tag', () => {
    const schema = t.set({
      a: t.integer().implicit(3),
      b: t.choice({ c: t.null().implicit(2), d: t.null().implicit(4) }),
    });
    expectEncoding(schema, { a: 1, b: { d: null } }, '318084008301010000', cer);
    expect(schema.decode(bytes('318084008301010000'), cer)).toEqual({ a: 1, b: { d: null } });
  });

  test.each([
    [t.octetString(), new Uint8Array(1000), `048203e8${zeros(1000)}`],
    [t.octetString(), new Uint8Array(1001), `2480048203e8${zeros(1000)}0401000000`],
    [t.ia5String().implicit(1), '\0'.repeat(2000), `a180${`048203e8${zeros(1000)}`.repeat(2)}0000`],
    [t.bitString(), { bytes: new Uint8Array(1000), unusedBits: 3 }, `2380038203e8${zeros(1000)}030203000000`],
  ])('CER chunks %#', (schema, value, encoding) => {
    expect(hex(schema.encode(value, cer))).toBe(encoding);
    expect(schema.decode(bytes(encoding), cer)).toEqual(value);
  });
});

describe('errors', () => {
  const Policy = t.sequence({ commandCode: t.integer().explicit(0) });
  const Key = t.sequence({
    policy: t.sequenceOf(Policy).explicit(1),
    pick: t.choice({ a: t.null(), b: t.boolean() }).optional(),
  });

  test.each([
    [{ policy: [{ commandCode: 1 }, { commandCode: 1.5 }] }, 'INVALID_VALUE', 'policy[1].commandCode'],
    [{ policy: [{}] }, 'MISSING_FIELD', 'policy[0].commandCode'],
    [{ policy: Array(1) }, 'WRONG_TYPE', 'policy[0]'],
    [{ policy: {} }, 'WRONG_TYPE', 'policy'],
    [{ policy: null }, 'WRONG_TYPE', 'policy'],
    [{ policy: [], pick: {} }, 'INVALID_CHOICE', 'pick'],
    [{ policy: [], pick: { a: null, b: true } }, 'INVALID_CHOICE', 'pick'],
    [{ policy: [], pick: { c: 1 } }, 'INVALID_CHOICE', 'pick'],
    [{ policy: [], pick: { a: 0 } }, 'WRONG_TYPE', 'pick.a'],
    ...[null, undefined, 5, [], bytes('3000')].map((value) => [value, 'WRONG_TYPE', '']),
  ])('%j is %s at "%s"', (value, code, path) => {
    expect(errorOf(() => Key.encode(value))).toMatchObject({ code, path });
    const w = new Writer(64);
    errorOf(() => Key.write(w, value));
    expect(errorOf(() => w.finish()).code).toBe('WRITER_STATE');
  });

  test('a message says what was expected and what came, but no content', () => {
    expect(errorOf(() => Key.encode({ policy: [{ commandCode: 'hunter2' }] })).message).toBe(
      'policy[0].commandCode: expected a number, got string',
    );
    expect(errorOf(() => t.bigint().range(0, 9).encode(123456n)).message).not.toMatch(/123456/);
  });

  test('unknown names', () => {
    expect(errorOf(() => t.enumerated({ a: 0 }).encode('toString')).code).toBe('INVALID_VALUE');
    expect(errorOf(() => t.namedBits({ a: 0 }).encode([0])).code).toBe('WRONG_TYPE');
  });

  test('options and the writer are checked', () => {
    expect(errorOf(() => t.null().encode(null, { rules: 'per' })).code).toBe('INVALID_ARGUMENT');
    expect(errorOf(() => t.null().encode(null, { maxDepth: -1 })).code).toBe('INVALID_ARGUMENT');
    expect(errorOf(() => t.null().write({}, null)).code).toBe('WRONG_TYPE');
  });

  test('nesting is limited to 256 unless raised, which also stops a cyclic value', () => {
    const Tree = t.sequenceOf(t.lazy(() => Tree));
    const nested = (depth) => (depth === 1 ? [] : [nested(depth - 1)]);
    expect(Tree.decode(Tree.encode(nested(256)))).toEqual(nested(256));
    expect(errorOf(() => Tree.encode(nested(257))).code).toBe('TOO_DEEP');
    const deep = Tree.encode(nested(257), { maxDepth: 257 });
    expect(errorOf(() => Tree.decode(deep)).code).toBe('TOO_DEEP');
    const cycle = [];
    cycle.push(cycle);
    expect(errorOf(() => Tree.encode(cycle)).message.length).toBeLessThan(200);
    expect(errorOf(() => Tree.encode(cycle, { maxDepth: 1e9 })).code).toBe('TOO_DEEP');
  });

  test('what a map function throws gets a path and keeps its cause', () => {
    const cause = new RangeError('no good');
    const fail = () => {
      throw cause;
    };
    const schema = t.sequence({ a: t.integer().map({ encode: fail, decode: fail }) });
    expect(errorOf(() => schema.encode({ a: 1 }))).toMatchObject({ code: 'INVALID_VALUE', path: 'a', cause });
    expect(errorOf(() => schema.decode(bytes('3003020101')))).toMatchObject({ path: 'a', offset: 2, cause });
  });
});

describe('limits', () => {
  test.each([
    [t.integer().range(1, 5), t.integer(), [1, 5], [0, 6]],
    [t.integer().range([1, 2], [9, Infinity]), t.integer(), [2, 9, 2 ** 40], [3]],
    [
      t
        .bigint()
        .explicit(0)
        .range(0, 2n ** 64n),
      t.bigint().explicit(0),
      [2n ** 64n],
      [-1n, 2n ** 64n + 1n],
    ],
    [t.utf8String().size(1, 2), t.utf8String(), ['😀😀'], ['', 'abc']],
    [t.utf8Octets().size(4), t.utf8Octets(), ['😀', 'a中', 'éé'], ['中中']],
    [t.octetString().size(0, 9).size(1), t.octetString(), [bytes('00')], [bytes('')]],
    [
      t.bitString().size(7),
      t.bitString(),
      [{ bytes: bytes('00'), unusedBits: 1 }],
      [{ bytes: bytes('00'), unusedBits: 0 }],
    ],
    [t.setOf(t.null()).size(1, Infinity), t.setOf(t.null()), [[null]], [[]]],
  ])('case %# holds both ways', (limited, free, good, bad) => {
    for (const value of good) expect(limited.decode(limited.encode(value))).toEqual(value);
    for (const value of bad) {
      expect(errorOf(() => limited.encode(value)).code).toBe('OUT_OF_RANGE');
      expect(errorOf(() => limited.decode(free.encode(value))).code).toBe('OUT_OF_RANGE');
    }
  });
});

describe('values encoded beforehand', () => {
  const Name = t.sequence({ cn: t.utf8String() });

  test('take the tags of the field that they are used in', () => {
    const schema = t.sequence({
      plain: Name,
      a: Name.implicit(0),
      b: t.choice({ c: Name.explicit(1) }),
      list: t.sequenceOf(Name),
    });
    for (const name of [Name.preencode({ cn: 'a' }), Name.embed(bytes('30030c0161'))]) {
      expectEncoding(
        schema,
        { plain: name, a: name, b: { c: name }, list: [name] },
        '301830030c0161a0030c0161a10530030c0161300530030c0161',
      );
    }
  });

  test('are snapshots', () => {
    const value = { cn: 'a' };
    const der = bytes('30030c0161');
    const both = [Name.preencode(value), Name.embed(der)];
    value.cn = 'b';
    der.fill(0);
    expect(hex(t.sequenceOf(Name).encode(both))).toBe('300a30030c016130030c0161');
  });

  test('obey DEFAULT, limits, types and rules', () => {
    const five = t.integer().preencode(5);
    expect(hex(t.sequence({ n: t.integer().default(5) }).encode({ n: five }))).toBe('3000');
    expect(hex(t.integer().range(0, 5).encode(five))).toBe('020105');
    expect(errorOf(() => t.integer().range(0, 4).encode(five)).code).toBe('OUT_OF_RANGE');
    expect(errorOf(() => t.sequence({ name: Name }).encode({ name: five }))).toMatchObject({
      code: 'WRONG_TYPE',
      path: 'name',
    });
    expect(hex(Name.encode(Name.preencode({ cn: 'a' }), { rules: 'cer' }))).toBe('30800c01610000');
    expect(errorOf(() => Name.embed(bytes('020105'))).code).toBe('UNEXPECTED_TAG');
  });
});
