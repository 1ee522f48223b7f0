import { encodePem } from '../../lib/pem/index.js';
import * as pki from '../../lib/pki/index.js';
import { certified, notAfter as nextUpdate } from '../support/authority.js';
import { bytes, errorOf, hex } from '../support/helpers.js';
import { unknownExtension } from '../support/pki-cases.js';
import { certIdOf, crlOf, extensionsOf, nameOf } from '../support/pki-messages.js';

const ca = certified('CN=Root', { ca: true });
const { key, certificate: issuer } = ca;
const { certificate } = certified('CN=Leaf', { issuer: ca, serialNumber: 7 });
const name = nameOf('Root');
const revocationDate = new Date('2024-01-01');
const codeOf = (action) => errorOf(action).code;

const entry = (serialNumber, extensions) => ({ serialNumber, revocationDate, extensions });
const crlWith = (entries, extensions) =>
  crlOf({ issuer: name, signer: key, thisUpdate: revocationDate, nextUpdate, entries, extensions });
const [empty, listing] = [crlWith([]), crlWith([entry(7n)])];
const TWO_CRLS = [
  ['PEM', encodePem('X509 CRL', empty) + encodePem('X509 CRL', listing)],
  ['DER', Buffer.concat([empty, listing])],
];

describe('findRevoked', () => {
  test.each(TWO_CRLS)('leaves two CRLs in %s to checkRevocation', (_, crls) => {
    expect(errorOf(() => pki.findRevoked(crls, 7)).message).toContain('checkRevocation');
    expect(pki.checkRevocation(certificate, { issuer, crls }).status).toBe('revoked');
  });

  test('refuses a CRL that is cut short at any byte', () => {
    for (let length = 0; length < listing.length; length++) {
      expect(errorOf(() => pki.findRevoked(listing.subarray(0, length), 8)).name).toBe('Asn1Error');
    }
  });

  test('refuses a certificate in place of the serial number', () => {
    for (const given of [certificate, encodePem('CERTIFICATE', certificate)]) {
      expect(errorOf(() => pki.findRevoked(listing, given)).path).toBe('serialNumber');
    }
  });

  test('does not take the byte FF for 255 where the CRL lists -1', () => {
    const crl = crlWith([entry(-1n)]);
    expect(errorOf(() => pki.findRevoked(crl, bytes('ff'))).path).toBe('serialNumber');
    expect(pki.findRevoked(crl, -1n).serialNumber).toBe(-1n);
  });

  test('finds an entry whose reason code has no name', () => {
    const crl = crlWith([entry(7n, { seven: { extnID: '2.5.29.21', extnValue: bytes('0a0107') } })]);
    expect(pki.findRevoked(crl, 7)).toMatchObject({ revocationDate, reason: undefined });
  });

  test('never passes over a serial number that is padded', () => {
    const padded = bytes(hex(crlWith([entry(0x7707n)])).replace('02027707170d', '02020007170d'));
    expect(codeOf(() => pki.findRevoked(padded, 7))).toBe('MALFORMED');
  });

  test.each([
    ['by an entry', [entry(8n, { certificateIssuer: [{ directoryName: nameOf('Other') }] })]],
    ['by its scope', [], { issuingDistributionPoint: { indirectCRL: true } }],
  ])('refuses a CRL that is indirect %s', (_, entries, extensions = undefined) => {
    expect(codeOf(() => pki.findRevoked(crlWith(entries, extensions), 7))).toBe('UNSUPPORTED');
  });

  test.each([
    ['an extension twice', { one: unknownExtension(false), two: unknownExtension(false) }, 'MALFORMED'],
    ['two reasons in one', { both: { extnID: '2.5.29.21', extnValue: bytes('0a0108 0a0101') } }, 'TRAILING_DATA'],
  ])('refuses an entry with %s', (_, extensions, code) => {
    expect(codeOf(() => pki.findRevoked(crlWith([entry(7n, extensions)]), 7))).toBe(code);
  });
});

describe('readOcspRequest', () => {
  const idOf = (serialNumber, hash = 'sha1') => certIdOf({ name, key }, serialNumber, hash);
  const requestList = [{ reqCert: idOf(7n) }];
  const encode = (fields) => pki.OcspRequest.encode({ tbsRequest: { requestList, ...fields } });
  const read = (fields) => pki.readOcspRequest(encode(fields), { issuer });
  const having = (extensions) => ({ requestExtensions: extensionsOf(extensions) });

  test("gives each serial number once, and keeps other CAs' apart", () => {
    const others = [
      { ...idOf(1n), issuerNameHash: Buffer.alloc(20) },
      { ...idOf(2n), issuerKeyHash: Buffer.alloc(20) },
      { ...idOf(3n), hashAlgorithm: { algorithm: '1.2.3' } },
    ];
    const ids = [idOf(7n), idOf(7n, 'sha256'), ...others, idOf(8n)];
    const asked = read({ requestList: ids.map((reqCert) => ({ reqCert })) });
    expect(asked.serialNumbers).toEqual([7n, 8n]);
    expect(asked.others.map(({ serialNumber }) => serialNumber)).toEqual([1n, 2n, 3n]);
    expect(asked.nonce).toBeUndefined();
  });

  test('gives the nonce, with or without an OCTET STRING around it', () => {
    const bare = { extnID: '1.3.6.1.5.5.7.48.1.2', critical: true, extnValue: bytes('abcd') };
    expect(hex(read(having({ ocspNonce: bytes('abcd'), own: unknownExtension(false) })).nonce)).toBe('abcd');
    expect(hex(read(having({ bare })).nonce)).toBe('abcd');
  });

  test.each([
    ['version 2', { version: 1 }, 'UNSUPPORTED'],
    ['no certificate', { requestList: [] }, 'MALFORMED'],
    ['an empty nonce', having({ ocspNonce: bytes('') }), 'OUT_OF_RANGE'],
    ['a nonce of 129 bytes', having({ ocspNonce: Buffer.alloc(129) }), 'OUT_OF_RANGE'],
    ['an extension twice', having({ one: unknownExtension(false), two: unknownExtension(false) }), 'MALFORMED'],
    ['a critical extension', having({ own: unknownExtension(true) }), 'UNSUPPORTED'],
    [
      'a critical extension on one ID',
      { requestList: [{ reqCert: idOf(7n), singleRequestExtensions: [unknownExtension(true)] }] },
      'UNSUPPORTED',
    ],
  ])('refuses a request with %s', (_, fields, code) => expect(codeOf(() => read(fields))).toBe(code));

  test('refuses a file of two requests', () => {
    const file = encodePem('OCSP REQUEST', encode({})).repeat(2);
    expect(codeOf(() => pki.readOcspRequest(file, { issuer }))).toBe('TRAILING_DATA');
  });
});

describe('the options of a check', () => {
  const response = pki.createOcspResponse({ key, issuer, responses: [{ serialNumber: 7, status: 'good' }] });
  const message = pki.createCmsSignature({ key, certificate: issuer, content: bytes('00') });
  const request = pki.createOcspRequest({ issuer, serialNumbers: [7] });

  test.each([
    ['checkRevocation', (more) => pki.checkRevocation(certificate, { issuer, crls: empty, ...more })],
    ['verifyOcspResponse', (more) => pki.verifyOcspResponse(response, { certificate, issuer, ...more })],
    ['readOcspRequest', (more) => pki.readOcspRequest(request, { issuer, ...more })],
    ['verifyCmsSignature', (more) => pki.verifyCmsSignature(message, { certificates: [issuer], ...more })],
  ])('%s refuses one that it does not know', (_, check) => {
    expect(check({})).toBeDefined();
    expect(codeOf(() => check({ time: new Date() }))).toBe('INVALID_ARGUMENT');
  });

  test('checkRevocation needs CRLs, and takes 4,096 in a file', () => {
    expect(codeOf(() => pki.checkRevocation(certificate, { issuer }))).toBe('MISSING_FIELD');
    expect(errorOf(() => pki.checkRevocation(certificate, { issuer, crls: [] })).message).toMatch(/no CRL was given/);
    const crls = Buffer.concat(Array(4097).fill(empty));
    expect(codeOf(() => pki.checkRevocation(certificate, { issuer, crls }))).toBe('TOO_LARGE');
  });
});
