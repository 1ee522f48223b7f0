import { configure, dump, ExactTime, messageLength, Reader, t, Tag, Writer } from '../../lib/index.js';
import { atEverySize } from '../support/every-size.js';
import { ascii, bytes, errorOf, hex } from '../support/helpers.js';

const primitive = (tag, text) => bytes(tag + text.length.toString(16).padStart(2, '0') + ascii(text));
const BER = { rules: 'ber' };

describe('a time that a Date cannot hold', () => {
  test.each([
    ['18', '20300101000000.123456Z', '2030-01-01T00:00:00.123456Z', '2030-01-01T00:00:00.123Z'],
    ['18', '19691231235959.0000001Z', '1969-12-31T23:59:59.0000001Z', '1969-12-31T23:59:59.000Z'],
    ['18', '20161231235960.5Z', '2016-12-31T23:59:60.5Z', '2016-12-31T23:59:59.500Z'],
    ['17', '161231235960Z', '2016-12-31T23:59:60Z', '2016-12-31T23:59:59.000Z'],
    ['18', '20300101120000', '2030-01-01T12:00:00', '2030-01-01T12:00:00.000Z', BER],
  ])('%s %s encodes back', (tag, digits, text, nearest, options = {}) => {
    const schema = tag === '18' ? t.generalizedTime() : t.utcTime();
    const time = schema.decode(primitive(tag, digits), options);
    expect([time instanceof ExactTime, time.text, time.toJSON(), time.toISOString()]).toEqual([
      true,
      text,
      text,
      nearest,
    ]);
    for (const value of [time, new ExactTime(text)])
      expect(schema.encode(value, options)).toEqual(primitive(tag, digits));
  });

  test.each([
    ['20170101005960+0100', '2016-12-31T23:59:60Z'],
    ['2030010100,0000001Z', '2030-01-01T00:00:00.00036Z'],
  ])('%s is %s', (digits, text) => expect(t.generalizedTime().decode(primitive('18', digits), BER).text).toBe(text));

  test('is a plain Date once it is moved, and has no zone under DER', () => {
    const time = new ExactTime('2030-01-01T00:00:00.000100Z');
    time.setUTCFullYear(2031);
    expect(t.generalizedTime().encode(time)).toEqual(primitive('18', '20310101000000Z'));
    expect(errorOf(() => t.generalizedTime().encode(new ExactTime('2030-01-01T00:00:00'))).code).toBe('INVALID_VALUE');
    expect(errorOf(() => t.generalizedTime().decode(primitive('18', '20300101120000'))).code).toBe('NOT_CANONICAL');
  });
});

test.each([
  [t.generalString({ encoding: 'utf8' }), 'ö', '1b02c3b6'],
  [t.teletexString({ encoding: 'utf8' }), 'ö', '1402c3b6'],
  [t.generalString(), 'ö', '1b01f6'],
  [t.graphicString(), 'a', '190161'],
  [t.videotexString(), 'a', '150161'],
  [t.objectDescriptor(), 'a', '070161'],
  [t.visibleString().implicit(31, 'universal'), '20300101', `1f1f08${ascii('20300101')}`],
  [t.sequence({}).implicit(8, 'universal'), {}, '2800'],
  [t.integer().implicit(127), 1, '9f7f0101'],
  [t.boolean().implicit(16383, 'private'), true, 'dfff7f01ff'],
  [t.utf8String(), `${'é'.repeat(60)}😀`, `0c7c${'c3a9'.repeat(60)}f09f9880`],
  [t.utf8String(), 'a\ufffdé中', '0c0961efbfbdc3a9e4b8ad'],
  [t.utf8String(), '\ufffd'.repeat(30), `0c5a${'efbfbd'.repeat(30)}`],
  [t.bmpString(), '中'.repeat(130), `1e820104${'4e2d'.repeat(130)}`],
  [t.printableString(), 'a'.repeat(70), `1346${'61'.repeat(70)}`],
  [t.bigint(), 2n ** 64n - 1n, '020900ffffffffffffffff'],
  [t.bigint(), -(2n ** 200n), `021aff${'00'.repeat(25)}`],
  [t.generalizedTime(), new Date('0001-12-31T23:59:59.990Z'), hex(primitive('18', '00011231235959.99Z'))],
])('type %# in both directions, and in a buffer of every size', (schema, value, der) => {
  expect(schema.decode(bytes(der))).toEqual(value);
  atEverySize(der, (w) => schema.write(w, value));
});

test.each([1, 30, 100, 3000])('text of %i characters gets the same errors on every path', (length) => {
  for (const [schema, bad] of [
    [t.utf8String(), '\ud800'],
    [t.utf8String(), '\udc00'],
    [t.bmpString(), '\ud800'],
    [t.ia5String(), 'é'],
    [t.printableString(), '*'],
    [t.teletexString(), 'Ł'],
  ]) {
    expect(errorOf(() => schema.encode(`${'a'.repeat(length)}${bad}a`)).message).toContain(`at index ${length} `);
  }
  for (const bad of ['c080', 'e08080', 'eda080', 'c3', 'e4b8', 'f4908080', '80']) {
    const der = t
      .octetString()
      .implicit(12, 'universal')
      .encode(bytes('61'.repeat(length) + bad));
    expect(errorOf(() => t.utf8String().decode(der)).code).toBe('INVALID_VALUE');
  }
});

test('a field that sees few OIDs, and then many, writes each right', () => {
  const schema = t.sequenceOf(t.oid());
  const arcs = Array.from({ length: 3000 }, (_, index) => (index < 1000 ? index % 100 : index % 3));
  expect(hex(schema.encode(arcs.map((arc) => `1.2.${arc}`))).slice(8)).toBe(
    arcs.map((arc) => `06022a${hex([arc])}`).join(''),
  );
});

test('among values of many shapes, inherited, hidden and proxied fields are still found', () => {
  const names = [...'abcdefgh'];
  const schema = t.sequence(
    Object.fromEntries(names.map((name, index) => [name, t.null().implicit(index).optional()])),
  );
  for (let mask = 0; mask < 1024; mask++) {
    const value = Object.fromEntries(names.filter((_, index) => (mask >> index) & 1).map((name) => [name, null]));
    expect(schema.decode(schema.encode(value))).toEqual(value);
  }
  const odd = [
    Object.assign(Object.create({ b: null }), { a: null }),
    Object.defineProperty({ a: null }, 'b', { value: null }),
    new Proxy({ a: null }, { get: (target, name) => (name === 'b' ? null : target[name]) }),
    new (class {
      a = null;
      get b() {
        return null;
      }
    })(),
  ];
  for (const value of odd) expect(hex(schema.encode(value))).toBe('300480008100');
});

test.each([
  [t.any(), '1000', 'ber'],
  [t.any(), '30020800', 'der'],
  [t.any(), '2203020101', 'ber'],
  [t.any(), '04810100', 'cer'],
  [t.real(), hex(primitive('09', '\x010')), 'ber'],
  [t.real(), hex(primitive('09', '\x011.5')), 'ber'],
  [t.real(), hex(primitive('09', '\x0215')), 'ber'],
  [t.real(), hex(primitive('09', '\x031.5')), 'ber'],
  [t.utcTime(), hex(primitive('17', '300101240000Z')), 'ber'],
  [t.generalizedTime(), hex(primitive('18', '20161231120060Z')), 'ber'],
])('X.690 rules out input %#', (schema, input, rules) => {
  expect(errorOf(() => schema.decode(bytes(input), { rules })).code).toMatch(/MALFORMED|NOT_CANONICAL/);
});

describe('bytes', () => {
  const { buffer } = bytes('ff050000');
  test.each([buffer.slice(1, 3), new DataView(buffer, 1, 2)])('may be any kind of view or buffer (%#)', (input) => {
    const schema = t.sequence({ a: t.octetString().size(2), b: t.any(), c: t.unsigned(), d: t.bitString() });
    expect(hex(schema.encode({ a: input, b: input, c: input, d: { bytes: input, unusedBits: 0 } }))).toBe(
      '300f040205000500020205000303000500',
    );
    expect([t.null().decode(input), messageLength(input), new Reader(input).null()]).toEqual([null, 2, null]);
    expect(dump(input)).toContain('NULL');
  });

  test('that were detached are refused, not taken as empty', () => {
    const gone = new Uint8Array(4);
    const view = new DataView(gone.buffer);
    structuredClone(gone.buffer, { transfer: [gone.buffer] });
    const uses = [t.octetString(), t.unsigned(), t.any()].flatMap((schema) => [
      (input) => schema.encode(input),
      (input) => schema.decode(input),
    ]);
    for (const use of [...uses, dump, (input) => new Writer(input), (input) => new Writer(9).raw(input)]) {
      for (const input of [gone, gone.buffer, view]) expect(errorOf(() => use(input)).message).toContain('detached');
    }
  });
});

describe('options', () => {
  test.each([
    () => t.null().encode(null, { rule: 'cer' }),
    () => t.null().encode(null, 'cer'),
    () => t.null().decode(bytes('0500'), { Rules: 'ber' }),
    () => t.null().decode(bytes('0500'), { max_depth: 1 }),
    () => t.null().encodeChunks(null, { minLenght: 1 }),
    () => messageLength(bytes('0500'), { maxlength: 10 }),
    () => dump(bytes('0500'), { oidName: {} }),
    () => new Writer(1, { maxCapacty: 9 }),
    () => configure({ codegeneration: false }),
    () => t.sequence({}, { extensable: true }),
    () => Tag.universal(0),
  ])('a near miss is refused (%#)', (action) => expect(errorOf(action).code).toBe('INVALID_ARGUMENT'));

  test('unrelated keys, and the index that map passes, keep working', () => {
    expect(hex(t.null().encode(null, { roles: [], timeout: 5, maxLength: 1 }))).toBe('0500');
    expect([bytes('0500')].map(t.null().decode, t.null())).toEqual([null]);
  });

  test('a misspelt field is refused on request', () => {
    const schema = t.sequenceOf(t.sequence({ critical: t.boolean().optional() }));
    expect(hex(schema.encode([{ critcal: true }]))).toBe('30023000');
    expect(hex(schema.encode([{ critcal: undefined }], { unknownKeys: 'refuse' }))).toBe('30023000');
    expect(errorOf(() => schema.encode([{ critcal: true }], { unknownKeys: 'refuse' })).message).toBe(
      '[0]: the type has no field "critcal"',
    );
  });

  test('maxItems counts fields and items', () => {
    const schema = t.sequenceOf(t.sequence({ a: t.choice({ n: t.null() }), b: t.boolean().optional() }));
    const input = bytes('300b 30020500 30050500 0101ff');
    expect(schema.decode(input, { maxItems: 7 })).toHaveLength(2);
    expect(errorOf(() => schema.decode(input, { maxItems: 6 })).code).toBe('TOO_LARGE');
  });
});

test('a type of 5,000 levels works as far as its value goes', () => {
  let schema = t.null();
  let value = null;
  for (let level = 0; level < 5000; level++) [schema, value] = [t.sequenceOf(schema), [value]];
  expect(schema.decode(schema.encode([[]]))).toEqual([[]]);
  expect(errorOf(() => schema.encode(value)).code).toBe('TOO_DEEP');
});
