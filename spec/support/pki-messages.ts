import { createHash, createPublicKey, sign } from 'node:crypto';
import { t } from '../../lib/index.js';
import * as pki from '../../lib/pki/index.js';
import { newKey } from './authority.js';

// Certificates, CRLs, OCSP responses, requests and CMS messages from plain descriptions. Nothing is checked on the
// way, so that a test can break any one rule. A part's `edit` changes its value after it has been signed.

export const NULL = Uint8Array.of(5, 0);
export const HASH_OIDS = { sha1: '1.3.14.3.2.26', sha256: '2.16.840.1.101.3.4.2.1', sha384: '2.16.840.1.101.3.4.2.2' };
export const DATA = '1.2.840.113549.1.7.1';
export const BER = { rules: 'ber' };

const keys = new Map();

/** Making a key is slow, so the cases share them. */
export function keyFor(role, type) {
  const name = `${role} ${type}`;
  if (!keys.has(name)) keys.set(name, newKey(type));
  return keys.get(name);
}

export function algorithmOf(key) {
  if (key.asymmetricKeyType === 'rsa') return { algorithm: '1.2.840.113549.1.1.11', parameters: NULL };
  return { algorithm: key.asymmetricKeyType === 'ec' ? '1.2.840.10045.4.3.2' : '1.3.101.112' };
}

export const hashOf = (name, data) => createHash(name).update(data).digest();
export const nameOf = (text, type = 'utf8String') => [[{ type: '2.5.4.3', value: t[type]().encode(text) }]];
const keyInfoOf = (key) =>
  pki.SubjectPublicKeyInfo.decode(createPublicKey(key).export({ type: 'spki', format: 'der' }));
export const keyIdOf = (key) => hashOf('sha1', keyInfoOf(key).subjectPublicKey.bytes);
const signWith = (key, data) => sign(key.asymmetricKeyType === 'ed25519' ? null : 'sha256', data, key);

/** `{ keyUsage: [...] }` as a list. Under a name that is no extension's, the value is a whole extension. */
export function extensionsOf(values = {}) {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  const list = given.map(([name, value]) => (value?.extnID ? value : pki.createExtension(name, value)));
  return list.length > 0 ? list : undefined;
}

const NO_SIGNATURE = { bytes: new Uint8Array(), unusedBits: 0 };

/** Signs the field `name` of the object that `holderIn` finds in `value`. */
function signed(schema, value, holderIn, name, field, { signer, edit }) {
  const holder = holderIn(value);
  Object.assign(holder, { signatureAlgorithm: algorithmOf(signer), [field]: NO_SIGNATURE });
  const draft = schema.decodeWithSource(schema.encode(value, BER), BER);
  holder[field] = { bytes: signWith(signer, draft.sourceOf(holderIn(draft.value), name)), unusedBits: 0 };
  edit?.(holder, holder[field]);
  return schema.encode(value, BER);
}

const itself = (value) => value;

export function certificateOf(part) {
  const { key, name, issuer, serialNumber, notBefore, notAfter, signer, algorithm = algorithmOf(signer) } = part;
  const tbsCertificate = {
    version: 2,
    serialNumber,
    signature: algorithm,
    issuer,
    validity: { notBefore, notAfter },
    subject: name,
    subjectPublicKeyInfo: keyInfoOf(key),
    extensions: extensionsOf(part.extensions),
  };
  return signed(pki.Certificate, { tbsCertificate }, itself, 'tbsCertificate', 'signatureValue', part);
}

export function crlOf(part) {
  const { version = 1, issuer, thisUpdate, nextUpdate, signer, algorithm = algorithmOf(signer) } = part;
  const revokedCertificates = part.entries.map(({ serialNumber, revocationDate, extensions }) => ({
    userCertificate: serialNumber,
    revocationDate,
    crlEntryExtensions: extensionsOf(extensions),
  }));
  const crlExtensions = extensionsOf(part.extensions);
  const tbsCertList = {
    version,
    signature: algorithm,
    issuer,
    thisUpdate,
    nextUpdate,
    revokedCertificates,
    crlExtensions,
  };
  return signed(pki.CertificateList, { tbsCertList }, itself, 'tbsCertList', 'signatureValue', part);
}

export function certIdOf({ name, key }, serialNumber, hash) {
  return {
    hashAlgorithm: { algorithm: HASH_OIDS[hash], parameters: NULL },
    issuerNameHash: hashOf(hash, pki.Name.encode(name)),
    issuerKeyHash: hashOf(hash, keyInfoOf(key).subjectPublicKey.bytes),
    serialNumber,
  };
}

export function ocspResponseOf(part) {
  const { version, responderID, producedAt, status = 'successful', type = '1.3.6.1.5.5.7.48.1.1' } = part;
  const responses = part.answers.map((answer) => ({ ...answer, singleExtensions: extensionsOf(answer.extensions) }));
  const responseExtensions = extensionsOf(part.extensions);
  const certs = part.carried.map((each) => pki.Certificate.decode(certificateOf(each), BER));
  const response = {
    tbsResponseData: { version, responderID, producedAt, responses, responseExtensions },
    certs: certs.length > 0 ? certs : undefined,
  };
  const value = { responseStatus: status, responseBytes: { responseType: type, response } };
  return signed(pki.OcspResponse, value, (whole) => whole.responseBytes.response, 'tbsResponseData', 'signature', part);
}

export function requestOf(part) {
  const { name, key, attributes } = part;
  const certificationRequestInfo = { version: 0, subject: name, subjectPKInfo: keyInfoOf(key), attributes };
  const value = { certificationRequestInfo };
  return signed(pki.CertificationRequest, value, itself, 'certificationRequestInfo', 'signature', part);
}

export const attribute = (type, ...values) => ({ type, values });

function signerInfoOf(part, content) {
  const { sid, signer, digestAlgorithm, signatureAlgorithm = algorithmOf(signer) } = part;
  const listOf = (attributes) => attributes && Object.values(attributes).filter(Boolean);
  const Attributes = t.setOf(pki.Attribute);
  const data = part.attributes ? Attributes.encode(listOf(part.attributes)) : content;
  const info = {
    version: sid.subjectKeyIdentifier ? 3 : 1,
    sid,
    digestAlgorithm,
    signedAttrs: part.attributes && Attributes.decode(data),
    signatureAlgorithm,
    signature: signWith(signer, data),
    unsignedAttrs: listOf(part.unsigned),
  };
  part.edit?.(info, { bytes: info.signature });
  return info;
}

export function cmsOf({ content, contentType = DATA, eContent, digestAlgorithms, signers, carried = [] }) {
  const signedData = {
    version: 3,
    digestAlgorithms,
    encapContentInfo: { eContentType: contentType, eContent },
    certificates: carried.length > 0 ? carried : undefined,
    signerInfos: signers.map((signer) => signerInfoOf(signer, content)),
  };
  const signedContent = pki.SignedData.encode(signedData, BER);
  return pki.ContentInfo.encode({ contentType: '1.2.840.113549.1.7.2', content: signedContent });
}
