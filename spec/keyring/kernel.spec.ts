import { generateKeyPairSync } from 'node:crypto';
import { Keyring, readKernelCertificates, signModule } from '../../lib/keyring/index.js';
import { createCmsSignature } from '../../lib/pki/index.js';
import { certified, newKey } from '../support/authority.js';
import { errorOf, hex } from '../support/helpers.js';
import { ADDITIONS, signatureCases, weTake } from '../support/kernel-cases.js';
import { outcomeOf } from '../support/outcome.js';

const content = Buffer.from('content');
const root = certified('CN=Root', { ca: true });
const leaf = certified('CN=Leaf', { issuer: root, keyUsage: ['digitalSignature'] });
const add = (keyring, { certificate }) => outcomeOf(() => keyring.add(certificate));
const check = (keyring, signer) => outcomeOf(() => keyring.verifyModule(signModule(content, signer)));

test.each(signatureCases(content))(
  'a signature with $name',
  ({ trusted, signature, module, takes, stricter, hasAttributes }) => {
    expect(weTake(trusted, (keyring) => keyring.verify(signature, { content }))).toBe(takes && !stricter);
    expect(weTake(trusted, (keyring) => keyring.verifyModule(module))).toBe(takes && !stricter && !hasAttributes);
  },
);

test.each(ADDITIONS)('adding a certificate with $name', ({ trusted, certificate, takes }) => {
  expect(weTake(trusted, (keyring) => keyring.add(certificate))).toBe(takes);
});

test("without the option, add and verify take Ed25519, but a module still gets the kernel's verdict", () => {
  const edwards = certified('CN=Edwards', { ca: true, key: newKey('ed25519') });
  const issued = certified('CN=Issued', { issuer: edwards });
  const keyring = new Keyring({ builtIn: [edwards.certificate] });
  expect(outcomeOf(() => keyring.verify(createCmsSignature({ ...edwards, content })))).toBe('trusted');
  const below = certified('CN=Below', { issuer: certified('CN=Issued', { key: issued.key, ca: true }) });
  expect([add(keyring, issued), add(keyring, below), check(keyring, below)]).toEqual(['done', 'done', 'unsupported']);
});

test.each([
  ['1.3.101.112', certified('CN=a', { key: newKey('ed25519') })],
  ['curve', certified('CN=a', { key: newKey('secp256k1') })],
  ['1.2.840.113549.1.1.10', { ...certified('CN=a', { key: newKey('rsa') }), padding: 'pss' }],
  ['69', certified('CN=a', { notBefore: new Date('1969-01-01') })],
])('signModule names %s as what the kernel lacks', (cause, signer) => {
  expect(errorOf(() => signModule(content, signer))).toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringContaining(cause),
  });
});

test('a revoked certificate bars its key, its renewal and what it issued', () => {
  const renewed = certified('CN=Root', { ca: true, key: root.key });
  const other = certified('CN=Other');
  const keyring = new Keyring({ builtIn: [renewed, leaf, other].map(({ certificate }) => certificate) });
  keyring.blacklist({ certificates: [root.certificate] });
  expect([renewed, leaf, other].map((signer) => check(keyring, signer))).toEqual([
    'blacklisted',
    'blacklisted',
    'trusted',
  ]);
});

describe.each([undefined, '6.12'])('with the kernel %s', (kernel) => {
  const system = new Keyring({ kernel, builtIn: [root.certificate] });
  const middle = certified('CN=Middle', { issuer: root, ca: true });

  test("the platform's keys verify, and admit none", () => {
    const keyring = new Keyring({ kernel, platform: [root.certificate] });
    expect([check(keyring, root), add(keyring, leaf)]).toEqual(['trusted', 'no-trusted-key']);
  });

  test('the keys that restrict a keyring admit and do not verify, and its own do the reverse', () => {
    const keyring = new Keyring({ kernel, restrictedBy: system });
    expect([add(keyring, middle), check(keyring, middle)]).toEqual(['done', 'trusted']);
    expect([add(keyring, certified('CN=a', { issuer: middle })), check(keyring, root)]).toEqual([
      'no-trusted-key',
      'no-trusted-key',
    ]);
  });

  test('a keyring may be for CAs, or for digitalSignature keys', () => {
    const candidates = [middle, leaf, certified('CN=No usage', { issuer: root }), certified('CN=Stray', { ca: true })];
    const outcomes = (options) => candidates.map((each) => add(new Keyring({ kernel, ...options }), each));
    expect(outcomes({ restrictedTo: 'ca' })).toEqual(['done', 'rejected', 'rejected', 'done']);
    expect(outcomes({ restrictedTo: 'ca', restrictedBy: system })).toEqual([
      'done',
      'rejected',
      'rejected',
      'no-trusted-key',
    ]);
    expect(outcomes({ restrictedTo: 'digitalSignature', restrictedBy: system })).toEqual([
      'rejected',
      'done',
      'rejected',
      'rejected',
    ]);
  });
});

test("of a vmlinux's certificates, only the built-in list is read", () => {
  const padded = (...parts) => ((all) => Buffer.concat([all, Buffer.alloc(-all.length & 7)]))(Buffer.concat(parts));
  const quad = (value) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
  const [first, second, revoked] = [root, leaf, certified('CN=Revoked')].map(({ certificate }) => certificate);
  const start = Buffer.concat([padded(Buffer.from('\x7fELF\x02\x01')), padded(revoked), quad(revoked.length), quad(1)]);
  const image = Buffer.concat([start, padded(first, second), quad(first.length + second.length), quad(first.length)]);
  expect(readKernelCertificates(image).map(hex)).toEqual([first, second].map(hex));
  expect([start, first].map((file) => errorOf(() => readKernelCertificates(file)).code)).toEqual([
    'MISSING_FIELD',
    'MALFORMED',
  ]);
});

test('a module is refused if its key was admitted by one that a kernel cannot use', () => {
  const privateKeyEncoding = { type: 'pkcs8', format: 'pem' };
  const key = generateKeyPairSync('rsa', { modulusLength: 1280, privateKeyEncoding }).privateKey;
  const odd = certified('CN=Odd', { issuer: root, ca: true, key });
  const issued = certified('CN=Issued', { issuer: odd });
  const keyring = new Keyring({ builtIn: [odd.certificate] });
  expect([add(keyring, issued), check(keyring, issued)]).toEqual(['done', 'unsupported']);
});
