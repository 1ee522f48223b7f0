import { createPublicKey, sign } from 'node:crypto';
import { ExactTime, t } from '../../lib/index.js';
import { encodePem } from '../../lib/pem/index.js';
import {
  createCertificateBundle,
  createTimestampRequest,
  createTimestampResponse,
  readCertificates,
  verifyTimestamp,
} from '../../lib/pki/index.js';
import { certified, newKey, pem, SIGNING_KINDS } from '../support/authority.js';
import { bytes, errorOf, hex, savedForms } from '../support/helpers.js';
import { build, ca, digestOf, encodeRequest, imprintOf, plansFrom, SEED } from '../support/timestamps.js';

const content = Buffer.from('abc');
const newAuthority = (key) => certified('CN=Clock', { issuer: ca, key, extKeyUsage: ['timeStamping'] });
const authority = newAuthority();
const request = createTimestampRequest({ content });
const respond = (options) => createTimestampResponse({ ...authority, policy: '2.999.1', request, ...options });
const verify = (file, options) => verifyTimestamp(file, { certificates: [authority.certificate], content, ...options });

describe(`verifyTimestamp, seed ${SEED}`, () => {
  const plans = plansFrom(SEED, 4);

  test.each(plans.filter(({ message }) => !message))('takes good timestamp %#', ({ plan }) => {
    const { file, options } = build(plan);
    const result = verifyTimestamp(file, options);
    const { serialNumber, policy, nonce, extensions = [] } = plan.info;
    expect(result).toMatchObject({ time: new Date(plan.time), hash: plan.hash, serialNumber, policy, nonce });
    expect(result.extensions).toEqual(extensions);
    expect(hex(result.digest)).toBe(hex(digestOf(plan.hash, plan.content)));
    expect(hex(result.signer)).toBe(hex(options.certificates[0]));
    expect(hex(file).endsWith(hex(result.token))).toBe(true);
  });

  test.each(plans.filter(({ message }) => message))('refuses $name ($#)', ({ plan, message }) => {
    const { file, options } = build(plan);
    expect(errorOf(() => verifyTimestamp(file, options)).message).toMatch(message);
  });
});

describe('verifyTimestamp', () => {
  const response = respond();

  test.each([
    ...savedForms(encodePem('TIMESTAMP RESPONSE', response)),
    ['base64', Buffer.from(response).toString('base64')],
  ])('takes a file with %s', (_, file) => expect(verify(file).policy).toBe('2.999.1'));

  test('finds the authority in a bundle', () => {
    for (const bundle of [pem(ca) + pem(authority), createCertificateBundle([pem(ca), pem(authority)])]) {
      expect(hex(verify(response, { certificates: [bundle] }).signer)).toBe(hex(authority.certificate));
    }
  });

  test("gives a result that does not change with the caller's buffer", () => {
    const file = response.slice();
    const { token, digest } = verify(file);
    file.fill(0);
    expect(hex(verify(token).digest)).toBe(hex(digest));
  });

  test.each([
    [{ certificates: [ca.certificate] }, 'UNTRUSTED', /that you accept/],
    [{ certificates: [] }, 'UNTRUSTED', /that you accept/],
    [{ certificates: undefined }, 'MISSING_FIELD', /^certificates: /],
    [{ content: undefined }, 'MISSING_FIELD', /^content: /],
    [{ content: 'abc' }, 'WRONG_TYPE', /^content: /],
    [{ content: bytes(''), request }, 'UNTRUSTED', /another content/],
    [{ digest: bytes('') }, 'UNTRUSTED', /another digest/],
    [{ request: createTimestampRequest({ content }) }, 'UNTRUSTED', /nonce/],
    [{ request: response }, 'UNEXPECTED_TAG', /^request: .* this is a timestamp response; verifyTimestamp takes it/],
    [{ at: new Date(NaN) }, 'INVALID_VALUE', /^at: /],
    [{ at: '2030-01-01' }, 'WRONG_TYPE', /^at: /],
    [{ hash: 'SHA-256' }, 'INVALID_VALUE', /^hash: /],
    [{ policy: 'one' }, 'INVALID_VALUE', /^policy: /],
    [{ nonce: 1n }, 'INVALID_ARGUMENT', /no option "nonce"/],
  ])('refuses the options %#', (options, code, message) => {
    expect(errorOf(() => verify(response, options))).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test('goes by the present, unless it is given a time', () => {
    const notAfter = new Date('2021-01-01');
    const time = new Date(notAfter - 1);
    const old = certified('CN=Old clock', { extKeyUsage: ['timeStamping'], notAfter });
    const stamp = respond({ ...old, time });
    expect(errorOf(() => verify(stamp, { certificates: [old.certificate] })).code).toBe('UNTRUSTED');
    expect(verify(stamp, { certificates: [old.certificate], at: time }).time).toEqual(time);
  });

  test('says what a file of another kind is, and refuses one that is too long', () => {
    expect(errorOf(() => verify(request)).message).toMatch(/this is a timestamp request; createTimestampResponse/);
    expect(errorOf(() => verify(pem(ca))).message).toMatch(/this is a certificate; readCertificate takes it/);
    expect(errorOf(() => readCertificates(response)).message).toMatch(/this is a timestamp response/);
    expect(errorOf(() => verify(t.octetString().encode(new Uint8Array(2 ** 20)))).code).toBe('TOO_LARGE');
  });
});

describe('createTimestampRequest', () => {
  const SHA256_OF_ABC = 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad'; // FIPS 180-2 B.1
  const IMPRINT = `3031 300d06096086480165030402010500 0420${SHA256_OF_ABC}`;

  test.each([
    [{ content, nonce: false, includeCertificate: false }, `3036 020101 ${IMPRINT}`],
    [{ digest: bytes(SHA256_OF_ABC), nonce: bytes('80') }, `303d 020101 ${IMPRINT} 02020080 0101ff`],
    [{ content, nonce: 0n, policy: '2.999.1' }, `3041 020101 ${IMPRINT} 0603883701 020100 0101ff`],
  ])('writes the fields of RFC 3161 2.4.1 (%#)', (options, expected) => {
    expect(hex(createTimestampRequest(options))).toBe(hex(bytes(expected)));
  });

  test.each([
    [{}, 'content'],
    [{ content, digest: bytes(SHA256_OF_ABC) }, 'digest'],
    [{ digest: bytes(SHA256_OF_ABC), hash: 'sha512' }, 'digest'],
    [{ content, hash: 'md5' }, 'hash'],
    [{ content, nonce: '12' }, 'nonce'],
    [{ content, policy: '' }, 'policy'],
    [{ content, includeCertificate: 'no' }, 'includeCertificate'],
  ])('refuses the options %#', (options, path) =>
    expect(errorOf(() => createTimestampRequest(options)).path).toBe(path),
  );
});

describe('createTimestampResponse', () => {
  test.each(SIGNING_KINDS)('signs with %s', (_, type, options) => {
    const own = newAuthority(newKey(type));
    const result = verify(respond({ ...own, ...options }), { certificates: [own.certificate], request });
    expect(Math.abs(result.time - Date.now())).toBeLessThan(60_000);
  });

  test.each([0.001, 1, 999.999, 1000, 61_002.003])('states an accuracy of %d ms', (accuracy) => {
    expect(verify(respond({ accuracy })).accuracy).toBe(accuracy);
  });

  test('keeps all of the time, and makes a new serial number for each timestamp', () => {
    const time = new ExactTime('2030-01-01T00:00:00.123456Z');
    const result = verify(respond({ time, ordering: true, serialNumber: 5 }));
    expect(result).toMatchObject({ ordering: true, serialNumber: 5n, accuracy: undefined });
    expect(result.time.toJSON()).toBe(time.text);
    expect(verify(respond()).serialNumber).not.toBe(verify(respond()).serialNumber);
  });

  test('carries the chain only if the request asks for it', () => {
    const carried = (includeCertificate) => {
      const asking = createTimestampRequest({ content, includeCertificate });
      return readCertificates(verify(respond({ request: asking, certificates: [pem(authority) + pem(ca)] })).token);
    };
    expect(carried(true).map(hex).sort()).toEqual([authority.certificate, ca.certificate].map(hex).sort());
    expect(carried(false)).toEqual([]);
  });

  test('issues under the policy that is asked for, or else the first', () => {
    const policy = ['2.999.1', '2.999.2'];
    const asking = createTimestampRequest({ content, policy: '2.999.2' });
    expect([request, asking].map((each) => verify(respond({ request: each, policy })).policy)).toEqual(policy);
  });

  const imprint = imprintOf('sha256', content);
  test.each([
    ['badRequest', { version: 2, imprint }],
    ['badAlg', { imprint: imprintOf('sha1', content) }],
    ['badAlg', { imprint: imprintOf('md5', content) }],
    ['badDataFormat', { imprint: { ...imprint, digest: bytes('00') } }],
    ['unacceptedPolicy', { imprint, policy: '2.999.2' }],
    ['unacceptedExtension', { imprint, extensions: [{ extnID: '2.999.3', extnValue: bytes('') }] }],
  ])('rejects with %s', (failure, fields) => {
    const { code, message } = errorOf(() => verify(respond({ request: encodeRequest(fields) })));
    expect([code, message]).toEqual(['UNTRUSTED', expect.stringContaining(`rejection, ${failure}, "`)]);
  });

  test('takes SHA-1 if it is told to', () => {
    const asking = createTimestampRequest({ content, hash: 'sha1' });
    expect(verify(respond({ request: asking, acceptedHashes: ['sha1'] })).hash).toBe('sha1');
  });

  test("writes a rejection of the caller's own, whose text stays on one line in an error", () => {
    expect(hex(createTimestampResponse({ failure: 'badDataFormat' }))).toBe('3009300702010203020204');
    const rejection = createTimestampResponse({ failure: 'systemFailure', text: 'a\nb\u202e' });
    expect(errorOf(() => verify(rejection)).message).toMatch(/systemFailure, "a\\nb\\u202e"$/);
    expect(errorOf(() => createTimestampResponse({ failure: 'other' })).path).toBe('failure');
  });

  test('gives a promise with a remote key, whatever the outcome', async () => {
    const key = {
      publicKey: createPublicKey(authority.key),
      sign: async (data) => sign('sha256', data, authority.key),
    };
    expect(verify(await respond({ key }), { request }).policy).toBe('2.999.1');
    await expect(respond({ key, acceptedHashes: ['sha512'] }).then(verify)).rejects.toThrow(/badAlg/);
    await expect(respond({ key, request: request.subarray(0, 20) })).rejects.toMatchObject({ code: 'TRUNCATED' });
  });

  test.each([
    [{ request: request.subarray(0, -1) }, /^request: /],
    [{ request: undefined }, /^request: /],
    [{ request: new Uint8Array(65537) }, /^request: a timestamp request may have/],
    [{ policy: undefined }, /^policy: /],
    [{ policy: ['2.999.1', 'two'] }, /^policy: /],
    [ca, /^certificate: it lacks the extKeyUsage timeStamping/],
    [{ key: ca.key }, /^key: /],
    [{ time: new Date('2019-12-31') }, /^certificate: it is valid from/],
    [{ time: new Date(NaN) }, /^time: /],
    [{ accuracy: 0 }, /^accuracy: /],
    [{ accuracy: { seconds: 1 } }, /^accuracy: /],
    [{ serialNumber: 1n << 160n }, /^serialNumber: /],
    [{ serialNumber: -1 }, /^serialNumber: /],
    [{ acceptedHashes: ['md5'] }, /^acceptedHashes\[0\]: /],
    [{ ordering: 'yes' }, /^ordering: /],
  ])('refuses the options %#', (options, message) => expect(errorOf(() => respond(options)).message).toMatch(message));
});
