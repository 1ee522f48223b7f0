import { dump, Reader, t, Tag, Writer } from '../../lib/index.js';
import { prepared } from '../support/engines.js';
import { ascii, bytes, errorOf, hex } from '../support/helpers.js';

// Data that is not quite X.690, as passports, payment cards, Kerberos and SNMP agents have it.

const LENIENT = { rules: 'lenient' };

function expectBothWays(schema, value, der) {
  expect(hex(prepared(schema).encode(value))).toBe(hex(bytes(der)));
  expect(hex(schema.encode(schema.preencode(value)))).toBe(hex(bytes(der)));
  for (const rules of ['der', 'ber', 'lenient']) expect(schema.decode(bytes(der), { rules })).toEqual(value);
}

describe('card tags', () => {
  const PASSPORT = '6007 5f010430313037';
  const AMOUNT = '9f0206000000001000';
  const Amount = t.octetString().cardTag(0x9f02);

  test.each([
    [
      'a passport',
      t.sequence({ version: t.numericString().cardTag(0x5f01) }).cardTag(0x60),
      { version: '0107' },
      PASSPORT,
    ],
    ['an amount', Amount, bytes('000000001000'), AMOUNT],
    ['a template', t.sequence({ id: t.integer() }).cardTag(0xbf0c), { id: 1 }, 'bf0c03020101'],
    ['three octets, padded', t.integer().cardTag(0xdf8001), 1, 'df80010101'],
    ['a tag that X.690 has too', t.integer().cardTag(0x9f37), 1, '9f370101'],
    ['under an explicit tag', t.integer().cardTag(0x9f02).explicit(0), 1, 'a0049f020101'],
    ['a DEFAULT', t.sequence({ n: t.integer().cardTag(0x9f02).default(1) }), { n: 1 }, '3000'],
  ])('%s', (_, schema, value, der) => expectBothWays(schema, value, der));

  test('9F02 and 82 are different tags', () => {
    const Either = t.choice({ long: t.integer().cardTag(0x9f02), short: t.integer().cardTag(0x82) });
    expectBothWays(Either, { long: 1 }, '9f020101');
    expectBothWays(Either, { short: 1 }, '820101');
    expect(errorOf(() => Amount.decode(bytes('820101'), LENIENT)).code).toBe('UNEXPECTED_TAG');
  });

  test.each([t.octetString(), t.containing(t.octetString())])('85 is not A5, under any rules (%#)', (type) => {
    const Field = type.cardTag(0x85);
    expect(errorOf(() => Field.decode(bytes('a504 04020400'), { rules: 'ber' })).code).toBe('MALFORMED');
    expect(Field.encode(new Uint8Array(1001), { rules: 'cer' })[0]).toBe(0x85);
    expect(Field.implicit(5).encode(new Uint8Array(1001), { rules: 'cer' })[0]).toBe(0xa5);
  });

  test('the Writer and the Reader keep the spelling', () => {
    const writer = new Writer(16);
    writer.octetString(bytes('000000001000'), Tag.card(0x9f02));
    expect(hex(writer.finish())).toBe(AMOUNT);
    expect(hex(new Reader(bytes(AMOUNT)).octetString(Tag.card(0x9f02)))).toBe('000000001000');
    expect(new Reader(bytes(AMOUNT), LENIENT).peek()).toBe(Tag.card(0x9f02));
  });

  test.each([PASSPORT, AMOUNT])('with no schema, only lenient rules and dump take %s', (input) => {
    expect(t.any().decode(bytes(input), LENIENT)).toEqual(bytes(input));
    for (const rules of ['der', 'ber'])
      expect(errorOf(() => t.any().decode(bytes(input), { rules })).code).toBe('MALFORMED');
    const onError = jest.fn();
    expect(dump(bytes(input), { onError })).toMatch(/5f01|9f02/i);
    expect(onError).not.toHaveBeenCalled();
  });

  test('an ordinary tag does not match the long spelling', () => {
    expect(() => t.octetString().implicit(2).decode(bytes(AMOUNT), { rules: 'ber' })).toThrow(/tag|expected/);
  });

  test.each([0, 0x9f, 0x8202, 0x9f82, 0x9f0201, -1, 1.5, '9f02'])('%p is no tag', (spelling) => {
    expect(errorOf(() => Tag.card(spelling)).code).toBe('INVALID_ARGUMENT');
  });
});

describe('the rest of a SEQUENCE', () => {
  // RFC 2743 3.1
  const Token = t.sequence({ mechanism: t.oid(), token: t.rest() }).implicit(0, 'application');
  const mechanism = '1.2.840.113554.1.2.2';

  test.each([
    ['a GSS-API token', '6014', '01006e053003020105'],
    ['nothing', '600b', ''],
    ['what looks like an end', '600d', '0000'],
    ['what looks like filler', '600d', 'ffff'],
    ['many bytes', '6081d3', '80'.repeat(200)],
  ])('%s', (_, header, rest) => {
    expectBothWays(Token, { mechanism, token: bytes(rest) }, `${header}06092a864886f712010202${rest}`);
  });

  test.each([
    ['before another field', () => t.sequence({ rest: t.rest(), last: t.null() })],
    ['in a SET', () => t.set({ rest: t.rest() })],
    ['in a list', () => t.sequenceOf(t.rest())],
  ])('is refused %s', (_, declare) => expect(errorOf(() => declare().prepare()).code).toBe('INVALID_SCHEMA'));
});

test('the error for padding after a ScopedPDU shows a way that works', () => {
  const ScopedPdu = t.sequence({ engine: t.octetString(), name: t.octetString(), data: t.any() });
  const decrypted = bytes('3006 0400 0400 a000 0808080808080808');
  const error = errorOf(() => ScopedPdu.decode(decrypted, { rules: 'ber' }));
  expect(error).toMatchObject({ code: 'TRAILING_DATA', offset: 8 });
  expect(error.message).toContain('schema.read(new Reader(bytes))');
  expect(hex(ScopedPdu.read(new Reader(decrypted)).data)).toBe('a000');
});

describe("an agent's empty OID", () => {
  const Bindings = t.sequenceOf(t.sequence({ name: t.oid(), value: t.choice({ oid: t.oid(), number: t.integer() }) }));
  const input = bytes('300f 3005 06012b 0600 3006 06012b 020107');
  const place = { code: 'MALFORMED', path: '[0].value.oid', offset: 7 };

  test('is 0.0 and a slip under lenient rules, each time', () => {
    for (let round = 0; round < 2; round++) {
      const slips = [];
      expect(prepared(Bindings).decode(input, { rules: 'lenient', onSlip: (slip) => slips.push(slip) })).toEqual([
        { name: '1.3', value: { oid: '0.0' } },
        { name: '1.3', value: { number: 7 } },
      ]);
      expect(slips).toMatchObject([place]);
    }
    expect(new Reader(bytes('0600'), LENIENT).oid()).toBe('0.0');
  });

  test.each(['der', 'ber'])('is refused under %s, with a hint', (rules) => {
    const error = errorOf(() => Bindings.decode(input, { rules }));
    expect(error).toMatchObject(place);
    expect(error.message).toContain("rules: 'lenient'");
  });
});

test.each([
  ['2030-01-01T00:00:00.250Z', '20300101000000Z'],
  ['2030-12-31T23:59:59.999Z', '20301231235959Z'],
  ['1969-12-31T23:59:59.500Z', '19691231235959Z'],
])('in whole seconds, %s is %s', (time, contents) => {
  const KerberosTime = prepared(t.generalizedTime({ wholeSeconds: true }));
  for (const value of [new Date(time), t.generalizedTime().preencode(new Date(`${time.slice(0, 19)}Z`))]) {
    expect(hex(KerberosTime.encode(value))).toBe(`180f${ascii(contents)}`);
  }
});

describe('named bits of a least length', () => {
  const bits = (minBits) => t.namedBits({ a: 0, b: 1, far: 40 }, { minBits });

  test.each([
    [16, ['a'], '0303008000'],
    [32, ['b'], '03050040000000'],
    [32, [], '03050000000000'],
    [9, ['a'], '0303078000'],
    [32, ['far'], '030707000000000080'],
  ])('%d bits with %j are %s', (minBits, names, der) => {
    expectBothWays(bits(minBits), names, der);
    for (const rules of ['ber', 'cer']) expect(hex(bits(minBits).encode(names, { rules }))).toBe(der);
  });

  test('a trimmed value is read under BER, and padded when it was pre-encoded', () => {
    expect(bits(32).decode(bytes('03020780'), { rules: 'ber' })).toEqual(['a']);
    expect(hex(bits(16).encode(bits(0).preencode(['a'])))).toBe('0303008000');
  });

  test('without it, DER still refuses padding', () => {
    expect(errorOf(() => bits(undefined).decode(bytes('0303008000'))).code).toBe('NOT_CANONICAL');
  });
});
