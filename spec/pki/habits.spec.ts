import { encodePem } from '../../lib/pem/index.js';
import * as pki from '../../lib/pki/index.js';
import { certified, newKey, notAfter as nextUpdate, pem } from '../support/authority.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

// Files and buffers as people really hand them in.

const ca = certified('CN=Root', { ca: true });
const leaf = certified('CN=Leaf', { issuer: ca, serialNumber: 7 });
const daysAgo = (days) => new Date(Date.now() - days * 86_400_000);
const crlOf = ({ key, certificate }, options) => pki.createCrl({ key, issuer: certificate, nextUpdate, ...options });
const listing = (reason) => ({ revoked: [{ serialNumber: 7, revocationDate: daysAgo(3), reason }] });
const statusBy = (crls, certificate = leaf.certificate) =>
  pki.checkRevocation(certificate, { issuer: ca.certificate, crls }).status;
const clean = crlOf(ca, { crlNumber: 5, thisUpdate: daysAgo(5) });

describe("a CRL that the issuer's key signed under a renewed certificate", () => {
  const extensions = [pki.createExtension('subjectKeyIdentifier', new Uint8Array(20))];
  const renewed = certified('CN=Root', { ca: true, key: ca.key, extensions });

  test.each(['keyCompromise', 'certificateHold'])('revokes for %s', (reason) => {
    expect(statusBy([clean, crlOf(renewed, listing(reason))])).toBe('revoked');
  });

  test('neither shows a certificate good, nor lifts a hold', () => {
    expect(errorOf(() => statusBy([crlOf(renewed)])).code).toBe('UNTRUSTED');
    const held = crlOf(ca, { crlNumber: 1, thisUpdate: daysAgo(2), ...listing('certificateHold') });
    expect(statusBy([held, crlOf(renewed)])).toBe('revoked');
  });

  test('is not confused with that of a new key', () => {
    expect(statusBy([clean, crlOf(certified('CN=Root', { ca: true }), listing())])).toBe('good');
  });
});

test.each([
  ['expired', { crlNumber: 6, thisUpdate: daysAgo(2), nextUpdate: daysAgo(1) }, 'revoked'],
  ['from a clock that is ahead', { crlNumber: 6, thisUpdate: daysAgo(-0.001) }, 'revoked'],
  ['expired and older', { crlNumber: 4, thisUpdate: daysAgo(7), nextUpdate: daysAgo(6) }, 'good'],
])('a hold in a CRL that is %s counts only if it is the last word', (_, options, status) => {
  expect(statusBy([clean, crlOf(ca, { ...options, ...listing('certificateHold') })])).toBe(status);
});

test('a bundle is asked about only if it starts with the end of its chain', () => {
  const crls = crlOf(ca, listing());
  const sibling = certified('CN=Other', { issuer: ca });
  expect(statusBy(crls, pem(leaf) + pem(ca))).toBe('revoked');
  expect(statusBy(crls, pem(leaf) + pem(leaf) + pem(ca))).toBe('revoked');
  for (const first of [ca, sibling]) {
    expect(errorOf(() => statusBy(crls, pem(first) + pem(leaf))).code).toBe('INVALID_VALUE');
  }
});

test('a PKCS #7 block among CRLs is not passed over', () => {
  const file = encodePem('X509 CRL', clean) + encodePem('PKCS7', pki.createCertificateBundle([ca.certificate]));
  expect(errorOf(() => statusBy(file)).path).toMatch(/^crls/);
});

test.each([
  [pki.readCertificate, leaf.certificate],
  [pki.readCertificationRequest, pki.createCertificationRequest({ key: newKey(), subject: 'CN=Leaf' })],
])('what %p gave stays when the buffer is reused', (read, der) => {
  const buffer = Buffer.from(der);
  const { subjectName, publicKey } = read(buffer);
  buffer.fill(0);
  expect(pki.formatName(subjectName)).toBe('CN=Leaf');
  expect(hex(der)).toContain(hex(publicKey));
});

test('a timestamp carries the chain that follows its certificate, once', () => {
  const clock = certified('CN=Clock', { issuer: ca, extKeyUsage: ['timeStamping'] });
  const request = pki.createTimestampRequest({ content: bytes('00') });
  for (const certificates of [[], [ca.certificate]]) {
    const options = { request, key: clock.key, certificate: pem(clock) + pem(ca), certificates, policy: '2.999.1' };
    const response = pki.createTimestampResponse(options);
    const { token } = pki.verifyTimestamp(response, { request, certificates: [clock.certificate] });
    expect(pki.readCertificates(token).map(hex).sort()).toEqual([clock.certificate, ca.certificate].map(hex).sort());
  }
});
