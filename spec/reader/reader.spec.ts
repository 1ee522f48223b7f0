import fc from 'fast-check';
import { Reader, t, Tag } from '../../lib/index.js';
import { schemaOf, typesWithValues } from '../support/arbitraries.js';
import { bytes, errorOf, hex } from '../support/helpers.js';
import { VECTORS } from '../support/vectors.js';
import { copyByWalking } from '../support/walk.js';

test.each(VECTORS)('%s %# reads as its schema decodes', (type, _, der) => {
  const r = new Reader(bytes(der));
  expect(r[type]()).toEqual(t[type]().decode(bytes(der)));
  expect(r.peek()).toBeUndefined();
});

test('the names are those of the Writer, forwards', () => {
  const r = new Reader(bytes('3018 0a0102 a003810107 03020560 0403020109 0303000500 0500'));
  r.open();
  expect([r.enumerated(), r.peek(), r.isConstructed(), r.offset]).toEqual([2, Tag.context(0), true, 5]);
  r.open(Tag.context(0));
  expect(r.integer(Tag.context(1))).toBe(7);
  r.close();
  expect(r.namedBits()).toEqual([1, 2]);
  r.open(Tag.octetString);
  expect(t.integer().read(r)).toBe(9);
  r.close();
  r.open(Tag.bitString);
  expect(hex(r.any())).toBe('0500');
  r.close();
  r.skip();
  r.close();
  r.finish();
});

test('data with no schema is walked, and a schema reads in the middle of it', () => {
  const property = fc.property(typesWithValues, ({ type, value }) => {
    const schema = schemaOf(type);
    const der = t
      .sequence({ before: t.null(), it: schema, after: t.null() })
      .encode({ before: null, it: value, after: null });
    expect(hex(copyByWalking(der))).toBe(hex(der));
    const r = new Reader(der);
    r.open();
    r.skip();
    expect(hex(schema.encode(schema.read(r)))).toBe(hex(schema.encode(value)));
    expect(r.null()).toBe(null);
  });
  fc.assert(property, { seed: 13, numRuns: 300 });
});

test('skip looks at nothing inside a definite length, and finds the end of an indefinite one', () => {
  const r = new Reader(bytes('3002ffff 30803080000005000000 0101ff'), { rules: 'ber' });
  r.skip();
  r.skip();
  expect(r.boolean()).toBe(true);
});

test('a string in chunks is joined, opened, or read chunk by chunk', () => {
  const r = new Reader(bytes('2480 04020201 040105 0000'), { rules: 'ber' });
  expect(hex(r.octetString())).toBe('020105');
  r.reset();
  r.open(Tag.octetString);
  expect(r.integer()).toBe(5);
  r.close();
  r.finish();
  r.reset();
  r.open(Tag.octetString, 'constructed');
  expect([r.octetString(), r.octetString()].map(hex)).toEqual(['0201', '05']);
});

test.each([
  ['0500', (r) => r.integer(), 'UNEXPECTED_TAG', 0],
  ['30020500', (r) => (r.open(), r.close()), 'UNEXPECTED_TAG', 2],
  ['3000', (r) => (r.open(), r.skip()), 'MISSING_FIELD', 2],
  ['30800000', (r) => r.skip(), 'NOT_CANONICAL', 0],
  ['3005', (r) => r.skip(), 'TRUNCATED', 0],
  ['05000500', (r) => (r.null(), r.finish()), 'TRAILING_DATA', 2],
  ['30020500', (r) => t.sequenceOf(t.integer()).read(r), 'UNEXPECTED_TAG', 2],
  ['0500', (r) => r.close(), 'READER_STATE', undefined],
  ['3000', (r) => (r.open(), r.finish()), 'READER_STATE', undefined],
  ['0500', (r) => r.null(Tag.sequence), 'INVALID_ARGUMENT', undefined],
])('failure %# sticks until reset()', (input, read, code, offset) => {
  const r = new Reader(bytes(input));
  expect(errorOf(() => read(r))).toMatchObject({ code, offset });
  for (const call of ['peek', 'skip', 'null', 'finish']) expect(errorOf(() => r[call]()).code).toBe('READER_STATE');
  r.reset(bytes('0101ff'));
  expect(r.boolean()).toBe(true);
});

test('lenient rules reach it, and strict ones say so', () => {
  const input = bytes('02020005 ffff 020106');
  const r = new Reader(input, { rules: 'lenient' });
  expect([r.integer(), r.integer(), r.peek()]).toEqual([5, 6, undefined]);
  expect(errorOf(() => new Reader(input).integer()).message).toContain("rules: 'lenient'");
});

test('a tag tells its class and number', () => {
  const tag = new Reader(bytes('5f854100')).peek();
  expect([Tag.classOf(tag), Tag.numberOf(tag), Tag.universal(2)]).toEqual(['application', 705, Tag.integer]);
});
