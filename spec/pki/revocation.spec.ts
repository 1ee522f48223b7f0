import { createHash } from 'node:crypto';
import * as pki from '../../lib/pki/index.js';
import { certified, notAfter as nextUpdate } from '../support/authority.js';
import { ascii, bytes, errorOf, hex } from '../support/helpers.js';

const root = certified('CN=Root', { ca: true });
const signing = { key: root.key, issuer: root.certificate };
const revocationDate = new Date('2024-05-06T07:08:09Z');

describe('a CRL', () => {
  const create = (options) => pki.createCrl({ ...signing, nextUpdate, ...options });

  test('is signed, numbered and, with nothing revoked, has no list', () => {
    const { value, sourceOf } = pki.CertificateList.decodeWithSource(create({ crlNumber: 7, revoked: [] }));
    const signed = {
      algorithm: value.signatureAlgorithm,
      data: sourceOf(value, 'tbsCertList'),
      signature: value.signatureValue.bytes,
    };
    expect(pki.verifySignature({ ...signed, publicKey: root.key })).toBe(true);
    expect(sourceOf(value.tbsCertList, 'revokedCertificates')).toBeUndefined();
    expect(pki.findExtension(value.tbsCertList.crlExtensions, 'cRLNumber')).toBe(7n);
  });

  test('has its entries in order, with their extensions', () => {
    const revoked = [
      { serialNumber: bytes('c102'), revocationDate, reason: 'unspecified' },
      { serialNumber: 5n, revocationDate, reason: 'keyCompromise', invalidityDate: revocationDate },
    ];
    const date = `170d${ascii('240506070809Z')}`;
    const extensions = `3026 300a0603551d1504030a0101 30180603551d180411180f${ascii('20240506070809Z')}`;
    expect(hex(create({ revoked }))).toContain(
      `3052 3014020300c102${date} 303a020105${date}${extensions}`.replaceAll(' ', ''),
    );
  });

  test.each([
    [3000, '30830101d0'],
    [100_000, '30832191c0'],
  ])('of %d entries has the list header %s', (count, header) => {
    const revoked = Array.from({ length: count }, (_, index) => ({ serialNumber: 0x100000 + index, revocationDate }));
    const der = create({ revoked });
    expect(hex(der.subarray(0, 200))).toContain(`${header}30140203100000`);
    expect(pki.CertificateList.decode(der).tbsCertList.revokedCertificates).toHaveLength(count);
  });

  test('has room for entries of the greatest length', () => {
    const entry = {
      serialNumber: new Uint8Array(20).fill(255),
      revocationDate: nextUpdate,
      reason: 'superseded',
      invalidityDate: nextUpdate,
    };
    const { revokedCertificates } = pki.CertificateList.decode(
      create({ revoked: Array(2000).fill(entry) }),
    ).tbsCertList;
    expect(revokedCertificates[1999].userCertificate).toBe(2n ** 160n - 1n);
  });

  test.each([
    ['nextUpdate', { nextUpdate: revocationDate }],
    ['revoked', { revoked: {} }],
    ['revoked[0].revocationDate', { revoked: [{ serialNumber: 1 }] }],
    ['revoked[0].serialNumber', { revoked: [{ serialNumber: 2n ** 200n, revocationDate }] }],
    ['revoked[0].reason', { revoked: [{ serialNumber: 1, revocationDate, reason: 'lost' }] }],
    ['revoked[0]', { revoked: [null] }],
    ['issuer', { issuer: certified('CN=Root', { key: root.key, keyUsage: ['digitalSignature'] }).certificate }],
  ])('with a bad %s is refused', (path, options) => expect(errorOf(() => create(options)).path).toBe(path));
});

describe('an OCSP response', () => {
  const create = (options) =>
    pki.createOcspResponse({ ...signing, responses: [{ serialNumber: 5, status: 'good' }], ...options });
  const basicOf = (der) => pki.OcspResponse.decode(der).responseBytes.response;
  const { subject, subjectPublicKeyInfo } = pki.Certificate.decode(root.certificate).tbsCertificate;
  const certId = (hash, algorithm) => ({
    hashAlgorithm: { algorithm, parameters: bytes('0500') },
    issuerNameHash: new Uint8Array(createHash(hash).update(pki.Name.encode(subject)).digest()),
    issuerKeyHash: new Uint8Array(createHash(hash).update(subjectPublicKeyInfo.subjectPublicKey.bytes).digest()),
    serialNumber: 5n,
  });
  const sha256Id = certId('sha256', '2.16.840.1.101.3.4.2.1');

  test('names a serial number by SHA-1, and has times with no fraction', () => {
    const responses = [{ serialNumber: 5, status: 'revoked', revocationDate, reason: 'superseded' }];
    const { tbsResponseData } = basicOf(create({ responses, producedAt: new Date(+revocationDate + 250), nextUpdate }));
    const certStatus = { revoked: { revocationTime: revocationDate, revocationReason: 'superseded' } };
    expect(tbsResponseData.responses).toEqual([
      { certID: certId('sha1', '1.3.14.3.2.26'), certStatus, thisUpdate: revocationDate, nextUpdate },
    ]);
  });

  test("echoes the request's ID and nonce", () => {
    const requestExtensions = [pki.createExtension('ocspNonce', bytes('0102'))];
    const request = pki.OcspRequest.encode({ tbsRequest: { requestList: [{ reqCert: sha256Id }], requestExtensions } });
    const { responses, responseExtensions } = basicOf(create({ request })).tbsResponseData;
    expect([responses[0].certID, responseExtensions]).toEqual([sha256Id, requestExtensions]);
  });

  test('from a delegate is signed by it, and carries its certificate', () => {
    const delegate = certified('CN=OCSP', { issuer: root, extKeyUsage: ['OCSPSigning'] });
    const responses = Array(500).fill({ certID: sha256Id, status: 'revoked', revocationDate, reason: 'superseded' });
    const { value, sourceOf } = pki.OcspResponse.decodeWithSource(
      create({ key: delegate.key, responder: delegate.certificate, responses, nextUpdate }),
    );
    const basic = value.responseBytes.response;
    const signed = {
      algorithm: basic.signatureAlgorithm,
      data: sourceOf(basic, 'tbsResponseData'),
      signature: basic.signature.bytes,
    };
    expect(pki.verifySignature({ ...signed, publicKey: delegate.key })).toBe(true);
    expect(sourceOf(basic.certs, 0)).toEqual(delegate.certificate);
  });

  test("from a delegate names the issuer of each call, and never lets its key pass for the issuer's", () => {
    const { key, certificate: responder } = certified('CN=OCSP', { issuer: root, extKeyUsage: ['OCSPSigning'] });
    const idUnder = (issuer) => basicOf(create({ key, responder, issuer })).tbsResponseData.responses[0].certID;
    const rootId = certId('sha1', '1.3.14.3.2.26');
    expect(idUnder(root.certificate)).toEqual(rootId);
    expect(errorOf(() => idUnder(certified('CN=Other', { ca: true }).certificate)).path).toBe('responder');
    expect(idUnder(root.certificate)).toEqual(rootId);
    expect(errorOf(() => create({ key })).code).toBe('KEY_MISMATCH');
  });

  test('with an error status needs no signature', () => {
    expect(hex(pki.OcspResponse.encode({ responseStatus: 'tryLater' }))).toBe('30030a0103');
  });

  test.each([
    ['responses', []],
    ['responses[0]', [{ status: 'good' }]],
    ['responses[0].status', [{ serialNumber: 1, status: 'fine' }]],
    ['responses[0].status', [{ serialNumber: 1, status: 'good', revocationDate }]],
    ['responses[0].revocationDate', [{ serialNumber: 1, status: 'revoked' }]],
    ['responses[0].certID', [{ certID: { ...sha256Id, issuerKeyHash: bytes('00') }, status: 'good' }]],
  ])('with a bad %s is refused', (path, responses) => expect(errorOf(() => create({ responses })).path).toBe(path));
});
