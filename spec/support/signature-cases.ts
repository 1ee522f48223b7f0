import { t } from '../../lib/index.js';
import * as pki from '../../lib/pki/index.js';
import {
  addUnusedBit,
  flipSignatureBit,
  goodPair,
  LENGTH_ROWS,
  OTHER_ALGORITHM,
  strangerLike,
  STRICTER,
  unknownExtension,
} from './pki-cases.js';
import {
  algorithmOf,
  attribute,
  certificateOf,
  cmsOf,
  DATA,
  HASH_OIDS,
  hashOf,
  keyFor,
  keyIdOf,
  nameOf,
  NULL,
  requestOf,
} from './pki-messages.js';

// The cases of `verifyCmsSignature` and of `readCertificationRequest`.

/** The note for what OpenSSL checks only with -cades. */
export const CADES = 'cades';

const pkcs9 = (arc) => `1.2.840.113549.1.9.${arc}`;
const SHA256 = { algorithm: HASH_OIDS.sha256 };
const SHA384 = { algorithm: HASH_OIDS.sha384 };
const typeAttribute = (type) => attribute(pkcs9(3), t.oid().encode(type));
const digestAttribute = (content) => attribute(pkcs9(4), t.octetString().encode(hashOf('sha256', content)));
const CONTENT = Buffer.from('content');

const CertificateId = t.sequence({
  hashAlgorithm: pki.AlgorithmIdentifier.optional(),
  certHash: t.octetString(),
  issuerSerial: t.sequence({ issuer: t.sequenceOf(pki.GeneralName), serialNumber: t.bigint() }).optional(),
});
const Protection = t.sequence({
  digest: pki.AlgorithmIdentifier,
  signature: pki.AlgorithmIdentifier.implicit(1).optional(),
  mac: pki.AlgorithmIdentifier.implicit(2).optional(),
});

function goodCms(choices) {
  const { pick } = choices;
  const { ca, leaf } = goodPair(choices, ['P-256', 'rsa']);
  leaf.key = keyFor('signer', pick('P-256', 'rsa'));
  leaf.extensions.subjectKeyIdentifier = keyIdOf(leaf.key);
  const byIssuer = { issuerAndSerialNumber: { issuer: leaf.issuer, serialNumber: leaf.serialNumber } };
  const signer = {
    sid: pick(byIssuer, { subjectKeyIdentifier: keyIdOf(leaf.key) }),
    signer: leaf.key,
    digestAlgorithm: SHA256,
    attributes: { type: typeAttribute(DATA), digest: digestAttribute(CONTENT) },
  };
  const eContent = pick(undefined, { octets: CONTENT });
  const message = { content: CONTENT, eContent, digestAlgorithms: [SHA256], signers: [signer] };
  return { ca, leaf, byIssuer, certificate: certificateOf(leaf), signer, message, content: CONTENT };
}

function cmsFiles({ ca, certificate, message, content, finish }) {
  return { issuer: certificateOf(ca), certificate, message: finish(cmsOf(message)), content };
}

/** Adds a signingCertificate attribute of version 1 or 2, whose ID names the signer's certificate but for `change`. */
const naming =
  (version, change = () => {}) =>
  (made) => {
    const { leaf, certificate, signer } = made;
    const issuerSerial = { issuer: [{ directoryName: leaf.issuer }], serialNumber: leaf.serialNumber };
    const id = { certHash: hashOf(version === 1 ? 'sha1' : 'sha256', certificate), issuerSerial };
    change(id, made);
    const value = t.sequence({ certs: t.sequenceOf(CertificateId) }).encode({ certs: [id] });
    signer.attributes.naming = attribute(pkcs9(version === 1 ? '16.2.12' : '16.2.47'), value);
  };

const twin =
  (hash) =>
  (id, { leaf }) =>
    (id.certHash = hashOf(hash, certificateOf({ ...leaf, name: nameOf('Twin') })));

const protecting =
  (changes) =>
  ({ signer }) => {
    const value = Protection.encode({ digest: SHA256, signature: algorithmOf(signer.signer), ...changes });
    signer.attributes.protection = attribute(pkcs9(52), value);
  };

function withoutAttributes({ signer }) {
  delete signer.attributes;
}

function changeContent(made, content) {
  made.content = content;
  if (made.message.eContent) made.message.eContent = { octets: content };
}

const CMS_ROWS = [
  ['nothing', 'good', () => {}],
  ['there are no attributes', 'good', withoutAttributes],
  [
    "the ID's issuer has another string type",
    'good',
    ({ signer, byIssuer }) =>
      (signer.sid = byIssuer) && (byIssuer.issuerAndSerialNumber.issuer = nameOf('Test CA', 'printableString')),
  ],
  [
    'the digest algorithm is sha256WithRSAEncryption',
    'good',
    ({ signer, message }) => {
      signer.digestAlgorithm = { algorithm: '1.2.840.113549.1.1.11' };
      message.digestAlgorithms = [signer.digestAlgorithm];
    },
  ],
  ['signingCertificate names the signer', 'good', naming(1), CADES],
  ['signingCertificateV2 names the signer', 'good', naming(2), CADES],
  [
    'signingCertificateV2 names it by SHA-384 alone',
    'good',
    naming(2, (id, { certificate }) =>
      Object.assign(id, { hashAlgorithm: SHA384, certHash: hashOf('sha384', certificate), issuerSerial: undefined }),
    ),
    CADES,
  ],
  ['algorithmProtection agrees', 'good', protecting({ digest: { ...SHA256, parameters: NULL } })],

  ['another key signed', /does not verify/, ({ signer }) => (signer.signer = strangerLike(signer.signer))],
  ['the signature is damaged', /does not verify/, ({ signer }) => (signer.edit = flipSignatureBit)],
  ['the content is another', /digest that was signed/, (made) => changeContent(made, Buffer.from('other'))],
  [
    'the bare content is another',
    /does not verify/,
    (made) => withoutAttributes(made) ?? changeContent(made, Buffer.from('other')),
  ],
  [
    'it carries another content than the one given',
    /another content/,
    (made) => {
      made.message.eContent = { octets: CONTENT };
      made.content = Buffer.from('other');
    },
  ],
  ['it has no signer', /has no signer|readCertificates/, ({ message }) => (message.signers = [])],
  ['it has 17 signers', /^TOO_LARGE/, ({ message, signer }) => (message.signers = Array(17).fill(signer)), STRICTER],
  [
    'the ID has another key',
    /among those that you accept/,
    ({ signer }) => (signer.sid = { subjectKeyIdentifier: Buffer.alloc(20) }),
  ],
  [
    'the ID has another serial number',
    /among those that you accept/,
    ({ signer, byIssuer }) => (signer.sid = byIssuer) && byIssuer.issuerAndSerialNumber.serialNumber++,
  ],
  [
    'the ID has another issuer',
    /among those that you accept/,
    ({ signer, byIssuer }) => (signer.sid = byIssuer) && (byIssuer.issuerAndSerialNumber.issuer = nameOf('Other')),
  ],
  [
    'a second signature is damaged',
    /does not verify/,
    ({ message, signer }) => message.signers.push({ ...signer, edit: flipSignatureBit }),
  ],
  [
    'the digest algorithm is not listed',
    /not among those that the message lists/,
    ({ message }) => (message.digestAlgorithms = [SHA384]),
  ],
  [
    'the signature algorithm has another hash',
    /^UNSUPPORTED/,
    ({ signer }) => (signer.signatureAlgorithm = OTHER_ALGORITHM),
    STRICTER,
  ],
  [
    'the content type was changed',
    /not the type of the content/,
    ({ message }) => (message.contentType = '1.2.3'),
    STRICTER,
  ],
  [
    'another type has no attributes',
    /needs signed attributes/,
    (made) => withoutAttributes(made) ?? (made.message.contentType = '1.2.3'),
    STRICTER,
  ],
  ['contentType is missing', /^MALFORMED/, ({ signer }) => delete signer.attributes.type],
  ['messageDigest is missing', /^MALFORMED/, ({ signer }) => delete signer.attributes.digest],
  ['messageDigest is there twice', /twice/, ({ signer }) => (signer.attributes.again = signer.attributes.digest)],
  ['messageDigest has two values', /exactly one value/, ({ signer }) => signer.attributes.digest.values.push(NULL)],
  [
    'a signed attribute is also unsigned',
    /has to be signed/,
    ({ signer }, { pick }) => (signer.unsigned = { again: pick(signer.attributes.type, signer.attributes.digest) }),
  ],
  [
    'a countersignature is signed',
    /countersignature/,
    ({ signer }) => (signer.attributes.counter = attribute(pkcs9(6), Uint8Array.of(0x30, 0))),
  ],
  [
    'data is in a SEQUENCE',
    /^MALFORMED.*OCTET STRING/,
    (made) => {
      made.content = NULL;
      made.message.eContent = { fields: [NULL] };
      made.signer.attributes.digest = digestAttribute(NULL);
    },
  ],
  [
    'the attributes pass for the content',
    /attributes of another message/,
    (made) => {
      made.message.content = t.setOf(pki.Attribute).encode(Object.values(made.signer.attributes));
      changeContent(made, made.message.content);
      withoutAttributes(made);
    },
    STRICTER,
  ],
  ['signingCertificate names a twin', /signingCertificate/, naming(1, twin('sha1')), CADES],
  ['signingCertificateV2 names a twin', /signingCertificate/, naming(2, twin('sha256')), CADES],
  ['it has another serial number', /signingCertificate/, naming(2, (id) => id.issuerSerial.serialNumber++), CADES],
  [
    'it has another issuer',
    /signingCertificate/,
    naming(2, (id) => (id.issuerSerial.issuer = [{ directoryName: nameOf('Other') }])),
    CADES,
  ],
  [
    'it has an unknown hash',
    /^UNSUPPORTED.*1\.2\.3/,
    naming(2, (id) => (id.hashAlgorithm = { algorithm: '1.2.3' })),
    CADES,
  ],
  ['algorithmProtection has another digest', /algorithmProtection/, protecting({ digest: SHA384 }), STRICTER],
  [
    'it has other parameters',
    /algorithmProtection/,
    protecting({ digest: { ...SHA256, parameters: Uint8Array.of(4, 0) } }),
    STRICTER,
  ],
  ['it has another signature algorithm', /algorithmProtection/, protecting({ signature: OTHER_ALGORITHM }), STRICTER],
  ['it has a MAC', /algorithmProtection/, protecting({ mac: SHA256 }), STRICTER],
];

export const CMS_CASES = {
  good: goodCms,
  filesOf: cmsFiles,
  rows: [...CMS_ROWS, ...LENGTH_ROWS],
  verify: ({ message, certificate, content }) =>
    pki.verifyCmsSignature(message, { certificates: [certificate], content }) && 'good',
};

const asking = (...extensions) => attribute(pkcs9(14), pki.Extensions.encode(extensions));
const isCa = (cA) => pki.createExtension('basicConstraints', { cA });
const password = (text) => attribute(pkcs9(7), t.utf8String().encode(text));

function goodRequest({ pick }) {
  const key = keyFor('signer', pick('P-256', 'rsa', 'ed25519'));
  return { request: { name: nameOf('Sender'), key, signer: key, attributes: [] } };
}

const having =
  (...attributes) =>
  ({ request }) =>
    (request.attributes = attributes);

const REQUEST_ROWS = [
  ['nothing', 'good', () => {}],
  ['it has extensions and a password', 'good', having(password('a'), asking(isCa(false)))],
  ['another key signed', /^KEY_MISMATCH/, ({ request }) => (request.signer = strangerLike(request.key))],
  ['the signature is damaged', /^KEY_MISMATCH/, ({ request }) => (request.edit = flipSignatureBit)],
  ['the signature has an unused bit', /^KEY_MISMATCH/, ({ request }) => (request.edit = addUnusedBit)],
  [
    'the name was changed',
    /^KEY_MISMATCH/,
    ({ request }) => (request.edit = (value) => (value.certificationRequestInfo.subject = nameOf('Other'))),
  ],
  ['it is no CA, and then a CA', /^MALFORMED.*twice/, having(asking(isCa(false), isCa(true))), STRICTER],
  [
    'an unknown extension is there twice',
    /^MALFORMED.*twice/,
    having(asking(unknownExtension(false), unknownExtension(true))),
    STRICTER,
  ],
  ['it asks twice', /^MALFORMED.*twice/, having(asking(isCa(false)), asking(unknownExtension(false))), STRICTER],
  [
    'it asks in two values',
    /^MALFORMED.*twice/,
    having(attribute(pkcs9(14), ...asking(isCa(false)).values, ...asking(isCa(true)).values)),
    STRICTER,
  ],
  ['it has two passwords', /^MALFORMED.*twice/, having(password('a'), password('b')), STRICTER],
];

export const REQUEST_CASES = {
  good: goodRequest,
  filesOf: ({ request, finish }) => ({ request: finish(requestOf(request)) }),
  rows: [...REQUEST_ROWS, ...LENGTH_ROWS],
  verify: ({ request }) => pki.readCertificationRequest(request) && 'good',
};
