import * as pki from '../../lib/pki/index.js';
import { certified, notAfter as nextUpdate } from '../support/authority.js';
import { bytes, errorOf, hex } from '../support/helpers.js';
import { unknownExtension } from '../support/pki-cases.js';
import { certIdOf, hashOf, nameOf, NULL } from '../support/pki-messages.js';

// Checks that no case of spoiled.spec.ts reaches alone.

const ca = certified('CN=Root', { ca: true });
const { key, certificate: issuer } = ca;
const { certificate } = certified('CN=Leaf', { issuer: ca, serialNumber: 7 });
const crlOf = (signer, options) =>
  pki.createCrl({ key: signer.key, issuer: signer.certificate, nextUpdate, ...options });

test('CRLs that cannot tell never add up to good', () => {
  const foreign = crlOf(certified('CN=Other', { ca: true }));
  const expired = crlOf(ca, { thisUpdate: new Date('2021-01-01'), nextUpdate: new Date('2021-01-02') });
  const refusalOf = (...crls) => errorOf(() => pki.checkRevocation(certificate, { issuer, crls })).message;
  expect(refusalOf(expired)).toMatch(/^the CRL cannot tell .*expired at 2021-01-02/);
  expect(refusalOf(foreign, expired)).toMatch(/^none of the 2 CRLs .*expired.*another CA/);
});

test('the parameters outside the signature have to be those inside it', () => {
  const value = pki.CertificateList.decode(crlOf(ca));
  value.signatureAlgorithm.parameters = NULL;
  const crls = pki.CertificateList.encode(value);
  expect(errorOf(() => pki.checkRevocation(certificate, { issuer, crls })).message).toMatch(/signature on the CRL/);
});

test('a digest alone cannot verify a CMS signature with no signed attributes', () => {
  const content = bytes('00');
  const message = pki.createCmsSignature({ ...ca, content, detached: true, signedAttributes: false });
  const options = { certificates: [issuer], digest: hashOf('sha256', content) };
  expect(errorOf(() => pki.verifyCmsSignature(message, options))).toMatchObject({
    code: 'UNSUPPORTED',
    path: 'digest',
  });
});

test('a signingCertificate attribute whose issuer is no directoryName names nobody', () => {
  const signer = certified('CN=Signer', { serialNumber: 1 });
  const certHash = hex(hashOf('sha256', signer.certificate));
  const withDnsName = bytes(`3030 302e 302c 0420${certHash} 3008 3003820161 020101`);
  const signedAttributes = [{ type: '1.2.840.113549.1.9.16.2.47', values: [withDnsName] }];
  const message = pki.createCmsSignature({ ...signer, content: bytes('00'), signedAttributes });
  const error = errorOf(() => pki.verifyCmsSignature(message, { certificates: [signer.certificate] }));
  expect(error.message).toMatch(/signingCertificate attribute names/);
});

test('a responder may answer a critical extension that it handles', () => {
  const requestList = [{ reqCert: certIdOf({ name: nameOf('Root'), key }, 7n, 'sha1') }];
  const request = { tbsRequest: { requestList, requestExtensions: [unknownExtension(true)] } };
  const options = { key, issuer, request, responses: [{ serialNumber: 7, status: 'good' }] };
  expect(errorOf(() => pki.createOcspResponse(options)).code).toBe('UNSUPPORTED');
  const response = pki.createOcspResponse({ ...options, extensions: [unknownExtension(false)] });
  expect(pki.verifyOcspResponse(response, { certificate, issuer }).status).toBe('good');
});

test('verifySignature needs an object', () => expect(errorOf(() => pki.verifySignature(null)).code).toBe('WRONG_TYPE'));

test('a CRL of a negative version is refused', () => {
  const value = pki.CertificateList.decode(crlOf(ca));
  value.tbsCertList.version = -1;
  expect(errorOf(() => pki.findRevoked(pki.CertificateList.encode(value), 7)).code).toBe('UNSUPPORTED');
});

test("damage to another entry's list of extensions is noticed", () => {
  const crl = crlOf(ca, { revoked: [{ serialNumber: 8, revocationDate: nextUpdate, reason: 'superseded' }] });
  const damaged = bytes(hex(crl).replace('300c300a0603551d15', '310c300a0603551d15'));
  expect(errorOf(() => pki.findRevoked(damaged, 7)).path).toMatch(/^revokedCertificates\[0\]/);
});

test('a CMS message has to say that it is a SignedData, and to have one', () => {
  const info = pki.ContentInfo.decode(pki.createCmsSignature({ ...ca, content: bytes('00') }));
  for (const change of [{ contentType: '1.2.3' }, { content: undefined }]) {
    const message = pki.ContentInfo.encode({ ...info, ...change });
    expect(errorOf(() => pki.verifyCmsSignature(message, { certificates: [issuer] })).code).toBe('MALFORMED');
  }
});

test.each([
  ['65 certificates', 'TOO_LARGE', (signedData) => (signedData.certificates = Array(65).fill(issuer))],
  ['an unknown digest', 'UNSUPPORTED', useUnknownDigest],
])('a CMS message with %s is refused', (_, code, change) => {
  const info = pki.ContentInfo.decode(pki.createCmsSignature({ ...ca, content: bytes('00') }));
  const signedData = pki.SignedData.decode(info.content);
  change(signedData);
  const message = pki.ContentInfo.encode({ ...info, content: pki.SignedData.encode(signedData) });
  expect(errorOf(() => pki.verifyCmsSignature(message, { certificates: [issuer] })).code).toBe(code);
});

function useUnknownDigest({ digestAlgorithms, signerInfos }) {
  digestAlgorithms[0].algorithm = '2.999';
  signerInfos[0].digestAlgorithm.algorithm = '2.999';
}
