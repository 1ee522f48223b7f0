import { Tag, Writer } from '../../lib/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';
import { atEverySize } from '../support/every-size.js';
import { BAD_VALUES, NORMALIZED_VECTORS, VECTORS } from '../support/vectors.js';

test.each([...VECTORS, ...NORMALIZED_VECTORS])('%s vector %#, at every buffer size', (type, value, der) => {
  atEverySize(der, (w) => (type === 'null' ? w.null() : w[type](value)));
});

test.each(BAD_VALUES.map(([type, value, code]) => [type, code, () => value]))(
  '%s refuses a value with %s',
  (type, code, value) => {
    const w = new Writer(256);
    expect(errorOf(() => w[type](value())).code).toBe(code);
    expect(errorOf(() => w.finish()).code).toBe('WRITER_STATE');
  },
);

test.each([
  [[0], '03020780'],
  [[5, 6], '03020106'],
  [[], '030100'],
  [[8, 0, 8], '0303078080'],
  [[7], '03020001'],
])('named bits %p', (bits, der) => atEverySize(der, (w) => w.namedBits(bits)));

test('named bits are numbers in an array', () => {
  expect(errorOf(() => new Writer(9).namedBits([-1])).code).toBe('INVALID_ARGUMENT');
  expect(errorOf(() => new Writer(9).namedBits(1)).code).toBe('WRONG_TYPE');
});

test('enumerated', () => atEverySize('0a0102', (w) => w.enumerated(2)));

test.each([
  [Tag.context(0), '80'],
  [Tag.context(30), '9e'],
  [Tag.context(31), '9f1f'],
  [Tag.application(127), '5f7f'],
  [Tag.application(128), '5f8100'],
  [Tag.private(16384), 'df818000'],
  [Tag.private(2 ** 31 - 1), 'df87ffffff7f'],
])('tag %# is written as %p', (tag, identifier) => {
  atEverySize(`${identifier}0105`, (w) => w.integer(5, tag));
  const constructed = bytes(identifier);
  constructed[0] |= 0x20;
  atEverySize(`${hex(constructed)}00`, (w) => (w.open(), w.close(tag)));
});

test.each([
  [127, '7f'],
  [128, '8180'],
  [255, '81ff'],
  [256, '820100'],
  [65535, '82ffff'],
  [65536, '83010000'],
  [2 ** 21, '83200000'],
  [2 ** 24 - 1, '83ffffff'],
  [2 ** 24, '8401000000'],
])('a length of %d is %s', (length, octets) => {
  const content = Buffer.alloc(length, 7);
  const w = new Writer(length + 1 + octets.length / 2);
  w.octetString(content);
  expect(Buffer.concat([bytes(`04${octets}`), content]).equals(w.finish())).toBe(true);
  w.reset();
  w.open();
  w.reserve(length);
  w.close();
  expect(hex(w.finish().subarray(0, 1 + octets.length / 2))).toBe(`30${octets}`);
});

test('every day from 1950 to 2049 is written as Date prints it', () => {
  const w = new Writer(32);
  const wrong = [];
  for (let day = 0; day < 36525; day++) {
    const date = new Date(Date.UTC(1950, 0, 1 + day, 0, 0, (day * 7919) % 86400));
    w.reset();
    w.generalizedTime(date);
    if (Buffer.from(w.finish()).toString('latin1', 2) !== date.toISOString().replace(/[-T:]|\.000/g, ''))
      wrong.push(date);
  }
  expect(wrong).toEqual([]);
});

test('every code point is written as Buffer writes it', () => {
  const text = Array.from({ length: 0x110000 }, (_, code) =>
    code >> 11 === 0x1b ? '' : String.fromCodePoint(code),
  ).join('');
  const w = new Writer(5e6);
  w.utf8String(text);
  expect(Buffer.from(text).equals(w.finish().subarray(5))).toBe(true);
});
