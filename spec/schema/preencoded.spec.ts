import { inspect } from 'node:util';
import { t, Writer } from '../../lib/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

const inField = (field, value, options) => hex(t.sequence({ field }).encode({ field: value }, options)).slice(4);
const extensible = () => t.sequence({ a: t.integer() }, { extensible: true });
const seconds = () => t.integer().map({ encode: (milliseconds) => milliseconds / 1000, decode: (value) => value });

describe('a pre-encoded value keeps its bytes', () => {
  const Open = extensible();
  const embedded = Open.embed(bytes('3006020101020102'));
  test.each([
    ['its own type', Open, '3006020101020102'],
    ['the same type, declared again', extensible(), '3006020101020102'],
    ['an implicit tag', Open.implicit(700), 'bf853c06020101020102'],
    ['an explicit tag', Open.explicit(1), 'a1083006020101020102'],
    ['a container', t.containing(t.lazy(() => Open)), '04083006020101020102'],
    ['ANY', t.any().explicit(0), 'a0083006020101020102'],
  ])('in %s', (_, field, der) => expect(inField(field, embedded)).toBe(der));

  test('and is refused where they would be lost', () => {
    expect(errorOf(() => inField(t.sequence({ a: t.integer() }), embedded)).code).toBe('UNEXPECTED_TAG');
    expect(errorOf(() => inField(Open, embedded, { rules: 'cer' })).code).toBe('UNSUPPORTED');
    expect(errorOf(() => inField(t.utcTime(), t.generalizedTime().preencode(new Date(5)))).code).toBe('INVALID_VALUE');
  });

  test('when it comes with tags of its own', () => {
    const value = Open.implicit(1).explicit(2).embed(bytes('a208a106020101020102'));
    expect(inField(Open, value)).toBe('3006020101020102');
  });
});

test('.map is applied once', () => {
  const Seconds = seconds();
  for (const field of [Seconds, seconds()]) expect(inField(field, Seconds.preencode(5_000_000))).toBe('02021388');
});

test('ANY takes the whole encoding of another type, and its own value as it is', () => {
  expect(inField(t.any(), t.octetString().preencode(bytes('0500')))).toBe('04020500');
  expect(inField(t.any(), t.any().explicit(0).preencode(bytes('0500')))).toBe('a0020500');
});

test("the field's limits apply, at any depth", () => {
  const list = t.sequenceOf(t.integer()).preencode([1, 20]);
  expect(errorOf(() => inField(t.sequenceOf(t.integer().range(0, 9)), list))).toMatchObject({
    code: 'OUT_OF_RANGE',
    path: 'field[1]',
  });
  const Text = t.utf8String();
  expect(errorOf(() => inField(Text.size(1), Text.preencode('ab'))).code).toBe('OUT_OF_RANGE');
});

test('a value of a neighbouring type is converted', () => {
  expect(inField(t.utf8String(), t.bmpString().preencode('é'))).toBe('0c02c3a9');
  expect(inField(t.bigint(), t.integer().preencode(5))).toBe('020105');
});

describe('a secret', () => {
  const key = new Uint8Array(32).fill(0xc7);
  const Secret = t.octetString().secret();
  const Plain = t.sequence({ before: t.integer(), key: t.octetString(), after: t.integer() });

  test.each([
    ['directly', Secret.preencode(key)],
    ['through a second preencode', t.octetString().preencode(Secret.preencode(key))],
  ])('that is pre-encoded stays out of the slab, %s', (_, value) => {
    const neighbour = t.null().encode(null);
    const der = Plain.encode({ before: 1, key: value, after: 2 });
    expect(hex(der)).toBe(`30280201010420${hex(key)}020102`);
    expect(der.buffer.byteLength).toBe(der.length);
    errorOf(() => Plain.encode({ before: 'wrong', key: value, after: 2 }));
    for (const { buffer } of [neighbour, t.null().encode(null)]) expect(Buffer.from(buffer).includes(key)).toBe(false);
    expect(inspect(value, { depth: 9 })).not.toContain('199');
  });

  test.each([
    () => t.integer().range(0, 9).secret().encode(31337),
    () => t.integer().secret().range(0, 9).decode(bytes('02027a69')),
    () => t.sequence({ pin: t.integer() }).secret().encode({ pin: 31337.5 }),
    () => t.enumerated({ a: 0 }).secret().decode(bytes('0a027a69')),
    () => t.oid().secret().encode('31337'),
    () => t.integer().range(0, 9).encode(t.integer().secret().preencode(31337)),
  ])('is in no message (%#)', (action) => expect(errorOf(action).message).not.toContain('31337'));

  test('leaves nothing in a wiped writer, whatever scratch space its text used', () => {
    const memory = new Uint8Array(2000);
    const w = new Writer(memory);
    t.sequence({ salt: t.octetString().default(key), text: t.utf8String() }).write(w, {
      salt: key,
      text: 'я'.repeat(200),
    });
    w.wipe();
    expect(memory.some((byte) => byte > 0)).toBe(false);
  });
});
