import { toHex } from '../core/hex.js';
import { nameText, PURE_SCHEMES, RSA_ENCRYPTION } from '../pki/schemas/all.js';
import type { SignerInfo } from '../pki/verify/signed-data.js';
import { hashWithOid } from '../support/hashes.js';

/** What a SignerInfo says, as text. */
export interface SignerDescription {
  /** The issuer of the signer's certificate; undefined if the signer is named by key identifier. */
  readonly issuer: string | undefined;
  /** The serial number or the key identifier, in the form that `modinfo` prints. */
  readonly keyId: string;
  readonly hash: string;
  readonly algorithm: string;
}

const RSASSA_PSS = '1.2.840.113549.1.1.10';

/** The name of a signature algorithm or, if it has none here, its OID. */
function algorithmName(oid: string): string {
  if (oid === RSA_ENCRYPTION || hashWithOid(oid, 'withRsa')) return 'RSA';
  if (oid === RSASSA_PSS) return 'RSA-PSS';
  if (hashWithOid(oid, 'withEcdsa')) return 'ECDSA';
  return Object.entries(PURE_SCHEMES).find(([, scheme]) => scheme.oid === oid)?.[0] ?? oid;
}

/** For a message: the OID, with its name if it has one. */
export function algorithmLabel(oid: string): string {
  const name = algorithmName(oid);
  return name === oid ? oid : `${oid} (${name})`;
}

function withColons(hex: string): string {
  const wholeBytes = hex.length % 2 ? `0${hex}` : hex;
  return wholeBytes.toUpperCase().replace(/..(?!$)/g, '$&:');
}

function keyIdOf({ sid }: SignerInfo): string {
  if (sid.subjectKeyIdentifier) return withColons(toHex(sid.subjectKeyIdentifier));
  const { serialNumber } = sid.issuerAndSerialNumber;
  return serialNumber < 0n ? `-${withColons((-serialNumber).toString(16))}` : withColons(serialNumber.toString(16));
}

export function describeSigner(info: SignerInfo): SignerDescription {
  const named = info.sid.issuerAndSerialNumber;
  const digestOid = info.digestAlgorithm.algorithm;
  return {
    issuer: named && nameText(named.issuer),
    keyId: keyIdOf(info),
    hash: hashWithOid(digestOid) ?? digestOid,
    algorithm: algorithmName(info.signatureAlgorithm.algorithm),
  };
}
