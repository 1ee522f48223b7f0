import { createHash, sign } from 'node:crypto';
import * as pki from '../../lib/pki/index.js';
import { certified } from '../support/authority.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

const signer = certified('CN=Signer', { serialNumber: 1 });
const content = Buffer.from('content');
const digest = createHash('sha256').update(content).digest();
const certificates = [signer.certificate];
const create = (options) => pki.createCmsSignature({ ...signer, ...options });
const codeOf = (message, options) => errorOf(() => pki.verifyCmsSignature(message, options)).code;

test('a digest and the content stand in for each other', () => {
  for (const message of [create({ digest }), create({ content, detached: true }), create({ content })]) {
    for (const given of [{ digest }, { content }]) {
      expect(hex(pki.verifyCmsSignature(message, { certificates, ...given }).signer)).toBe(hex(signer.certificate));
    }
    for (const given of [{ digest: Buffer.alloc(32) }, { content: digest }]) {
      expect(codeOf(message, { certificates, ...given })).toBe('UNTRUSTED');
    }
  }
  expect(codeOf(create({ digest }), { certificates })).toBe('MISSING_FIELD');
});

test('a carried certificate earns nothing unless it is asked for', () => {
  const impostor = certified('CN=Signer', { serialNumber: 1 });
  const message = create({ ...impostor, content });
  expect([{ certificates }, { certificates: [] }, {}].map((options) => codeOf(message, options))).toEqual([
    'UNTRUSTED',
    'UNTRUSTED',
    'MISSING_FIELD',
  ]);
  expect(hex(pki.verifyCmsSignature(message, { acceptCarriedCertificates: true }).signer)).toBe(
    hex(impostor.certificate),
  );
});

test('no changed byte gives another content or time', () => {
  const signingTime = new Date('2030-01-01');
  const message = create({ content, signingTime, certificates: [] });
  const results = [...message.keys()].map((at) => {
    try {
      const verified = pki.verifyCmsSignature(message.with(at, message[at] ^ 1), { certificates });
      return hex(verified.content) === hex(content) && +verified.signingTime === +signingTime;
    } catch (error) {
      return error.name === 'Asn1Error';
    }
  });
  expect(results).not.toContain(false);
});

test('unsigned attributes may be made from the signature, and the time may be left out', async () => {
  const remote = { publicKey: signer.certificate, sign: async (data) => sign('sha256', data, signer.key) };
  const stamp = (signature) => [{ type: '1.2.3', values: [Uint8Array.of(4, signature.length, ...signature)] }];
  for (const options of [
    { unsignedAttributes: stamp },
    { key: remote, unsignedAttributes: async (signature) => stamp(signature) },
  ]) {
    const message = await create({ content: Buffer.alloc(5000, 7), signingTime: false, ...options });
    const [{ signature }] = pki.SignedData.decode(pki.ContentInfo.decode(message).content).signerInfos;
    const verified = pki.verifyCmsSignature(message, { certificates });
    expect([verified.signingTime, hex(verified.unsignedAttributes[0].values[0])]).toEqual([
      undefined,
      hex(stamp(signature)[0].values[0]),
    ]);
  }
});

test.each([
  ['signedAttributes[0]', { content, signedAttributes: [{ type: '1.2.3', values: [] }] }],
  ['certificate', { content, ...certified('CN=a', { keyUsage: ['keyAgreement'] }) }],
  ['digest', { digest: bytes('00') }],
  ['digest', { digest, content }],
  ['signedAttributes', { digest, signedAttributes: false }],
])('a bad %s is refused (%#)', (path, options) => expect(errorOf(() => create(options)).path).toBe(path));

/** `message`, after `change` has been made to its SignedData. */
function edited(message, change) {
  const info = pki.ContentInfo.decode(message);
  const signedData = pki.SignedData.decode(info.content);
  change(signedData);
  return pki.ContentInfo.encode({ ...info, content: pki.SignedData.encode(signedData) });
}

test('the result shows a second signer, accepted or not', () => {
  const second = certified('CN=Second');
  const { signerInfos } = pki.SignedData.decode(pki.ContentInfo.decode(create({ ...second, content })).content);
  const message = edited(create({ content }), (signedData) => signedData.signerInfos.push(...signerInfos));
  const countsUnder = (accepted) => {
    const { signers, otherSigners } = pki.verifyCmsSignature(message, { certificates: accepted });
    return [signers.length, otherSigners];
  };
  expect(countsUnder(certificates)).toEqual([1, 1]);
  expect(countsUnder([...certificates, second.certificate])).toEqual([2, 0]);
});

test('an unrelated certificate with a bad key identifier spoils nothing', () => {
  const stray = pki.Certificate.decode(certified('CN=Stray').certificate);
  stray.tbsCertificate.extensions = [{ extnID: '2.5.29.14', extnValue: bytes('0500') }];
  const message = edited(create({ content, identifyBy: 'keyIdentifier' }), (signedData) =>
    signedData.certificates.push(pki.Certificate.encode(stray)),
  );
  const verified = pki.verifyCmsSignature(message, { acceptCarriedCertificates: true });
  expect(hex(verified.signer)).toBe(hex(signer.certificate));
});
