import { createHash, X509Certificate } from 'node:crypto';
import * as pki from '../../lib/pki/index.js';
import { certified, newKey, notAfter, notBefore } from '../support/authority.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

const root = certified('CN=Root', { ca: true });
const asRoot = { key: root.key, issuer: root.certificate };
const issue = (options) =>
  pki.createCertificate({ ...asRoot, subject: 'CN=a', publicKey: root.key, notAfter, ...options });
const isCritical = (der, oid) =>
  pki.Certificate.decode(der).tbsCertificate.extensions.find(({ extnID }) => extnID === oid).critical;
const extension = pki.createExtension;
const under = ({ key, certificate }) => ({ key, issuer: certificate });

describe('a certificate', () => {
  test('with no subject has a critical subjectAltName, wherever that came from (RFC 5280 4.2.1.6)', () => {
    const extensions = [extension('subjectAltName', [{ dNSName: 'a.test' }])];
    expect(isCritical(issue({ subject: undefined, extensions }), '2.5.29.17')).toBe(true);
    expect(isCritical(issue({ extensions }), '2.5.29.17')).toBe(false);
  });

  test('for timestamps has a critical extKeyUsage (RFC 3161 2.3)', () => {
    expect(isCritical(issue({ extKeyUsage: ['timeStamping'] }), '2.5.29.37')).toBe(true);
    expect(isCritical(issue({ extensions: [extension('extKeyUsage', ['1.3.6.1.5.5.7.3.8'])] }), '2.5.29.37')).toBe(
      true,
    );
  });

  test('takes a host with the dot of the root', () =>
    expect(new X509Certificate(issue({ dnsNames: ['a.test.'] })).subjectAltName).toBe('DNS:a.test'));

  const bare = pki.Certificate.decode(root.certificate);
  bare.tbsCertificate.extensions = bare.tbsCertificate.extensions.filter(({ extnID }) => extnID !== '2.5.29.19');
  const last = under(certified('CN=Last', { ca: { pathLength: 0 } }));
  test.each([
    ['issuer', { issuer: pki.Certificate.encode(bare) }],
    ['ca', { ...last, ca: true }],
    ['extensions[0]', { ...last, extensions: [extension('basicConstraints', { cA: true })] }],
    ['ca', { ca: { pathLength: 1 }, keyUsage: ['cRLSign'] }],
    ['extensions[0]', { extensions: [extension('keyUsage', ['keyCertSign'])] }],
    ['keyUsage', { keyUsage: ['keyEncipherment'] }],
    ['keyUsage', { publicKey: newKey('ed25519'), keyUsage: ['keyEncipherment'] }],
    ['keyUsage', { publicKey: newKey('x25519'), keyUsage: ['digitalSignature'] }],
    ['ca', { publicKey: newKey('x25519'), ca: true }],
    ['extKeyUsage', { extKeyUsage: ['timeStamping', 'serverAuth'] }],
    ['subject', { subject: 'CN=#0500' }],
    ['emailAddresses[0]', { emailAddresses: ['a@b.test, c@d.test'] }],
    ['uris[0]', { uris: ['http://'] }],
    ['crlUrls[0]', { crlUrls: ['http://a b/'] }],
    ['extensions[0]', { extensions: [extension('subjectAltName', [{ uniformResourceIdentifier: 'http://' }])] }],
  ])('with a bad %s is refused (%#)', (path, options) => expect(errorOf(() => issue(options)).path).toContain(path));
});

describe('a CRL', () => {
  const create = (options) =>
    pki.createCrl({ ...asRoot, thisUpdate: notBefore, nextUpdate: notAfter, crlNumber: 5, ...options });
  const removal = [{ serialNumber: 1, revocationDate: notBefore, reason: 'removeFromCRL' }];

  test('has removeFromCRL only if it is a delta', () => {
    expect(errorOf(() => create({ revoked: removal })).path).toBe('revoked[0].reason');
    expect(
      pki.findRevoked(create({ revoked: removal, extensions: [extension('deltaCRLIndicator', 4n)] }), 1).reason,
    ).toBe('removeFromCRL');
  });

  test('has a number of at most 20 octets', () =>
    expect(errorOf(() => create({ crlNumber: 2n ** 200n })).path).toBe('crlNumber'));

  const entries = Array.from({ length: 5000 }, (_, index) => ({
    serialNumber: index - 300,
    revocationDate: notBefore,
    reason: index % 2 ? 'superseded' : undefined,
  }));
  test('is the same from any iterable', () => {
    const [fromArray, fromIterator] = [entries, entries.values()].map(
      (revoked) => pki.CertificateList.decode(create({ revoked })).tbsCertList,
    );
    expect(fromIterator).toEqual(fromArray);
  });

  test('is searched by any form of serial number', () => {
    const crl = create({ revoked: entries });
    for (const { serialNumber, reason } of entries.filter((_, index) => index % 43 === 0)) {
      expect(pki.findRevoked(crl, serialNumber)).toMatchObject({
        serialNumber: BigInt(serialNumber),
        revocationDate: notBefore,
        reason,
      });
    }
    expect(['-FF', '0100', bytes('80')].map((serial) => pki.findRevoked(crl, serial).serialNumber)).toEqual([
      -255n,
      256n,
      128n,
    ]);
    expect([pki.findRevoked(crl, 4700), pki.findRevoked(create({}), 1)]).toEqual([undefined, undefined]);
    expect(errorOf(() => pki.findRevoked(crl.subarray(0, 9000), 4700)).code).toBe('TRUNCATED');
    expect(errorOf(() => pki.findRevoked(root.certificate, 1)).code).toBe('UNEXPECTED_TAG');
  });
});

describe('an OCSP response', () => {
  const create = (options) =>
    pki.createOcspResponse({ ...asRoot, responses: [{ serialNumber: 9, status: 'good' }], ...options });
  const ask = (options) =>
    pki.OcspRequest.decode(pki.createOcspRequest({ issuer: root.certificate, serialNumbers: [9], ...options }));
  const withExtension = (each) => ({ tbsRequest: { ...ask().tbsRequest, requestExtensions: [each] } });
  const delegate = (options) =>
    (({ key, certificate }) => ({ key, responder: certificate }))(certified('CN=OCSP', options));

  test.each([
    ['responder', delegate({ issuer: root })],
    ['responder', delegate({ issuer: certified('CN=Root', { ca: true }), extKeyUsage: ['OCSPSigning'] })],
    ['request', { request: withExtension(extension('ocspNonce', new Uint8Array(0))) }],
    ['request', { request: withExtension(extension('ocspNonce', new Uint8Array(60_000))) }],
    ['request', { request: withExtension({ extnID: '1.2.3', critical: true, extnValue: bytes('0500') }) }],
  ])('with a bad %s is refused (%#)', (path, options) => expect(errorOf(() => create(options)).path).toBe(path));

  test('answers under each ID that the request has for a serial number', () => {
    const { value, sourceOf } = pki.Certificate.decodeWithSource(root.certificate);
    const [issuerNameHash, issuerKeyHash] = [
      sourceOf(value.tbsCertificate, 'subject'),
      value.tbsCertificate.subjectPublicKeyInfo.subjectPublicKey.bytes,
    ].map((data) => new Uint8Array(createHash('sha3-224').update(data).digest()));
    const reqCert = {
      hashAlgorithm: { algorithm: '2.16.840.1.101.3.4.2.7' },
      issuerNameHash,
      issuerKeyHash,
      serialNumber: 9n,
    };
    const requestList = [
      ...ask().tbsRequest.requestList,
      ...ask({ hash: 'sha256' }).tbsRequest.requestList,
      { reqCert },
    ];
    const { responses } = pki.OcspResponse.decode(create({ request: { tbsRequest: { requestList } } })).responseBytes
      .response.tbsResponseData;
    expect(responses.map(({ certID }) => hex(certID.issuerKeyHash))).toEqual(
      requestList.map((each) => hex(each.reqCert.issuerKeyHash)),
    );
  });
});

test('what is read from a certificate or a request is what it was made from', () => {
  const fields = {
    subject: 'CN=Zoë,O=Example',
    dnsNames: ['a.test'],
    ipAddresses: ['192.0.2.1', '2001:db8::1:0:0:1', '::'],
    emailAddresses: ['a@b.test'],
    uris: ['urn:a:b'],
    otherNames: [{ registeredID: '1.2.3' }],
    ca: { pathLength: 2 },
    keyUsage: ['keyCertSign'],
    extKeyUsage: ['clientAuth', '1.2.3'],
  };
  const own = {
    serialNumber: 5n,
    notBefore,
    notAfter,
    crlUrls: ['http://a.test/c'],
    ocspUrls: ['http://a.test/o'],
    caIssuerUrls: ['http://a.test/i'],
  };
  expect(pki.readCertificate(issue({ ...fields, ...own }))).toMatchObject({ ...fields, ...own, issuer: 'CN=Root' });
  const request = pki.createCertificationRequest({ key: root.key, ...fields });
  expect(pki.readCertificate(issue(pki.readCertificationRequest(request)))).toMatchObject(fields);
  request[request.length - 1] ^= 1;
  expect(errorOf(() => pki.readCertificationRequest(request)).path).toBe('signature');
});
