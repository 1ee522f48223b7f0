import { createPublicKey, sign, verify, X509Certificate } from 'node:crypto';
import { rootCertificates } from 'node:tls';
import { dump, t } from '../../lib/index.js';
import { readDer } from '../../lib/pem/index.js';
import * as pki from '../../lib/pki/index.js';
import { certified, newKey } from '../support/authority.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

test("each of Node's root certificates decodes strictly, encodes back and verifies itself", () => {
  expect(rootCertificates.length).toBeGreaterThan(100);
  for (const pem of rootCertificates) {
    const { raw, serialNumber, publicKey } = new X509Certificate(pem);
    const { value, sourceOf } = pki.Certificate.decodeWithSource(readDer(pem));
    expect(hex(pki.Certificate.encode(pki.Certificate.decode(raw)))).toBe(hex(raw));
    expect(value.tbsCertificate.serialNumber).toBe(BigInt(`0x${serialNumber}`));
    const signed = { data: sourceOf(value, 'tbsCertificate'), signature: value.signatureValue.bytes };
    expect(pki.verifySignature({ ...signed, algorithm: value.signatureAlgorithm, publicKey })).toBe(true);
  }
});

test.each([
  ['rsa', 'pkcs8', pki.PrivateKeyInfo],
  ['ed25519', 'pkcs8', pki.PrivateKeyInfo],
  ['rsa', 'pkcs1', pki.RsaPrivateKey],
  ['P-384', 'sec1', pki.EcPrivateKey],
])('a private %s key as %s encodes back, into a buffer of its own', (algorithm, type, schema) => {
  const der = newKey(algorithm).export({ type, format: 'der' });
  expect(hex(schema.encode(schema.decode(der)).buffer)).toBe(hex(der));
});

test.each([
  ['spki', pki.SubjectPublicKeyInfo],
  ['pkcs1', pki.RsaPublicKey],
])('a public key as %s encodes back', (type, schema) => {
  const der = createPublicKey(newKey('rsa')).export({ type, format: 'der' });
  expect(hex(schema.encode(schema.decode(der)))).toBe(hex(der));
});

describe('ECDSA signatures', () => {
  test.each(['P-256', 'P-384', 'P-521'])('on %s verify in either form', (curve) => {
    const key = newKey(curve);
    const rawKey = { key, dsaEncoding: 'ieee-p1363' };
    for (let round = 0; round < 50; round++) {
      const data = Uint8Array.of(round);
      expect(verify('sha256', data, key, pki.ecdsaSignatureToDer(sign('sha256', data, rawKey)))).toBe(true);
      expect(verify('sha256', data, rawKey, pki.ecdsaSignatureToRaw(sign('sha256', data, key), curve))).toBe(true);
    }
  });

  test('lose and regain their leading zeros', () => {
    const raw = `${'00'.repeat(31)}80${'00'.repeat(31)}01`;
    expect(hex(pki.ecdsaSignatureToDer(bytes(raw)))).toBe('300702020080020101');
    expect(hex(pki.ecdsaSignatureToRaw(bytes('300702020080020101'), 'P-256'))).toBe(raw);
  });

  test('of the wrong size are refused', () => {
    expect(errorOf(() => pki.ecdsaSignatureToDer(new Uint8Array(63))).code).toBe('INVALID_VALUE');
    expect(errorOf(() => pki.ecdsaSignatureToRaw(bytes(`30260201010221${'01'.repeat(33)}`), 'P-256')).path).toBe('s');
  });
});

test.each([
  ['2049-12-31T23:59:59Z', '170d3439313233313233353935395a'],
  ['2050-01-01T00:00:00Z', '180f32303530303130313030303030305a'],
  ['1950-01-01T00:00:00Z', '170d3530303130313030303030305a'],
  ['2060-01-01T00:00:00.250Z', '180f32303630303130313030303030305a'],
])('the time %s takes the form that RFC 5280 asks for', (time, der) =>
  expect(hex(pki.Time.encode(new Date(time)))).toBe(der),
);

test('signed attributes are sorted by their whole encodings', () => {
  const attributes = [
    { type: '1.2.3', values: [bytes('0402aabb')] },
    { type: '1.2.4', values: [bytes('0500')] },
  ];
  expect(hex(t.setOf(pki.Attribute).encode(attributes))).toBe('3116300806022a0431020500300a06022a0331040402aabb');
});

test('an empty revoked list is left out', () => {
  const algorithm = { algorithm: '1.2' };
  const tbsCertList = { signature: algorithm, issuer: [], thisUpdate: new Date('1950-01-01'), revokedCertificates: [] };
  const der = pki.CertificateList.encode({
    tbsCertList,
    signatureAlgorithm: algorithm,
    signatureValue: { bytes: bytes(''), unusedBits: 0 },
  });
  expect(hex(der)).toBe(
    '3020 3016 300306012a 3000 170d3530303130313030303030305a 300306012a 030100'.replaceAll(' ', ''),
  );
});

test('extensions are made and found by name', () => {
  const extension = pki.createExtension('keyUsage', ['keyCertSign', 'cRLSign']);
  expect(hex(pki.Extension.encode(extension))).toBe('300e0603551d0f0101ff040403020106');
  expect(pki.findExtension([extension], 'keyUsage')).toEqual(['keyCertSign', 'cRLSign']);
  expect(pki.findExtension([extension], 'basicConstraints')).toBeUndefined();
  expect(errorOf(() => pki.createExtension('keyUsage', ['sign'])).path).toBe('keyUsage');
  expect(errorOf(() => pki.findExtension([], 'toString')).code).toBe('INVALID_VALUE');
});

test('dump shows the names of well-known OIDs', () => {
  const text = dump(certified('CN=a').certificate, { oidNames: pki.oidNames });
  expect(text).toContain('1.2.840.10045.4.3.2 (ecdsa-with-SHA256)');
  expect(text).toContain('2.5.29.19 (basicConstraints)');
});

test('verifying refuses an unknown algorithm, and a key of another type', () => {
  const signed = { data: bytes('00'), signature: bytes('00'), publicKey: newKey() };
  expect(errorOf(() => pki.verifySignature({ ...signed, algorithm: { algorithm: '1.2.3' } })).code).toBe('UNSUPPORTED');
  const signature = sign('sha256', signed.data, signed.publicKey);
  expect(pki.verifySignature({ ...signed, signature, algorithm: { algorithm: '1.2.840.113549.1.1.11' } })).toBe(false);
});
