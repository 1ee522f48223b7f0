import { compileModules, toJson } from '../../lib/notation/index.js';
import { bytes, errorOf, savedForms } from '../support/helpers.js';
import { SAMPLER } from '../support/modules.js';

const { types, fromJson } = compileModules(SAMPLER);
const order = {
  number: 2n ** 64n + 1n,
  count: 2,
  state: 'lost',
  flags: ['gift-wrapped'],
  note: 'é\u009b"',
  placed: new Date('2030-01-31T12:00:00.5Z'),
  weight: -0,
  mask: { bytes: bytes('f0'), unusedBits: 4 },
  parts: [{ taxed: true }, { code: bytes('00ff') }, { none: null }, { not: { kind: '1.2' } }],
};

test('bytes are hex, times are ISO 8601, and large integers are strings', () => {
  const json = toJson(types.Order.decode(Buffer.from(types.Order.encode(order))));
  expect(JSON.parse(json)).toEqual({
    ...order,
    number: '18446744073709551617',
    placed: '2030-01-31T12:00:00.500Z',
    weight: '-0',
    mask: { bytes: 'f0', unusedBits: 4 },
    parts: [{ taxed: true }, { code: '00ff' }, { none: null }, { not: { kind: '1.2' } }],
  });
  expect(json).toContain('é\\u009b');
  expect(fromJson('Order', json)).toEqual(order);
});

test.each(savedForms('{\n"number": 18446744073709551617,\n"note": "é", "weight": 1e2\n}\n'))(
  'JSON with %s loses nothing',
  (_, file) => {
    expect(fromJson('Order', file)).toEqual({ number: order.number, note: 'é', weight: 100 });
  },
);

test.each(['2030-01-31 12:00:00Z', '2030-01-31t12:00z', '2030-01-31T17:30:00.000000+0530', '2030-01-31 07:00:00-05'])(
  '%s is noon',
  (placed) => {
    expect(fromJson('Order', JSON.stringify({ placed }))).toEqual({ placed: new Date('2030-01-31T12:00:00Z') });
  },
);

test('a time with no zone is kept, and DER refuses it', () => {
  const value = fromJson('Order', '{ "number": 1, "placed": "2030-01-01T00:00:00" }');
  expect(JSON.parse(toJson(value)).placed).toBe('2030-01-01T00:00:00');
  expect(errorOf(() => types.Order.encode(value)).message).toMatch('placed: a time with no zone');
});

test('a whole number may be written with a point', () => {
  expect(fromJson('Order', '{ "number": 18446744073709551617.0 }')).toEqual({ number: order.number });
});

test.each([
  ['{ "nubmer": 1 }', 'unknown key "nubmer"'],
  ['{ "__proto__": 1 }', 'unknown key "__proto__"'],
  ['{ "parts": [{ "not": { "kid": 1 } }] }', 'parts[0].not: unknown key "kid"'],
  ['{ "number": 1, "number": 2 }', 'the key "number" is there twice'],
  ['{ "number": 1.5 }', 'number: expected an integer'],
  ['{ "number": [] }', 'number: expected an integer, got a JSON array'],
  ['{ "note": 1 }', 'note: expected a string, got a JSON number'],
  ['{ "weight": 1e999 }', 'weight: the number is too large'],
  ['{ "mask": { "bytes": "f" } }', 'mask.bytes: odd number'],
  ['{ "placed": "2030-02-30T00:00:00Z" }', 'placed: expected a time'],
  ['{ "placed": "2030-01-01T12:00:60Z" }', 'placed: expected a time'],
  ['{\n  "number": 1,\n}', 'line 3, column 1: JSON allows no trailing comma'],
  ['{ "parts": [{ "none": null }, ] }', 'JSON allows no trailing comma'],
  ['{ // the number\n}', 'line 1, column 3: JSON has no comments'],
  ['{ "number": /* one */ 1 }', 'JSON has no comments'],
  ['{ "note": "open', 'line 1, column 11: the string is not closed'],
  ['{} {}', 'expected the end of the text'],
  ['', 'expected a value'],
  [Buffer.from('{ "note": "é" }', 'latin1'), 'neither UTF-8 nor UTF-16'],
])('bad JSON %# names its cause', (json, message) =>
  expect(errorOf(() => fromJson('Order', json)).message).toMatch(message),
);

test('an unknown type is refused', () =>
  expect(errorOf(() => fromJson('toString', '{}')).code).toBe('INVALID_ARGUMENT'));
