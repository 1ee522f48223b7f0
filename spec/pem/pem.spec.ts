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
    ['MIME-Version: 1.0\nContent-Type: multipart/signed; protocol="application/pkcs7-signature"\n\nhi', /S\/MIME/],
    ['MIME-Version: 1.0\r\nContent-Type: application/x-pkcs7-mime; smime-type=signed-data\r\n\r\nMAA=', /S\/MIME/],
  ])('refuses %j', (input, message) => expect(errorOf(() => readDer(input)).message).toMatch(message));
});

describe('a certificate', () => {
  const LEGACY_KEY = block('RSA PRIVATE KEY', 'Proc-Type: 4,ENCRYPTED\nDEK-Info: AES-128-CBC,00\n\nBQA=');
  const WITH_SETTINGS = bytes('3003020105 3005 0c03616263');

  test.each([
    ['X509 CERTIFICATE', block('X509 CERTIFICATE')],
    ['X.509 CERTIFICATE', block('X.509 CERTIFICATE')],
    ['TRUSTED CERTIFICATE', block('TRUSTED CERTIFICATE')],
    ['trust settings', encodePem('TRUSTED CERTIFICATE', WITH_SETTINGS)],
    ['a legacy encrypted key before it', LEGACY_KEY + PEM],
    ['a legacy encrypted key after it', PEM + LEGACY_KEY],
  ])('is found with %s', (_, file) => {
    expect(readDer(file, 'CERTIFICATE')).toEqual(DER);
    expect(readAllDer(file + file, ['PKCS7', 'CERTIFICATE'])).toEqual([DER, DER]);
  });

  test('keeps its trust settings for a caller who asks for that label, or for none', () => {
    const file = encodePem('TRUSTED CERTIFICATE', WITH_SETTINGS);
    expect([readDer(file, 'TRUSTED CERTIFICATE'), readDer(file)]).toEqual([WITH_SETTINGS, WITH_SETTINGS]);
  });

  test('keeps trust settings that are cut short, for the decoder to refuse', () => {
    const cut = WITH_SETTINGS.subarray(0, -1);
    expect(readDer(encodePem('TRUSTED CERTIFICATE', cut), 'CERTIFICATE')).toEqual(cut);
  });

  test('does not hide that the key beside it is encrypted, or that a block is damaged', () => {
    expect(errorOf(() => readDer(PEM + LEGACY_KEY, 'RSA PRIVATE KEY')).code).toBe('UNSUPPORTED');
    expect(errorOf(() => readAllDer(PEM + LEGACY_KEY)).code).toBe('UNSUPPORTED');
    expect(errorOf(() => readDer(PEM + block('OTHER', 'BQ*='), 'CERTIFICATE')).code).toBe('INVALID_TEXT');
  });
});

describe('text that is read in pieces', () => {
  const content = Buffer.alloc(450_001, 'a long message\0\xff', 'latin1');
  const pem = encodePem('X', content);
  const hexLines = hex(content).replace(/.{1,75}/g, '$&\n');

  test.each([
    ...savedForms(pem),
    ['literal \\r\\n', pem.replaceAll('\n', '\\r\\n')],
    ['doubly escaped line ends', Buffer.from(pem.replaceAll('\n', '\\\\n'))],
    ['no-break spaces', Buffer.from(pem.replaceAll('\n', '\u00a0\n'))],
    ['Latin-1', Buffer.from(`Zürich\n${pem.replaceAll('\n', '\u00a0\n')}`, 'latin1')],
    ['a closing Ctrl-Z', Buffer.from(`${pem}\x1a`)],
    ['hex in lines of an odd length', hexLines],
    ['hex in UTF-16', Buffer.from(`\ufeff${hexLines}`, 'utf16le')],
    ['base64 with spaces and no padding', content.toString('base64').replace(/=+$/, '').replace(/.{7}/g, '$& ')],
  ])('gives the same bytes with %s', (_, input) => expect(content.equals(readDer(input))).toBe(true));

  test.each(['\n', '\r\n', '\r', '\\r\\n'])('counts lines that end in %j', (lineEnd) => {
    const lines = pem.split('\n').with(9000, 'é');
    expect(errorOf(() => readDer(lines.join(lineEnd))).message).toMatch(/^line 9001: damaged base64/);
  });

  test('is not looked for in long binary data', () => {
    const records = Buffer.alloc(500_000, DER);
    expect(readDer(records)).toBe(records);
  });
});

test('content of over 4 MiB is written as Buffer writes it', () => {
  const content = Buffer.alloc(2 ** 22 + 1, 'abcdefg');
  const lines = encodePem('X', content).split('\n').slice(1, -2);
  expect(lines.join('') === content.toString('base64')).toBe(true);
  expect(lines.slice(0, -1).every((line) => line.length === 64)).toBe(true);
});

test('maxBlocks limits the blocks that are returned', () => {
  const file = PEM.repeat(3) + block('OTHER');
  expect(decodePem(file, { maxBlocks: 4 })).toHaveLength(4);
  expect(readAllDer(file, 'CERTIFICATE', { maxBlocks: 3 })).toHaveLength(3);
  expect(errorOf(() => decodePem(file, { maxBlocks: 3 })).code).toBe('TOO_LARGE');
  expect(errorOf(() => readAllDer(file, undefined, { maxBlocks: 3 })).code).toBe('TOO_LARGE');
  expect(errorOf(() => decodePem(file, { maxBlocks: NaN })).code).toBe('INVALID_ARGUMENT');
  expect([file].map(decodePem)[0]).toHaveLength(4);
});

test('what readDer gives is never in shared memory, which WebCrypto refuses', () => {
  const shared = new Uint8Array(new SharedArrayBuffer(DER.length));
  shared.set(DER);
  expect(readDer(shared)).toEqual(DER);
  expect(readDer(shared).buffer).toBeInstanceOf(ArrayBuffer);
});
