import { createHash, sign } from 'node:crypto';
import { imageDigest, Keyring, signImage } from '../../lib/keyring/index.js';
import { createCertificateBundle } from '../../lib/pki/index.js';
import { certified, newKey, pem } from '../support/authority.js';
import { errorOf, hex } from '../support/helpers.js';
import { imageCases } from '../support/image-cases.js';
import { outcomeOf } from '../support/outcome.js';
import {
  certificateDirectoryOf,
  OPTIONAL_HEADER,
  PE_HEADER,
  PE_LAYOUTS,
  peFile,
  sectionTableOf,
  straightDigest,
  withTable,
} from '../support/pe-files.js';

const signer = certified('CN=Build', { key: newKey('rsa') });
const other = certified('CN=Other');
const keyring = new Keyring({ builtIn: [signer.certificate] });
const file = peFile({ length: 0x6003 });
const signed = Buffer.from(signImage(file, signer));

test.each(imageCases())('an image with $name is $outcome', ({ image, trusted, outcome }) => {
  const platform = trusted.map(({ certificate }) => certificate);
  expect(outcomeOf(() => new Keyring({ platform }).verifyImage(image))).toBe(outcome);
});

test.each(Object.entries(PE_LAYOUTS))('the digest of a file with %s stays when it is signed', (_, layout) => {
  const image = peFile(layout);
  expect(hex(imageDigest(image))).toBe(hex(straightDigest(image)));
  expect(hex(imageDigest(signImage(image, signer), 'sha512'))).toBe(hex(straightDigest(image, 'sha512')));
});

test('the result names the signer, and has the file without its table', () => {
  expect(keyring.verifyImage(signed)).toEqual({
    outcome: 'trusted',
    signer: 'CN=Build',
    trustedBy: 'CN=Build',
    content: signed.subarray(0, 0x6008),
  });
});

test('a signed image is refused, unless the signature is to be replaced or added to', () => {
  expect(errorOf(() => signImage(signed, other)).message).toContain('ifSigned');
  expect(hex(signImage(signImage(file, other), { ...signer, ifSigned: 'replace' }))).toBe(hex(signed));
  const both = signImage(signed, { ...other, ifSigned: 'add' });
  expect(hex(both.subarray(0x6008, signed.length))).toBe(hex(signed.subarray(0x6008)));
  expect(keyring.verifyImage(both).signer).toBe('CN=Build');
  expect(errorOf(() => signImage(withTable(file, Buffer.alloc(16)), { ...signer, ifSigned: 'add' })).code).toBe(
    'MALFORMED',
  );
});

test('a remote key signs the image as it was at the call', async () => {
  const key = { publicKey: signer.key, sign: async (data) => sign('sha256', data, signer.key) };
  const reused = Buffer.from(file);
  const signing = signImage(reused, { ...signer, key });
  reused.fill(0);
  expect(hex(await signing)).toBe(hex(signed));
  await expect(signImage(reused, { ...signer, key })).rejects.toMatchObject({ code: 'MALFORMED' });
});

test('intermediates are carried, from the option or from a bundle', () => {
  const root = certified('CN=Root', { ca: true });
  const middle = certified('CN=Middle', { ca: true, issuer: root });
  const leaf = certified('CN=Leaf', { issuer: middle });
  const check = (options) =>
    outcomeOf(() => new Keyring({ builtIn: [root.certificate] }).verifyImage(signImage(file, { ...leaf, ...options })));
  expect([
    check({}),
    check({ intermediates: [middle.certificate] }),
    check({ certificate: pem(leaf) + pem(middle) }),
  ]).toEqual(['no-trusted-key', 'trusted', 'trusted']);
});

test.each([
  ['its digest', { hashes: [straightDigest(file)] }],
  ['its digest under another hash', { hashes: [straightDigest(file, 'sha1')] }],
  ['the hash of the whole file', { hashes: [createHash('sha256').update(signed).digest()] }],
  ['its certificate', { certificates: [signer.certificate] }],
])('an image is barred by %s', (_, list) => {
  const barring = new Keyring({ parent: keyring });
  barring.blacklist(list);
  expect(outcomeOf(() => barring.verifyImage(signed))).toBe('blacklisted');
});

const edwards = certified('CN=Edwards', { key: newKey('ed25519') });

test.each([
  ['INVALID_VALUE', 'hash', { hash: 'sha224' }],
  ['INVALID_VALUE', 'ifSigned', { ifSigned: true }],
  ['KEY_MISMATCH', 'key', { key: other.key }],
  ['UNSUPPORTED', 'certificate', edwards],
  ['UNSUPPORTED', 'intermediates', { intermediates: [edwards.certificate] }],
])('signImage gives %s for a wrong %s', (code, path, options) => {
  expect(errorOf(() => signImage(file, { ...signer, ...options }))).toMatchObject({ code, path });
});

const sections = sectionTableOf(file);
const directory = certificateDirectoryOf(file);

test.each([
  ['a header past the end', 0x3c, 0xfffffff0, 'MALFORMED'],
  ['65,535 sections', PE_HEADER + 6, 0xffff, 'MALFORMED'],
  ['no section', PE_HEADER + 6, 0, 'MALFORMED'],
  ['an unknown magic number', OPTIONAL_HEADER, 0x107, 'MALFORMED'],
  ['headers past the end', OPTIONAL_HEADER + 60, 0xffffffff, 'TRUNCATED'],
  ['four data directories', OPTIONAL_HEADER + 108, 4, 'MALFORMED'],
  ['billions of data directories', OPTIONAL_HEADER + 108, 0xffffffff, 'MALFORMED'],
  ['a section in the headers', sections + 20, 0x100, 'MALFORMED'],
  ['overlapping sections', sections + 16, 0x1c01, 'MALFORMED'],
  ['a section past the end', sections + 56, 0xffffffff, 'TRUNCATED'],
  ['a table in a section', directory, 0x3000, 'MALFORMED'],
  ['a table past the end', directory + 4, 0xffffffff, 'TRUNCATED'],
])('a file with %s is refused', (_, offset, value, code) => {
  const damaged = Buffer.from(signed);
  damaged.writeUInt32LE(value, offset);
  expect(errorOf(() => imageDigest(damaged)).code).toBe(code);
  expect(errorOf(() => signImage(damaged, { ...signer, ifSigned: 'replace' })).code).toBe(code);
  expect(outcomeOf(() => keyring.verifyImage(damaged))).toBe('malformed');
});

test('a .p7b in the place of a certificate is called by its name', () => {
  const certificate = createCertificateBundle([signer.certificate]);
  expect(() => new Keyring({ builtIn: [certificate] })).toThrow('readCertificates takes it');
  expect(() => signImage(file, { ...signer, certificate })).toThrow('readCertificates takes it');
});
