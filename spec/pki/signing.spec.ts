import { createPublicKey, sign, X509Certificate } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import * as pki from '../../lib/pki/index.js';
import { certified, newKey, notAfter } from '../support/authority.js';
import { bytes, hex } from '../support/helpers.js';

const root = certified('CN=Root', { ca: true });
const publicKey = createPublicKey(root.key);
const issue = (signRemotely, options) =>
  pki.createCertificate({ key: { publicKey, sign: signRemotely }, subject: 'CN=a', notAfter, ...options });

test('the signed part is signed where it lies in the result', async () => {
  let signed;
  const der = await issue(async (data, scheme) => sign(scheme.hash, (signed = data), root.key));
  const { value, sourceOf } = pki.Certificate.decodeWithSource(der);
  const { buffer, byteOffset, length } = sourceOf(value, 'tbsCertificate');
  expect(signed.buffer).toBe(buffer);
  expect([signed.byteOffset, signed.length]).toEqual([byteOffset, length]);
});

test('concurrent signings that finish in any order do not disturb one another', async () => {
  const pending = Array.from({ length: 50 }, (_, index) =>
    issue(async (data) => sign('sha256', await setTimeout((index * 7) % 20, data), root.key), {
      subject: `CN=${index}`,
    }),
  );
  for (let index = 0; index < 300; index++) certified('CN=meanwhile', { key: root.key });
  (await Promise.all(pending)).forEach((der, index) => {
    const certificate = new X509Certificate(der);
    expect([certificate.subject, certificate.verify(publicKey)]).toEqual([`CN=${index}`, true]);
  });
});

test("WebCrypto's answer, r‖s in an ArrayBuffer, is taken", async () => {
  const pkcs8 = root.key.export({ type: 'pkcs8', format: 'der' });
  const key = await crypto.subtle.importKey('pkcs8', pkcs8, { name: 'ECDSA', namedCurve: 'P-256' }, false, ['sign']);
  const der = await issue((data) => crypto.subtle.sign({ name: 'ECDSA', hash: 'SHA-256' }, key, data));
  expect(new X509Certificate(der).verify(publicKey)).toBe(true);
});

test('content may be reused while a remote key signs it', async () => {
  const content = bytes('aabbcc');
  const key = { publicKey, sign: async (data) => sign('sha256', await setTimeout(1, data), root.key) };
  const pending = pki.createCmsSignature({ key, content, certificate: root.certificate, signedAttributes: false });
  content.fill(0);
  const { encapContentInfo, signerInfos } = pki.SignedData.decode(pki.ContentInfo.decode(await pending).content);
  const [{ signatureAlgorithm: algorithm, signature }] = signerInfos;
  expect(hex(encapContentInfo.eContent.octets)).toBe('aabbcc');
  expect(pki.verifySignature({ algorithm, signature, publicKey, data: bytes('aabbcc') })).toBe(true);
});

test('with a remote key, every failure is a rejection', async () => {
  await expect(issue(async (data) => sign('sha256', data, newKey()))).rejects.toMatchObject({ code: 'KEY_MISMATCH' });
  await expect(issue(async () => 'signature')).rejects.toMatchObject({ code: 'WRONG_TYPE', path: 'key.sign' });
  await expect(issue(() => Promise.reject(new Error('the HSM is away')))).rejects.toThrow('the HSM is away');
  await expect(issue(async () => bytes(''), { notAfter: 1 })).rejects.toMatchObject({ path: 'notAfter' });
});
