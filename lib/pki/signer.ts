import { type KeyObject, sign } from 'node:crypto';
import { types } from 'node:util';
import { isBytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { fieldError, lookUp } from '../support/errors.js';
import { HASHES, type HashName } from '../support/hashes.js';
import { cryptoArguments, identifierOf, type SignatureScheme, verifiesUnder } from './algorithms.js';
import { ecdsaSignatureToDer } from './ecdsa.js';
import { AlgorithmIdentifier } from './x509.js';

/** A key in an HSM or a KMS. */
export interface RemoteKey {
  publicKey: KeyObject;
  /** Signs `data`, which is not hashed yet and must not be changed. ECDSA may come back as DER or as r‖s. */
  sign(data: Uint8Array<ArrayBuffer>, scheme: SignatureScheme): PromiseLike<Uint8Array | ArrayBuffer>;
}

export type SigningKey = KeyObject | RemoteKey;

export interface SigningOptions<Key extends SigningKey = SigningKey> {
  key: Key;
  /** The default is SHA-256, or the hash that matches a larger curve. */
  hash?: HashName;
  /** For RSA. The default is `'pkcs1'`, unless the key is for PSS only. */
  padding?: 'pkcs1' | 'pss';
}

export const SIGNING_OPTIONS = ['key', 'hash', 'padding'];

/** Bytes at once from a KeyObject, and a promise of them from a `RemoteKey`. */
export type Signed<Key extends SigningKey> = Key extends KeyObject
  ? Uint8Array<ArrayBuffer>
  : Promise<Uint8Array<ArrayBuffer>>;

export interface Signer {
  readonly key: SigningKey;
  /** The private key itself, or a remote key's public half. */
  readonly keyObject: KeyObject;
  readonly scheme: SignatureScheme;
  /** The encoded AlgorithmIdentifier. */
  readonly algorithm: Uint8Array;
  readonly maxSignatureLength: number;
}

/** The hash for each curve, and the longest DER signature on it. */
const CURVES: Record<string, [HashName, number] | undefined> = {
  prime256v1: ['sha256', 72],
  secp384r1: ['sha384', 104],
  secp521r1: ['sha512', 139],
};

const identifiers = new Map<string, Uint8Array>();

export function isRemote(key: unknown): key is RemoteKey {
  return typeof (key as RemoteKey | undefined)?.sign === 'function';
}

function chooseScheme(key: KeyObject, { hash, padding }: SigningOptions): [SignatureScheme, number] {
  const { asymmetricKeyType: type, asymmetricKeyDetails: details = {} } = key;
  if (hash !== undefined) lookUp(HASHES, hash, 'hash');
  if (padding !== undefined) lookUp({ pkcs1: 0, pss: 0 }, padding, 'padding');
  if (type === 'rsa' || type === 'rsa-pss') {
    const length = Math.ceil(details.modulusLength! / 8);
    hash ??= (details.hashAlgorithm as HashName | undefined) ?? 'sha256';
    if (type === 'rsa' && padding !== 'pss') return [{ name: 'RSASSA-PKCS1-v1_5', hash }, length];
    if (padding === 'pkcs1' || (details.mgf1HashAlgorithm ?? hash) !== hash) {
      throw fieldError(
        'KEY_MISMATCH',
        padding === 'pkcs1' ? 'padding' : 'hash',
        "the PSS key's own parameters rule this out",
      );
    }
    return [
      { name: 'RSA-PSS', hash, saltLength: Math.max(lookUp(HASHES, hash, 'hash').length, details.saltLength ?? 0) },
      length,
    ];
  }
  if (padding !== undefined) throw fieldError('INVALID_ARGUMENT', 'padding', 'it goes with an RSA key only');
  if (type === 'ed25519') {
    if ((hash ?? 'sha512') !== 'sha512') throw fieldError('INVALID_ARGUMENT', 'hash', 'Ed25519 always uses SHA-512');
    return [{ name: 'Ed25519', hash: 'sha512' }, 64];
  }
  const curve = CURVES[details.namedCurve ?? ''];
  if (curve) return [{ name: 'ECDSA', hash: hash ?? curve[0] }, curve[1]];
  throw fieldError(
    'UNSUPPORTED',
    'key',
    `expected RSA, P-256, P-384, P-521 or Ed25519, got ${details.namedCurve ?? type}`,
  );
}

export function toSigner(options: SigningOptions): Signer {
  const { key } = options;
  const keyObject = isRemote(key) ? key.publicKey : key;
  if (!types.isKeyObject(keyObject) || (keyObject === key && keyObject.type !== 'private')) {
    throw fieldError('WRONG_TYPE', 'key', 'expected a private KeyObject, or { publicKey, sign }');
  }
  const [scheme, maxSignatureLength] = chooseScheme(keyObject, options);
  const id = `${scheme.name} ${scheme.hash} ${scheme.saltLength}`;
  let algorithm = identifiers.get(id);
  if (!algorithm) identifiers.set(id, (algorithm = AlgorithmIdentifier.encode(identifierOf(scheme)).slice()));
  return { key, keyObject, scheme, algorithm, maxSignatureLength };
}

export function signLocally({ scheme, keyObject }: Signer, data: Uint8Array): Uint8Array {
  const [hash, key] = cryptoArguments(scheme, keyObject);
  try {
    return sign(hash, data, key);
  } catch (cause) {
    throw new Asn1Error('UNSUPPORTED', `it cannot sign with ${scheme.name} and ${scheme.hash}`, { path: 'key', cause });
  }
}

/** The answer is verified, so that a wrong key or a wrong scheme at the far end never makes it into the output. */
export async function signRemotely(
  { key, scheme, keyObject }: Signer,
  data: Uint8Array<ArrayBuffer>,
): Promise<Uint8Array> {
  const answer = await (key as RemoteKey).sign(data, { ...scheme });
  const signature = types.isArrayBuffer(answer) ? new Uint8Array(answer) : answer;
  if (!isBytes(signature))
    throw fieldError('WRONG_TYPE', 'key.sign', 'expected it to give a Uint8Array or an ArrayBuffer');
  if (verifiesUnder(scheme, keyObject, data, signature)) return signature;
  if (scheme.name === 'ECDSA' && [64, 96, 132].includes(signature.length)) {
    const der = ecdsaSignatureToDer(signature);
    if (verifiesUnder(scheme, keyObject, data, der)) return der;
  }
  throw fieldError(
    'KEY_MISMATCH',
    'key.sign',
    `the signature does not verify under key.publicKey with ${scheme.name} and ${scheme.hash}`,
  );
}
