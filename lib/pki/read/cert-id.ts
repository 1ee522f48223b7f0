import { equalBytes, toBytes } from '../../core/bytes.js';
import type { HashName } from '../../support/hashes.js';
import { hashIdentifier } from '../crypto/algorithms.js';
import { digest, type DigestName, digestWith, hasDigest } from '../crypto/digests.js';
import type { CertId } from '../schemas/all.js';
import type { CertificateFacts } from './facts.js';

// How OCSP names a certificate (RFC 6960 4.1.1).

type IssuerHashes = Pick<CertId, 'issuerNameHash' | 'issuerKeyHash'>;

/** A responder needs the same two hashes for every request. */
const knownHashes = new WeakMap<CertificateFacts, Partial<Record<DigestName, IssuerHashes>>>();

function hashesOf(issuer: CertificateFacts, hash: DigestName): IssuerHashes {
  const known = knownHashes.get(issuer) ?? {};
  if (!known[hash]) {
    known[hash] = { issuerNameHash: digest(hash, issuer.subject), issuerKeyHash: digest(hash, issuer.publicKey.bits) };
    knownHashes.set(issuer, known);
  }
  return known[hash];
}

export function certIdOf(issuer: CertificateFacts, serialNumber: bigint, hash: HashName): CertId {
  return { hashAlgorithm: hashIdentifier(hash), ...hashesOf(issuer, hash), serialNumber };
}

/** Whether an ID is that of a certificate from `issuer`; undefined if its hash is unknown. */
export function namesIssuer(id: CertId, issuer: CertificateFacts): boolean | undefined {
  const hash = digestWith(id.hashAlgorithm)?.name;
  if (!hash || !hasDigest(hash)) return undefined;
  const { issuerNameHash, issuerKeyHash } = hashesOf(issuer, hash);
  const hasSameName = equalBytes(toBytes(id.issuerNameHash), issuerNameHash);
  return hasSameName && equalBytes(toBytes(id.issuerKeyHash), issuerKeyHash);
}
