import { createPublicKey, subtle, X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { encodePem } from '../../lib/pem/index.js';
import { createPkcs12, readPkcs12 } from '../../lib/pki/index.js';
import { decryptRc2 } from '../../lib/pki/pkcs12/rc2.js';
import { decryptRc4 } from '../../lib/pki/pkcs12/rc4.js';
import { certified, newKey, pem } from '../support/authority.js';
import { bytes, errorOf, hex, savedForms } from '../support/helpers.js';
import {
  bag,
  certificateBag,
  contentInfo,
  encryptedSafe,
  integer,
  keyBag,
  named,
  pfxOf,
  plainSafe,
  sequence,
  shroudedKeyBag,
  withId,
} from '../support/pfx.js';

const ca = certified('CN=CA', { ca: true });
const leaf = certified('CN=Leaf', { issuer: ca });
const password = 'secret';
const create = (options) => createPkcs12({ ...leaf, password, iterations: 2, ...options });
const open = (file, options) => readPkcs12(file, { password, ...options });
const hexOf = (...holders) => holders.map(({ certificate }) => hex(certificate));

function expectContents({ key, certificate, certificates }, own, all) {
  expect(key.equals(own.key)).toBe(true);
  expect([hex(certificate), certificates.map(hex)]).toEqual([hex(own.certificate), hexOf(...all)]);
}

test.each([
  ['0000000000000000', 63, '0000000000000000', 'ebb773f993278eff'],
  ['ffffffffffffffff', 64, 'ffffffffffffffff', '278b27e42e2f0d49'],
  ['3000000000000000', 64, '1000000000000001', '30649edf9be7d2c2'],
  ['88', 64, '0000000000000000', '61a8a244adacccf0'],
  ['88bca90e90875a7f0f79c384627bafb2', 128, '0000000000000000', '2269552ab0f85ca6'],
])('RC2 under the key %s decrypts as RFC 2268 5 says', (key, bits, plaintext, ciphertext) => {
  expect(hex(decryptRc2(bytes(key), bits, new Uint8Array(8), bytes(ciphertext)))).toBe(plaintext);
});

test('RC4 has the key stream of RFC 6229 2', () => {
  expect(hex(decryptRc4(bytes('0102030405'), new Uint8Array(16)))).toBe('b2396305f03dc027ccc3524a0a1118a8');
});

describe.each(['modern', 'legacy'])('the %s profile', (profile) => {
  test.each(['', 'a', 'pässwörd €', '🔑', 'x'.repeat(200)])('opens here and in node:tls under %j', (password) => {
    const pfx = create({ profile, password, certificates: [ca.certificate], friendlyName: 'Zoë 🔑' });
    const contents = open(pfx, { password });
    expectContents(contents, leaf, [leaf, ca]);
    expect(contents.friendlyName).toBe('Zoë 🔑');
    expect(() => createSecureContext({ pfx: Buffer.from(pfx), passphrase: password })).not.toThrow();
  });

  test('names a wrong password, and a missing one', () => {
    const pfx = create({ profile });
    expect(errorOf(() => open(pfx, { password: 'Secret' }))).toMatchObject({ code: 'KEY_MISMATCH', path: 'password' });
    expect(errorOf(() => open(pfx, { password: 'secret\n' })).message).toMatch(/wrong password \(it ends in a line/);
    expect(errorOf(() => readPkcs12(pfx)).message).toMatch(/needs a password/);
  });

  test('gives nothing of a file that is cut or changed anywhere', () => {
    const pfx = create({ profile });
    const survivors = [];
    for (let at = 0; at < pfx.length; at++) {
      errorOf(() => open(pfx.subarray(0, at)));
      try {
        open(pfx.with(at, pfx[at] ^ 1));
        survivors.push(at);
      } catch (error) {
        expect(error.name).toBe('Asn1Error');
      }
    }
    expect(survivors).toEqual([]);
  });
});

describe('createPkcs12', () => {
  test.each(['rsa', 'rsa-pss', 'P-521', 'ed25519', 'x25519'])('takes a key of %s', (type) => {
    const own = certified('CN=Own', { issuer: ca, key: newKey(type) });
    expectContents(open(create(own)), own, [own]);
  });

  test.each([
    ['a full chain', { certificate: pem(leaf) + pem(ca) }],
    ['a chain in reverse', { certificate: pem(ca) + pem(leaf) }],
    ['only a list', { certificate: undefined, certificates: [new X509Certificate(ca.certificate), pem(leaf)] }],
    ['what readPkcs12 gave', open(create({ certificates: [pem(ca), pem(ca)] }))],
  ])("writes each certificate once, and the key's first, from %s", (_, options) => {
    expectContents(open(create(options)), leaf, [leaf, ca]);
  });

  test('writes a key alone, or certificates alone', () => {
    const onlyKey = open(create({ certificate: undefined, friendlyName: 'Key' }));
    expect(onlyKey).toMatchObject({ certificate: undefined, certificates: [], friendlyName: 'Key' });
    expect(onlyKey.key.equals(leaf.key)).toBe(true);
    const store = open(create({ key: undefined, certificates: [ca.certificate], friendlyName: 'Store' }));
    expect(store).toMatchObject({ key: undefined, certificate: undefined, friendlyName: 'Store' });
    expect(store.certificates.map(hex)).toEqual(hexOf(leaf, ca));
  });

  test('takes a CryptoKey of any use, if it is extractable', async () => {
    const der = leaf.key.export({ type: 'pkcs8', format: 'der' });
    const load = (extractable) =>
      subtle.importKey('pkcs8', der, { name: 'ECDH', namedCurve: 'P-256' }, extractable, ['deriveBits']);
    expectContents(open(create({ key: await load(true) })), leaf, [leaf]);
    const key = await load(false);
    expect(errorOf(() => create({ key })).message).toMatch(/^key: the CryptoKey is not extractable/);
  });

  test('gives bytes of their own, with new salts each time', () => {
    const [first, second] = [create(), create()];
    expect(hex(first)).not.toBe(hex(second));
    expect(first.buffer.byteLength).toBe(first.length);
  });

  test.each([
    [{ password: undefined }, 'MISSING_FIELD', 'password'],
    [{ password: 1234 }, 'WRONG_TYPE', 'password'],
    [{ password: 'a\0b' }, 'INVALID_VALUE', 'password'],
    [{ friendlyName: '\ud800' }, 'INVALID_VALUE', 'friendlyName'],
    [{ profile: 'old' }, 'INVALID_VALUE', 'profile'],
    [{ iterations: 0 }, 'INVALID_ARGUMENT', 'iterations'],
    [{ key: ca.key, certificates: [ca.certificate] }, 'KEY_MISMATCH', 'key'],
    [{ certificate: undefined, certificates: [ca.certificate] }, 'KEY_MISMATCH', 'key'],
    [{ key: createPublicKey(leaf.key) }, 'WRONG_TYPE', 'key'],
    [{ certificates: [pem(ca).slice(0, -40)] }, 'INVALID_TEXT', 'certificates[0]'],
    [{ key: undefined, certificate: undefined }, 'MISSING_FIELD', ''],
    [{ passphrase: 'a' }, 'INVALID_ARGUMENT', ''],
  ])('refuses the options %#', (options, code, path) => {
    expect(errorOf(() => create(options))).toMatchObject({ code, path });
  });
});

describe('readPkcs12', () => {
  const pfx = create();
  const base64 = Buffer.from(pfx).toString('base64');

  test.each([
    ...savedForms(`${base64.replace(/.{76}/g, '$&\n')}\n`),
    ['PEM', encodePem('PKCS12', pfx)],
    ["certutil's label", encodePem('CERTIFICATE', pfx)],
    ['an ArrayBuffer', pfx.buffer],
    ['a line end after it', Buffer.concat([pfx, Buffer.from('\r\n')])],
    ['zeros after it', Buffer.concat([pfx, Buffer.alloc(100)])],
  ])('takes %s', (_, file) => expectContents(open(file), leaf, [leaf]));

  test('takes a password whose accents are typed the other way', () => {
    expectContents(open(create({ password: 'caf\u00e9' }), { password: 'cafe\u0301' }), leaf, [leaf]);
    expectContents(open(create({ password: 'cafe\u0301' }), { password: 'caf\u00e9' }), leaf, [leaf]);
  });

  test('takes PBES2 and PBMAC1 whose writer used a BMPString', () => {
    const options = { password: bytes('0061 0000') };
    const file = pfxOf([encryptedSafe(options, certificateBag(leaf.certificate), keyBag(leaf.key))], options);
    expectContents(open(file, { password: 'a' }), leaf, [leaf]);
  });

  test('finds bags inside bags, and passes over those of other kinds', () => {
    const nested = bag(6, sequence(certificateBag(ca.certificate), bag(6, sequence(keyBag(leaf.key)))));
    const others = [bag(4, sequence()), bag(5, sequence()), bag(99, integer(1))];
    const file = pfxOf([plainSafe(nested, ...others, certificateBag(leaf.certificate, named('Own\0')))], { password });
    expectContents(open(file), leaf, [ca, leaf]);
    expect(open(file).friendlyName).toBe('Own');
    expect(open(file).certificates.every((der) => der.buffer.byteLength === der.length)).toBe(true);
  });

  test('pairs by the public key, and by localKeyId only among those that fit', () => {
    const renewed = certified('CN=Renewed', { key: leaf.key });
    const fileOf = (...bags) => pfxOf([plainSafe(keyBag(leaf.key, withId(1)), ...bags)]);
    const wronglyLinked = certificateBag(ca.certificate, withId(1));
    expect(open(fileOf(wronglyLinked)).certificate).toBeUndefined();
    const bags = [wronglyLinked, certificateBag(leaf.certificate), certificateBag(renewed.certificate, withId(1))];
    expectContents(open(fileOf(...bags)), renewed, [ca, leaf, renewed]);
  });

  test('asks which of several keys is meant', () => {
    const keys = [
      keyBag(leaf.key, named('leaf')),
      keyBag(ca.key, withId(2)),
      shroudedKeyBag(ca.key, { password: 'b' }),
    ];
    const certificates = [certificateBag(leaf.certificate), certificateBag(ca.certificate, withId(2), named('ca'))];
    const file = pfxOf([plainSafe(...keys, ...certificates)], { password });
    expect(errorOf(() => open(file)).message).toMatch(/^entry: .* keys: 0 \("leaf"\), 1 \("ca"\), 2$/);
    expectContents(open(file, { entry: 'leaf' }), leaf, [leaf, ca]);
    for (const entry of ['ca', 1]) expectContents(open(file, { entry }), ca, [leaf, ca]);
    expect(errorOf(() => open(file, { entry: 2 })).message).toMatch(/right for the MAC, but .* another password/);
    expect(errorOf(() => open(pfx, { entry: 'other' })).code).toBe('INVALID_VALUE');
  });

  test('opens a file with no MAC, unless it is told not to', () => {
    const file = pfxOf([plainSafe(shroudedKeyBag(leaf.key, { password }), certificateBag(leaf.certificate))]);
    expectContents(open(file), leaf, [leaf]);
    expect(errorOf(() => open(file, { requireMac: true })).code).toBe('UNTRUSTED');
    for (let count = 0; count < 600; count++) {
      expect(errorOf(() => open(file, { password: `${count}` })).message).toMatch(/wrong password/);
    }
  });

  test('checks the MAC of a file in which nothing is encrypted', () => {
    const file = pfxOf([plainSafe(keyBag(leaf.key))], { password: 'another' });
    expect(errorOf(() => open(file)).message).toMatch(/wrong password/);
  });

  // Any of these would take hours if the work were done.
  const costly = { password, claimed: 2 ** 31 - 10 };
  test.each([
    ['the MAC', pfxOf([], costly)],
    ['a safe', pfxOf([encryptedSafe(costly)], { password: 'another' })],
    ['a key', pfxOf([plainSafe(shroudedKeyBag(leaf.key, costly))], { password: 'another' })],
    ['a key in an encrypted safe', pfxOf([encryptedSafe({ password }, shroudedKeyBag(leaf.key, costly))])],
    ['many safes together', pfxOf(Array(1001).fill(encryptedSafe({ password, claimed: 10_000 })))],
    ['a count of 100 bits', pfxOf([], { password, claimed: 1n << 100n })],
  ])('refuses the iterations of %s before any work', (_, file) => {
    expect(errorOf(() => open(file)).message).toMatch(/add up to more than 10000000; see maxIterations/);
  });

  test('has limits that can be changed', () => {
    expectContents(open(pfx, { maxIterations: 6, maxLength: pfx.length }), leaf, [leaf]);
    expect(errorOf(() => open(pfx, { maxIterations: 5 })).code).toBe('TOO_LARGE');
    expect(errorOf(() => open(pfx, { maxLength: pfx.length - 1 })).code).toBe('TOO_LARGE');
    expect(errorOf(() => open(pfx, { maxIterations: NaN })).code).toBe('INVALID_ARGUMENT');
  });

  const nest = (depth) => (depth === 0 ? keyBag(leaf.key) : bag(6, sequence(nest(depth - 1))));
  test.each([
    ['two files joined', Buffer.concat([pfx, pfx]), /after the value/],
    ['a certificate', pem(leaf), /but this is a certificate; readCertificate takes it/],
    ['a Java key store', bytes('feedfeed00000002'), /keytool -importkeystore/],
    ['another version', pfxOf([], { version: 2 }), /version 3/],
    ['a signed file', sequence(integer(3), contentInfo(2, sequence())), /protected by a signature/],
    ['a safe for a public key', pfxOf([contentInfo(3, sequence())]), /1\.2\.840\.113549\.1\.7\.3 is not supported/],
    ['an unknown cipher', pfxOf([encryptedSafe({ password, cipherOid: '2.999' })]), /cipher 2\.999 is not supported/],
    ['a short IV', pfxOf([encryptedSafe({ password, iv: bytes('00') })]), /IV does not fit/],
    ['a wrong key length', pfxOf([encryptedSafe({ password, keyLength: 16 })]), /key length does not fit/],
    ['no iterations', pfxOf([], { password, claimed: 0 }), /iterations/],
    ['a PBMAC1 with a key of one byte', pfxOf([], { password, keyLength: 1 }), /key length of 20 to 64/],
    ['a PBMAC1 with no key length', pfxOf([], { password, keyLength: 0 }), /key length of 20 to 64/],
    ['a broken certificate', pfxOf([plainSafe(certificateBag(sequence()))]), /^certificates\[0\]/],
    ['bags nested too deep', pfxOf([plainSafe(nest(17))]), /nested more than 16/],
  ])('refuses %s', (_, file, message) => expect(errorOf(() => open(file)).message).toMatch(message));

  test('says how to give the password', () => {
    expect(errorOf(() => readPkcs12(pfx, password)).message).toBe('expected options, such as { password }');
    expect(errorOf(() => open(pfx, { password: 1234 })).path).toBe('password');
  });
});
