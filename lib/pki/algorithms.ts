import { constants, type KeyObject, verify } from 'node:crypto';
import { Asn1Error, t } from '../index.js';
import { bytesAt } from '../support/bytes.js';
import { checkObject, inField } from '../support/errors.js';
import { HASHES, type HashName, hashWithOid } from '../support/hashes.js';
import { AlgorithmIdentifier } from './x509.js';

export const RSA_ENCRYPTION = '1.2.840.113549.1.1.1';
export const RSA_PSS = '1.2.840.113549.1.1.10';
export const MGF1 = '1.2.840.113549.1.1.8';
export const EC_PUBLIC_KEY = '1.2.840.10045.2.1';
export const ED25519 = '1.3.101.112';
export const NULL_PARAMETERS = Uint8Array.of(5, 0);

/** How to sign, in WebCrypto's names for the schemes and `node:crypto`'s for the hashes. */
export interface SignatureScheme {
  readonly name: 'RSASSA-PKCS1-v1_5' | 'RSA-PSS' | 'ECDSA' | 'Ed25519';
  /** For Ed25519, which hashes by itself, the digest that CMS pairs it with (RFC 8419 3.1). */
  readonly hash: HashName;
  /** For RSA-PSS. MGF1 uses the same hash. */
  readonly saltLength?: number;
}

const KEY_TYPES = { 'RSASSA-PKCS1-v1_5': ['rsa'], 'RSA-PSS': ['rsa', 'rsa-pss'], ECDSA: ['ec'], Ed25519: ['ed25519'] };

/** RFC 4055 3.1 */
const sha1 = { algorithm: HASHES.sha1.oid, parameters: NULL_PARAMETERS };
const PssParameters = t.sequence({
  hash: AlgorithmIdentifier.explicit(0).default(sha1),
  mask: t
    .sequence({ algorithm: t.oid(), hash: AlgorithmIdentifier })
    .explicit(1)
    .default({ algorithm: MGF1, hash: sha1 }),
  saltLength: t.integer().range(0, 65535).explicit(2).default(20),
  trailerField: t.integer().range(1, 1).explicit(3).default(1),
});

/** RSA has NULL parameters (RFC 4055 5); ECDSA and Ed25519 have none (RFC 5758 3.2, RFC 8410 3). */
export function identifierOf({ name, hash, saltLength }: SignatureScheme): AlgorithmIdentifier {
  if (name === 'Ed25519') return { algorithm: ED25519 };
  if (name === 'ECDSA') return { algorithm: HASHES[hash].withEcdsa };
  if (name !== 'RSA-PSS') return { algorithm: HASHES[hash].withRsa, parameters: NULL_PARAMETERS };
  const hashId = { algorithm: HASHES[hash].oid, parameters: NULL_PARAMETERS };
  return {
    algorithm: RSA_PSS,
    parameters: PssParameters.encode({ hash: hashId, mask: { algorithm: MGF1, hash: hashId }, saltLength }),
  };
}

function schemeOf(
  { algorithm, parameters }: AlgorithmIdentifier,
  digestAlgorithm?: AlgorithmIdentifier,
): SignatureScheme {
  const scheme = (name: SignatureScheme['name'], hash: HashName | undefined): SignatureScheme | undefined =>
    hash && { name, hash };
  const digest = digestAlgorithm && hashWithOid(digestAlgorithm.algorithm);
  let found =
    scheme('RSASSA-PKCS1-v1_5', algorithm === RSA_ENCRYPTION ? digest : hashWithOid(algorithm, 'withRsa')) ??
    scheme('ECDSA', algorithm === EC_PUBLIC_KEY ? digest : hashWithOid(algorithm, 'withEcdsa')) ??
    scheme('Ed25519', algorithm === ED25519 ? 'sha512' : undefined);
  if (algorithm === RSA_PSS && parameters) {
    const pss = inField('parameters', () => PssParameters.decode(parameters, { rules: 'ber' }));
    const hash = hashWithOid(pss.hash.algorithm);
    if (hash && pss.mask.algorithm === MGF1 && pss.mask.hash.algorithm === pss.hash.algorithm) {
      found = { name: 'RSA-PSS', hash, saltLength: pss.saltLength };
    }
  }
  if (found && (!digestAlgorithm || digest === found.hash)) return found;
  const withDigest = digestAlgorithm ? ` with the digest ${digestAlgorithm.algorithm}` : '';
  throw new Asn1Error('UNSUPPORTED', `the signature algorithm ${algorithm}${withDigest} is not supported`);
}

/** The first and third arguments of `crypto.sign` and `crypto.verify`. */
export function cryptoArguments(
  { name, hash, saltLength }: SignatureScheme,
  key: KeyObject,
): [string | null, KeyObject | { key: KeyObject; padding: number; saltLength?: number }] {
  return [
    name === 'Ed25519' ? null : hash,
    name === 'RSA-PSS' ? { key, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength } : key,
  ];
}

export function verifiesUnder(
  scheme: SignatureScheme,
  key: KeyObject,
  data: Uint8Array,
  signature: Uint8Array,
): boolean {
  if (!KEY_TYPES[scheme.name].includes(key.asymmetricKeyType ?? '')) return false;
  const [hash, keyArgument] = cryptoArguments(scheme, key);
  try {
    return verify(hash, data, keyArgument, signature);
  } catch {
    return false; // OpenSSL throws where the key's own limits rule the signature out
  }
}

export interface SignatureToVerify {
  algorithm: AlgorithmIdentifier;
  /** A CMS signer's digest algorithm, which `algorithm` may leave unsaid. */
  digestAlgorithm?: AlgorithmIdentifier;
  /** The bytes as they were received; `decodeWithSource` finds them. */
  data: Uint8Array;
  signature: Uint8Array;
  publicKey: KeyObject;
}

/** Checks one signature, and nothing about the key's standing. An algorithm that is not supported throws. */
export function verifySignature(signed: SignatureToVerify): boolean {
  checkObject(signed);
  const { algorithm, digestAlgorithm, data, signature, publicKey } = signed;
  inField('algorithm', () => checkObject(algorithm));
  inField('publicKey', () => checkObject(publicKey));
  return verifiesUnder(
    schemeOf(algorithm, digestAlgorithm),
    publicKey,
    bytesAt('data', data),
    bytesAt('signature', signature),
  );
}
