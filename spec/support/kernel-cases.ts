import { constants, createPrivateKey, createPublicKey, ECDH, generateKeyPairSync, sign } from 'node:crypto';
import { Keyring } from '../../lib/keyring/index.js';
import { HASH_NAMES } from '../../lib/support/hashes.js';
import { newKey } from './authority.js';
import {
  attribute,
  authority,
  extension,
  message,
  nameOf,
  oid,
  party,
  raw,
  requiredAttributes,
  sequence,
  signedModule,
  signerInfo,
  spoil,
  time,
  tlv,
} from './forgery.js';

// A case for each rule in the X.509 and PKCS #7 code of Linux 6.12. `takes` is the kernel's verdict, which the interop
// tests confirm on a real one. `stricter` marks what it takes and we refuse.

const rsa = (modulusLength) =>
  createPrivateKey(
    generateKeyPairSync('rsa', { modulusLength, privateKeyEncoding: { type: 'pkcs8', format: 'pem' } }).privateKey,
  );
const [rsaKey, oddKey, ecKey] = [newKey('rsa'), rsa(2560), newKey()];
const point = createPublicKey(ecKey).export({ type: 'spki', format: 'der' }).subarray(-65);
const ecInfo = (bits) => sequence(sequence(oid('1.2.840.10045.2.1'), oid('1.2.840.10045.3.1.7')), tlv(3, bits));
const [root, rsaRoot] = [party(), party({ key: rsaKey })];
const until = (end) => ({ validity: [time('200101000000Z'), end] });
const withExtension = (arc, hex) => ({ extensions: [extension(arc, raw(hex))] });

/** Each is issued by `root`: its name, whether it parses, its parts, and whether its key can then verify. */
const CERTIFICATES = [
  ...['P-256', 'P-384', 'P-521', 'prime192v1'].map((curve) => [`a key on ${curve}`, true, { key: newKey(curve) }]),
  ...['secp256k1', 'secp224r1', 'brainpoolP256r1', 'ed25519'].map((type) => [
    `a key on ${type}`,
    false,
    { key: newKey(type) },
  ]),
  ...[1024, 2047].map((bits) => [`RSA of ${bits} bits`, true, { key: rsa(bits) }]),
  ['RSA of 2,040 bits', true, { key: rsa(2040) }, false],
  ['RSA of 2,560 bits', true, { key: oddKey }, false],
  [
    'a key for PSS only',
    false,
    { key: rsaKey, publicKey: createPublicKey(newKey('rsa-pss')).export({ type: 'spki', format: 'der' }) },
  ],
  [
    'a compressed point',
    true,
    { key: ecKey, publicKey: ecInfo([raw('00'), ECDH.convertKey(point, 'prime256v1', null, null, 'compressed')]) },
    false,
  ],
  ['a key with unused bits', false, { key: ecKey, publicKey: ecInfo([raw('01'), point]) }],
  ...HASH_NAMES.map((hash) => [`a signature with ${hash}`, true, { hash }]),
  ['two algorithms', false, { outerAlgorithm: sequence(oid('1.2.840.10045.4.3.3')) }],
  ['a signature with unused bits', false, { unusedBits: 1 }],
  ['a time in 1969', false, { validity: [time('691231235959Z'), time('400101000000Z')] }],
  ['a time in 1970', true, { validity: [time('700101000000Z'), time('400101000000Z')] }],
  ['a GeneralizedTime in 2049', false, until(time('20491231235959Z'))],
  ['a GeneralizedTime in 2050', true, until(time('20500101000000Z'))],
  ['a time with a fraction', false, until(time('20500101000000.5Z'))],
  ['a time with no seconds', false, until(time('4001010000Z'))],
  ['a time with a zone', false, until(tlv(0x17, '400101000000+0100'))],
  ['the 30th of February', false, until(time('400230000000Z'))],
  ['an end in the past', true, until(time('210101000000Z'))],
  ['an empty subject', false, { name: sequence() }],
  ['an empty RDN', false, { name: sequence(tlv(0x31)) }],
  ['a negative serial number', true, { serial: raw('ff01') }],
  ['an empty list of extensions', false, { tail: tlv(0xa3, sequence()) }],
  ['no subjectKeyIdentifier', true, { ownId: null }],
  ['an empty subjectKeyIdentifier', false, { keyId: raw('') }],
  ['a long subjectKeyIdentifier', false, { keyId: Buffer.alloc(200, 1) }],
  ['two subjectKeyIdentifiers', false, withExtension(14, '040101')],
  ['an empty keyUsage', false, withExtension(15, '030100')],
  ['a keyUsage that forbids signing', true, withExtension(15, '03020520')],
  ['empty basicConstraints', true, withExtension(19, '3000')],
  ['basicConstraints that spell FALSE out', false, withExtension(19, '3003010100')],
  ['basicConstraints with TRUE as 01', false, withExtension(19, '3003010101')],
  ['basicConstraints with only a pathLength', false, withExtension(19, '3003020100')],
  ['an unknown critical extension', true, { extensions: [sequence(oid('1.2.3'), raw('0101ff'), tlv(4, raw('0500')))] }],
  ['a length of three octets', false, { version: raw('a083000003020102') }],
  ['an extension in segments', false, { extensions: [sequence(oid('1.2.3'), tlv(0x24, tlv(4, raw('0500'))))] }],
  ['a broken authorityKeyIdentifier', false, { authorityId: raw('0500') }],
].map(([name, parses, parts, verifies = parses]) => ({
  name,
  parses,
  verifies,
  subject: party({ issuer: root, ...parts }),
}));

const selfSigned = (parts) => party({ name: nameOf(`Self ${parts.serial.toString('hex')}`), ...parts });
const [edRoot, oddRoot] = [party({ key: newKey('ed25519') }), party({ key: oddKey, issuer: root })];
const middle = party({ issuer: root });
const leaf = party({ issuer: middle });
const broken = party({ signature: spoil });
const halves = selfSigned({
  serial: raw('71'),
  keyId: raw('71'),
  authorityId: authority({ keyId: raw('71'), issuerName: root.name, serial: raw('72') }),
});
const under = (issuer, parts) => party({ issuer, ...parts });
const wrongKeyId = under(middle, { authorityId: authority({ ...middle, keyId: raw('99') }) });

/** A name, the verdict, the keys that restrict the keyring, and the certificate to add. */
export const ADDITIONS = [
  ...CERTIFICATES.map(({ name, parses, subject }) => [name, parses, [root], subject]),
  ['an RSA issuer', true, [rsaRoot], under(rsaRoot, { hash: 'sha3-256' })],
  ['an Ed25519 issuer', false, [edRoot], under(edRoot)],
  ['an issuer with RSA of 2,560 bits', false, [oddRoot], under(oddRoot)],
  ['an issuer with a broken self-signature', false, [broken], under(broken)],
  ['an issuer whose own IDs disagree', false, [halves], under(halves)],
  ['a broken signature', false, [root], under(root, { signature: spoil })],
  [
    'the algorithm of another kind of key',
    false,
    [root],
    under(root, { algorithm: sequence(oid('1.2.840.113549.1.1.11')) }),
  ],
  ['an unknown issuer', false, [root], leaf],
  ['no authorityKeyIdentifier', true, [root], under(root, { authorityId: null })],
  ['an empty authorityKeyIdentifier', true, [root], under(root, { authorityId: sequence() })],
  ['version 1', true, [root], under(root, { version: null, tail: null })],
  [
    "the issuer's name in another string type",
    false,
    [middle],
    under(middle, { authorityId: null, issuerName: Buffer.from(middle.name).fill(0x13, 11, 12) }),
  ],
  ['another name for the issuer, but its key identifier', true, [root], under(root, { issuerName: nameOf('Other') })],
  [
    "the issuer's name, but another key identifier",
    false,
    [root],
    under(root, { authorityId: authority({ keyId: raw('99') }) }),
  ],
  [
    "the issuer's serial number alone",
    true,
    [middle],
    under(middle, { authorityId: authority({ ...middle, keyId: null }) }),
  ],
  ["both of the issuer's IDs", true, [middle], under(middle, { authorityId: authority(middle) })],
  ["the issuer's serial number, but another key identifier", false, [middle], wrongKeyId],
  [
    "the issuer's key identifier, but another serial number",
    false,
    [middle],
    under(middle, { authorityId: authority({ ...middle, serial: raw('77') }) }),
  ],
].map(([name, takes, trusted, subject]) => ({ name, takes, trusted, certificate: subject.certificate }));

const old = party({ issuer: root });
const renewed = party({ issuer: root, key: old.key, name: old.name, keyId: old.keyId });
const longer = (tag, ...parts) =>
  ((value) => Buffer.concat([Buffer.of(tag, 0x83, 0, value[2], value[3]), value.subarray(4)]))(tlv(tag, ...parts));
const indefinite = (tag, ...parts) => Buffer.concat([Buffer.of(tag, 0x80), ...parts.filter(Boolean), raw('0000')]);

/** The signatures of `content`. A module's has no signed attributes, so there `takes` is false for those that have. */
export function signatureCases(content) {
  const by = (signer, parts, outer) =>
    message([signerInfo(content, signer, parts)], { version: parts?.byKeyId ? 3 : 1, ...outer });
  const bySigners = (...signers) => message(signers.map((each) => signerInfo(content, ...each)));
  const required = requiredAttributes(content);
  const signedAt = (text) => ({ attributes: [...required, attribute('1.2.840.113549.1.9.5', time(text))] });
  const withAttributes = (...more) => by(root, { attributes: [...required, ...more] });
  const pss = () => sign('sha256', content, { key: rsaKey, padding: constants.RSA_PKCS1_PSS_PADDING });
  const stranger = party();
  const plain = [
    ...CERTIFICATES.map(({ name, verifies, subject }) => [
      `a trusted certificate with ${name}`,
      verifies,
      by(subject),
      [subject],
    ]),
    ...CERTIFICATES.map(({ name, verifies, subject }) => [
      `a carried signer with ${name}`,
      verifies,
      by(subject, {}, { carried: [subject] }),
    ]),
    ...CERTIFICATES.map(({ name, parses, subject }) => [
      `a carried bystander with ${name}`,
      parses,
      by(root, {}, { carried: [subject] }),
    ]),
    ...HASH_NAMES.flatMap((hash) =>
      [root, rsaRoot].map((signer) => [
        `${signer.key.asymmetricKeyType} with ${hash}`,
        true,
        by(signer, { hash }),
        [signer],
      ]),
    ),
    ['MD5', false, by(rsaRoot, { hash: 'md5', digest: '1.2.840.113549.2.5' }), [rsaRoot]],
    ['sha256WithRSAEncryption', false, by(rsaRoot, { algorithm: sequence(oid('1.2.840.113549.1.1.11')) }), [rsaRoot]],
    [
      'PSS',
      false,
      by(rsaRoot, { algorithm: sequence(oid('1.2.840.113549.1.1.10'), sequence()), signature: pss }),
      [rsaRoot],
    ],
    ['id-ecPublicKey', false, by(root, { algorithm: sequence(oid('1.2.840.10045.2.1')) })],
    [
      'ECDSA named with another hash than the digest',
      true,
      by(root, { algorithm: sequence(oid('1.2.840.10045.4.3.4')) }),
    ],
    ['rsaEncryption for an EC key', false, by(root, { algorithm: sequence(oid('1.2.840.113549.1.1.1')) })],
    ['a broken signature', false, by(root, { signature: spoil })],
    ['a signature in segments', false, by(root, { wrap: (value) => tlv(0x24, tlv(4, value)) })],
    ['an unknown signer', false, by(stranger)],
    ['a carried self-signed signer', false, by(stranger, {}, { carried: [stranger] })],
    ['a trusted signer that is carried too', true, by(root, {}, { carried: [root] })],
    ['a trusted certificate with a broken self-signature', false, by(broken), [broken]],
    ['a carried certificate with a broken self-signature', false, by(root, {}, { carried: [broken] })],
    ['a trusted certificate from an Ed25519 CA', false, ...((each) => [by(each), [each]])(under(edRoot))],
    ['a key identifier', true, by(root, { byKeyId: true })],
    ['a key identifier in segments', false, by(root, { byKeyId: true, id: tlv(0xa0, tlv(4, root.keyId)) })],
    ['a carried signer named by key identifier', false, by(middle, { byKeyId: true }, { carried: [middle] })],
    ['a carried chain', true, by(leaf, {}, { carried: [root, leaf, middle] })],
    ['a chain with a gap', false, by(leaf, {}, { carried: [leaf] })],
    ['a chain whose IDs disagree', false, by(wrongKeyId, {}, { carried: [wrongKeyId, middle] })],
    [
      'a carried signer with no authorityKeyIdentifier',
      false,
      ...((each) => [by(each, {}, { carried: [each] })])(under(root, { authorityId: null })),
    ],
    [
      'a carried signer with a broken signature',
      false,
      ...((each) => [by(each, {}, { carried: [each] })])(under(root, { signature: spoil })),
    ],
    ['a certificate that its renewal displaced', false, by(old), [old, renewed]],
    ['the renewal', true, by(renewed), [old, renewed]],
    ['an empty list of certificates', true, by(root, {}, { carried: [] })],
    [
      'a carried CRL',
      false,
      by(
        root,
        {},
        {
          crls: [
            sequence(
              sequence(sequence(oid('1.2.840.10045.4.3.2')), root.name, time('200101000000Z')),
              sequence(oid('1.2.840.10045.4.3.2')),
              raw('030100'),
            ),
          ],
        },
      ),
    ],
    ['no digest algorithms', false, by(root, {}, { digests: [] })],
    ['an unknown algorithm among the digests', true, by(root, {}, { digests: [sequence(oid('1.2.3'))] })],
    ['attached content', false, by(root, {}, { attached: raw('00') })],
    ['another content type', false, by(root, {}, { type: '1.2.3' })],
    ['version 2', false, by(root, { version: 2 }, { version: 2 })],
    ['two versions', false, by(root, {}, { version: 3 })],
    ['no signer', false, message([])],
    ['a trusted and an unknown signer', true, bySigners([stranger], [root])],
    ['a trusted and an Ed25519 signer', false, bySigners([root], [edRoot])],
    ['a good and a broken signature', false, bySigners([root], [rsaRoot, { signature: spoil }]), [root, rsaRoot]],
    ['indefinite outer lengths', true, by(root, {}, { wrap: indefinite })],
    ['lengths of three octets', false, by(rsaRoot, {}, { wrap: longer }), [rsaRoot]],
    ['an unsigned attribute', true, by(root, { unsigned: [attribute('1.2.3', raw('0500'))] })],
    ['an unsigned attribute with no value', false, by(root, { unsigned: [attribute('1.2.3')] })],
    ['an empty list of unsigned attributes', false, by(root, { unsigned: [] })],
    ['a tag number above 30', false, by(root, { unsigned: [attribute('1.2.3', raw('9f2000'))] })],
    ['bytes after the message', 'stricter', Buffer.concat([by(root), raw('0000')])],
    [
      'an ECDSA signature that is not DER',
      'stricter',
      by(root, { signature: (der) => Buffer.concat([raw('3081'), der.subarray(1)]) }),
    ],
  ];
  const attributed = [
    ['signed attributes', true, withAttributes()],
    ['no contentType', false, by(root, { attributes: required.slice(1) })],
    ['no messageDigest', false, by(root, { attributes: required.slice(0, 1) })],
    ['another messageDigest', false, by(root, { attributes: requiredAttributes(raw('00')) })],
    [
      'another contentType',
      false,
      by(root, { attributes: [attribute('1.2.840.113549.1.9.3', oid('1.2.3')), required[1]] }),
    ],
    ['messageDigest twice', false, withAttributes(required[1])],
    [
      'an unknown attribute twice, with two values',
      true,
      withAttributes(...Array(2).fill(attribute('1.2.3', raw('0500'), raw('0500')))),
    ],
    ['an attribute with no value', false, withAttributes(attribute('1.2.3'))],
    ['smimeCapabilities', false, withAttributes(attribute('1.2.840.113549.1.9.15', sequence()))],
    ...[11, 12].map((arc) => [
      `Authenticode's attribute ${arc}`,
      false,
      withAttributes(attribute(`1.3.6.1.4.1.311.2.1.${arc}`, sequence())),
    ]),
    ['attributes on one signer of two', false, bySigners([root, { attributes: required }], [root])],
    ['a signingTime in 1969', false, by(root, signedAt('691231235959Z'))],
    ['a signingTime within a carried validity', true, by(root, signedAt('400101000000Z'), { carried: [root] })],
    ['a signingTime outside a carried validity', false, by(root, signedAt('400101000001Z'), { carried: [root] })],
    ['a signingTime outside a validity that is not carried', true, by(root, signedAt('400101000001Z'))],
  ];
  return [...plain, ...attributed].map(([name, takes, signature, trusted = [root]], index) => ({
    name,
    signature,
    trusted,
    module: signedModule(content, signature),
    takes: takes !== false,
    stricter: takes === 'stricter',
    hasAttributes: index >= plain.length,
  }));
}

/** Our verdict. A certificate that cannot be read at all is left out, as a kernel leaves it out. */
export function weTake(trusted, step) {
  const succeeds = (action) => {
    try {
      return (action(), true);
    } catch (error) {
      if (error.name !== 'Asn1Error') throw error;
      return false;
    }
  };
  const builtIn = trusted
    .map(({ certificate }) => certificate)
    .filter((each) => succeeds(() => new Keyring({ builtIn: [each] })));
  return succeeds(() => step(new Keyring({ builtIn, kernel: '6.12' })));
}
