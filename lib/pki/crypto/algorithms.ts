import type { KeyObject } from 'node:crypto';
import { equalBytes } from '../../core/bytes.js';
import { Asn1Error, t } from '../../index.js';
import { inField } from '../../support/errors.js';
import { HASHES, type HashName, hashWithOid } from '../../support/hashes.js';
import {
  AlgorithmIdentifier,
  BER,
  EC_PUBLIC_KEY,
  MGF1,
  once,
  PURE_SCHEMES,
  RSA_ENCRYPTION,
  RSA_PSS,
  SubjectPublicKeyInfo,
} from '../schemas/all.js';
import { type DigestName, digestWith } from './digests.js';
import { nodeCrypto } from './node.js';

export const NULL_PARAMETERS = Uint8Array.of(5, 0);

/** Where OpenSSL has another name for a curve. */
export const OPENSSL_CURVE_NAMES: Record<string, string | undefined> = {
  'P-256': 'prime256v1',
  'P-384': 'secp384r1',
  'P-521': 'secp521r1',
};

export type PureName = keyof typeof PURE_SCHEMES;
export const PURE_NAMES = Object.keys(PURE_SCHEMES) as PureName[];

/** How to sign, in WebCrypto's names for the schemes and `node:crypto`'s for the hashes. */
export interface SignatureScheme {
  /** EdDSA and ML-DSA are the pure forms, with no context. */
  readonly name: 'RSASSA-PKCS1-v1_5' | 'RSA-PSS' | 'ECDSA' | PureName;
  /** EdDSA and ML-DSA hash by themselves, so a signer of those has no use for it. */
  readonly hash: HashName;
  /** For RSA-PSS. */
  readonly saltLength?: number;
  /** For RSA-PSS, if the key's own parameters give MGF1 another hash. */
  readonly mgf1Hash?: HashName;
}

const isPure = (name: string): name is PureName => Object.hasOwn(PURE_SCHEMES, name);

function takesKey({ name, hash, mgf1Hash = hash }: SignatureScheme, key: KeyObject): boolean {
  const type = key.asymmetricKeyType;
  if (isPure(name)) return type === name.toLowerCase();
  if (name === 'ECDSA') return type === 'ec';
  if (name !== 'RSA-PSS' || type !== 'rsa-pss') return type === 'rsa';
  return (key.asymmetricKeyDetails?.mgf1HashAlgorithm ?? mgf1Hash) === mgf1Hash;
}

/** Parameters that are absent and parameters that are NULL mean the same (RFC 4055 2.1, RFC 6211 3). */
export function isSameAlgorithm(a: AlgorithmIdentifier, b: AlgorithmIdentifier): boolean {
  return a.algorithm === b.algorithm && equalBytes(a.parameters ?? NULL_PARAMETERS, b.parameters ?? NULL_PARAMETERS);
}

export function hashIdentifier(hash: HashName): AlgorithmIdentifier {
  return { algorithm: HASHES[hash].oid, parameters: NULL_PARAMETERS };
}

/** Far more than any RSA key has room for. */
const MAX_SALT_LENGTH = 65535;

/** RFC 4055 3.1 */
const pssParameters = once(() => {
  const sha1 = hashIdentifier('sha1');
  const mask = t.sequence({ algorithm: t.oid(), hash: AlgorithmIdentifier });
  return t.sequence({
    hash: AlgorithmIdentifier.explicit(0).default(sha1),
    mask: mask.explicit(1).default({ algorithm: MGF1, hash: sha1 }),
    saltLength: t.integer().range(0, MAX_SALT_LENGTH).explicit(2).default(HASHES.sha1.length),
    trailerField: t.integer().range(1, 1).explicit(3).default(1),
  });
});

/** RSA has NULL parameters (RFC 4055 5); the others have none (RFC 5758 3.2, RFC 8410 3, RFC 9881 2). */
export function identifierOf({ name, hash, saltLength, mgf1Hash = hash }: SignatureScheme): AlgorithmIdentifier {
  if (isPure(name)) return { algorithm: PURE_SCHEMES[name].oid };
  if (name === 'ECDSA') return { algorithm: HASHES[hash].withEcdsa };
  if (name !== 'RSA-PSS') return { algorithm: HASHES[hash].withRsa, parameters: NULL_PARAMETERS };
  const mask = { algorithm: MGF1, hash: hashIdentifier(mgf1Hash) };
  return { algorithm: RSA_PSS, parameters: pssParameters().encode({ hash: hashIdentifier(hash), mask, saltLength }) };
}

/** The shortest digest, in bytes, that is as strong as the key (RFC 9882 3.3). */
const MIN_DIGEST_LENGTHS: Record<string, number | undefined> = { 'ML-DSA-44': 32, 'ML-DSA-65': 48, 'ML-DSA-87': 64 };

/** Whether CMS lets a digest go with a scheme (RFC 8419 3, RFC 9882 3.3). */
export function goesWith({ name, hash }: SignatureScheme, digest: DigestName, length: number): boolean {
  if (name === 'Ed448') return digest === 'shake256';
  const minLength = MIN_DIGEST_LENGTHS[name];
  return minLength ? length >= minLength : digest === hash;
}

export function isMlDsa({ algorithm }: AlgorithmIdentifier): boolean {
  return PURE_NAMES.some((name) => name in MIN_DIGEST_LENGTHS && PURE_SCHEMES[name].oid === algorithm);
}

function pssScheme(parameters: Uint8Array): SignatureScheme | undefined {
  const pss = inField('parameters', () => pssParameters().decode(parameters, BER));
  const hash = hashWithOid(pss.hash.algorithm);
  const mgf1Hash = hashWithOid(pss.mask.hash.algorithm);
  if (!hash || !mgf1Hash || pss.mask.algorithm !== MGF1) return undefined;
  return { name: 'RSA-PSS', hash, saltLength: pss.saltLength, mgf1Hash };
}

/** CMS may name RSA and ECDSA by the key's algorithm, and leave the hash to the signer's digest algorithm. */
function findScheme({ algorithm, parameters }: AlgorithmIdentifier, digest?: HashName): SignatureScheme | undefined {
  const rsaHash = algorithm === RSA_ENCRYPTION ? digest : hashWithOid(algorithm, 'withRsa');
  if (rsaHash) return { name: 'RSASSA-PKCS1-v1_5', hash: rsaHash };
  const ecdsaHash = algorithm === EC_PUBLIC_KEY ? digest : hashWithOid(algorithm, 'withEcdsa');
  if (ecdsaHash) return { name: 'ECDSA', hash: ecdsaHash };
  const pureName = PURE_NAMES.find((name) => PURE_SCHEMES[name].oid === algorithm);
  if (pureName) return { name: pureName, hash: 'sha512' };
  return algorithm === RSA_PSS && parameters ? pssScheme(parameters) : undefined;
}

export function schemeOf(identifier: AlgorithmIdentifier, digestAlgorithm?: AlgorithmIdentifier): SignatureScheme {
  const scheme = findScheme(identifier, digestAlgorithm && hashWithOid(digestAlgorithm.algorithm));
  if (scheme && !digestAlgorithm) return scheme;
  const digest = digestAlgorithm && digestWith(digestAlgorithm);
  if (scheme && digest && goesWith(scheme, digest.name, digest.length)) return scheme;
  const withDigest = digestAlgorithm ? ` with the digest ${digestAlgorithm.algorithm}` : '';
  throw new Asn1Error('UNSUPPORTED', `the signature algorithm ${identifier.algorithm}${withDigest} is not supported`);
}

/** The first and third arguments of `crypto.sign` and `crypto.verify`. */
export function cryptoArguments(
  { name, hash, saltLength }: SignatureScheme,
  key: KeyObject,
): [string | null, KeyObject | { key: KeyObject; padding: number; saltLength?: number }] {
  if (name !== 'RSA-PSS') return [isPure(name) ? null : hash, key];
  return [hash, { key, padding: nodeCrypto().constants.RSA_PKCS1_PSS_PADDING, saltLength }];
}

/** `node:crypto` takes the hash of MGF1 only from a key's own parameters, so the key is given those of the signature. */
function restricted(key: KeyObject, scheme: SignatureScheme): KeyObject {
  const { createPublicKey } = nodeCrypto();
  const publicKey = key.type === 'private' ? createPublicKey(key) : key;
  const { subjectPublicKey } = SubjectPublicKeyInfo.decode(publicKey.export({ type: 'spki', format: 'der' }));
  const der = SubjectPublicKeyInfo.encode({ algorithm: identifierOf(scheme), subjectPublicKey });
  return createPublicKey({ key: Buffer.from(der), format: 'der', type: 'spki' });
}

export function verifiesUnder(
  scheme: SignatureScheme,
  key: KeyObject,
  data: Uint8Array,
  signature: Uint8Array,
): boolean {
  if (!takesKey(scheme, key)) return false;
  const needsParameters =
    (scheme.mgf1Hash ?? scheme.hash) !== scheme.hash && !key.asymmetricKeyDetails?.mgf1HashAlgorithm;
  try {
    const [hash, keyArgument] = cryptoArguments(scheme, needsParameters ? restricted(key, scheme) : key);
    return nodeCrypto().verify(hash, data, keyArgument, signature);
  } catch {
    return false; // OpenSSL throws where the key's own limits rule the signature out
  }
}
