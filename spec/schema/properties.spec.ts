import fc from 'fast-check';
import { Writer } from '../../lib/index.js';
import { schemaOf, typesWithValues, withSortedSets } from '../support/arbitraries.js';
import { errorOf, hex } from '../support/helpers.js';
import { naiveEncode } from '../support/naive-encoder.js';

const check = (...args) => fc.assert(fc.property(typesWithValues, ...args), { seed: 690, numRuns: 400 });

test('DER equals that of the naive encoder, through encode() and a growing writer', () => {
  check(({ type, value }) => {
    const schema = schemaOf(type);
    const expected = hex(naiveEncode(type, value));
    expect(hex(schema.encode(value))).toBe(expected);
    const w = new Writer(0, { maxCapacity: expected.length / 2 });
    schema.write(w, value);
    expect(hex(w.finish())).toBe(expected);
  });
});

test.each(['der', 'ber', 'cer'])('decoding gives the value back under %s', (rules) => {
  check(({ type, value }) => {
    const schema = schemaOf(type);
    const encoding = schema.encode(value, { rules });
    for (const options of [{ rules }, { rules: 'ber' }]) {
      expect(withSortedSets(type, schema.decode(encoding, options))).toEqual(withSortedSets(type, value));
    }
  });
});

test.each(['der', 'cer'])('whatever %s accepts of mutated bytes encodes back to them', (rules) => {
  const mutations = fc.array(fc.tuple(fc.oneof(fc.nat(12), fc.nat()), fc.nat(255)), { minLength: 20, maxLength: 20 });
  let accepted = 0;
  check(mutations, ({ type, value }, changes) => {
    const schema = schemaOf(type);
    for (const [position, byte] of changes) {
      const mutated = schema.encode(value, { rules }).slice();
      mutated[position % mutated.length] = byte;
      let decoded;
      try {
        decoded = schema.decode(mutated, { rules });
      } catch (error) {
        expect(error).toMatchObject({ name: 'Asn1Error', offset: expect.any(Number) });
        continue;
      }
      accepted++;
      expect(hex(schema.encode(decoded, { rules }))).toBe(hex(mutated));
    }
  });
  expect(accepted).toBeGreaterThan(500);
});

test.each(['der', 'cer'])('every truncation of %s is refused', (rules) => {
  check(({ type, value }) => {
    const schema = schemaOf(type);
    const encoding = schema.encode(value, { rules });
    fc.pre(encoding.length < 120);
    const codes = Array.from(
      encoding,
      (_, length) => errorOf(() => schema.decode(encoding.subarray(0, length), { rules })).code,
    );
    expect(new Set(codes)).toEqual(new Set(['TRUNCATED']));
  });
});
