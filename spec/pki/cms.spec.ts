import { createHash, verify } from 'node:crypto';
import * as pki from '../../lib/pki/index.js';
import { certified, newKey, pem } from '../support/authority.js';
import { ascii, bytes, errorOf, hex } from '../support/helpers.js';

const root = certified('CN=Root', { ca: true });
const signer = certified('CN=Signer', { issuer: root, key: newKey('rsa') });
const content = bytes('00010203');
const create = (options) => pki.createCmsSignature({ ...signer, content, ...options });
const open = (der) => pki.SignedData.decodeWithSource(pki.ContentInfo.decode(der).content);

test('attributes are signed under the tag of a SET OF', () => {
  const own = { type: '1.2.3', values: [bytes('0500')] };
  const { value, sourceOf } = open(
    create({ signedAttributes: [own], signingTime: new Date('2024-05-06T07:08:09.5Z') }),
  );
  const [info] = value.signerInfos;
  expect(info.signedAttrs.map(({ type, values }) => `${type} ${hex(values[0])}`)).toEqual([
    '1.2.3 0500',
    '1.2.840.113549.1.9.3 06092a864886f70d010701',
    `1.2.840.113549.1.9.5 170d${ascii('240506070809Z')}`,
    `1.2.840.113549.1.9.4 0420${createHash('sha256').update(content).digest('hex')}`,
  ]);
  expect(
    verify('sha256', Uint8Array.of(0x31, ...sourceOf(info, 'signedAttrs').subarray(1)), signer.key, info.signature),
  ).toBe(true);
  expect([value.encapContentInfo.eContent, value.certificates]).toEqual([{ octets: content }, [signer.certificate]]);
});

test('with no attributes the content itself is signed, and it may be left out', () => {
  const { value } = open(create({ signedAttributes: false, detached: true, certificates: [] }));
  expect([value.version, value.encapContentInfo.eContent, value.certificates]).toEqual([1, undefined, undefined]);
  expect(verify('sha256', content, signer.key, value.signerInfos[0].signature)).toBe(true);
});

test.each([
  [{ identifyBy: 'keyIdentifier' }, [3, 3]],
  [{ contentType: '1.2.3' }, [3, 1]],
])('%j gives the versions %j', (options, versions) => {
  const { value } = open(create(options));
  expect([value.version, value.signerInfos[0].version]).toEqual(versions);
});

test('a bundle of certificates is carried, in the order of a SET OF', () => {
  const bundle = [signer, root].map(pem).join('');
  expect(open(create({ certificates: [bundle] })).value.certificates).toEqual([root.certificate, signer.certificate]);
});

test.each([
  ['content', { content: 'text' }],
  ['key', { certificate: root.certificate }],
  ['detached', { detached: 'yes' }],
  ['signedAttributes', { signedAttributes: false, contentType: '1.2.3' }],
  ['signedAttributes[0]', { signedAttributes: [{ type: '1.2.840.113549.1.9.4', values: [] }] }],
  ['certificates[0]', { certificates: [bytes('3082')] }],
])('a bad %s is refused', (path, options) => expect(errorOf(() => create(options)).path).toBe(path));
