import { t } from '../../lib/index.js';
import { ascii, bytes, errorOf, hex } from '../support/helpers.js';
import { VECTORS } from '../support/vectors.js';

const BER = { rules: 'ber' };
const text = (tag, content) => tag + content.length.toString(16).padStart(2, '0') + ascii(content);
const Pair = t.set({ a: t.integer(), b: t.null() });
const Flag = t.sequence({ flag: t.boolean().default(false) });

test.each(VECTORS)('%s vector %#', (type, value, der) => expect(t[type]().decode(bytes(der))).toEqual(value));

test.each([
  ['a long length', t.integer(), '02810105', 5],
  ['a padded length', t.sequenceOf(t.null()), '3085000000000205 00', [null]],
  ['an indefinite length', t.sequenceOf(t.integer().explicit(0)), '3080 a080020105 0000 a003020106 0000', [5, 6]],
  ['TRUE as 01', t.boolean(), '010101', true],
  ['an unsorted SET OF', t.setOf(t.integer()), '3106020102020101', [2, 1]],
  ['an unsorted SET', Pair, '31050500020101', { a: 1, b: null }],
  ['a DEFAULT written out', Flag, '3003010100', { flag: false }],
  ['untrimmed named bits', t.namedBits({ a: 0 }), '03020080', ['a']],
  ['unused bits that are set', t.bitString(), '030207ff', { bytes: bytes('ff'), unusedBits: 7 }],
  ['chunks', t.octetString(), '2480 040101 2404 04020203 0400 0000', bytes('010203')],
  ['a character split over chunks', t.utf8String(), '2c06 0401c3 0401a9', 'é'],
  [
    'chunks of bits',
    t.bitString(),
    '2380 0303000a3b 0305045f291cd0 0000',
    { bytes: bytes('0a3b5f291cd0'), unusedBits: 4 },
  ],
  ['no chunks', t.bitString(), '2300', { bytes: bytes(''), unusedBits: 0 }],
  ['a contained value in chunks', t.containing(t.integer()), '2407 04020201 040105', 5],
  ['an indefinite length in ANY', t.any(), '3004 30800000', bytes('300430800000')],
  ['chunks in ANY', t.any(), '2400', bytes('2400')],
  ['no seconds', t.utcTime(), text('17', '9207221321Z'), new Date('1992-07-22T13:21:00Z')],
  ['an offset', t.utcTime(), text('17', '920722132100-0530'), new Date('1992-07-22T18:51:00Z')],
  ['24:00', t.generalizedTime(), text('18', '19920520240000Z'), new Date('1992-05-21T00:00:00Z')],
  ['trailing zeros', t.generalizedTime(), text('18', '19920722132100.30000Z'), new Date('1992-07-22T13:21:00.3Z')],
  ['a comma', t.generalizedTime(), text('18', '19920722132100,3Z'), new Date('1992-07-22T13:21:00.3Z')],
  ['minutes only', t.generalizedTime(), text('18', '199207221321Z'), new Date('1992-07-22T13:21:00Z')],
  ['a fraction of an hour', t.generalizedTime(), text('18', '1992072213.25+02'), new Date('1992-07-22T11:15:00Z')],
  ['an even mantissa', t.real(), '0903800002', 2],
  ['base 16 with a scale factor', t.real(), '0903a4ff03', 0.375],
  ['a counted exponent', t.real(), '090483010101', 2],
])('%s is BER, and strict decoding says so', (_, schema, encoding, value) => {
  expect(schema.decode(bytes(encoding), BER)).toEqual(value);
  expect(errorOf(() => schema.decode(bytes(encoding)))).toMatchObject({
    code: 'NOT_CANONICAL',
    message: expect.stringMatching(/rules: 'ber'/),
  });
});

test.each([
  ['nothing', t.null(), '', 'TRUNCATED', 0],
  ['trailing bytes', t.null(), '050000', 'TRAILING_DATA', 2],
  ['trailing bytes in a string', t.containing(t.null()), '0403050000', 'TRAILING_DATA', 4],
  ['a claimed length of 2 GiB - 1', t.octetString(), '04847fffffff00', 'TRUNCATED', 0],
  ['a claimed length of 2^64', t.octetString(), '0489010000000000000000', 'TOO_LARGE', 0],
  ['a child longer than its parent', t.sequenceOf(t.octetString()), '3002040100', 'TRUNCATED', 2],
  ['the length octet FF', t.octetString(), '04ff', 'MALFORMED', 0],
  ['an indefinite primitive', t.octetString(), '04800000', 'MALFORMED', 0],
  ['a low tag in the high form', t.null().implicit(5), '9f0500', 'MALFORMED', 0],
  ['a padded tag', t.null().implicit(31), '9f801f00', 'MALFORMED', 0],
  ['a huge tag', t.any(), '9fffffffff7f00', 'TOO_LARGE', 0],
  ['a stray end-of-contents', t.sequenceOf(t.any()), '30020000', 'MALFORMED', 2],
  ['another tag', t.integer(), '0500', 'UNEXPECTED_TAG', 0],
  ['no such alternative', t.choice({ a: t.null() }), '0100', 'UNEXPECTED_TAG', 0],
  ['an extra field', Flag, '30020500', 'UNEXPECTED_TAG', 2],
  ['an extra field in a SET', Pair, '31020400', 'UNEXPECTED_TAG', 2],
  ['a field twice in a SET', Pair, '310405000500', 'MALFORMED', 4],
  ['a field missing from a SET', Pair, '31020500', 'MISSING_FIELD', 0],
  ['an empty explicit tag', t.any().explicit(0), 'a000', 'MISSING_FIELD', 2],
  ['a primitive SEQUENCE', Flag, '1000', 'MALFORMED', 0],
  ['a constructed INTEGER', t.integer(), '2203020105', 'MALFORMED', 0],
  ['a padded INTEGER', t.integer(), '02020005', 'MALFORMED', 0],
  ['a padded negative INTEGER', t.bigint(), '0202ff80', 'MALFORMED', 0],
  ['an empty INTEGER', t.unsigned(), '0200', 'MALFORMED', 0],
  ['a negative unsigned', t.unsigned(), '020180', 'OUT_OF_RANGE', 0],
  ['an unsafe integer', t.integer(), '020720000000000001', 'UNREPRESENTABLE', 0],
  ['a huge bigint', t.bigint(), `0283010001${'01'.repeat(65537)}`, 'TOO_LARGE', 0],
  ['a long BOOLEAN', t.boolean(), '0102ffff', 'MALFORMED', 0],
  ['a NULL with content', t.null(), '050100', 'MALFORMED', 0],
  ['an unknown ENUMERATED', t.enumerated({ a: 0 }), '0a0101', 'UNREPRESENTABLE', 0],
  ['an unnamed bit', t.namedBits({ a: 0 }), '03020640', 'UNREPRESENTABLE', 0],
  ...['0300', '030101', '03020800'].map((der) => ['bad unused bits', t.bitString(), der, 'MALFORMED', 0]),
  ...['0600', '060181', '06032a8001', '06028001'].map((der) => ['a bad OID', t.oid(), der, 'MALFORMED', 0]),
  ['a huge arc', t.oid(), `068181${'81'.repeat(128)}01`, 'TOO_LARGE', 0],
  ...['0c01ff', '0c02c080', '0c03eda080'].map((der) => ['bad UTF-8', t.utf8String(), der, 'INVALID_VALUE', 0]),
  ['a character outside the alphabet', t.printableString(), '13012a', 'INVALID_VALUE', 0],
  ['half a BMP character', t.bmpString(), '1e0100', 'MALFORMED', 0],
  ['a surrogate', t.bmpString(), '1e02d800', 'INVALID_VALUE', 0],
  ['past Unicode', t.universalString(), '1c0400110000', 'INVALID_VALUE', 0],
  ...['230229000000Z', '231301000000Z', '230101250000Z', '230101000000', '2301010000+2500', ''].map((time) => [
    time,
    t.utcTime(),
    text('17', time),
    'MALFORMED',
    0,
  ]),
  ...['090144', '09028000', '0903b00001', '0903800000', '09020178'].map((der) => [
    'a bad REAL',
    t.real(),
    der,
    'MALFORMED',
    0,
  ]),
  ...['090481040001', '090980003fffffffffffff', text('09', '\x031E999')].map((der) => [
    'a REAL that no double holds',
    t.real(),
    der,
    'UNREPRESENTABLE',
    0,
  ]),
])('%s is refused under DER and BER', (_, schema, encoding, code, offset) => {
  for (const rules of ['der', 'ber'])
    expect(errorOf(() => schema.decode(bytes(encoding), { rules }))).toMatchObject({ code, offset });
});

test.each([
  ['unused bits before the last chunk', t.bitString(), '2308 03020180 03020080', 'MALFORMED'],
  ['a chunk of another type', t.utf8String(), '2c03 0c0161', 'UNEXPECTED_TAG'],
  ['bad text in chunks', t.utf8String(), '2c03 0401ff', 'INVALID_VALUE'],
  ['no end-of-contents', t.sequenceOf(t.null()), '30800500', 'TRUNCATED'],
  ['endless nesting in ANY', t.any(), '3080'.repeat(100_000), 'TOO_DEEP'],
  ['endless nesting of chunks', t.octetString(), '2480'.repeat(100_000), 'TOO_DEEP'],
])('%s is refused under BER', (_, schema, encoding, code) => {
  expect(errorOf(() => schema.decode(bytes(encoding), BER)).code).toBe(code);
  expect(errorOf(() => schema.decode(bytes(encoding), { ...BER, maxDepth: 1e9 })).code).toBe(code);
});

test.each([
  [t.sequenceOf(t.null()), '3000'],
  [t.octetString(), '24800401000000'],
  [t.octetString(), `048203e9${'00'.repeat(1001)}`],
])('CER refuses what only BER allows: %#', (schema, encoding) => {
  expect(errorOf(() => schema.decode(bytes(encoding), { rules: 'cer' })).code).toBe('NOT_CANONICAL');
});

test('a decimal REAL is read under BER only, since it would be written back in binary', () => {
  const encoding = bytes(text('09', '\x03-15,E-1'));
  expect(t.real().decode(encoding, BER)).toBe(-1.5);
  expect(errorOf(() => t.real().decode(encoding)).code).toBe('UNREPRESENTABLE');
});

test('an error has a code, a path and an offset', () => {
  const schema = t.sequence({ list: t.sequenceOf(t.sequence({ n: t.integer() })) });
  expect(errorOf(() => schema.decode(bytes('300b 3009 3003020101 30020500')))).toMatchObject({
    code: 'UNEXPECTED_TAG',
    path: 'list[1].n',
    offset: 11,
    message: 'list[1].n: expected INTEGER, got NULL (at offset 11)',
  });
  expect(errorOf(() => schema.decode(new Uint16Array(2))).code).toBe('WRONG_TYPE');
});

test('byte fields are views of the input, wherever it lies in its buffer', () => {
  const memory = bytes('ffffffffffffffff 0402aabb ff');
  const value = t.octetString().decode(memory.subarray(8, 12));
  expect([value.buffer, value.byteOffset, hex(value)]).toEqual([memory.buffer, 10, 'aabb']);
});

test('absent fields get their defaults, which results do not share', () => {
  const schema = t.sequence({
    a: t.null().optional(),
    salt: t.octetString().default(bytes('01')),
    b: t.any().explicit(0).optional(),
  });
  schema.decode(bytes('3000')).salt.fill(9);
  expect(schema.decode(bytes('3000'))).toStrictEqual({ salt: bytes('01') });
});

test('received bytes can be had, though encoding again would sort them', () => {
  const schema = t.sequence({ signed: t.setOf(t.integer()), absent: t.null().optional() });
  const { value, sourceOf } = schema.decodeWithSource(bytes('3008 3106020102020101'), BER);
  expect(hex(sourceOf(value, 'signed'))).toBe('3106020102020101');
  expect(hex(sourceOf(value.signed, 1))).toBe('020101');
  expect(sourceOf(value, 'absent')).toBeUndefined();
  expect(hex(schema.encode(value))).toBe('30083106020101020102');
});

test('an extensible type skips additions, but not its own fields out of order', () => {
  const fields = { a: t.null().implicit(0).optional(), b: t.null().implicit(1).optional() };
  const schema = t.sequence(fields, { extensible: true });
  expect(schema.decode(bytes('3008 8000 a2020500 8300'))).toEqual({ a: null });
  expect(schema.decode(bytes('3080 8000 a2800000 0000'), BER)).toEqual({ a: null });
  expect(errorOf(() => schema.decode(bytes('3004 8100 8000'))).code).toBe('UNEXPECTED_TAG');
  expect(t.set(fields, { extensible: true }).decode(bytes('3104 0500 8100'))).toEqual({ b: null });
});

test('no default limit stops a million entries', () => {
  const der = Buffer.concat([bytes('30832dc6c0'), Buffer.alloc(3e6, bytes('020105'))]);
  expect(t.sequenceOf(t.integer()).decode(der)).toHaveLength(1e6);
});

test('every day of 400 years is read as Date prints it', () => {
  const schema = t.generalizedTime();
  const wrong = [];
  for (let time = Date.UTC(1800, 0), end = Date.UTC(2200, 0); time < end; time += 86_399_000) {
    const text = new Date(time).toISOString().replace(/[-T:]|\.000/g, '');
    if (+schema.decode(Buffer.from(`\x18\x0f${text}`)) !== time) wrong.push(text);
  }
  expect(wrong).toEqual([]);
});

test('no place in a time takes a character next to the digits', () => {
  for (const [schema, text] of [
    [t.utcTime(), '\x17\x0d101010101010Z'],
    [t.generalizedTime(), '\x18\x0f10101010101010Z'],
  ]) {
    for (let index = 2; index < text.length; index++) {
      for (const character of '/:')
        expect(errorOf(() => schema.decode(Buffer.from(text).fill(character, index, index + 1))).code).toBe(
          'MALFORMED',
        );
    }
  }
});

test('text of every length is read, with a wider character at any place or none', () => {
  const schema = t.utf8String();
  for (let length = 0; length < 70; length++) {
    const plain = Array.from({ length }, (_, index) => String.fromCharCode(40 + index)).join('');
    for (const text of [plain, ...Array.from(plain, (character) => plain.replace(character, 'é'))]) {
      const der = Buffer.from(`\x0c${String.fromCharCode(Buffer.byteLength(text))}${text}`);
      expect([schema.decode(der), hex(schema.encode(text))]).toEqual([text, hex(der)]);
    }
  }
});

test('OIDs that differ in one octet, or only in length, are never taken for one another', () => {
  const schema = t.oid();
  for (let length = 1; length <= 11; length++) {
    for (let index = 0; index < length; index++) {
      for (let octet = 0; octet < 40; octet++) {
        const arcs = Array(length)
          .fill(0)
          .fill(octet, index, index + 1);
        expect(schema.decode(Uint8Array.of(6, length, ...arcs))).toBe(`0.${arcs.join('.')}`);
      }
    }
  }
});

test.each(['04817f', '0482007f', '048200ff', '0483000100'])(
  'the length in %s is not in its shortest form',
  (header) => {
    const encoding = Buffer.concat([bytes(header), Buffer.alloc(parseInt(header.slice(4), 16))]);
    expect(errorOf(() => t.octetString().decode(encoding)).code).toBe('NOT_CANONICAL');
  },
);

test.each([
  ['bytes', t.octetString(), Uint8Array],
  ['tagged bytes', t.unsigned().explicit(0), Uint8Array],
  ['mapped bytes', t.octetString().map({ encode: (value) => value, decode: (value) => Buffer.from(value) }), Buffer],
])('a change to an absent default of %s reaches no later result', (_, type, Kind) => {
  const schema = t.sequence({ salt: type.default(bytes('0102')) });
  for (let round = 0; round < 3; round++) {
    const { salt } = schema.decode(bytes('3000'));
    expect([hex(salt), salt.constructor]).toEqual(['0102', Kind]);
    salt.fill(0xff);
  }
});
