import { dump, messageLength } from '../../lib/index.js';
import { oidNames } from '../../lib/pki/index.js';
import { ascii, bytes, errorOf } from '../support/helpers.js';

describe('dump', () => {
  test('shows offsets, lengths, tags and values, forwards', () => {
    expect(dump(bytes('3080 0603550403 a003020105 5f200161 0000 0500'), { oidNames }).split('\n')).toEqual([
      '  0 inf  SEQUENCE',
      '  2   3    OBJECT IDENTIFIER 2.5.4.3 (CN)',
      '  7   3    [0]',
      '  9   1      INTEGER 5',
      ' 12   1    [APPLICATION 32] 61',
      ' 18   0  NULL',
    ]);
  });

  test.each([
    ['0101ff', 'BOOLEAN true'],
    ['090143', 'REAL -0'],
    ['0209008000000000000000', 'INTEGER 0x008000000000000000'],
    ['030204f0', 'BIT STRING f0 (4 unused bits)'],
    ['04026869', 'OCTET STRING "hi"'],
    [`0441${'00'.repeat(65)}`, `OCTET STRING ${'00'.repeat(64)}…`],
    [`170d${ascii('491231235959Z')}`, 'UTCTime 2049-12-31T23:59:59.000Z'],
    ['0c081b0a7fc29be280ae', 'UTF8String "\\u001b\\n\\u{7f}\\u{9b}\\u{202e}"'],
    ['02020001', 'INTEGER 0001 (padded INTEGER)'],
    ['0f00', '[UNIVERSAL 15]'],
  ])('%s is %s', (der, shown) => expect(dump(bytes(der)).slice(9)).toBe(shown));

  test('shows what it could read, and where it stopped', () => {
    const onError = jest.fn();
    expect(dump(bytes('3010 020105 0405aa'), { onError }).split('\n')).toEqual([
      '  0  16  SEQUENCE',
      '  2   1    INTEGER 5',
      '  5   5    OCTET STRING',
      'stopped: the value runs past the end of its input (at offset 5)',
    ]);
    expect(onError).toHaveBeenCalledWith(expect.objectContaining({ code: 'TRUNCATED', offset: 5 }));
    expect(dump(bytes('3080'.repeat(100_000)))).toMatch(/stopped: nested deeper.*offset 512\)$/);
    expect(dump(bytes('0000'))).toMatch(/^stopped: stray end-of-contents/);
  });
});

describe('messageLength', () => {
  test('knows a definite length from the header alone', () => {
    expect(['', '30', '3082', '308201', '30820100', '0500ff'].map((prefix) => messageLength(bytes(prefix)))).toEqual([
      ...Array(4).fill(undefined),
      260,
      2,
    ]);
  });

  test('knows an indefinite length once its end has come', () => {
    const message = bytes('3080 a080 04020000 0000 0000');
    expect([...message.keys()].map((length) => messageLength(message.subarray(0, length)))).toEqual(
      Array(12).fill(undefined),
    );
    expect(messageLength(Uint8Array.of(...message, 0x30))).toBe(12);
  });

  test('refuses a message over the limit before it has come, and what is no message', () => {
    expect(errorOf(() => messageLength(bytes('30820100'), { maxLength: 259 })).code).toBe('TOO_LARGE');
    expect(errorOf(() => messageLength(bytes('308004820100'), { maxLength: 100 })).code).toBe('TOO_LARGE');
    expect(errorOf(() => messageLength(bytes('0000'))).code).toBe('MALFORMED');
  });
});
