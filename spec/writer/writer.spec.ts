import { runInNewContext } from 'node:vm';
import { Tag, Writer } from '../../lib/index.js';
import { atEverySize } from '../support/every-size.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

/** Writes encoded values, given in forward order, inside one constructed value. */
const enclosing =
  (values, ...closeArguments) =>
  (w) => {
    w.open();
    for (const value of values.toReversed()) w.raw(bytes(value));
    w.close(...closeArguments);
  };

describe('constructed values', () => {
  test.each([
    ['a SEQUENCE keeps its order', ['020102', '020101'], [], '3006020102020101'],
    ['a SET OF is sorted', ['020102', '020101'], [Tag.set], '3106020101020102'],
    ['length outranks content', ['04020000', '0401ff'], [Tag.set], '31070401ff04020000'],
    ['a SET goes by tag number', ['8100', 'a000'], [Tag.set], '3104a0008100'],
    ['a SET OF goes by encoding', ['a000', '8100'], [Tag.set, 'setOf'], '31048100a000'],
    ['high tags', ['9f810000', '9f7f00', '5f7f00'], [Tag.context(1), 'set'], 'a10a5f7f009f7f009f810000'],
    ['sorting can be turned off', ['020102', '020101'], [Tag.set, 'unsorted'], '3106020102020101'],
    ['an OCTET STRING stays primitive', ['020105'], [Tag.octetString], '0403020105'],
    ['a BIT STRING gets its count of unused bits', ['020105'], [Tag.bitString], '030400020105'],
    ['an implicitly tagged wrapper', ['020105'], [Tag.context(1), 'containing'], '8103020105'],
  ])('%s', (_, values, closeArguments, der) => atEverySize(der, enclosing(values, ...closeArguments)));

  test('indefinite lengths', () => {
    atEverySize('308024800401610000020105' + '0000', (w) => {
      w.openIndefinite();
      w.integer(5);
      w.openIndefinite();
      w.utf8Octets('a');
      w.close(Tag.octetString);
      w.close();
    });
  });

  test('a frame goes in front for free', () => {
    const w = new Writer(16);
    w.integer(5);
    w.raw(Uint8Array.of(0, w.length));
    expect(hex(w.finish())).toBe('0003020105');
  });
});

describe('misuse', () => {
  test.each([
    ['close without open', (w) => w.close(), 'WRITER_STATE'],
    ['finish while open', (w) => (w.open(), w.finish()), 'WRITER_STATE'],
    ['a constructed bit in a tag', (w) => (w.open(), w.close(0x30)), 'INVALID_ARGUMENT'],
    ['a constructed INTEGER', (w) => (w.open(), w.close(Tag.integer)), 'INVALID_ARGUMENT'],
    ['a primitive SEQUENCE', (w) => w.integer(1, Tag.sequence), 'INVALID_ARGUMENT'],
    ...[0, -2, 2.5, NaN, 31, 256, '2', null].map((tag) => [
      `the tag ${tag}`,
      (w) => w.integer(1, tag),
      'INVALID_ARGUMENT',
    ]),
    ['an unknown way to close', (w) => (w.open(), w.close(Tag.set, 'sorted')), 'INVALID_ARGUMENT'],
    ['half a value in a SET', enclosing(['0205'], Tag.set), 'TRUNCATED'],
    ['a negative reserve', (w) => w.reserve(-1), 'INVALID_ARGUMENT'],
    ['raw text', (w) => w.raw('0500'), 'WRONG_TYPE'],
    ['unreserve of a value', (w) => (w.integer(1), w.unreserve(1)), 'INVALID_ARGUMENT'],
    ['unreserve inside a closed value', (w) => (w.open(), w.reserve(2), w.close(), w.unreserve(1)), 'INVALID_ARGUMENT'],
    ['257 open values', (w) => Array.from({ length: 257 }, () => w.open()), 'TOO_DEEP'],
  ])('%s fails until reset', (_, misuse, code) => {
    const w = new Writer(64);
    expect(errorOf(() => misuse(w)).code).toBe(code);
    expect(errorOf(() => w.null()).code).toBe('WRITER_STATE');
    expect(errorOf(() => w.finish()).code).toBe('WRITER_STATE');
    w.reset();
    w.null();
    expect(hex(w.finish())).toBe('0500');
  });

  test.each([
    [-1],
    [1.5],
    [2 ** 31],
    ['8'],
    [undefined],
    [new Uint16Array(1)],
    [8, { maxCapacity: 4 }],
    [new ArrayBuffer(8), { maxCapacity: 16 }],
  ])('new Writer(%p) is refused', (...args) =>
    expect(errorOf(() => new Writer(...args)).code).toBe('INVALID_ARGUMENT'),
  );

  test.each([-1, 0.5, 2 ** 31])('the tag number %p is refused', (number) => {
    expect(errorOf(() => Tag.context(number)).code).toBe('INVALID_ARGUMENT');
  });

  test('a detached buffer is noticed', () => {
    const w = new Writer(8);
    w.null();
    const { buffer } = w.finish();
    structuredClone(buffer, { transfer: [buffer] });
    w.reset();
    expect(errorOf(() => w.null()).message).toMatch(/detached/);
  });
});

describe('the buffer', () => {
  test.each([new ArrayBuffer(8), new SharedArrayBuffer(8), runInNewContext('new ArrayBuffer(8)')])(
    'is filled from its end',
    (buffer) => {
      const w = new Writer(buffer);
      w.integer(5);
      expect(hex(new Uint8Array(buffer))).toBe('0000000000020105');
      expect(w.finish().buffer).toBe(buffer);
    },
  );

  test('reserve gives zeroed bytes to fill in place', () => {
    const w = new Writer(new Uint8Array(8).fill(9));
    w.open();
    const room = w.reserve(3);
    w.close(Tag.octetString);
    room[1] = 7;
    expect(hex(w.finish())).toBe('0403000700');
  });

  test('unreserve gives back room behind a signed part, which does not move', () => {
    const w = new Writer(32);
    w.open();
    const room = w.reserve(8);
    w.open();
    w.integer(5);
    const { byteOffset } = w.peek();
    room.set(bytes('0500'));
    w.unreserve(6);
    w.close();
    w.close();
    expect(hex(w.finish())).toBe('300730030201050500');
    expect(w.finish().byteOffset + 4).toBe(byteOffset);
  });

  test('wipe zeroes earlier messages and failed writes, inside the window only', () => {
    const memory = new Uint8Array(40).fill(0xa5);
    const w = new Writer(memory.subarray(4, 36));
    w.wipe();
    w.utf8String('a long secret');
    w.reset();
    w.null();
    w.wipe();
    expect(hex(memory.subarray(21))).toBe(`${'00'.repeat(15)}a5a5a5a5`);
    errorOf(() => w.printableString('a secret that ends badly!'));
    w.wipe();
    expect(hex(memory)).toBe(`a5a5a5a5${'00'.repeat(32)}a5a5a5a5`);
  });

  test('growth keeps open values, wipes the old buffer and stops at maxCapacity', () => {
    const w = new Writer(4, { maxCapacity: 12 });
    w.open();
    w.integer(5);
    const old = w.peek();
    w.octetString(old); // its input is in the buffer that it outgrows
    w.close();
    expect(hex(w.finish())).toBe('30080403020105020105');
    expect(hex(old)).toBe('000000');
    expect(errorOf(() => w.integer(1)).code).toBe('BUFFER_FULL');
  });
});
