import { createECDH, createPrivateKey, createPublicKey, generateKeyPairSync, webcrypto } from 'node:crypto';
import { createImportableTpmKey, readPublicArea, readTpmKey, writeTpmKey } from '../../lib/tpm/index.js';
import { hex } from '../support/helpers.js';
import { parentBlob, publicBlob, sized } from '../support/tpm-blobs.js';

// That a TPM imports these keys and signs with them is tested in spec/interop/swtpm.spec.ts.

const point = createECDH('prime256v1').generateKeys();
const parentPublic = parentBlob(point);

function newKey(type, options = {}) {
  const privateKeyEncoding = { type: 'pkcs8', format: 'pem' };
  const publicKeyEncoding = { type: 'spki', format: 'pem' };
  return createPrivateKey(generateKeyPairSync(type, { ...options, privateKeyEncoding, publicKeyEncoding }).privateKey);
}
const ec = newKey('ec', { namedCurve: 'P-256' });
const rsa = newKey('rsa', { modulusLength: 1024 });
const modulus = hex(Buffer.from(rsa.export({ format: 'jwk' }).n, 'base64url'));
const rsaParent = publicBlob({
  type: '0001',
  attributes: '00030472',
  rest: `0006008000430010040000000000${sized(modulus)}`,
});

const wrap = (options) => createImportableTpmKey({ key: ec, parentPublic, ...options });
const spkiOf = (key) => hex(createPublicKey(key).export({ type: 'spki', format: 'der' }));
const wrappedSpki = (key) => hex(readPublicArea(wrap({ key }).pubkey).subjectPublicKeyInfo);

test('the key is importable, and its public area is that of a key that signs and decrypts', () => {
  const key = readTpmKey(writeTpmKey(wrap({ key: rsa, description: 'web' })));
  expect(key).toMatchObject({ type: '2.23.133.10.1.4', parent: 0x40000001, emptyAuth: true, description: 'web' });
  const rest = `00100010040000000000${sized(modulus)}`;
  expect(hex(key.pubkey)).toBe(hex(publicBlob({ type: '0001', attributes: '00060040', rest })));
  expect(hex(key.secret)).toMatch(/^00440020.{64}0020.{64}$/);
});

test('each wrapping has a fresh seed', () => {
  for (const parent of [parentPublic, rsaParent]) {
    expect(hex(wrap({ parentPublic: parent }).privkey)).not.toBe(hex(wrap({ parentPublic: parent }).privkey));
  }
});

test('rsaParent is set only where the handle names a hierarchy and the parent is RSA', () => {
  expect(wrap({ parentPublic: rsaParent }).rsaParent).toBe(true);
  expect(wrap({ parentPublic: rsaParent, parent: 0x81000001 })).not.toHaveProperty('rsaParent');
  expect(wrap({})).not.toHaveProperty('rsaParent');
});

test.each([
  ['', true],
  ['word', false],
  [new Uint8Array(32).fill(1), false],
])('the password %p gives emptyAuth %p', (password, emptyAuth) => expect(wrap({ password }).emptyAuth).toBe(emptyAuth));

test('a scalar with leading zeros keeps its length', () => {
  const pair = createECDH('prime256v1');
  const scalar = Buffer.alloc(32).fill(7, 2);
  pair.setPrivateKey(scalar);
  const [x, y] = [1, 33].map((start) => pair.getPublicKey().toString('base64url', start, start + 32));
  const key = { key: { kty: 'EC', crv: 'P-256', x, y, d: scalar.toString('base64url') }, format: 'jwk' };
  expect(wrap({ key }).privkey).toHaveLength(wrap({}).privkey.length);
});

describe.each([
  ['EC', ec, 'sec1'],
  ['RSA', rsa, 'pkcs1'],
])('an %s key is taken', (_, key, ownType) => {
  const pem = key.export({ type: 'pkcs8', format: 'pem' });
  const passphrase = 'word';
  const encrypted = (type, format) => ({
    key: key.export({ type, format, cipher: 'aes-128-cbc', passphrase }),
    passphrase,
  });
  test.each([
    ['as PEM', pem],
    ['as PEM from Windows', Buffer.from(`\ufeff${pem.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['as PKCS #8 DER', key.export({ type: 'pkcs8', format: 'der' })],
    ['as its own DER', key.export({ type: ownType, format: 'der' })],
    ['as encrypted PEM', encrypted('pkcs8', 'pem')],
    ['as encrypted DER', encrypted('pkcs8', 'der')],
    ['as the older encrypted PEM', encrypted(ownType, 'pem')],
    ['as a JWK', { key: key.export({ format: 'jwk' }), format: 'jwk' }],
  ])('%s', (_, input) => {
    const before = structuredClone(input);
    expect(wrappedSpki(input)).toBe(spkiOf(key));
    expect(structuredClone(input)).toEqual(before);
  });
});

test('a CryptoKey is taken only if it is extractable', async () => {
  const der = ec.export({ type: 'pkcs8', format: 'der' });
  const load = (extractable) =>
    webcrypto.subtle.importKey('pkcs8', der, { name: 'ECDSA', namedCurve: 'P-256' }, extractable, ['sign']);
  expect(wrappedSpki(await load(true))).toBe(spkiOf(ec));
  const key = await load(false);
  expect(() => wrap({ key })).toThrow('not extractable');
});

const locked = ec.export({ type: 'pkcs8', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'word' });

test.each([
  ['an Ed25519 key', { key: newKey('ed25519') }, 'UNSUPPORTED', 'key'],
  ['a key on secp256k1', { key: newKey('ec', { namedCurve: 'secp256k1' }) }, 'UNSUPPORTED', 'key'],
  [
    'explicit parameters',
    { key: newKey('ec', { namedCurve: 'P-256', paramEncoding: 'explicit' }) },
    'UNSUPPORTED',
    'key',
  ],
  ['an RSA key of 1023 bits', { key: newKey('rsa', { modulusLength: 1023 }) }, 'UNSUPPORTED', 'key'],
  ['a public key', { key: createPublicKey(ec) }, 'INVALID_VALUE', 'key'],
  ['no passphrase', { key: locked }, 'INVALID_VALUE', 'key'],
  ['a wrong passphrase', { key: { key: locked, passphrase: 'other' } }, 'INVALID_VALUE', 'key'],
  ['no key', { key: undefined }, 'WRONG_TYPE', 'key'],
  ['no parent', { parentPublic: undefined }, 'WRONG_TYPE', 'parentPublic'],
  ['sealed data as the parent', { parentPublic: publicBlob() }, 'INVALID_VALUE', 'parentPublic'],
  ['a signing key as the parent', { parentPublic: wrap({}).pubkey }, 'INVALID_VALUE', 'parentPublic'],
  [
    'a parent with Camellia',
    { parentPublic: parentBlob(point, { cipher: '002600800043' }) },
    'UNSUPPORTED',
    'parentPublic',
  ],
  ['a parent on a BN curve', { parentPublic: parentBlob(point, { curve: '0010' }) }, 'UNSUPPORTED', 'parentPublic'],
  ['a point off the curve', { parentPublic: parentBlob(Buffer.alloc(65, 4)) }, 'INVALID_VALUE', 'parentPublic'],
  ['a parent cut short', { parentPublic: parentPublic.subarray(0, 40) }, 'TRUNCATED', 'parentPublic'],
  ['a handle of another kind', { parent: 0x01000001 }, 'INVALID_VALUE', 'parent'],
  ['a password of 17 characters in 34 bytes', { password: 'é'.repeat(17) }, 'OUT_OF_RANGE', 'password'],
  ['a null password', { password: null }, 'WRONG_TYPE', 'password'],
  ['a misspelt option', { pasword: 'word' }, 'INVALID_ARGUMENT', ''],
])('%s is refused', (_, options, code, path) => {
  expect(() => wrap(options)).toThrow(expect.objectContaining({ name: 'Asn1Error', code, path }));
});
