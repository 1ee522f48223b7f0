import fc from 'fast-check';
import { t, Tag, Writer } from '../../lib/index.js';
import { schemaOf, typesWithValues } from '../support/arbitraries.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

const payload = Uint8Array.from({ length: 100_000 }, (_, index) => index % 251);
const encodedPayload = new Uint8Array(Buffer.concat([bytes('04830186a0'), payload]));
const lengthWithin = (chunks, { buffer }) =>
  chunks.reduce((sum, chunk) => sum + (chunk.buffer === buffer ? chunk.length : 0), 0);

test('the chunks join to the bytes of encode(), for any schema, rules and minLength', () => {
  const minLengths = fc.oneof(fc.nat(4), fc.nat(1100));
  const property = fc.property(
    typesWithValues,
    fc.constantFrom('der', 'ber', 'cer'),
    minLengths,
    ({ type, value }, rules, minLength) => {
      const schema = schemaOf(type);
      const chunks = schema.encodeChunks(value, { rules, minLength });
      expect(hex(Buffer.concat(chunks))).toBe(hex(schema.encode(value, { rules })));
      expect(chunks.every(({ length }) => length > 0)).toBe(true);
    },
  );
  fc.assert(property, { seed: 12, numRuns: 1500 });
});

const Either = t.choice({ early: t.octetString().implicit(0), late: t.octetString().implicit(9) });
test.each([
  ['an OCTET STRING', t.octetString(), payload],
  ['a BIT STRING', t.bitString(), { bytes: payload, unusedBits: 0 }],
  ['a BIT STRING whose last byte is masked', t.bitString(), { bytes: payload, unusedBits: 7 }],
  ['containers', t.containing(t.sequenceOf(t.containing(t.octetString().explicit(40)))), [payload]],
  ['a SET OF with one item', t.setOf(t.octetString()), [payload]],
  [
    'a SET that is sorted each time',
    t.set({ n: t.integer().implicit(5), data: Either }),
    { n: 1, data: { late: payload } },
  ],
  ['a field with a default', t.sequence({ data: t.octetString().default(bytes('00')) }), { data: payload }],
  ['a secret', t.sequence({ data: t.octetString().secret() }), { data: payload }],
  ['ANY', t.sequenceOf(t.any()), [encodedPayload], encodedPayload],
])('a payload in %s is not copied', (_, schema, value, source = payload) => {
  const chunks = schema.encodeChunks(value);
  expect(lengthWithin(chunks, source)).toBeGreaterThanOrEqual(payload.length - 1);
  expect(Buffer.concat(chunks).equals(schema.encode(value))).toBe(true);
});

test('the pieces between come from one buffer, which may have to grow', () => {
  const items = Array.from({ length: 3000 }, (_, index) => payload.subarray(0, index % 2 ? 40 : 2000));
  const chunks = t.sequenceOf(t.octetString()).encodeChunks(items);
  expect(new Set(chunks.map(({ buffer }) => buffer)).size).toBe(2);
  expect(t.sequenceOf(t.octetString()).decode(Buffer.concat(chunks)).map(hex)).toEqual(items.map(hex));
});

test('a failure leaves nothing behind, and 2 GiB is refused', () => {
  const schema = t.sequence({ id: t.integer(), data: t.sequenceOf(t.octetString()) });
  expect(errorOf(() => schema.encodeChunks({ id: 'x', data: [payload] })).path).toBe('id');
  expect(errorOf(() => schema.encodeChunks({ id: 1, data: Array(22_000).fill(payload) })).code).toBe('BUFFER_FULL');
  expect(hex(schema.encode({ id: 1, data: [] }))).toBe('30050201013000');
});

test('a large result holds on to at most twice its size, and shows no older memory', () => {
  const List = t.sequenceOf(t.octetString());
  for (const count of [20_000, 660, 700, 5000, 80_000, 45_000, 38_000]) {
    const der = List.encode(Array(count).fill(payload.subarray(0, 98)));
    expect(der.buffer.byteLength).toBeLessThanOrEqual(2 * der.length);
    expect(new Uint8Array(der.buffer, 0, der.byteOffset).some((byte) => byte > 0)).toBe(false);
  }
});

test('encodeAll puts the messages first to last', () => {
  expect(hex(t.integer().encodeAll([1, 2]))).toBe('020101020102');
  expect(hex(t.integer().encodeAll(new Set([3])))).toBe('020103');
  expect(hex(t.integer().encodeAll([]))).toBe('');
  expect(errorOf(() => t.integer().encodeAll([1, 'x'])).path).toBe('[1]');
  expect(errorOf(() => t.utf8String().encodeAll('ab')).code).toBe('WRONG_TYPE');
});

describe('a Writer', () => {
  test('refers to bytes that take none of its room', () => {
    const w = new Writer(2, { maxCapacity: 20 });
    w.open();
    w.boolean(true);
    w.open();
    w.reference(payload);
    w.close(Tag.octetString);
    w.close(Tag.sequence);
    expect(w.length).toBe(100_013);
    expect(w.finishChunks().map((chunk) => (chunk.buffer === payload.buffer ? 'payload' : hex(chunk)))).toEqual([
      '30830186a804830186a0',
      'payload',
      '0101ff',
    ]);
    expect(errorOf(() => w.finish()).code).toBe('WRITER_STATE');
    expect(errorOf(() => w.peek()).code).toBe('WRITER_STATE');
    w.reset();
    w.null();
    expect(hex(w.finish())).toBe('0500');
  });

  test('sorts a SET OF that has references in it', () => {
    const w = new Writer(32);
    w.open();
    for (const der of ['020101', '020103', '020102']) w.reference(bytes(der));
    w.close(Tag.set);
    expect(hex(Buffer.concat(w.finishChunks()))).toBe('3109020101020102020103');
  });
});
