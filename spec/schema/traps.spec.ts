import { runInNewContext } from 'node:vm';
import { t, Writer } from '../../lib/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

const Octets = t.octetString();

test('values from another realm are taken', () => {
  const schema = t.sequence({ a: Octets, b: t.utcTime(), c: t.sequenceOf(t.unsigned()) });
  const value = runInNewContext('({ a: Uint8Array.of(1), b: new Date(0), c: [Uint8Array.of(128)] })');
  expect(hex(schema.encode(value))).toBe('3018040101170d3730303130313030303030305a300402020080');
  expect(t.null().decode(runInNewContext('Uint8Array.of(5, 0)'))).toBeNull();
});

test('a getter or a map function may encode during an encode, to any depth', () => {
  const Inner = Octets.map({ encode: (depth) => (depth ? Inner.encode(depth - 1) : bytes('')), decode: Number });
  const schema = t.sequence({ a: Inner, b: Octets, c: t.null() });
  const value = {
    a: 6,
    get b() {
      return t.integer().encode(5);
    },
    c: null,
  };
  expect(hex(schema.encode(value))).toBe('3015040c040a0408040604040402040004030201050500');
});

test.each([(w) => w.null(), (w) => w.reset()])('a getter cannot disturb the writer that is in use', (disturb) => {
  const w = new Writer(32);
  const value = {
    get a() {
      disturb(w);
      return null;
    },
  };
  expect(errorOf(() => t.sequence({ a: t.null() }).write(w, value)).code).toBe('WRITER_STATE');
  expect(errorOf(() => w.finish()).code).toBe('WRITER_STATE');
});

test('results stay valid while slabs fill, overflow and fail', () => {
  const schema = t.sequence({ a: t.integer(), b: Octets, c: Octets });
  const values = Array.from({ length: 600 }, (_, a) => {
    const part = new Uint8Array(a % 97 ? (a * 37) % 900 : a * 150).fill(a);
    return { a, b: part, c: part };
  });
  const results = values.map((value) => {
    errorOf(() => schema.encode({ ...value, a: 0.5 }));
    return schema.encode(value);
  });
  const isIntact = (der, index) => {
    const { a, b, c } = schema.decode(der);
    return a === index && Buffer.compare(b, values[index].b) === 0 && Buffer.compare(c, b) === 0;
  };
  expect(results.every(isIntact)).toBe(true);
});

test('transferring one result empties no other, and breaks no later call', () => {
  const [first, second] = [Octets.encode(bytes('01')), Octets.encode(bytes('02'))];
  try {
    structuredClone(first, { transfer: [first.buffer] });
  } catch (error) {
    expect(error.name).toBe('DataCloneError'); // Node 20 copies; later versions refuse
  }
  expect([hex(second), hex(Octets.encode(bytes('03')))]).toEqual(['040102', '040103']);
});

test.each([20, 100_000])('a secret of %d bytes gets a buffer of its own, and leaves nothing in the slab', (length) => {
  const secret = new Uint8Array(length).fill(0x5e);
  const schema = t.sequence({ keys: t.sequenceOf(t.lazy(() => Octets.secret()).explicit(0)) });
  const der = schema.encode({ keys: [secret] });
  expect(der.buffer.byteLength).toBe(der.length);
  expect(Buffer.from(der).includes(secret)).toBe(true);
  expect(Buffer.from(t.null().encode(null).buffer).includes(Buffer.from('0414' + '5e'.repeat(20), 'hex'))).toBe(false);
});

test.each(['__proto__', 'constructor', 'toString', '"];throw 1;//', "'\\\n\u2028${x}`", 'writeRedderEncoding'])(
  'the name %j stays data',
  (name) => {
    const value = { [name]: 5 };
    for (const schema of [
      t.sequence({ [name]: t.integer() }),
      t.sequence({ [name]: t.integer().optional() }),
      t.set({ [name]: t.integer() }),
      t.choice({ [name]: t.integer() }),
    ]) {
      const der = schema.encode(value);
      expect(hex(der)).toMatch(/^(3[01]03)?020105$/);
      expect(Object.entries(schema.decode(der))).toEqual([[name, 5]]);
      expect(errorOf(() => schema.encode({ [name]: 'x' })).path).toBe(name);
    }
    expect(hex(t.sequence({ [name]: t.integer().optional() }).encode({}))).toBe('3000');
  },
);
