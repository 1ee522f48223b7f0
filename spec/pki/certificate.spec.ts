import { createHash, createPrivateKey, createPublicKey, createSecretKey, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:tls';
import * as pki from '../../lib/pki/index.js';
import { certified, newKey, notAfter, pem, SIGNING_KINDS } from '../support/authority.js';
import { bytes, errorOf, hex, savedForms } from '../support/helpers.js';

const root = certified('CN=Root', { ca: true });
const publicKey = createPublicKey(newKey());
const usual = { key: root.key, issuer: root.certificate, publicKey, subject: 'CN=leaf', notAfter };
const issue = (options) => pki.createCertificate({ ...usual, ...options });
const tbsOf = (der) => pki.Certificate.decode(der).tbsCertificate;

test.each(SIGNING_KINDS)('Node verifies a certificate signed by %s', (_, type, options) => {
  const issuer = certified('CN=CA', { key: newKey(type), ca: true, ...options });
  const leaf = new X509Certificate(certified('CN=leaf', { issuer, ...options }).certificate);
  const authority = new X509Certificate(issuer.certificate);
  expect([leaf.verify(authority.publicKey), leaf.checkIssued(authority), authority.ca, leaf.ca]).toEqual([
    true,
    true,
    true,
    false,
  ]);
  const { value, sourceOf } = pki.Certificate.decodeWithSource(leaf.raw);
  const signed = {
    algorithm: value.signatureAlgorithm,
    data: sourceOf(value, 'tbsCertificate'),
    signature: value.signatureValue.bytes,
  };
  expect(pki.verifySignature({ ...signed, publicKey: authority.publicKey })).toBe(true);
});

test('a TLS handshake succeeds with a chain that we issued', async () => {
  const intermediate = certified('CN=Issuing CA', { issuer: root, key: newKey('rsa'), ca: { pathLength: 0 } });
  const leaf = certified('CN=server', {
    issuer: intermediate,
    ipAddresses: ['127.0.0.1'],
    extKeyUsage: ['serverAuth'],
  });
  const key = leaf.key.export({ type: 'pkcs8', format: 'pem' });
  const server = createServer({ key, cert: pem(leaf) + pem(intermediate) }, (socket) => socket.end('hello'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const client = connect({ host: '127.0.0.1', port: server.address().port, ca: pem(root) });
    expect([String(await once(client, 'data')), client.authorized]).toEqual(['hello', true]);
    client.destroy();
  } finally {
    server.close();
  }
});

test('what a person types is what Node reads', () => {
  const certificate = new X509Certificate(
    issue({
      subject: [
        { type: 'C', value: 'NZ' },
        [{ type: 'organizationName', value: 'Café' }],
        { type: '2.5.4.3', value: bytes('130161') },
      ],
      dnsNames: ['*.example.org', 'bücher.example'],
      ipAddresses: ['192.0.2.1', '2001:db8::1', '::ffff:192.0.2.1', '::'],
      emailAddresses: ['a@example.org'],
      uris: ['spiffe://example.org/a'],
      extKeyUsage: ['clientAuth', '1.2.3'],
      serialNumber: 'C1:02',
      ocspUrls: ['http://ocsp.example'],
      caIssuerUrls: ['http://ca.example/ca.der'],
    }),
  );
  expect([certificate.subject, certificate.serialNumber, certificate.keyUsage]).toEqual([
    'C=NZ\nO=Café\nCN=a',
    'C102',
    ['1.3.6.1.5.5.7.3.2', '1.2.3'],
  ]);
  expect(certificate.subjectAltName.split(', ')).toEqual([
    'DNS:*.example.org',
    'DNS:xn--bcher-kva.example',
    'IP Address:192.0.2.1',
    'IP Address:2001:DB8:0:0:0:0:0:1',
    'IP Address:0:0:0:0:0:FFFF:C000:201',
    'IP Address:0:0:0:0:0:0:0:0',
    'email:a@example.org',
    'URI:spiffe://example.org/a',
  ]);
  expect(certificate.infoAccess.trim()).toBe(
    'OCSP - URI:http://ocsp.example\nCA Issuers - URI:http://ca.example/ca.der',
  );
});

describe('the profile', () => {
  test('RSA has NULL parameters and ECDSA has none', () => {
    const algorithmOf = ({ certificate }) => hex(pki.AlgorithmIdentifier.encode(tbsOf(certificate).signature));
    expect(algorithmOf(root)).toBe('300a06082a8648ce3d040302');
    expect(algorithmOf(certified('CN=a', { key: newKey('rsa') }))).toBe('300d06092a864886f70d01010b0500');
  });

  test('times have no fraction, and are UTCTime through 2049', () => {
    const der = issue({
      notBefore: new Date('2049-12-31T23:59:59.999Z'),
      notAfter: new Date('2060-01-01T00:00:00.250Z'),
    });
    expect(hex(der)).toContain('3020170d3439313233313233353935395a180f32303630303130313030303030305a');
  });

  test('random serials are positive and distinct, and every length of signature fits', () => {
    const certificates = Array.from({ length: 600 }, () => issue());
    const serials = certificates.map((der) => tbsOf(der).serialNumber);
    expect(new Set(serials).size).toBe(600);
    expect(serials.every((serial) => serial > 2n ** 64n)).toBe(true);
    const rootKey = createPublicKey(root.key);
    expect(certificates.every((der) => new X509Certificate(der).verify(rootKey))).toBe(true);
  });

  test('key identifiers link the certificate to its issuer', () => {
    const { extensions, subjectPublicKeyInfo } = tbsOf(issue());
    const expected = createHash('sha1').update(subjectPublicKeyInfo.subjectPublicKey.bytes).digest('hex');
    expect(hex(pki.findExtension(extensions, 'subjectKeyIdentifier'))).toBe(expected);
    expect(pki.findExtension(extensions, 'authorityKeyIdentifier').keyIdentifier).toEqual(
      pki.findExtension(tbsOf(root.certificate).extensions, 'subjectKeyIdentifier'),
    );
  });

  test("the issuer's name keeps its string type", () => {
    const issuer = certified([{ type: 'CN', value: bytes('1e020061') }], { ca: true });
    expect(hex(tbsOf(certified('CN=b', { issuer }).certificate).issuer[0][0].value)).toBe('1e020061');
  });

  test('an only name is critical, and an unknown extension keeps its bytes', () => {
    const own = { extnID: '1.2.3', critical: false, extnValue: bytes('ff00') };
    const { extensions } = tbsOf(issue({ subject: undefined, dnsNames: ['a.example'], extensions: [own] }));
    expect(extensions).toContainEqual(own);
    expect(extensions.find(({ extnID }) => extnID === '2.5.29.17').critical).toBe(true);
  });
});

test.each(savedForms(pem(root)))('the issuer may be a file with %s', (_, issuer) => {
  expect(new X509Certificate(issue({ issuer })).issuer).toBe('CN=Root');
});

test('a request carries its key and names to the certificate', () => {
  const key = newKey('ed25519');
  const { value, sourceOf } = pki.CertificationRequest.decodeWithSource(
    pki.createCertificationRequest({ key, subject: 'CN=a', dnsNames: ['a.example'] }),
  );
  const signed = {
    algorithm: value.signatureAlgorithm,
    data: sourceOf(value, 'certificationRequestInfo'),
    signature: value.signature.bytes,
  };
  expect(pki.verifySignature({ ...signed, publicKey: key })).toBe(true);
  const { subject, subjectPKInfo, attributes } = value.certificationRequestInfo;
  const certificate = new X509Certificate(
    issue({ subject, publicKey: subjectPKInfo, extensions: pki.Extensions.decode(attributes[0].values[0]) }),
  );
  expect([certificate.subject, certificate.subjectAltName, certificate.checkPrivateKey(key)]).toEqual([
    'CN=a',
    'DNS:a.example',
    true,
  ]);
});

const leaf = certified('CN=leaf', { issuer: root });
const twice = { extnID: '1.2.3', extnValue: bytes('0500') };
test.each([
  ['key', 'KEY_MISMATCH', { key: newKey() }],
  ['key', 'WRONG_TYPE', { key: publicKey }],
  ['key', 'UNSUPPORTED', { key: newKey('sect283k1') }],
  ['hash', 'INVALID_VALUE', { hash: 'md5' }],
  ['hash', 'INVALID_ARGUMENT', { key: newKey('ed25519'), hash: 'sha256' }],
  ['padding', 'INVALID_ARGUMENT', { padding: 'pss' }],
  ['padding', 'KEY_MISMATCH', { key: newKey('rsa-pss'), padding: 'pkcs1' }],
  ['issuer', 'INVALID_VALUE', { key: leaf.key, issuer: leaf.certificate }],
  ['issuer', 'TRUNCATED', { issuer: root.certificate.subarray(0, 99) }],
  ['publicKey', 'MISSING_FIELD', { publicKey: undefined }],
  ['publicKey', 'KEY_MISMATCH', { issuer: undefined }],
  ['publicKey', 'WRONG_TYPE', { publicKey: createSecretKey(bytes('00')) }],
  ['notAfter', 'INVALID_VALUE', { notAfter: new Date('2000-01-01') }],
  ['notAfter', 'MISSING_FIELD', { notAfter: undefined }],
  ['notBefore', 'INVALID_VALUE', { notBefore: new Date(NaN) }],
  ['serialNumber', 'OUT_OF_RANGE', { serialNumber: 0 }],
  ['serialNumber', 'OUT_OF_RANGE', { serialNumber: 2n ** 159n }],
  ['serialNumber', 'WRONG_TYPE', { serialNumber: 1.5 }],
  ['subject', 'MISSING_FIELD', { subject: '' }],
  ['subject.C', 'INVALID_VALUE', { subject: 'C=N_' }],
  ['subject[0]', 'INVALID_VALUE', { subject: [[]] }],
  ['ipAddresses[1]', 'INVALID_VALUE', { ipAddresses: ['::1', '192.0.2.256'] }],
  ['ipAddresses[0]', 'INVALID_VALUE', { ipAddresses: ['fe80::1%eth0'] }],
  ['dnsNames[0]', 'INVALID_VALUE', { dnsNames: ['192.0.2.1'] }],
  ['dnsNames[0]', 'INVALID_VALUE', { dnsNames: ['a b.example'] }],
  ['dnsNames', 'WRONG_TYPE', { dnsNames: 'a.example' }],
  ['emailAddresses[0]', 'INVALID_VALUE', { emailAddresses: ['nobody'] }],
  ['crlUrls[0]', 'INVALID_VALUE', { crlUrls: ['/ca.crl'] }],
  ['keyUsage', 'INVALID_VALUE', { keyUsage: ['keyCertSign'] }],
  ['keyUsage', 'INVALID_VALUE', { keyUsage: [] }],
  ['extKeyUsage[0]', 'INVALID_VALUE', { extKeyUsage: ['server'] }],
  ['extensions[1]', 'INVALID_VALUE', { extensions: [twice, twice] }],
  [
    'extensions[0]',
    'INVALID_VALUE',
    { dnsNames: ['a.example'], extensions: [pki.createExtension('subjectAltName', [{ dNSName: 'b.example' }])] },
  ],
  ['', 'INVALID_ARGUMENT', { dnsName: 'a.example' }],
])('a bad %s is refused with %s (%#)', (path, code, options) => {
  expect(errorOf(() => issue(options))).toMatchObject({ path, code });
});

test.each(['rsa', 'ed25519', 'P-384'])('refusing a key of the type %s leaves node:crypto in working order', (type) => {
  const key = newKey(type);
  const text = key.export({ type: 'pkcs8', format: 'pem' });
  expect(errorOf(() => issue({ key })).code).toBe('KEY_MISMATCH');
  expect(createPrivateKey(text).equals(key)).toBe(true);
});
