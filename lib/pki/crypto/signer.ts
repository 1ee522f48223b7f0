import type { KeyObject } from 'node:crypto';
import { holdsBytes, toBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { checkOptions, fieldError, inField, lookUp } from '../../support/errors.js';
import { HASHES, type HashName } from '../../support/hashes.js';
import { AlgorithmIdentifier, CURVES, EcdsaSignature, PURE_SCHEMES } from '../schemas/all.js';
import {
  cryptoArguments,
  goesWith,
  identifierOf,
  OPENSSL_CURVE_NAMES,
  PURE_NAMES,
  type SignatureScheme,
  verifiesUnder,
} from './algorithms.js';
import { isCryptoKey, keyObjectIn, type PrivateKeyInput, type PublicKeyInput, toPrivateKey } from './inputs.js';
import { nodeCrypto } from './node.js';
import { toKeyObject } from './public-key.js';

/** A key in an HSM or a KMS. */
export interface RemoteKey<Public extends PublicKeyInput = KeyObject> {
  /** Its public half, under which each answer is verified. */
  publicKey: Public;
  /** Signs `data`, which is not hashed yet and must not be changed. ECDSA may come back as DER or as r‖s. */
  sign(data: Uint8Array<ArrayBuffer>, scheme: SignatureScheme): PromiseLike<Uint8Array | ArrayBuffer>;
}

/** A key to sign with: a private one, or one that signs elsewhere. */
export type SigningKey = PrivateKeyInput | RemoteKey<PublicKeyInput>;

/** The options of every call that signs. */
export interface SigningOptions<Key extends SigningKey = SigningKey> {
  /** RSA, ECDSA, EdDSA or ML-DSA. PEM or DER is loaded anew on each call, so a service should keep a `KeyObject`. */
  key: Key;
  /** The default is SHA-256, or the hash that matches a larger curve or that the key itself names. */
  hash?: HashName;
  /** For RSA. The default is `'pkcs1'`, unless the key is for PSS only. */
  padding?: 'pkcs1' | 'pss';
}

export const SIGNING_OPTIONS = ['key', 'hash', 'padding'];

/** Bytes at once from a private key, and a promise of them from a `RemoteKey`. */
export type Signed<Key extends SigningKey> = Key extends PrivateKeyInput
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

/** The headers of an ECDSA signature's SEQUENCE and two INTEGERs, and a sign octet for each of those. */
const ECDSA_OVERHEAD = 9;

/** A service signs with one key many times, and asking a key about itself is slow. */
const lastSigners = new WeakMap<object, Pick<SigningOptions, 'hash' | 'padding'> & { signer: Signer }>();

export function isRemote(key: unknown): key is RemoteKey<PublicKeyInput> {
  return typeof (key as RemoteKey | undefined)?.sign === 'function';
}

/** A CryptoKey for RSA is bound to one padding and one hash. */
function withOwnChoices(options: SigningOptions): Pick<SigningOptions, 'hash' | 'padding'> {
  const algorithm = isCryptoKey(options.key)
    ? (options.key.algorithm as { name: string; hash?: { name: string } })
    : undefined;
  if (!algorithm?.hash) return options;
  const hash = algorithm.hash.name.toLowerCase().replace('sha-', 'sha') as HashName;
  const own = { hash, padding: algorithm.name === 'RSA-PSS' ? 'pss' : 'pkcs1' } as const;
  for (const name of ['hash', 'padding'] as const) {
    if ((options[name] ?? own[name]) !== own[name]) {
      throw fieldError('KEY_MISMATCH', name, `the CryptoKey is for ${own[name]}`);
    }
  }
  return own;
}

function rsaScheme(
  { asymmetricKeyType, asymmetricKeyDetails: details = {} }: KeyObject,
  { hash, padding }: Partial<SigningOptions>,
): SignatureScheme {
  hash ??= (details.hashAlgorithm as HashName | undefined) ?? 'sha256';
  if (asymmetricKeyType === 'rsa' && padding !== 'pss') return { name: 'RSASSA-PKCS1-v1_5', hash };
  const ruledOut = (path: string): Asn1Error =>
    fieldError('KEY_MISMATCH', path, "the PSS key's own parameters rule this out");
  if (padding === 'pkcs1') throw ruledOut('padding');
  if ((details.hashAlgorithm ?? hash) !== hash) throw ruledOut('hash');
  const saltLength = Math.max(lookUp(HASHES, hash, 'hash').length, details.saltLength ?? 0);
  const mgf1Hash = (details.mgf1HashAlgorithm ?? hash) as HashName;
  lookUp(HASHES, mgf1Hash, 'key');
  return { name: 'RSA-PSS', hash, saltLength, ...(mgf1Hash !== hash && { mgf1Hash }) };
}

/** The hash that is as strong as a curve with numbers of `length` bytes (RFC 5480 4). */
function hashForCurve(length: number): HashName {
  if (length > HASHES.sha384.length) return 'sha512';
  return length > HASHES.sha256.length ? 'sha384' : 'sha256';
}

/** The scheme, and the length of its longest signature. */
function chooseScheme(key: KeyObject, { hash, padding }: Partial<SigningOptions>): [SignatureScheme, number] {
  const { asymmetricKeyType: type, asymmetricKeyDetails: details = {} } = key;
  if (hash !== undefined) lookUp(HASHES, hash, 'hash');
  if (padding !== undefined) lookUp({ pkcs1: 0, pss: 0 }, padding, 'padding');
  if (type === 'rsa' || type === 'rsa-pss') {
    return [rsaScheme(key, { hash, padding }), Math.ceil(details.modulusLength! / 8)];
  }
  if (padding !== undefined) throw fieldError('INVALID_ARGUMENT', 'padding', 'it goes with an RSA key only');

  const isOwnCurve = ([name]: [string, unknown]): boolean => (OPENSSL_CURVE_NAMES[name] ?? name) === details.namedCurve;
  const curve = Object.entries(CURVES).find(isOwnCurve)?.[1];
  if (curve) return [{ name: 'ECDSA', hash: hash ?? hashForCurve(curve.length) }, 2 * curve.length + ECDSA_OVERHEAD];

  const name = PURE_NAMES.find((each) => each.toLowerCase() === type);
  if (!name) {
    const reason = `expected RSA, EdDSA, ML-DSA or a curve for ECDSA, got ${details.namedCurve ?? type}`;
    throw fieldError('UNSUPPORTED', 'key', reason);
  }
  // Only CMS has a use for the hash, for the digest among its attributes.
  if (hash !== undefined && !goesWith({ name, hash: 'sha512' }, hash, HASHES[hash].length)) {
    throw fieldError('INVALID_ARGUMENT', 'hash', `${name} does not go with ${hash}`);
  }
  return [{ name, hash: hash ?? 'sha512' }, PURE_SCHEMES[name].signatureLength];
}

function toSigner(options: SigningOptions): Signer {
  const { key, hash, padding } = options;
  const last = lastSigners.get(key as object);
  if (last && last.hash === hash && last.padding === padding) return last.signer;
  const keyObject = isRemote(key)
    ? inField('key.publicKey', () => toKeyObject(key.publicKey))
    : inField('key', () => toPrivateKey(key));
  const [scheme, maxSignatureLength] = chooseScheme(keyObject, withOwnChoices(options));
  const algorithm = AlgorithmIdentifier.encode(identifierOf(scheme)).slice();
  const signer = { key, keyObject, scheme, algorithm, maxSignatureLength };
  if (keyObjectIn(key)) lastSigners.set(key as object, { hash, padding, signer }); // any other key can change
  return signer;
}

/** Checks the options and runs `create`. With a remote key, every failure is a rejection. */
export function withSigner<Key extends SigningKey>(
  options: SigningOptions<Key>,
  known: ReadonlySet<string>,
  create: (signer: Signer) => Signed<SigningKey>,
): Signed<Key> {
  const run = (): Signed<SigningKey> => {
    checkOptions(options, known);
    return create(toSigner(options));
  };
  return (isRemote(options?.key) ? new Promise((resolve) => resolve(run())) : run()) as Signed<Key>;
}

/** Signs `data`, and hands the signature on: at once, or when a remote key has answered. */
export function signThen(
  signer: Signer,
  data: Uint8Array<ArrayBuffer>,
  complete: (signature: Uint8Array) => Signed<SigningKey>,
): Signed<SigningKey> {
  return isRemote(signer.key) ? signRemotely(signer, data).then(complete) : complete(signLocally(signer, data));
}

function signLocally({ scheme, keyObject }: Signer, data: Uint8Array): Uint8Array {
  const [hash, key] = cryptoArguments(scheme, keyObject);
  try {
    return nodeCrypto().sign(hash, data, key);
  } catch (cause) {
    throw new Asn1Error('UNSUPPORTED', `it cannot sign with ${scheme.name} and ${scheme.hash}`, { path: 'key', cause });
  }
}

/** The DER that an ECDSA answer may mean. HSMs give r‖s, or INTEGERs that are padded or lack their sign octet. */
function ecdsaReadings(answer: Uint8Array): Uint8Array[] {
  const half = answer.length >> 1;
  const readings = [{ r: answer.subarray(0, half), s: answer.subarray(half) }];
  try {
    readings.unshift(EcdsaSignature.decode(answer, { rules: 'lenient' }));
  } catch {
    // It is r‖s, then.
  }
  return readings.map((reading) => EcdsaSignature.encode(reading));
}

/** The answer is verified, so that a wrong key or a wrong scheme at the far end never makes it into the output. */
async function signRemotely({ key, scheme, keyObject }: Signer, data: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  const answer = await (key as RemoteKey).sign(data, { ...scheme });
  if (!holdsBytes(answer)) {
    throw fieldError('WRONG_TYPE', 'key.sign', 'expected it to give a Uint8Array or an ArrayBuffer');
  }
  const readings = scheme.name === 'ECDSA' ? ecdsaReadings(toBytes(answer)) : [toBytes(answer).slice()];
  const signature = readings.find((each) => verifiesUnder(scheme, keyObject, data, each));
  if (signature) return signature;
  throw fieldError(
    'KEY_MISMATCH',
    'key.sign',
    `the signature does not verify under key.publicKey with ${scheme.name} and ${scheme.hash}`,
  );
}
