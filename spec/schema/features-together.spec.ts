import { t } from '../../lib/index.js';
import { prepared } from '../support/engines.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

// Fixed examples of two features that meet. spec/combination draws many more at random.

const NULL = bytes('0500');

test.each([
  ['a tagged ANY in a bare one', t.any(), t.any().explicit(0), 'a0020500'],
  ['an ANY in a string, in a bare one', t.any(), t.containing(t.any()), '04020500'],
  ['a bare ANY in a tagged one', t.any().explicit(0), t.any(), 'a0020500'],
  ['a tagged ANY in its like', t.any().explicit(0), t.any().explicit(0), 'a0020500'],
  ['a tagged ANY under one more tag', t.any().explicit(0).explicit(1), t.any().explicit(0), 'a104a0020500'],
  ['an ANY in a string of another tag', t.containing(t.any()), t.containing(t.any()).implicit(1), '04020500'],
])('pre-encoded: %s', (_, field, source, expected) => {
  expect(hex(prepared(field).encode(source.preencode(NULL)))).toBe(expected);
});

describe("a SET with 'keep'", () => {
  const tagged = (tag) => t.integer().implicit(tag);

  describe.each([false, true])('and a CHOICE that is extensible: %s', (extensible) => {
    const choice = t.choice({ three: tagged(3), four: tagged(4) }, { extensible });
    const Record = t.set({ choice }, { extensible: 'keep' });

    test.each(['3180 810109 830101 0000', '3180 830101 850109 0000', '3180 810109 840101 850109 0000'])(
      'gives %s back under CER',
      (cer) => {
        const value = prepared(Record).decode(bytes(cer), { rules: 'cer' });
        expect(Record.encode(value, { rules: 'cer' })).toEqual(bytes(cer));
      },
    );
  });

  const Record = t.set({ id: t.integer() }, { extensible: 'keep' });

  test.each([
    ['der', '3109 020101 850102 850101'],
    ['der', '3109 020101 850101 850102'],
    ['der', '3109 020101 850101 850101'],
    ['cer', '3180 020101 850102 850101 0000'],
  ])('refuses one unknown tag twice under %s: %s', (rules, input) => {
    expect(errorOf(() => prepared(Record).decode(bytes(input), { rules })).offset).toBe(8);
  });

  test('does not write one unknown tag twice', () => {
    expect(errorOf(() => Record.encode({ id: 1, '...': [bytes('850102'), bytes('850101')] })).code).toBe(
      'INVALID_VALUE',
    );
  });
});

describe('the key of an open type', () => {
  const withKey = (id, cases = { 1: t.boolean() }) => prepared(t.sequence({ id, value: t.definedBy('id', cases) }));
  const der = '30060201010101ff';

  test('may have a map that does not take what it gives', () => {
    const Message = withKey(t.integer().map({ encode: ({ given }) => given, decode: (shown) => ({ shown }) }));
    expect(hex(Message.encode({ id: { given: 1 }, value: true }))).toBe(der);
    expect(Message.decode(bytes(der))).toEqual({ id: { shown: 1 }, value: true });
  });

  test('may be a magnitude', () => {
    const Message = withKey(t.unsigned(), { 1: t.boolean(), 128: t.null() });
    expect(Message.decode(bytes(der))).toEqual({ id: bytes('01'), value: true });
    expect(Message.decode(bytes('3006020200800500'))).toEqual({ id: bytes('80'), value: null });
    expect(hex(Message.encode({ id: bytes('000001'), value: true }))).toBe(der);
  });

  test('may be text that spells a number', () => {
    expect(withKey(t.ia5String()).decode(bytes('30061601310101ff'))).toEqual({ id: '1', value: true });
  });

  test.each([t.boolean(), t.octetString()])('is refused if it could name no case: %#', (id) => {
    expect(errorOf(() => withKey(id)).code).toBe('INVALID_SCHEMA');
  });

  function refuse(value) {
    throw new Error(`cannot use ${value}`);
  }
  const refusing = (schema) => schema.map({ encode: refuse, decode: refuse });

  test.each([
    ['after the map', refusing(t.integer()).secret()],
    ['before the map', refusing(t.integer().secret())],
  ])('is not quoted if it is secret %s, which throws with it', (_, id) => {
    const Message = withKey(id);
    const calls = [
      () => Message.encode({ id: 123456, value: NULL }),
      () => Message.decode(bytes('3007020301e2400500')),
    ];
    for (const error of calls.map(errorOf)) {
      expect(error.path).toBe('id');
      expect(error.stack).not.toContain('123456');
    }
  });

  describe('inside another field', () => {
    const header = t.sequence({ id: t.integer().default(1) });
    const Message = t.sequence({
      header: header.optional(),
      value: t.definedBy('header.id', { 1: t.boolean() }).explicit(0),
    });

    test.each([
      ['listed, by its DEFAULT', '3007 3000 a0030101ff', { header: { id: 1 }, value: true }],
      ['unlisted', '3009 3003020102 a0020500', { header: { id: 2 }, value: NULL }],
      ['absent', '3004 a0020500', { value: NULL }],
    ])('%s', (_, encoding, value) => {
      expect(prepared(Message).decode(bytes(encoding))).toEqual(value);
      expect(Message.encode(value)).toEqual(bytes(encoding));
    });

    test('pre-encoded', () => {
      expect(hex(Message.encode({ header: header.preencode({}), value: true }))).toBe('30073000a0030101ff');
    });

    test('that is not there', () => {
      const declare = () => t.sequence({ header, value: t.definedBy('header.kind', {}) }).prepare();
      expect(errorOf(declare).code).toBe('INVALID_SCHEMA');
    });
  });
});

describe('a value in a BIT STRING', () => {
  const Key = t.containing(t.sequence({ n: t.integer() }), { bitString: true });

  test('follows a zero count of unused bits', () => {
    expect(hex(prepared(Key).encode({ n: 5 }))).toBe('0306003003020105');
    expect(Key.decode(bytes('0306003003020105'))).toEqual({ n: 5 });
    expect(hex(Key.implicit(1).encode(Key.preencode({ n: 5 })))).toBe('8106003003020105');
    expect(Key.decode(bytes('2380 0303003003 030400020105 0000'), { rules: 'ber' })).toEqual({ n: 5 });
  });

  test.each(['0306013003020104', '0300', '030100', '03070030030201050a'])('%s is refused', (input) => {
    expect(() => Key.decode(bytes(input), { rules: 'ber' })).toThrow(expect.objectContaining({ name: 'Asn1Error' }));
  });
});

describe('a value that is left encoded', () => {
  const signed = t.encoded(t.sequence({ n: t.integer() }));
  const Message = t.sequence({ first: signed.optional(), second: signed.implicit(0).optional(), last: t.null() });

  test.each([
    ['3007 3003020105 0500', { first: bytes('3003020105'), last: null }],
    ['3007 a003020105 0500', { second: bytes('a003020105'), last: null }],
    ['3002 0500', { last: null }],
  ])('is found by the tag of its type in %s', (der, value) => {
    expect(prepared(Message).decode(bytes(der))).toEqual(value);
    expect(Message.encode(value)).toEqual(bytes(der));
  });

  test('is refused with another tag', () => {
    expect(errorOf(() => Message.encode({ first: NULL, last: null }))).toMatchObject({
      code: 'UNEXPECTED_TAG',
      path: 'first',
    });
  });
});

test('3,000 optional extensible CHOICEs', () => {
  const fields = Array.from({ length: 3000 }, (_, tag) => [
    `f${tag}`,
    t.choice({ known: t.null().implicit(tag) }, { extensible: true }).optional(),
  ]);
  const Wide = t.sequence(Object.fromEntries(fields));
  // X.690 8.1.2.4: 2,999 is 23 * 128 + 55.
  expect(hex(Wide.encode({ f2999: { known: null } }))).toBe('30049f973700');
  expect(Wide.decode(bytes('30049f973700'))).toEqual({ f2999: { known: null } });
});

test.each([
  ['in front', `8000${'00'.repeat(1000)}03`, 3],
  ['behind', `81e0c003${'00'.repeat(999)}`, 3 * 2 ** -8],
])('a BER REAL with a thousand zeros %s', (_, contents, value) => {
  // X.690 8.5.7. The second has the exponent -8,000, and 7,992 zero bits after its mantissa.
  const ber = bytes(`098203eb${contents}`);
  expect(t.real().decode(ber, { rules: 'ber' })).toBe(value);
  expect(errorOf(() => t.real().decode(ber)).code).toBe('NOT_CANONICAL');
});
