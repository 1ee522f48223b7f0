import { createHash } from 'node:crypto';
import * as tpm from '../../lib/tpm/index.js';
import { bytes, errorOf, hex, savedForms } from '../support/helpers.js';
import { publicBlob, sized } from '../support/tpm-blobs.js';

const { checkPolicy, formatPolicy, parsePolicy, policyCounterTimer, policyDigest, policyPcr, policyPcrInfo } = tpm;
const H = (...parts) =>
  createHash('sha256')
    .update(bytes(parts.join('')))
    .digest('hex');
const lineOf = (command) => formatPolicy([command]).trim();
const ZEROS = '00'.repeat(32);
const PCR_16 = { bank: 'sha256', index: 16, value: bytes(ZEROS) };
const SELECTION = '00000001000b03000001';
const PCR_LINE = `0000017f${SELECTION}${H(ZEROS)}`;
const AREA = hex(publicBlob()).slice(4);
const AUTHORIZE_LINE = `0000016a${sized(AREA)}0001ee0010`;
const AUTHORIZED = H(H(ZEROS, '0000016a', '000b', H(AREA)), 'ee');

describe('policy text', () => {
  const text = '0000016b\n00000999abcd\n';
  const policy = [
    { commandCode: 0x16b, commandPolicy: bytes('') },
    { commandCode: 0x999, commandPolicy: bytes('abcd') },
  ];

  test.each([...savedForms(text), ['capitals', text.toUpperCase()]])('with %s', (_, file) =>
    expect(parsePolicy(file)).toEqual(policy),
  );

  test('is written back, unknown commands too', () => expect(formatPolicy(policy)).toBe(text));

  test.each([
    ['0000016b\n\n0000016b0', 'line 3: odd number'],
    ['0000016g', 'line 1: a character'],
    ['016b', 'line 1: a command starts'],
  ])('%j is refused', (bad, message) => expect(errorOf(() => parsePolicy(bad)).message).toMatch(message));
});

describe('builders', () => {
  test('PCRs in both layouts', () => {
    expect(lineOf(policyPcr([PCR_16], 'sha256'))).toBe(PCR_LINE);
    expect(lineOf(policyPcr([PCR_16], 'sha256', { layout: 'digestFirst' }))).toBe(
      `0000017f0020${H(ZEROS)}${SELECTION}`,
    );
  });

  test('PCR values are hashed bank by bank, ascending', () => {
    const pcrs = [
      PCR_16,
      { bank: 'sha1', index: 0, value: bytes('11'.repeat(20)) },
      { ...PCR_16, index: 7, value: bytes('22'.repeat(32)) },
    ];
    expect(lineOf(policyPcr(pcrs, 'sha256'))).toBe(
      `0000017f00000002000b03800001000403010000${H('22'.repeat(32), ZEROS, '11'.repeat(20))}`,
    );
  });

  test.each([SELECTION, '000b03000001', '03000001'])('pcrinfo with the selection %s', (selection) => {
    expect(lineOf(policyPcrInfo(selection + H(ZEROS)))).toBe(PCR_LINE);
  });

  test('passwords and counters', () => {
    expect(lineOf(tpm.policyAuthValue())).toBe('0000016b');
    expect(lineOf(tpm.policyPassword())).toBe('0000018c');
    expect(lineOf(policyCounterTimer('resets', '==', 3))).toBe('0000016d0000000300100000');
    expect(lineOf(tpm.policyExpiry({ clock: 40_000n, lifetime: 60_000 }))).toBe('0000016d00000000000186a000080009');
  });

  test.each([
    [() => policyPcr([], 'sha256'), 'pcrs'],
    [() => policyPcr([PCR_16, PCR_16], 'sha256'), 'pcrs'],
    [() => policyPcr([{ ...PCR_16, bank: 'sha1' }], 'sha256'), 'pcrs[0].value'],
    [() => policyPcr([{ ...PCR_16, index: -1 }], 'sha256'), 'pcrs[0].index'],
    [() => policyPcr([PCR_16], 'md5'), 'hash'],
    [() => policyPcrInfo(`${SELECTION}00`), ''],
    [() => policyCounterTimer('resets', '==', 2 ** 32), 'operand'],
    [() => policyCounterTimer('date', '==', 1), 'counter'],
    [() => tpm.policyExpiry({ clock: 0, lifetime: 1.5 }), 'lifetime'],
  ])('bad arguments %# are named', (build, path) => expect(errorOf(build).path).toBe(path));
});

describe('digests', () => {
  test.each([
    ['0000016b', H(ZEROS, '0000016b')],
    ['0000018c', H(ZEROS, '0000016b')],
    ['0000016c0000015e', H(ZEROS, '0000016c0000015e')],
    ['0000016f08', H(ZEROS, '0000016f08')],
    ['0000018f01', H(ZEROS, '0000018f01')],
    ['0000016d0000000300100000', H(ZEROS, '0000016d', H('0000000300100000'))],
    [`00000149${ZEROS}000b${ZEROS}`, H(ZEROS, `00000149${ZEROS}000b${ZEROS}`)],
    [PCR_LINE, H(ZEROS, PCR_LINE)],
    [`0000017f0020${H(ZEROS)}${SELECTION}`, H(ZEROS, PCR_LINE)],
    ['00000151400000010004400000010001ee', H(H(ZEROS, '00000151', '40000001'), 'ee')],
    [`0000016b\n${AUTHORIZE_LINE}`, AUTHORIZED],
    ['0000016b\n00000171000000020001aa0001bb', H(ZEROS, '00000171', 'aabb')],
  ])('rule %#', (text, digest) => expect(hex(policyDigest(parsePolicy(text), 'sha256'))).toBe(digest));

  test.each(['sha1', 'sha384', 'sha512', 'sm3'])('with %s', (name) => {
    const zeros = Buffer.alloc(createHash(name).digest().length);
    expect(hex(policyDigest([tpm.policyAuthValue()], name))).toBe(
      createHash(name).update(zeros).update(bytes('0000016b')).digest('hex'),
    );
  });

  test.each([
    ['00000999', 'UNSUPPORTED'],
    ['0000016b00', 'TRAILING_DATA'],
    ['0000016c00', 'TRUNCATED'],
    [`0000017f0000${SELECTION}`, 'MISSING_FIELD'],
    [`0000017f${SELECTION}00`, 'INVALID_VALUE'],
  ])('of %s is an error, not a guess', (line, code) => {
    expect(errorOf(() => policyDigest(parsePolicy(`0000016b\n${line}`), 'sha256'))).toMatchObject({
      code,
      path: 'policy[1]',
    });
  });
});

test.each([
  ['match', H(ZEROS, PCR_LINE), { policy: parsePolicy(PCR_LINE) }],
  ['match', AUTHORIZED, { authPolicy: [{ policy: parsePolicy(`0000017f0000${SELECTION}\n${AUTHORIZE_LINE}`) }] }],
  ['mismatch', ZEROS, { policy: parsePolicy(PCR_LINE) }],
  ['mismatch', '', { policy: parsePolicy(PCR_LINE) }],
  ['none', '', {}],
  ['unknown', ZEROS, {}],
  ['unknown', ZEROS, { policy: parsePolicy(`0000017f0000${SELECTION}`) }],
  ['unknown', ZEROS, { policy: parsePolicy('00000999') }],
])('checking a key gives %s (%#)', (result, policy, fields) => {
  expect(checkPolicy({ pubkey: publicBlob({ policy }), ...fields }).result).toBe(result);
});
