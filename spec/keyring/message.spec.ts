import { sign } from 'node:crypto';
import { t } from '../../lib/index.js';
import { Keyring } from '../../lib/keyring/index.js';
import { Attribute, ContentInfo, createCmsSignature, createExtension, SignedData } from '../../lib/pki/index.js';
import { certified, newKey } from '../support/authority.js';
import { bytes } from '../support/helpers.js';
import { outcomeOf } from '../support/outcome.js';

const BER = { rules: 'ber' };
const root = certified('CN=Root', { ca: true });
const middle = certified('CN=Middle', { issuer: root, ca: true });
const leaf = certified('CN=Leaf', { issuer: middle });
const stranger = certified('CN=Root', { ca: true });
const content = bytes('010203');
const keyring = new Keyring({ builtIn: [root.certificate] });

const signedBy = (signer, options, carried = []) =>
  createCmsSignature({ ...signer, content, certificates: carried.map(({ certificate }) => certificate), ...options });
const check = (message, options, ring = keyring) => outcomeOf(() => ring.verify(message, options));
const open = (message) => SignedData.decode(ContentInfo.decode(message).content);
const signerOf = (...args) => open(signedBy(...args)).signerInfos[0];

/** The root's message with some fields replaced, and its sets in the order given. */
function withFields(fields) {
  const signedData = SignedData.encode({ ...open(signedBy(root)), ...fields }, BER);
  return ContentInfo.encode({ contentType: '1.2.840.113549.1.7.2', content: signedData }, BER);
}

/** The root's message with other attributes, duly signed. They start as contentType, signingTime and messageDigest. */
function withAttributes(change) {
  const signer = signerOf(root);
  const signedAttrs = change(signer.signedAttrs);
  const signature = sign('sha256', t.setOf(Attribute).encode(signedAttrs, BER), root.key);
  return withFields({ signerInfos: [{ ...signer, signedAttrs, signature }] });
}

describe('chains', () => {
  test('trust passes through the certificates that a message carries', () => {
    expect(keyring.verify(signedBy(leaf, {}, [leaf, middle]))).toEqual({
      outcome: 'trusted',
      signer: 'CN=Leaf',
      trustedBy: 'CN=Root',
      content,
    });
    expect(check(signedBy(leaf, {}, [leaf, middle, root]))).toBe('trusted');
    expect(check(signedBy(leaf, {}, [leaf]))).toBe('no-trusted-key');
  });

  test('a self-signed certificate in the message earns nothing', () => {
    expect(check(signedBy(stranger, {}, [stranger, root]))).toBe('no-trusted-key');
  });

  test("a carried certificate that only copies a trusted key's identifier is rejected", () => {
    const id = open(signedBy(root, { identifyBy: 'keyIdentifier' })).signerInfos[0].sid.subjectKeyIdentifier;
    const impostor = certified('CN=Root', { ca: true, extensions: [createExtension('subjectKeyIdentifier', id)] });
    const child = certified('CN=Child', { issuer: impostor });
    expect(check(signedBy(impostor, { identifyBy: 'keyIdentifier' }, [impostor]))).toBe('rejected');
    expect(check(signedBy(child, {}, [child, impostor]))).toBe('rejected');
    expect(check(signedBy(child, {}, [child, root]))).toBe('rejected');
  });

  test('a loop of certificates ends, with no trust', () => {
    const [a, b] = ['CN=A', 'CN=B'].map((name) => certified(name, { ca: true }));
    const loop = [
      certified('CN=A', { key: a.key, issuer: b, ca: true }),
      certified('CN=B', { key: b.key, issuer: a, ca: true }),
    ];
    expect(check(signedBy(loop[0], {}, loop))).toBe('no-trusted-key');
  });

  test.each([leaf, middle, root])('a blacklisted link spoils the chain (%#)', ({ certificate }) => {
    const barring = new Keyring({ parent: keyring });
    barring.blacklist({ certificates: [certificate] });
    expect(check(signedBy(leaf, {}, [leaf, middle]), {}, barring)).toBe('blacklisted');
  });
});

test.each([
  ['module', false, 'trusted'],
  ['module', true, 'rejected'],
  ['firmware', false, 'rejected'],
  ['firmware', true, 'trusted'],
  ['unspecified', false, 'trusted'],
  ['unspecified', true, 'trusted'],
])('the usage %s with signedAttributes %s is %s', (usage, signedAttributes, outcome) => {
  expect(check(signedBy(root, { signedAttributes, detached: true }), { content, usage })).toBe(outcome);
});

test.each([
  ['in another order', (all) => all.reverse(), 'trusted'],
  ['without signingTime', ([type, , digest]) => [type, digest], 'trusted'],
  ['without contentType', (all) => all.slice(1), 'malformed'],
  ['without messageDigest', (all) => all.slice(0, 2), 'malformed'],
  ['with one twice', (all) => [...all, all[2]], 'rejected'],
  [
    'with two values',
    ([type, time, digest]) => [type, time, { ...digest, values: [...digest.values, bytes('0400')] }],
    'rejected',
  ],
  ['with another contentType', ([type, ...rest]) => [{ ...type, values: [bytes('06012a')] }, ...rest], 'rejected'],
  ['with another digest', ([type, time, digest]) => [type, time, { ...digest, values: [bytes('0400')] }], 'rejected'],
])('signed attributes %s', (_, change, outcome) => expect(check(withAttributes(change))).toBe(outcome));

test.each(['2019-12-31T23:59:59Z', '2099-01-01T00:00:01Z'])('the signingTime %s is outside the validity', (time) => {
  expect(check(signedBy(root, { signingTime: new Date(time) }))).toBe('rejected');
  expect(check(signedBy(leaf, { signingTime: new Date(time) }, [leaf, middle]))).toBe('rejected');
});

const good = signerOf(root);
test.each([
  ['no signer', [], 'unsigned'],
  ['a stranger beside a trusted signer', [signerOf(stranger), good], 'trusted'],
  ['a bad signature beside a good one', [good, { ...good, signature: signerOf(stranger).signature }], 'rejected'],
  ['attributes on some signers only', [good, signerOf(root, { signedAttributes: false })], 'malformed'],
  ['an unknown digest', [{ ...good, digestAlgorithm: { algorithm: '1.2.3' } }], 'unsupported'],
  ['an unknown signature algorithm', [{ ...good, signatureAlgorithm: { algorithm: '1.2.3' } }], 'unsupported'],
  ['a wrong version', [{ ...good, version: 3 }], 'malformed'],
  ['too many signers', Array(17).fill(good), 'malformed'],
])('a message with %s', (_, signerInfos, outcome) => expect(check(withFields({ signerInfos }))).toBe(outcome));

test('the content has to be data, and to be there exactly once', () => {
  expect(check(signedBy(root, { contentType: '1.2.3' }))).toBe('rejected');
  expect(check(signedBy(root, { detached: true }))).toBe('malformed');
  expect(check(signedBy(root), { content: bytes('ff') })).toBe('malformed');
  expect(check(signedBy(root, { detached: true }), { content: bytes('ff') })).toBe('rejected');
  expect(check(ContentInfo.encode({ contentType: '1.2.840.113549.1.7.1' }))).toBe('malformed');
});

test.each(['rsa-pss', 'ed25519', 'P-521'])('a signature by %s is trusted', (type) => {
  const signer = certified('CN=Signer', { issuer: root, key: newKey(type) });
  expect(check(signedBy(signer, {}, [signer]))).toBe('trusted');
});
