import { createHash, sign } from 'node:crypto';
import { createImaSignature, Keyring } from '../../lib/keyring/index.js';
import { certified, newKey } from '../support/authority.js';
import { party, raw } from '../support/forgery.js';
import { errorOf, hex } from '../support/helpers.js';
import { outcomeOf } from '../support/outcome.js';

const signerWith = (parts) => (({ key, certificate }) => ({ key, certificate }))(party(parts));
const rsa = signerWith({ key: newKey('rsa'), keyId: raw('0011223344556677') });
const ecdsa = certified('CN=ECDSA');
const keyring = new Keyring({ builtIn: [rsa.certificate, ecdsa.certificate] });
const content = Buffer.from('a program');
const digestUnder = (hash) => createHash(hash).update(content).digest();
const digest = digestUnder('sha256');
const signature = createImaSignature({ ...rsa, content });
const check = (value, signed = { content }, ring = keyring) => outcomeOf(() => ring.verifyIma(value, signed));

test.each(Object.entries({ sha1: '02', sha256: '04', sha384: '05', sha512: '06', sha224: '07', 'sha3-256': '14' }))(
  'under %s, RSA signs the content or its digest to the same bytes',
  (hash, number) => {
    const expected = `0302${number}445566770100${hex(sign(hash, content, rsa.key))}`;
    expect(hex(createImaSignature({ ...rsa, hash, content }))).toBe(expected);
    expect(hex(createImaSignature({ ...rsa, hash, digest: digestUnder(hash) }))).toBe(expected);
    expect([check(raw(expected)), check(raw(expected), { digest: digestUnder(hash) })]).toEqual(['trusted', 'trusted']);
  },
);

test('ECDSA needs the content', () => {
  const value = createImaSignature({ ...ecdsa, content });
  expect(keyring.verifyIma(value, { content })).toEqual({
    outcome: 'trusted',
    signer: 'CN=ECDSA',
    trustedBy: 'CN=ECDSA',
  });
  expect(check(value, { digest })).toBe('unsupported');
  expect(errorOf(() => createImaSignature({ ...ecdsa, digest })).code).toBe('UNSUPPORTED');
});

test('a remote key signs the content, and no digest', async () => {
  const key = { publicKey: rsa.key, sign: async (data) => sign('sha256', data, rsa.key) };
  expect(await createImaSignature({ ...rsa, key, content })).toEqual(signature);
  await expect(createImaSignature({ ...rsa, key, digest })).rejects.toMatchObject({ code: 'UNSUPPORTED' });
});

test.each([
  ['nothing', Buffer.alloc(0), 'unsigned'],
  ['a bare digest', Buffer.concat([raw('0404'), digest]), 'unsigned'],
  ["EVM's type", signature.with(0, 5), 'unsupported'],
  ['version 1', signature.with(1, 1), 'unsupported'],
  ['SM3', signature.with(2, 17), 'unsupported'],
  ['another hash', signature.with(2, 5), 'rejected'],
  ['another key ID', signature.with(3, 0), 'no-trusted-key'],
  ['a wrong length', signature.with(8, 1), 'malformed'],
  ['a byte after it', Buffer.concat([signature, raw('00')]), 'malformed'],
  ['only a header', signature.subarray(0, 9), 'malformed'],
  ['a changed signature', signature.with(20, signature[20] ^ 1), 'rejected'],
])('a value with %s is refused', (_, value, outcome) => expect(check(value)).toBe(outcome));

test('other content is rejected', () => {
  expect([check(signature, { content: digest }), check(signature, { digest: Buffer.alloc(32) })]).toEqual([
    'rejected',
    'rejected',
  ]);
});

test("a parent's keys and the blacklist count, and the platform's keys do not", () => {
  expect(check(signature, { content }, new Keyring({ platform: [rsa.certificate] }))).toBe('no-trusted-key');
  for (const list of [{ hashes: [digest] }, { certificates: [rsa.certificate] }]) {
    const child = new Keyring({ parent: keyring });
    expect(check(signature, { content }, child)).toBe('trusted');
    child.blacklist(list);
    expect([check(signature, { content }, child), check(signature, { digest }, child)]).toEqual([
      'blacklisted',
      'blacklisted',
    ]);
  }
});

test.each([
  ['neither content nor digest', {}, 'INVALID_ARGUMENT'],
  ['both', { content, digest }, 'INVALID_ARGUMENT'],
  ['a digest of another length', { digest: digestUnder('sha1') }, 'INVALID_VALUE'],
])('%s is an error', (_, signed, code) => {
  expect(errorOf(() => createImaSignature({ ...rsa, ...signed })).code).toBe(code);
  expect(errorOf(() => keyring.verifyIma(signature, signed)).code).toBe(code);
});

test("the certificate has to be the key's, and to have a key identifier", () => {
  expect(errorOf(() => createImaSignature({ ...rsa, key: ecdsa.key, content })).code).toBe('KEY_MISMATCH');
  const nameless = signerWith({ tail: null });
  expect(errorOf(() => createImaSignature({ ...nameless, content })).code).toBe('MISSING_FIELD');
});
