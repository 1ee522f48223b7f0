import { t } from '../../lib/index.js';
import { toJson, toJsonLines } from '../../lib/notation/index.js';
import { bytes, errorOf } from '../support/helpers.js';

test.each([
  ['the iterator of decodeAll', () => t.null().decodeAll(bytes('0500'))],
  ['a stream', () => t.null().decodeStream([bytes('0500')])],
  ['a Promise', () => Promise.resolve(1)],
  ['a Map', () => new Map([['a', 1]])],
  ['a Set', () => new Set([1])],
])('%s is refused, and not written as an empty object', (_, make) => {
  expect(errorOf(() => toJson(make())).code).toBe('WRONG_TYPE');
  expect(errorOf(() => toJsonLines([{ field: make() }])).code).toBe('WRONG_TYPE');
});

test('an instance is written by its own fields, or by its toJSON', () => {
  class Pair {
    first = 1;
    *[Symbol.iterator]() {
      yield this.first;
    }
  }
  const listed = Object.assign(new Set([2]), { toJSON: () => [2] });
  expect(toJsonLines([new Pair(), listed, Object.create(null)])).toBe('{"first":1}\n[2]\n{}\n');
});

test('an ArrayBuffer and a DataView are bytes', () => {
  const { buffer } = Uint8Array.of(1, 2, 255);
  expect(toJsonLines([buffer, new DataView(buffer, 1)])).toBe('"0102ff"\n"02ff"\n');
});

test('an invalid Date is not taken for NULL', () => {
  expect(errorOf(() => toJson({ at: new Date(NaN) })).code).toBe('INVALID_VALUE');
});

test('a cyclic value is too deep', () => {
  const list = [];
  list.push({ list });
  expect(errorOf(() => toJson(list)).code).toBe('TOO_DEEP');
});

test("an error from the caller's generator passes as it is", () => {
  const own = new Error('a cyclic reference in the table');
  function* values() {
    yield 1;
    throw own;
  }
  expect(() => toJsonLines(values())).toThrow(own);
});

test('many lines keep their order', () => {
  const numbers = Array.from({ length: 1000 }, (_, index) => index);
  expect(toJsonLines(numbers)).toBe(`${numbers.join('\n')}\n`);
});
