import { equalBytes } from '../../core/bytes.js';
import { Asn1Error, t } from '../../index.js';
import { CONTENT_TYPE, MESSAGE_DIGEST, SIGNING_TIME } from '../../support/cms-oids.js';
import { inField } from '../../support/errors.js';
import { HASHES } from '../../support/hashes.js';
import { isSameAlgorithm } from '../crypto/algorithms.js';
import { digest, digestWith, hasDigest } from '../crypto/digests.js';
import {
  ALGORITHM_PROTECTION,
  AlgorithmIdentifier,
  Attributes,
  BER,
  type Certificate,
  COUNTERSIGNATURE,
  GeneralName,
  isSameName,
  type Name,
  once,
  SIGNING_CERTIFICATE,
  SIGNING_CERTIFICATE_V2,
} from '../schemas/all.js';
import { unlessUnreadable, untrusted } from './signature.js';
import { type SignerInfo, soleValue } from './signed-data.js';

// The attributes by which a CMS signer binds its signature to a certificate and to algorithms.

/** RFC 5652 11.1 to 11.3, RFC 2634 5.4, RFC 5035 3 and RFC 6211 2 */
export const ALWAYS_SIGNED = [
  CONTENT_TYPE,
  MESSAGE_DIGEST,
  SIGNING_TIME,
  SIGNING_CERTIFICATE,
  SIGNING_CERTIFICATE_V2,
  ALGORITHM_PROTECTION,
];

/** A certificate that a signer may have signed with. */
export interface Candidate {
  readonly der: Uint8Array;
  readonly tbs: Certificate['tbsCertificate'];
}

/** RFC 5035 4. The first version differs only in that it has no hashAlgorithm, and means SHA-1. */
export const essSigningCertificate = once(() => {
  const id = t.sequence({
    hashAlgorithm: AlgorithmIdentifier.optional(),
    certHash: t.octetString(),
    issuerSerial: t.sequence({ issuer: t.sequenceOf(GeneralName), serialNumber: t.bigint() }).optional(),
  });
  return t.sequence({ certs: t.sequenceOf(id).size(1, Infinity), policies: t.sequenceOf(t.any()).optional() });
});

/** RFC 6211 2 */
const algorithmProtection = once(() =>
  t.sequence({
    digestAlgorithm: AlgorithmIdentifier,
    signatureAlgorithm: AlgorithmIdentifier.implicit(1).optional(),
    macAlgorithm: AlgorithmIdentifier.implicit(2).optional(),
  }),
);

function checkPlaces({ signedAttrs = [], unsignedAttrs = [] }: SignerInfo): void {
  const unsigned = unsignedAttrs.find(({ type }) => ALWAYS_SIGNED.includes(type));
  if (unsigned) throw untrusted(`the attribute ${unsigned.type} has to be signed, and is among the unsigned ones`);
  if (signedAttrs.some(({ type }) => type === COUNTERSIGNATURE)) {
    throw untrusted('a countersignature is among the signed attributes'); // RFC 5652 11.4
  }
}

function checkAlgorithmProtection({ signedAttrs = [], digestAlgorithm, signatureAlgorithm }: SignerInfo): void {
  const signed = inField('algorithmProtection', () =>
    soleValue(signedAttrs, ALGORITHM_PROTECTION, algorithmProtection),
  );
  if (!signed) return;
  const hasSameDigest = isSameAlgorithm(signed.digestAlgorithm, digestAlgorithm);
  const hasSameScheme = signed.signatureAlgorithm && isSameAlgorithm(signed.signatureAlgorithm, signatureAlgorithm);
  if (!hasSameDigest || !hasSameScheme || signed.macAlgorithm) {
    throw untrusted('the algorithmProtection attribute names other algorithms than the signer has');
  }
}

/** The rules about a signer's attributes that need no certificate. */
export function checkAttributes(info: SignerInfo): void {
  checkPlaces(info);
  checkAlgorithmProtection(info);
}

function isNamedIn(info: SignerInfo, type: string, defaultHash: 'sha1' | 'sha256', { der, tbs }: Candidate): boolean {
  const attribute = inField('signingCertificate', () => soleValue(info.signedAttrs ?? [], type, essSigningCertificate));
  if (!attribute) return true;
  const [{ hashAlgorithm = { algorithm: HASHES[defaultHash].oid }, certHash, issuerSerial }] = attribute.certs;
  const hash = digestWith(hashAlgorithm)?.name;
  if (!hash || !hasDigest(hash)) {
    throw new Asn1Error('UNSUPPORTED', `the signer's certificate is named under the hash ${hashAlgorithm.algorithm}`);
  }
  if (!equalBytes(digest(hash, der), certHash)) return false;
  if (!issuerSerial) return true;
  const isIssuer = (name: Name | undefined): boolean => name !== undefined && isSameName(name, tbs.issuer);
  const hasSameIssuer = issuerSerial.issuer.some(({ directoryName }) => isIssuer(directoryName));
  return hasSameIssuer && issuerSerial.serialNumber === tbs.serialNumber;
}

/** One key can have several certificates. With these attributes, a signer says which one it meant (RFC 5035 5.4). */
export function isSigningCertificate(info: SignerInfo, candidate: Candidate): boolean {
  return (
    isNamedIn(info, SIGNING_CERTIFICATE, 'sha1', candidate) &&
    isNamedIn(info, SIGNING_CERTIFICATE_V2, 'sha256', candidate)
  );
}

/** Anyone can take the signed attributes out of a message and pass them off as the content of one that has none. */
export function checkIsNoAttributeSet(content: Uint8Array): void {
  const SET_OF = 0x31;
  const attributes = content[0] === SET_OF ? unlessUnreadable(() => Attributes.decode(content, BER)) : undefined;
  const has = (oid: string): boolean | undefined => attributes?.some(({ type }) => type === oid);
  if (has(CONTENT_TYPE) && has(MESSAGE_DIGEST)) {
    throw untrusted('the content is the signed attributes of another message');
  }
}
