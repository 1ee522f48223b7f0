import { createHash } from 'node:crypto';
import { Keyring, signModule } from '../../lib/keyring/index.js';
import { Certificate, createExtension, parseName } from '../../lib/pki/index.js';
import { certified, pem } from '../support/authority.js';
import { bytes, errorOf } from '../support/helpers.js';
import { outcomeOf } from '../support/outcome.js';

const root = certified('CN=Root', { ca: true, serialNumber: 7 });
const middle = certified('CN=Middle', { issuer: root, ca: true });
const leaf = certified('CN=Leaf', { issuer: middle });
const content = bytes('010203');
const trusting = () => new Keyring({ builtIn: [root.certificate] });
const add = (keyring, { certificate }) => outcomeOf(() => keyring.add(certificate));
const check = (keyring, signer) => outcomeOf(() => keyring.verifyModule(signModule(content, signer)));
const bundle = (...parts) => ({
  certificate: parts.map(pem).join(''),
});

test('a certificate is admitted once its issuer is there', () => {
  const keyring = trusting();
  expect([add(keyring, leaf), check(keyring, leaf)]).toEqual(['no-trusted-key', 'no-trusted-key']);
  expect([add(keyring, middle), add(keyring, leaf), check(keyring, leaf)]).toEqual(['done', 'done', 'trusted']);
});

test.each([
  [7, 'done'],
  [8, 'no-trusted-key'],
])('an issuer named by its issuer and the serial %d gives %s', (authorityCertSerialNumber, outcome) => {
  const id = { authorityCertIssuer: [{ directoryName: parseName('CN=Root') }], authorityCertSerialNumber };
  const issuer = certified('CN=Root', { key: root.key, ca: true, serialNumber: authorityCertSerialNumber });
  expect(
    add(trusting(), certified('CN=a', { issuer, extensions: [createExtension('authorityKeyIdentifier', id)] })),
  ).toBe(outcome);
});

test("being self-signed earns nothing, and neither does claiming the root's key identifier", () => {
  const { extensions } = Certificate.decode(middle.certificate).tbsCertificate;
  expect(add(trusting(), certified('CN=Root', { ca: true, serialNumber: 7 }))).toBe('no-trusted-key');
  expect(add(trusting(), certified('CN=Root', { extensions }))).toBe('rejected');
});

test('a bundle is admitted whole or not at all', () => {
  const keyring = trusting();
  expect([add(keyring, bundle(middle, certified('CN=Stray'))), check(keyring, middle)]).toEqual([
    'no-trusted-key',
    'no-trusted-key',
  ]);
  expect([add(keyring, bundle(middle, leaf)), check(keyring, leaf)]).toEqual(['done', 'trusted']);
});

test('a closed keyring admits nothing', () => {
  const keyring = trusting();
  keyring.close();
  expect([add(keyring, middle), check(keyring, root)]).toEqual(['rejected', 'trusted']);
});

test('a secondary keyring searches its parent, and its trust stays its own', () => {
  const parent = trusting();
  const [secondary, sibling] = [new Keyring({ parent }), new Keyring({ parent })];
  secondary.add(middle.certificate);
  expect([secondary, parent, sibling].map((keyring) => check(keyring, middle))).toEqual([
    'trusted',
    'no-trusted-key',
    'no-trusted-key',
  ]);
  parent.blacklist({ certificates: [root.certificate] });
  expect(check(secondary, middle)).toBe('blacklisted');
});

test('the blacklist is consulted first', () => {
  const { value, sourceOf } = Certificate.decodeWithSource(middle.certificate);
  const keyring = trusting();
  keyring.blacklist({
    hashes: [`tbs:${createHash('sha256').update(sourceOf(value, 'tbsCertificate')).digest('hex')}`],
  });
  expect([add(keyring, middle), check(keyring, root)]).toEqual(['blacklisted', 'trusted']);
  keyring.blacklist({ hashes: [createHash('sha512').update(content).digest()] });
  expect([check(keyring, root), check(keyring, leaf)]).toEqual(['blacklisted', 'blacklisted']);
});

test("what is trusted does not change with the caller's buffer", () => {
  const buffer = root.certificate.slice();
  const keyring = new Keyring({ builtIn: [buffer] });
  buffer.fill(0);
  expect(check(keyring, root)).toBe('trusted');
});

test('a damaged certificate is malformed, and bad arguments are errors', () => {
  const atOdds = Certificate.decode(middle.certificate);
  atOdds.signatureAlgorithm = { algorithm: '1.2.840.10045.4.3.3' };
  expect(add(trusting(), { certificate: Certificate.encode(atOdds) })).toBe('malformed');
  expect(add(trusting(), { certificate: middle.certificate.subarray(0, 50) })).toBe('malformed');
  expect(errorOf(() => new Keyring({ parent: {} })).path).toBe('parent');
  expect(errorOf(() => trusting().blacklist({ hashes: ['abcd'] })).path).toBe('hashes[0]');
  expect(errorOf(() => trusting().verify(content, { usage: 'kexec' })).path).toBe('usage');
});
