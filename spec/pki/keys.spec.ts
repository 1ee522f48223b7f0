import { createPublicKey, generateKeyPairSync, sign, verify, webcrypto, X509Certificate } from 'node:crypto';
import { rootCertificates } from 'node:tls';
import * as pki from '../../lib/pki/index.js';
import { certified, newKey, notAfter, pem } from '../support/authority.js';
import { errorOf, hex } from '../support/helpers.js';

const ML_DSA = Number.parseInt(process.versions.node) >= 25 ? ['ml-dsa-44', 'ml-dsa-65', 'ml-dsa-87'] : [];
const content = Buffer.from('content');
const signer = certified('CN=Signer', { ca: true });
const ECDSA = { name: 'ECDSA', namedCurve: 'P-256' };
const pkcs8 = signer.key.export({ type: 'pkcs8', format: 'der' });
const spki = createPublicKey(signer.key).export({ type: 'spki', format: 'der' });

test.each(['ed448', 'secp256k1', 'brainpoolP256r1', 'brainpoolP384r1', 'brainpoolP512r1', ...ML_DSA])(
  '%s signs what node:crypto verifies',
  (type) => {
    const { key, certificate } = certified('CN=a', { key: newKey(type) });
    expect(new X509Certificate(certificate).verify(createPublicKey(key))).toBe(true);
    expect(pki.readCertificationRequest(pki.createCertificationRequest({ key, subject: 'CN=a' })).subject).toBe('CN=a');
    for (const signedAttributes of [true, false]) {
      const message = pki.createCmsSignature({ key, certificate, content, signedAttributes });
      expect(hex(pki.verifyCmsSignature(message, { certificates: [certificate] }).content)).toBe(hex(content));
    }
  },
);

test.each([
  ['ed448', '2.16.840.1.101.3.4.2.18', '02020200'],
  ...ML_DSA.map((type) => [type, '2.16.840.1.101.3.4.2.3', '']),
])(
  '%s in CMS has the digest of RFC 8419 3.1 or RFC 9882 3.3, and signs the attributes',
  (type, algorithm, parameters) => {
    const own = certified('CN=a', { key: newKey(type) });
    const [info] = pki.SignedData.decode(
      pki.ContentInfo.decode(pki.createCmsSignature({ ...own, content })).content,
    ).signerInfos;
    expect([info.digestAlgorithm.algorithm, hex(info.digestAlgorithm.parameters ?? [])]).toEqual([
      algorithm,
      parameters,
    ]);
    const attributes = Buffer.concat(info.signedAttrs.map((each) => pki.Attribute.encode(each)));
    const header = attributes.length < 128 ? [0x31, attributes.length] : [0x31, 0x81, attributes.length];
    expect(verify(null, Buffer.from([...header, ...attributes]), own.key, info.signature)).toBe(true);
  },
);

test('a private key and its certificate may come in any form', async () => {
  const keys = [
    pkcs8,
    signer.key.export({ type: 'sec1', format: 'pem' }),
    await webcrypto.subtle.importKey('pkcs8', pkcs8, ECDSA, false, ['sign']),
  ];
  for (const key of keys) {
    for (const issuer of [pem(signer), new X509Certificate(signer.certificate), signer.certificate.slice().buffer]) {
      const issued = pki.createCertificate({ key, issuer, publicKey: spki, subject: 'CN=a', notAfter });
      expect(new X509Certificate(issued).verify(createPublicKey(signer.key))).toBe(true);
    }
  }
});

test('a public key may come in any form', async () => {
  const signed = {
    algorithm: { algorithm: '1.2.840.10045.4.3.2' },
    data: content,
    signature: sign('sha256', content, signer.key),
  };
  const forms = [
    spki,
    pem(signer),
    signer.certificate,
    new X509Certificate(signer.certificate),
    pki.SubjectPublicKeyInfo.decode(spki),
    await webcrypto.subtle.importKey('spki', spki, ECDSA, true, ['verify']),
  ];
  for (const publicKey of forms) {
    expect([content, spki].map((data) => pki.verifySignature({ ...signed, data, publicKey }))).toEqual([true, false]);
  }
  expect(errorOf(() => pki.verifySignature({ ...signed, publicKey: 5 })).path).toBe('publicKey');
});

test('a key for PSS whose MGF1 has another hash signs and verifies', () => {
  const options = {
    modulusLength: 2048,
    hashAlgorithm: 'sha256',
    mgf1HashAlgorithm: 'sha1',
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  };
  const key = generateKeyPairSync('rsa-pss', options).privateKey;
  expect(new X509Certificate(certified('CN=a', { key }).certificate).verify(createPublicKey(key))).toBe(true);
  expect(pki.readCertificationRequest(pki.createCertificationRequest({ key, subject: 'CN=a' })).subject).toBe('CN=a');
});

test("an HSM's ECDSA answer with padded integers is normalised", async () => {
  async function padded(data) {
    const raw = sign('sha256', data, { key: signer.key, dsaEncoding: 'ieee-p1363' });
    return Uint8Array.of(0x30, 72, 2, 34, 0, 0, ...raw.subarray(0, 32), 2, 34, 0, 0, ...raw.subarray(32));
  }
  const der = await pki.createCertificate({ key: { publicKey: spki, sign: padded }, subject: 'CN=a', notAfter });
  expect(new X509Certificate(der).verify(createPublicKey(signer.key))).toBe(true);
});

test("all of Node's roots read as Node reads them", () => {
  for (const text of rootCertificates) {
    const [ours, theirs] = [pki.readCertificate(text), new X509Certificate(text)];
    expect([ours.serialNumber, +ours.notAfter, ours.ca !== false, hex(ours.publicKey)]).toEqual([
      BigInt(`0x${theirs.serialNumber}`),
      Date.parse(theirs.validTo),
      theirs.ca,
      hex(theirs.publicKey.export({ type: 'spki', format: 'der' })),
    ]);
  }
});
