import { decodePem, encodePem, readAllDer, readDer } from '../../lib/pem/index.js';
import { bytes, errorOf, hex, savedForms } from '../support/helpers.js';

const block = (label, body = 'MAMCAQU=') => `-----BEGIN ${label}-----\n${body}\n-----END ${label}-----\n`;
const PEM = block('CERTIFICATE');
const DER = bytes('3003020105');

test.each([0, 1, 2, 3, 47, 48, 49, 96, 1000])(
  '%d bytes are written as Buffer writes them, in lines of 64',
  (length) => {
    const content = Uint8Array.from({ length }, (_, index) => index * 37);
    const lines = Buffer.from(content)
      .toString('base64')
      .replace(/.{1,64}/g, '$&\n');
    expect(encodePem('X', content)).toBe(`-----BEGIN X-----\n${lines}-----END X-----\n`);
    expect(decodePem(encodePem('X', content))).toEqual([{ label: 'X', bytes: content }]);
  },
);

test('a view is written, not its whole buffer', () => {
  expect(encodePem('CERTIFICATE', bytes('ffffffffffffffff 3003020105 ff').subarray(8, 13))).toBe(PEM);
});

test.each(['', 'A\nB', 'A-----', 'É', 5])('the label %j is refused', (label) => {
  expect(errorOf(() => encodePem(label, DER)).code).toBe('INVALID_ARGUMENT');
});

test.each([
  ...savedForms(PEM),
  ['text around it', `Subject: CN=a\n${PEM}and a remark`],
  ['Latin-1 around it', Buffer.from(`Zürich\n${PEM}`, 'latin1')],
  ['narrow lines', block('CERTIFICATE', 'MAM\nCAQ\nU=')],
  ['one line', PEM.replaceAll('\n', ' ')],
  ['literal \\n', `KEY="${PEM.replaceAll('\n', '\\n')}"`],
  ['literal \\r\\n', PEM.replaceAll('\n', '\\r\\n')],
  ['no-break spaces', PEM.replaceAll(' ', '\u00a0')],
  ['a closing NUL', Buffer.from(`${PEM}\0`)],
])('PEM with %s', (_, input) => {
  expect(decodePem(input)).toEqual([{ label: 'CERTIFICATE', bytes: DER }]);
  expect(readDer(input)).toEqual(DER);
});

test('several blocks are all read, and picked by label', () => {
  const file = block('PRIVATE KEY', 'BQA=') + PEM.trimEnd() + PEM;
  expect(decodePem(file).map(({ label }) => label)).toEqual(['PRIVATE KEY', 'CERTIFICATE', 'CERTIFICATE']);
  expect(readAllDer(file, 'CERTIFICATE')).toEqual([DER, DER]);
  expect(errorOf(() => readDer(file, 'X509 CRL')).message).toBe(
    'expected a PEM block "X509 CRL", found "PRIVATE KEY", "CERTIFICATE"',
  );
});

test.each([
  [PEM.replace('END CERTIFICATE', 'END KEY'), /line 3: the labels differ: BEGIN "CERTIFICATE", END "KEY"/],
  [block('A', 'MAMC\nAQ*='), /line 3: damaged base64: a character/],
  [block('A', 'MAMCAQU'), /damaged base64: characters are missing/],
  [block('A', 'BQA=BQA='), /damaged base64: padding/],
  [block('RSA PRIVATE KEY', 'Proc-Type: 4,ENCRYPTED\nDEK-Info: AES-128-CBC,00\n\nBQA='), /legacy encrypted PEM/],
  [PEM.slice(0, 36), /has no END line/],
  [PEM.slice(0, 37) + PEM, /has no END line/],
  [PEM.slice(28), /has no BEGIN line/],
  ['nothing here', /no line -----BEGIN/],
  [5, /expected a string or a Uint8Array/],
])('broken PEM %# names its cause', (input, message) =>
  expect(errorOf(() => decodePem(input)).message).toMatch(message),
);

describe('readDer', () => {
  test.each([
    ...savedForms('3003\n020105\n'),
    ...savedForms('MAMC\nAQU=\n'),
    ['colons', '30:03:02:01:05'],
    ['0x', '0x3003020105'],
    ['no padding', 'MAMCAQU'],
    ['binary', DER],
  ])('takes hex, base64 and DER: %s', (_, input) => expect(readDer(input)).toEqual(DER));

  test('is not misled by DER that holds text, or by text that looks like DER', () => {
    const wrapped = Buffer.concat([Uint8Array.of(4, PEM.length), Buffer.from(PEM)]);
    expect(readDer(wrapped)).toBe(wrapped);
    const fifty = `3017${'05'.repeat(23)}`; // its first two characters are a header for the other 48
    expect(hex(readDer(Buffer.from(fifty)))).toBe(fifty);
    expect(hex(readDer(bytes('3010020105')))).toBe('3010020105'); // broken DER is left for the decoder to report
  });

  test.each([
    [' \n', /empty/],
    ['3003\n02010', /line 2: odd number of hex digits/],
    [`${'30'.repeat(20)}\n0g`, /line 2: a character is not a hex digit/],
    ['{ "a": 1 }', /not DER, PEM or hex/],
  ])('refuses %j', (input, message) => expect(errorOf(() => readDer(input)).message).toMatch(message));
});
