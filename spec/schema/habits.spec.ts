import { ExactTime, t } from '../../lib/index.js';
import { prepared } from '../support/engines.js';
import { ascii, bytes, errorOf, hex } from '../support/helpers.js';

// Ordinary things that a caller does with its own objects, and with what it is given.

describe('encodeAll of a source that reuses one object', () => {
  const Record = t.sequence({ id: t.integer() });

  function* reusing(object, change) {
    for (const id of [1, 2, 3]) {
      change(object, id);
      yield object;
    }
  }

  test('a generator', () => {
    const records = reusing({}, (record, id) => (record.id = id));
    expect(hex(prepared(Record).encodeAll(records))).toBe('300302010130030201023003020103');
  });

  test('an iterable that is no generator', () => {
    const records = { [Symbol.iterator]: () => reusing({}, (record, id) => (record.id = id)) };
    expect(hex(Record.encodeAll(records, { rules: 'cer' }))).toBe('308002010100003080020102000030800201030000');
  });

  test.each([1, 100_000])('a buffer of %d bytes', (length) => {
    const buffers = reusing(new Uint8Array(length), (buffer, id) => buffer.fill(id));
    const header = length === 1 ? '0401' : '04830186a0';
    const expected = ['01', '02', '03'].map((octet) => header + octet.repeat(length)).join('');
    expect(hex(t.octetString().encodeAll(buffers))).toBe(expected);
  });

  test('an error has the index of its value', () => {
    const records = reusing({}, (record, id) => (record.id = id === 3 ? 'three' : id));
    expect(errorOf(() => Record.encodeAll(records))).toMatchObject({ code: 'WRONG_TYPE', path: '[2].id' });
  });
});

describe.each([
  ['preencode', (schema, der) => schema.preencode(schema.decode(der))],
  ['embed', (schema, der) => schema.embed(der)],
])('the pieces of encodeChunks, with a long part from %s', (_, partOf) => {
  const field = `048204b0${'07'.repeat(1200)}`;
  const Message = t.sequence({ data: t.octetString() });

  test.each([
    ['wiped', (piece) => piece.fill(0)],
    ['changed', (piece) => piece.reverse()],
  ])('can be %s', (__, spoil) => {
    const data = partOf(t.octetString(), bytes(field));
    for (const minLength of [undefined, 1, undefined]) {
      const pieces = prepared(Message).encodeChunks({ data }, { minLength });
      expect(hex(Buffer.concat(pieces))).toBe(`308204b4${field}`);
      pieces.forEach(spoil);
    }
    expect(hex(Message.encode({ data }))).toBe(`308204b4${field}`);
  });
});

describe.each([
  ['sequence', 6, '3003810101'],
  ['sequence', 30, '3003810101'],
  ['set', 6, '3103810101'],
])('a %s of %d optional fields that has seen many shapes', (kind, count, expected) => {
  const names = Array.from({ length: count }, (_, index) => `f${index}`);
  const Sparse = t[kind](Object.fromEntries(names.map((name, tag) => [name, t.integer().implicit(tag).optional()])));
  beforeAll(() => {
    for (let shape = 0; shape < 400; shape++) {
      const present = names.filter((_, index) => shape & (1 << index));
      Sparse.encode(Object.fromEntries(present.map((name) => [name, 1])));
    }
  });

  test('reads no getter that is no field', () => {
    const value = {
      f1: 1,
      get other() {
        throw new Error('this is no field');
      },
    };
    expect(hex(Sparse.encode(value))).toBe(expected);
  });

  test('takes a value that encodes itself', () => {
    const value = {
      f1: 1,
      get der() {
        return Sparse.encode(this);
      },
    };
    expect(hex(value.der)).toBe(expected);
  });

  test('reads a field once', () => {
    const get = jest.fn(() => 1);
    expect(hex(Sparse.encode(Object.defineProperty({}, 'f1', { get, enumerable: true })))).toBe(expected);
    expect(get).toHaveBeenCalledTimes(1);
  });
});

describe('an ExactTime', () => {
  const der = `1816${ascii('20300101000000.123456Z')}`;
  const exact = () => t.generalizedTime().decode(bytes(der));

  test('can be copied by its constructor, as date-fns and lodash do', () => {
    const date = exact();
    const copy = new date.constructor(+date);
    expect(copy.toISOString()).toBe('2030-01-01T00:00:00.123Z');
    expect(hex(t.generalizedTime().encode(copy))).toBe(`1813${ascii('20300101000000.123Z')}`);
    copy.setUTCFullYear(2031);
    expect(hex(t.generalizedTime().encode(copy))).toBe(`1813${ascii('20310101000000.123Z')}`);
  });

  test('takes the other arguments of a Date', () => {
    expect(hex(t.generalizedTime().encode(new ExactTime(exact())))).toBe(der);
    expect(+new ExactTime(2030, 0, 2)).toBe(+new Date(2030, 0, 2));
    expect(+new ExactTime(NaN)).toBeNaN();
    expect(errorOf(() => t.generalizedTime().encode(new ExactTime(NaN))).code).toBe('INVALID_VALUE');
  });

  const RealDate = Date;
  /** As node:test has it: a function that gives a real Date, even to a subclass. */
  function FunctionDate(...args) {
    return new RealDate(...args);
  }
  Object.setPrototypeOf(FunctionDate, RealDate);
  FunctionDate.prototype = RealDate.prototype;

  test.each([
    ['a class', () => jest.useFakeTimers()],
    ['a function', () => (globalThis.Date = FunctionDate)],
  ])('keeps its digits if the package is loaded while Date is %s of fake timers', (_, fake) => {
    fake();
    try {
      jest.isolateModules(() => {
        const Time = jest.requireActual('../../lib/index.js').t.generalizedTime();
        expect(hex(Time.encode(Time.decode(bytes(der))))).toBe(der);
      });
    } finally {
      jest.useRealTimers();
      globalThis.Date = RealDate;
    }
  });
});

describe('lists with many more values than bytes', () => {
  test('70,000 sets of eight named bits', () => {
    const List = t.sequenceOf(t.namedBits({ a: 0, b: 1, c: 2, d: 3, e: 4, f: 5, g: 6, h: 7 }));
    const der = bytes(`30830445c0${'030200ff'.repeat(70_000)}`);
    const sets = prepared(List).decode(der);
    expect([sets.length, sets.at(-1).join('')]).toEqual([70_000, 'abcdefgh']);
    expect(Buffer.compare(List.encode(List.embed(der)), der)).toBe(0);
    expect(errorOf(() => List.embed(der, { maxItems: 1000 })).code).toBe('TOO_LARGE');
  });

  test('60,000 records with ten absent DEFAULTs', () => {
    const fields = Array.from({ length: 10 }, (_, tag) => [`f${tag}`, t.integer().implicit(tag).default(tag)]);
    const List = t.sequenceOf(t.sequence({ id: t.integer(), ...Object.fromEntries(fields) }));
    const records = prepared(List).decode(bytes(`30830493e0${'3003020101'.repeat(60_000)}`));
    expect([records.length, records.at(-1).id, records.at(-1).f9]).toEqual([60_000, 1, 9]);
  });
});
