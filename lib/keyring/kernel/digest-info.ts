import { t } from '../../index.js';
import { NULL_PARAMETERS } from '../../pki/crypto/algorithms.js';
import { AlgorithmIdentifier } from '../../pki/schemas/all.js';
import { HASHES, type HashName } from '../../support/hashes.js';

/** A digest with its algorithm, as RSA signs it (RFC 8017 9.2) and as Authenticode holds an image's. */
export const DigestInfo = t.sequence({ digestAlgorithm: AlgorithmIdentifier, digest: t.octetString() });

export function hashIdentifier(hash: HashName): AlgorithmIdentifier {
  return { algorithm: HASHES[hash].oid, parameters: NULL_PARAMETERS };
}

export function encodeDigestInfo(hash: HashName, digest: Uint8Array): Uint8Array {
  return DigestInfo.encode({ digestAlgorithm: hashIdentifier(hash), digest });
}
