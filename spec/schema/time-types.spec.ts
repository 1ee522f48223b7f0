import { t } from '../../lib/index.js';
import { prepared } from '../support/engines.js';
import { ascii, bytes, errorOf, hex } from '../support/helpers.js';

// The time types of X.680 38.

const IDENTIFIERS = { time: '0e', date: '1f1f', timeOfDay: '1f20', dateTime: '1f21', duration: '1f22' };
const encodingOf = (kind, contents) => IDENTIFIERS[kind] + hex([contents.length]) + ascii(contents);

// X.690 8.26: a DATE drops its hyphens, a TIME-OF-DAY its colons, a DATE-TIME both and the T, a DURATION its P.
test.each([
  ['date', '2030-01-02', '20300102'],
  ['date', '1582-01-01', '15820101'],
  ['date', '2000-02-29', '20000229'],
  ['timeOfDay', '03:04:05', '030405'],
  ['timeOfDay', '24:00:00', '240000'],
  ['timeOfDay', '23:59:60', '235960'],
  ['dateTime', '2030-01-02T03:04:05', '20300102030405'],
  ['duration', 'P1Y2M3DT4H5M6S', '1Y2M3DT4H5M6S'],
  ['duration', 'P2Y10M15DT10H20M30S', '2Y10M15DT10H20M30S'],
  ['duration', 'PT1M', 'T1M'],
  ['duration', 'P0W', '0W'],
  ['duration', 'PT1.50S', 'T1.50S'],
  ...[
    '2030-01-02T03:04:05Z',
    '1985-W15-5',
    '2020-W53-7',
    '2024-366',
    '-0002-04-12',
    '19C',
    '15:27:46+05:30',
    '15:27:35.500',
    'P1D',
    '2030-01-02/P1D',
    'R5/2030-01-02/2030-01-03',
    'R/P1W',
  ].map((text) => ['time', text, text]),
])('%s %s has the contents %s', (kind, text, contents) => {
  const schema = prepared(t[kind]());
  for (const rules of ['der', 'ber', 'cer']) {
    expect(hex(schema.encode(text, { rules }))).toBe(encodingOf(kind, contents));
    expect(schema.decode(bytes(encodingOf(kind, contents)), { rules })).toBe(text);
  }
});

// X.690 11.9
test.each([
  ['a comma', 'time', '15:27:35,5', '15:27:35.5'],
  ['a comma', 'duration', 'PT0,5S', 'T0.5S'],
  ['an offset of whole hours', 'time', '15:27:46+01:00', '15:27:46+01'],
  ['an offset of whole hours', 'time', '2030-01-02T03:04-05:00', '2030-01-02T03:04-05'],
  ["an end with its start's offset", 'time', '03:00+01/04:00+01:00', '03:00+01/04:00'],
  ['zero parts but the last', 'duration', 'P0Y29M0D', '29M0D'],
  ['zero parts but the last', 'duration', 'P0Y0M0DT0H0M0S', 'T0S'],
  ['zero parts but the last', 'duration', 'P10Y0M10DT0H', '10Y10DT0H'],
  ['zero parts but the last', 'time', '2030-01-02/P0Y1M', '2030-01-02/P1M'],
])('DER has one spelling for %s: %s %s is %s', (_, kind, text, contents) => {
  const schema = prepared(t[kind]());
  expect(hex(schema.encode(text))).toBe(encodingOf(kind, contents));

  const ber = bytes(encodingOf(kind, kind === 'duration' ? text.slice(1) : text));
  for (const rules of ['der', 'cer']) expect(errorOf(() => schema.decode(ber, { rules })).code).toBe('NOT_CANONICAL');
  expect(hex(schema.encode(schema.decode(ber, { rules: 'ber' })))).toBe(encodingOf(kind, contents));
});

test.each([
  ['date', ['2030-1-2', '2030-02-29', '1900-02-29', '2030-00-01', '1581-12-31', '2030-01-02Z', '２０３０-01-02']],
  ['timeOfDay', ['03:04', '24:00:01', '03:60:00', '03:04:61', '03:04:05Z', '03:04:05.5']],
  ['dateTime', ['2030-01-02', '2030-01-02 03:04:05', '2030-01-02T03:04:05+01']],
  ['duration', ['P', 'PT', 'P1YT', 'P01Y', 'P1.5Y1M', 'P1W1D', 'P1D1Y', 'P1H', '-P1D', 'p1d']],
  ['time', ['', '2030-W54', '2021-W53-1', '2023-366', '20300102', '03:04+24', 'P1D/P2D', 'R5', '2030/2031/2032']],
])('%s refuses text that is no value of it', (kind, texts) => {
  for (const text of texts) expect([text, errorOf(() => t[kind]().encode(text)).code]).toEqual([text, 'INVALID_VALUE']);
  expect(errorOf(() => t[kind]().encode(new Date(0))).code).toBe('WRONG_TYPE');
});

test.each([
  ['date', '2030-01-02'],
  ['date', '20300230'],
  ['date', ''],
  ['timeOfDay', '03:04:05'],
  ['timeOfDay', '0304050'],
  ['dateTime', '20300102T030405'],
  ['duration', 'P1D'],
  ['time', '2030-01-02\xff'],
])('the contents of a %s cannot be %j', (kind, contents) => {
  expect(errorOf(() => t[kind]().decode(bytes(encodingOf(kind, contents)), { rules: 'ber' })).code).toBe('MALFORMED');
});

test('the encoding is primitive, under BER too', () => {
  const constructed = bytes(`3f1f0a0408${ascii('20300102')}`);
  expect(errorOf(() => t.date().decode(constructed, { rules: 'ber' })).code).toBe('MALFORMED');
});

test('a DEFAULT is left out in any of its spellings', () => {
  const Period = prepared(t.sequence({ length: t.duration().implicit(0).default('P0Y1M') }));
  for (const length of ['P1M', 'P0Y1M']) expect(hex(Period.encode({ length }))).toBe('3000');
  expect(hex(Period.encode({ length: 'P1M0D' }))).toBe(`30068004${ascii('1M0D')}`);
});

test.each([
  ['time', '0e'],
  ['generalizedTime', '18'],
])('a %s of 257 bytes is too large', (kind, identifier) => {
  expect(errorOf(() => t[kind]().decode(bytes(`${identifier}820101${'31'.repeat(257)}`))).code).toBe('TOO_LARGE');
});
