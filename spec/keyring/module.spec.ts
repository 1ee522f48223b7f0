import { sign } from 'node:crypto';
import {
  Keyring,
  readModuleSignature,
  readSignatureList,
  signModule,
  stripModuleSignature,
} from '../../lib/keyring/index.js';
import { certified, newKey } from '../support/authority.js';
import { message, oid, party, requiredAttributes, sequence, signedModule, signerInfo } from '../support/forgery.js';
import { ascii, bytes, errorOf, hex } from '../support/helpers.js';
import { outcomeOf } from '../support/outcome.js';
import { EFI_SHA256, EFI_X509, EFI_X509_SHA256, signatureList } from '../support/signature-lists.js';

const signer = certified('CN=Build', { key: newKey('rsa'), serialNumber: 1 });
const keyring = new Keyring({ builtIn: [signer.certificate] });
const content = bytes('7f454c46 0102030405');
const signed = signModule(content, signer);
const MARKER = ascii('~Module signature appended~\n');
const check = (module) => outcomeOf(() => keyring.verifyModule(module));

function changed(index, change) {
  const copy = signed.slice();
  copy[(index + copy.length) % copy.length] ^= change;
  return copy;
}

test('a signed module is its content, the signature, the descriptor and the marker', () => {
  const { signature } = readModuleSignature(signed);
  expect(hex(signed)).toBe(
    `${hex(content)}${hex(signature)}0000020000000000${signature.length.toString(16).padStart(8, '0')}${MARKER}`,
  );
  expect(keyring.verifyModule(signed)).toEqual({
    outcome: 'trusted',
    signer: 'CN=Build',
    trustedBy: 'CN=Build',
    content,
  });
});

test('the signer may be named by key identifier, or be remote', async () => {
  expect(check(signModule(content, { ...signer, identifyBy: 'keyIdentifier', hash: 'sha512' }))).toBe('trusted');
  const key = { publicKey: signer.key, sign: async (data) => sign('sha256', data, signer.key) };
  expect(await signModule(content, { ...signer, key })).toEqual(signed);
});

test('stripping takes off one signature', () => {
  expect(stripModuleSignature(signModule(signed, signer))).toEqual(signed);
  expect(stripModuleSignature(signed)).toEqual(content);
  expect(stripModuleSignature(content)).toEqual(content);
});

test.each([
  ['no signature', content, 'unsigned'],
  ['nothing in it', bytes(''), 'unsigned'],
  ['changed content', changed(4, 1), 'rejected'],
  ['a changed signature', changed(-41, 1), 'rejected'],
  [
    'another key under the same name',
    signModule(content, certified('CN=Build', { key: newKey('rsa'), serialNumber: 1 })),
    'rejected',
  ],
  ['an unknown key', signModule(content, certified('CN=Other')), 'no-trusted-key'],
  ['a length that passes the start of the file', changed(-30, 0x40), 'malformed'],
  ['a length of 2 GiB and more', changed(-32, 0x80), 'malformed'],
  ['only the marker', bytes(MARKER), 'malformed'],
  ['an older kind of signature', changed(-38, 3), 'unsupported'],
  ['a used reserved field', changed(-40, 1), 'malformed'],
])('a module with %s is refused', (_, module, outcome) => expect(check(module)).toBe(outcome));

test('no changed bit is trusted, outside the fields that the kernel does not read', () => {
  // Those are the list of digest algorithms and the NULL after rsaEncryption.
  const unread = [...hex(signed).matchAll(/(?<=310d300b0609)608648016503040201|(?<=2a864886f70d010101)0500/g)];
  const isUnread = (index) =>
    unread.some((match) => 2 * index >= match.index - 12 && 2 * index < match.index + match[0].length);
  const trusted = [...signed.keys()].filter((index) =>
    [1, 0x80].some((bit) => check(changed(index, bit)) === 'trusted'),
  );
  expect(trusted.filter((index) => !isUnread(index))).toEqual([]);
});

describe('a UEFI signature list', () => {
  const [first, second] = [1, 2].map((byte) => Buffer.alloc(32, byte));
  const lists = Buffer.concat([
    signatureList(EFI_SHA256, first, second),
    signatureList('ab'.repeat(16), first),
    signatureList(EFI_X509, signer.certificate),
    signatureList(EFI_X509_SHA256, Buffer.concat([second, Buffer.alloc(16)])),
  ]);

  test.each(['', '27000000'])('gives certificates and hashes, after the attributes %j', (attributes) => {
    const { certificates, hashes } = readSignatureList(Buffer.concat([bytes(attributes), lists]));
    expect([certificates.map(hex), hashes.map(hex)]).toEqual([
      [hex(signer.certificate)],
      [first, second, second].map(hex),
    ]);
  });

  test('that is cut short or does not add up is refused', () => {
    expect(errorOf(() => readSignatureList(lists.subarray(0, -1))).code).toBe('TRUNCATED');
    expect(errorOf(() => readSignatureList(signatureList(EFI_SHA256, first.subarray(1)))).code).toBe('MALFORMED');
    expect(errorOf(() => readSignatureList(Buffer.from(lists).fill(0, 16, 20))).code).toBe('MALFORMED');
  });
});

test.each([
  ['issuerAndSerial', 'it names issuer "CN=Other", serial number 01:02'],
  ['keyIdentifier', expect.stringMatching(/it names key identifier ([\dA-F]{2}:){19}[\dA-F]{2}$/)],
])('no-trusted-key says who signed, by %s', (identifyBy, expected) => {
  const module = signModule(content, { ...certified('CN=Other', { serialNumber: 0x102 }), identifyBy });
  expect(errorOf(() => keyring.verifyModule(module)).message.split('; ')[1]).toEqual(expected);
});

test.each([[undefined], [requiredAttributes(content)]])(
  'ML-DSA is unsupported, with or without attributes (%#)',
  (attributes) => {
    const algorithm = sequence(oid('2.16.840.1.101.3.4.3.18'));
    const module = signedModule(content, message([signerInfo(content, party(), { algorithm, attributes })]));
    expect(errorOf(() => keyring.verifyModule(module))).toMatchObject({
      outcome: 'unsupported',
      message: expect.stringContaining('ML-DSA-65'),
    });
  },
);
