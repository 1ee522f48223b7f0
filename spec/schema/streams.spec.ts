import { Readable } from 'node:stream';
import fc from 'fast-check';
import { messageLength, t } from '../../lib/index.js';
import { schemaOf, typesWithValues } from '../support/arbitraries.js';
import { bytes, errorOf } from '../support/helpers.js';
import { cut, drain } from '../support/streams.js';

const Record = t.sequence({ n: t.integer() });
const everyCut = (input) => Array.from(input, (_, size) => cut(input, [size + 1]));
const records = (...numbers) => numbers.map((n) => ({ n }));

test('decodeAll is lazy, and delivers the records before a fault', () => {
  const all = Record.decodeAll(bytes('3003020101 3003020102 30030101ff'));
  expect([all.next().value, all.next().value]).toEqual(records(1, 2));
  expect(errorOf(() => all.next())).toMatchObject({ code: 'UNEXPECTED_TAG', path: 'n', offset: 12 });
  expect([...Record.decodeAll(new ArrayBuffer(0))]).toEqual([]);
});

test('a stream of any type, under any rules, may be cut anywhere', async () => {
  const sizes = fc
    .array(fc.oneof(fc.nat(3), fc.nat(3000)), { minLength: 1 })
    .filter((all) => all.some((size) => size > 0));
  const property = fc.asyncProperty(
    typesWithValues,
    fc.constantFrom('der', 'cer'),
    sizes,
    async ({ type, value }, rules, steps) => {
      const schema = schemaOf(type);
      const input = schema.encodeAll([value, value, value], { rules });
      const one = schema.decode(schema.encode(value, { rules }), { rules });
      expect([...schema.decodeAll(input, { rules })]).toEqual([one, one, one]);
      expect(await drain(schema.decodeStream(cut(input, steps), { rules }))).toEqual({ values: [one, one, one] });
    },
  );
  await fc.assert(property, { seed: 13, numRuns: 300 });
});

test.each([
  ['an end inside a message', '3003020101 30030201', {}, 'TRUNCATED', 5],
  ['an end inside an indefinite length', '3003020101 3080020101', { rules: 'ber' }, 'TRUNCATED', 5],
  ['a fault', '3003020101 30030101ff 3003020101', {}, 'UNEXPECTED_TAG', 7],
  ['filler', '3003020101 0000 3003020101', {}, 'MALFORMED', 5],
  ['a length past the default limit', '3003020101 308401000000', {}, 'TOO_LARGE', 5],
  [
    'an indefinite length past maxLength',
    `3003020101 3080${'0500'.repeat(9)}`,
    { rules: 'ber', maxLength: 16 },
    'TOO_LARGE',
    5,
  ],
])('%s has its offset in the stream, after the records before it', async (_, input, options, code, offset) => {
  for (const chunks of everyCut(bytes(input))) {
    expect(await drain(Record.decodeStream(chunks, options))).toMatchObject({
      values: records(1),
      error: { code, offset },
    });
  }
});

test('lenient rules take filler between records, and keep an FF that starts one', async () => {
  const input = bytes('3003020101ffff3003020102 00');
  expect([...Record.decodeAll(input, { rules: 'lenient' })]).toEqual(records(1, 2));
  expect(errorOf(() => [...Record.decodeAll(input)]).message).toContain("'lenient'");
  for (const chunks of everyCut(input)) {
    expect(await drain(Record.decodeStream(chunks, { rules: 'lenient' }))).toEqual({ values: records(1, 2) });
    expect((await drain(Record.decodeStream(chunks, { rules: 'ber' }))).values).toEqual(records(1));
  }
  for (const chunks of everyCut(bytes('ff2003020101 ffff ff2003020102 ff'))) {
    expect(await drain(Record.implicit(32, 'private').decodeStream(chunks, { rules: 'lenient' }))).toEqual({
      values: records(1, 2),
    });
  }
});

test('a chunk is pulled only when it is needed, and leaving the loop closes the source', async () => {
  const events = [];
  async function* source() {
    try {
      for (;;) yield (events.push('pull'), bytes('3003020101 3003020102'));
    } finally {
      events.push('closed');
    }
  }
  for await (const { n } of Record.decodeStream(source())) if (events.push(n) > 4) break;
  expect(events).toEqual(['pull', 1, 2, 'pull', 1, 'closed']);
});

test('calls that overlap are answered in order', async () => {
  const stream = Record.decodeStream(Readable.from(cut(bytes('3003020101 3003020102'), [3])));
  const results = await Promise.all([stream.next(), stream.next(), stream.next()]);
  expect(results.map(({ value }) => value)).toEqual([...records(1, 2), undefined]);
});

test("a source's own error comes through, and text is no bytes", async () => {
  const failure = new Error('reset');
  const broken = new Readable({ read: () => broken.destroy(failure) });
  expect((await drain(Record.decodeStream(broken))).error).toBe(failure);
  expect((await drain(Record.decodeStream(['30']))).error.code).toBe('WRONG_TYPE');
  expect(errorOf(() => Record.decodeStream(bytes('3000'))).code).toBe('WRONG_TYPE');
});

test('messageLength with progress looks at each header once', () => {
  const message = bytes('3080 0500 0500 0500 0000');
  const progress = {};
  expect(messageLength(message.subarray(0, 6), { progress })).toBeUndefined();
  expect(messageLength(message.fill(0xff, 0, 6), { progress })).toBe(10);
  expect(messageLength(bytes('0500'), { progress })).toBe(2);
});
