import { createPublicKey, X509Certificate } from 'node:crypto';
import { encodePem } from '../../lib/pem/index.js';
import { kindsOfFile, readingFile } from '../../lib/pki/files/wrong-kind.js';
import {
  ContentInfo,
  createCertificateBundle,
  createCertificationRequest,
  createCmsSignature,
  createCrl,
  createOcspRequest,
  createOcspResponse,
  createPkcs12,
  readCertificates,
  SignedData,
} from '../../lib/pki/index.js';
import { certified, newKey, notAfter, pem } from '../support/authority.js';
import { bytes, errorOf, hex, savedForms } from '../support/helpers.js';

const ca = certified('CN=CA', { ca: true });
const leaf = certified('CN=A leaf with a longer name', { issuer: ca, dnsNames: ['a.example'] });
const chain = [leaf.certificate, ca.certificate];
const rsa = newKey('rsa');
const byCa = { key: ca.key, issuer: ca.certificate };
const ocspRequest = createOcspRequest({ issuer: ca.certificate, serialNumbers: [1n] });
const exported = (key, type, more) => key.export({ type, format: 'der', ...more });
const LOCKED = { cipher: 'aes-128-cbc', passphrase: 'a' };

const FILES = [
  ['certificate', leaf.certificate],
  ['request', createCertificationRequest({ key: leaf.key, subject: 'CN=A' })],
  ['crl', createCrl({ ...byCa, crlNumber: 1, nextUpdate: notAfter, revoked: [] })],
  ['ocspRequest', ocspRequest],
  [
    'ocspResponse',
    createOcspResponse({ ...byCa, request: ocspRequest, responses: [{ serialNumber: 1n, status: 'good' }] }),
  ],
  ['ocspResponse', bytes('30030a0101')],
  ['cms', createCmsSignature({ ...leaf, content: bytes('01') })],
  ['encryptedCms', bytes('300f 06092a864886f70d010703 a0023000')],
  ['bundle', createCertificateBundle(chain)],
  ['pkcs12', createPkcs12({ ...leaf, password: '', iterations: 1 })],
  ['timestampResponse', bytes('3009 3007 020102 03020780')],
  ['privateKey', exported(leaf.key, 'pkcs8')],
  ['privateKey', exported(leaf.key, 'sec1')],
  ['privateKey', exported(rsa, 'pkcs1')],
  ['encryptedKey', exported(leaf.key, 'pkcs8', LOCKED)],
  ['publicKey', exported(createPublicKey(leaf.key), 'spki')],
  ['publicKey', exported(createPublicKey(rsa), 'pkcs1')],
  ['tpmKey', bytes('300b 06066781050a0105 020101')],
  ['sshKey', Buffer.from('openssh-key-v1\0\0\0\0\x04none')],
  ['javaKeyStore', bytes('feedfeed 00000002')],
  [undefined, bytes('3006 020101 020102')],
  [undefined, bytes('3000')],
  [undefined, leaf.certificate.subarray(0, -1)],
];

describe('the kind of a file', () => {
  test.each(FILES)('%s (%#) is told as DER and as PEM', (kind, der) => {
    expect(kindsOfFile(der)).toEqual([kind]);
    expect(kindsOfFile(encodePem('ANYTHING', der))).toEqual([kind]);
  });

  test('is told for a legacy encrypted key, and not for what is no file', () => {
    expect(kindsOfFile(rsa.export({ type: 'pkcs1', format: 'pem', ...LOCKED }))).toEqual(['encryptedKey']);
    expect([5, null, {}, '', 'not a file!'].flatMap(kindsOfFile)).toEqual([]);
  });

  test('goes into the error, whose code stays', () => {
    const [, pfx] = FILES.find(([kind]) => kind === 'pkcs12');
    const error = errorOf(() => readCertificates(pfx));
    expect(error.message).toBe('expected a certificate, but this is a PKCS #12 file (.pfx, .p12); readPkcs12 takes it');
    expect(error.code).toBe(error.cause.code);
  });

  test('leaves alone an error about a file of the right kind, and what is no Asn1Error', () => {
    const original = errorOf(() => readCertificates(''));
    const fail = (error) => () => {
      throw error;
    };
    const keyAndCertificate = leaf.key.export({ type: 'pkcs8', format: 'pem' }) + pem(leaf);
    expect(errorOf(() => readingFile(keyAndCertificate, ['certificate'], fail(original)))).toBe(original);
    expect(() => readingFile(pem(leaf), ['crl'], fail(new RangeError('mine')))).toThrow(RangeError);
  });
});

describe('readCertificates', () => {
  const p7b = createCertificateBundle(chain);
  const key = leaf.key.export({ type: 'sec1', format: 'pem', ...LOCKED });

  test.each([
    ...savedForms(pem(leaf) + pem(ca)),
    ['a key and remarks', `subject=A\n${pem(leaf)}${key}subject=CA\n${pem(ca)}`],
    ['joined DER', Buffer.concat(chain)],
    ['a .p7b', p7b],
    ['a .p7b as PEM', encodePem('PKCS7', p7b)],
    ["a .p7b under Windows's label", encodePem('CERTIFICATE', p7b)],
    ['a .p7b as base64', Buffer.from(p7b).toString('base64')],
    ['a certificate, then a .p7b', pem(leaf) + encodePem('PKCS7', createCertificateBundle([ca.certificate]))],
  ])('keeps the order of %s', (_, file) => expect(readCertificates(file).map(hex)).toEqual(chain.map(hex)));

  test('takes an X509Certificate, and the certificates that a signature carries', () => {
    const signature = createCmsSignature({ ...leaf, content: bytes('01') });
    for (const input of [new X509Certificate(leaf.certificate), signature]) {
      expect(readCertificates(input).map(hex)).toEqual([hex(leaf.certificate)]);
    }
  });

  const bundleOf = (certificates) => {
    const signedData = { ...SignedData.decode(ContentInfo.decode(p7b).content, { rules: 'ber' }), certificates };
    const content = SignedData.encode(signedData, { rules: 'cer' });
    return ContentInfo.encode({ contentType: '1.2.840.113549.1.7.2', content }, { rules: 'cer' });
  };

  test('reads indefinite lengths, and passes over attribute certificates', () => {
    expect(readCertificates(bundleOf([bytes('a200'), ca.certificate])).map(hex)).toEqual([hex(ca.certificate)]);
    expect(readCertificates(bundleOf(undefined))).toEqual([]);
  });

  test('gives nothing of a file that is cut anywhere, or that holds something else too', () => {
    for (let length = 0; length < p7b.length; length++) errorOf(() => readCertificates(p7b.subarray(0, length)));
    expect(errorOf(() => readCertificates(Buffer.concat(chain).subarray(0, -1))).code).toBe('TRUNCATED');
    expect(errorOf(() => readCertificates(pem(leaf) + pem(ca).slice(0, -30))).code).toBe('INVALID_TEXT');
    expect(errorOf(() => readCertificates(Buffer.concat([...chain, ocspRequest]))).code).toBe('UNEXPECTED_TAG');
    expect(errorOf(() => readCertificates(bundleOf([ca.certificate, bytes('0500')]))).path).toBe('certificates[0]');
  });
});

describe('createCertificateBundle', () => {
  test('keeps the order that it is given, and takes bundles', () => {
    const reversed = createCertificateBundle([pem(ca) + pem(leaf), createCertificateBundle([ca.certificate])]);
    expect(readCertificates(reversed).map(hex)).toEqual([ca, leaf, ca].map(({ certificate }) => hex(certificate)));
  });

  test.each([
    [[], /^certificates: expected at least one/],
    [pem(leaf), /^certificates: expected an array/],
    [[leaf.certificate, ocspRequest], /^certificates\[1\]: expected a certificate, but this is an OCSP request/],
  ])('refuses bad input %#', (input, message) => {
    expect(errorOf(() => createCertificateBundle(input)).message).toMatch(message);
  });
});
