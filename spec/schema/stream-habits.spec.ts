import { t } from '../../lib/index.js';
import { prepared } from '../support/engines.js';
import { bytes, errorOf, hex } from '../support/helpers.js';
import { cut, drain } from '../support/streams.js';

// What callers do to a stream while it runs.

describe('a slip that onSlip throws', () => {
  const Pair = t.sequence({ a: t.null(), b: t.integer() });
  // The INTEGER of the second message is padded.
  const input = bytes('3006 0500 02020100  3006 0500 02020001');
  const place = { code: 'MALFORMED', path: 'b', offset: 12 };
  const options = {
    rules: 'lenient',
    onSlip(slip) {
      throw slip;
    },
  };

  test.each([1, 3, 8, 16])('keeps its place in chunks of %d bytes', async (size) => {
    const { values, error } = await drain(prepared(Pair).decodeStream(cut(input, [size]), options));
    expect(values).toEqual([{ a: null, b: 256 }]);
    expect(error).toMatchObject(place);
  });

  test('keeps its place in one buffer', () => {
    expect(errorOf(() => [...Pair.decodeAll(input, options)])).toMatchObject(place);
  });
});

describe.each([1, 3, 6, 9])('overlapping calls to next(), with chunks of %d bytes', (size) => {
  const open = () => t.integer().decodeStream(cut(bytes('020101 020102 020103'), [size]));
  const valuesOf = async (steps) => (await Promise.all(steps)).map(({ value }) => value);

  test('two at once, and a third when the first is done', async () => {
    const stream = open();
    const steps = [stream.next(), stream.next()];
    await steps[0];
    expect(await valuesOf([...steps, stream.next()])).toEqual([1, 2, 3]);
  });

  test('more than there are messages', async () => {
    const stream = open();
    const steps = Array.from({ length: 5 }, () => stream.next());
    expect(await valuesOf(steps)).toEqual([1, 2, 3, undefined, undefined]);
  });
});

test.each([2, 3, 4, 9])('after a field is transferred, chunks of %d bytes go on or are refused', async (size) => {
  const fields = [];
  async function readAll() {
    for await (const field of t.octetString().decodeStream(cut(bytes('040101 040102 040103'), [size]))) {
      fields.push(hex(field));
      structuredClone(field.buffer, { transfer: [field.buffer] });
    }
  }
  const error = await readAll().catch((thrown) => thrown);
  expect([undefined, 'Asn1Error']).toContain(error?.name);
  expect(fields).toEqual(['01', '02', '03'].slice(0, error ? Math.max(fields.length, 1) : 3));
});
