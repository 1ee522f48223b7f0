import * as pki from '../../lib/pki/index.js';
import { certified, notAfter } from '../support/authority.js';
import { errorOf, hex } from '../support/helpers.js';

const passphrase = 'sésame';
const ca = certified('CN=Root', { ca: true });
const clock = certified('CN=Clock', { key: ca.key, extKeyUsage: ['timeStamping'] });
const { certificate } = ca;
const issuer = certificate;
const content = Buffer.from('content');
const locked = (type, format) => ca.key.export({ type, format, cipher: 'aes-128-cbc', passphrase });
const pem = locked('pkcs8', 'pem');

const CALLS = {
  createCertificate: (key) => pki.createCertificate({ key, subject: 'CN=A', notAfter }),
  createCertificationRequest: (key) => pki.createCertificationRequest({ key, subject: 'CN=A' }),
  createCrl: (key) => pki.createCrl({ key, issuer, nextUpdate: notAfter, revoked: [] }),
  createOcspResponse: (key) =>
    pki.createOcspResponse({ key, issuer, responses: [{ serialNumber: 1, status: 'good' }] }),
  createCmsSignature: (key) => pki.createCmsSignature({ key, certificate, content }),
  createPkcs12: (key) => pki.createPkcs12({ key, certificate, password: 'a', iterations: 1 }),
  createTimestampResponse: (key) =>
    pki.createTimestampResponse({ ...clock, key, policy: '2.999.1', request: pki.createTimestampRequest({ content }) }),
};

describe.each(Object.entries(CALLS))('%s', (_, call) => {
  test('takes { key, passphrase }', () => expect(hex(call({ key: pem, passphrase }))).toMatch(/^30/));

  test('says that a passphrase is wrong, or that it needs one', () => {
    expect(errorOf(() => call({ key: pem, passphrase: 'other' }))).toMatchObject({
      code: 'KEY_MISMATCH',
      path: 'key.passphrase',
    });
    expect(errorOf(() => call(pem)).message).toContain('{ key, passphrase }');
  });
});

test.each([
  ['PKCS #8 PEM', { key: pem, passphrase }],
  ['a passphrase in bytes', { key: pem, passphrase: new TextEncoder().encode(passphrase) }],
  ['DER with no format', { key: locked('pkcs8', 'der'), passphrase }],
  ['legacy PEM', { key: locked('sec1', 'pem'), passphrase }],
  ['legacy PEM in UTF-16', { key: Buffer.from(`\ufeff${locked('sec1', 'pem')}`, 'utf16le'), passphrase }],
  ['a JSON Web Key', { key: ca.key.export({ format: 'jwk' }), format: 'jwk' }],
])('%s is the same key, for signing and as a public key', (_, key) => {
  const expected = hex(pki.readCertificate(certificate).publicKey);
  expect(hex(pki.readCertificationRequest(CALLS.createCertificationRequest(key)).publicKey)).toBe(expected);
  const issued = pki.createCertificate({ key: ca.key, issuer, publicKey: key, subject: 'CN=A', notAfter });
  expect(hex(pki.readCertificate(issued).publicKey)).toBe(expected);
});
