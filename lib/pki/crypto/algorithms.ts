import { constants, createPublicKey, type KeyObject, verify } from 'node:crypto';
import { Asn1Error, t } from '../../index.js';
import { inField } from '../../support/errors.js';
import { HASHES, type HashName, hashWithOid } from '../../support/hashes.js';
import {
  AlgorithmIdentifier,
  EC_PUBLIC_KEY,
  MGF1,
  PURE_SCHEMES,
  RSA_ENCRYPTION,
  RSA_PSS,
  SubjectPublicKeyInfo,
} from '../schemas/all.js';
import { type DigestName, digestWith } from './digests.js';

export const NULL_PARAMETERS = Uint8Array.of(5, 0);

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

function takesKey(
  { name, hash, mgf1Hash = hash }: SignatureScheme,
  { asymmetricKeyType: type, asymmetricKeyDetails }: KeyObject,
): boolean {
  if (name === 'RSA-PSS' && type === 'rsa-pss')
    return (asymmetricKeyDetails?.mgf1HashAlgorithm ?? mgf1Hash) === mgf1Hash;
  return type === (isPure(name) ? name.toLowerCase() : name === 'ECDSA' ? 'ec' : 'rsa');
}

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

/** RSA has NULL parameters (RFC 4055 5); the others have none (RFC 5758 3.2, RFC 8410 3, RFC 9881 2). */
export function identifierOf({ name, hash, saltLength, mgf1Hash = hash }: SignatureScheme): AlgorithmIdentifier {
  if (isPure(name)) return { algorithm: PURE_SCHEMES[name].oid };
  if (name === 'ECDSA') return { algorithm: HASHES[hash].withEcdsa };
  if (name !== 'RSA-PSS') return { algorithm: HASHES[hash].withRsa, parameters: NULL_PARAMETERS };
  const [own, masking] = [hash, mgf1Hash].map((each) => ({ algorithm: HASHES[each].oid, parameters: NULL_PARAMETERS }));
  return {
    algorithm: RSA_PSS,
    parameters: PssParameters.encode({ hash: own, mask: { algorithm: MGF1, hash: masking }, saltLength }),
  };
}

/** Whether CMS lets a digest go with a scheme: RFC 8419 3, and the strengths of RFC 9882 3.3. */
export function goesWith({ name, hash }: SignatureScheme, digest: DigestName, length: number): boolean {
  if (name === 'Ed448') return digest === 'shake256';
  return name.startsWith('ML-DSA') ? length >= { '44': 32, '65': 48, '87': 64 }[name.slice(-2)]! : digest === hash;
}

function pssScheme(parameters: Uint8Array): SignatureScheme | undefined {
  const pss = inField('parameters', () => PssParameters.decode(parameters, { rules: 'ber' }));
  const [hash, mgf1Hash] = [pss.hash, pss.mask.hash].map(({ algorithm }) => hashWithOid(algorithm));
  return hash && mgf1Hash && pss.mask.algorithm === MGF1
    ? { name: 'RSA-PSS', hash, saltLength: pss.saltLength, mgf1Hash }
    : undefined;
}

export function schemeOf(
  { algorithm, parameters }: AlgorithmIdentifier,
  digestAlgorithm?: AlgorithmIdentifier,
): SignatureScheme {
  const scheme = (name: SignatureScheme['name'] | undefined, hash: HashName | undefined): SignatureScheme | undefined =>
    name && hash && { name, hash };
  const plain = digestAlgorithm && hashWithOid(digestAlgorithm.algorithm);
  const found =
    scheme('RSASSA-PKCS1-v1_5', algorithm === RSA_ENCRYPTION ? plain : hashWithOid(algorithm, 'withRsa')) ??
    scheme('ECDSA', algorithm === EC_PUBLIC_KEY ? plain : hashWithOid(algorithm, 'withEcdsa')) ??
    scheme(
      PURE_NAMES.find((name) => PURE_SCHEMES[name].oid === algorithm),
      'sha512',
    ) ??
    (algorithm === RSA_PSS && parameters ? pssScheme(parameters) : undefined);
  const digest = digestAlgorithm && digestWith(digestAlgorithm);
  if (found && (!digestAlgorithm || (digest && goesWith(found, digest.name, digest.length)))) return found;
  const withDigest = digestAlgorithm ? ` with the digest ${digestAlgorithm.algorithm}` : '';
  throw new Asn1Error('UNSUPPORTED', `the signature algorithm ${algorithm}${withDigest} is not supported`);
}

/** The first and third arguments of `crypto.sign` and `crypto.verify`. */
export function cryptoArguments(
  { name, hash, saltLength }: SignatureScheme,
  key: KeyObject,
): [string | null, KeyObject | { key: KeyObject; padding: number; saltLength?: number }] {
  return [
    isPure(name) ? null : hash,
    name === 'RSA-PSS' ? { key, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength } : key,
  ];
}

/** `node:crypto` takes the hash of MGF1 only from a key's own parameters, so the key is given those of the signature. */
function restricted(key: KeyObject, scheme: SignatureScheme): KeyObject {
  const { subjectPublicKey } = SubjectPublicKeyInfo.decode(
    (key.type === 'private' ? createPublicKey(key) : key).export({ type: 'spki', format: 'der' }),
  );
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
    return verify(hash, data, keyArgument, signature);
  } catch {
    return false; // OpenSSL throws where the key's own limits rule the signature out
  }
}
