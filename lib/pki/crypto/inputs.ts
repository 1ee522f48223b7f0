import type * as Crypto from 'node:crypto';
import type { KeyObject, webcrypto, X509Certificate } from 'node:crypto';
import { type Bytes, holdsBytes, toBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { readAllDer, readDer } from '../../pem/index.js';
import { fieldError } from '../../support/errors.js';
import { readText, type TextInput } from '../../support/text.js';
import { kindsOfFile, readingFile } from '../files/wrong-kind.js';
import type { SubjectPublicKeyInfo } from '../schemas/all.js';
import { nodeCrypto, nodeUtil } from './node.js';

/** A certificate as PEM, as DER, or as Node's `X509Certificate`. */
export type CertificateInput = TextInput | X509Certificate;

/** A key with what it takes to load it, as for `createPrivateKey` of `node:crypto`. */
export interface KeyWithOptions {
  /** PEM, DER or, with `format: 'jwk'`, a JSON Web Key. */
  key: TextInput | Crypto.JsonWebKey | webcrypto.JsonWebKey;
  /** For a key that is encrypted. */
  passphrase?: string | Bytes;
  /** PEM and DER are told apart without it. */
  format?: 'pem' | 'der' | 'jwk';
  /** The kind of DER, which is found without it too. */
  type?: 'pkcs1' | 'pkcs8' | 'sec1' | 'spki';
  /** How `key` and `passphrase` become bytes, if they are strings. */
  encoding?: string;
}

/** A private key as a `KeyObject`, as a WebCrypto `CryptoKey`, as PEM or DER, or as `{ key, passphrase }`. */
export type PrivateKeyInput = KeyObject | webcrypto.CryptoKey | TextInput | KeyWithOptions;

/** Anything that holds a public key: a key of either half in any form, a certificate, or a decoded SubjectPublicKeyInfo. */
export type PublicKeyInput = PrivateKeyInput | X509Certificate | SubjectPublicKeyInfo;

export const PRIVATE_LABELS = ['PRIVATE KEY', 'RSA PRIVATE KEY', 'EC PRIVATE KEY', 'ENCRYPTED PRIVATE KEY'];

export const isText = (input: unknown): input is TextInput => typeof input === 'string' || holdsBytes(input);

export function isKeyWithOptions(input: unknown): input is KeyWithOptions {
  return typeof input === 'object' && input !== null && 'key' in input;
}

/** The input itself, unless it is an `X509Certificate`. */
export function withoutWrapper<Input>(input: Input | X509Certificate): Input | Uint8Array {
  if (isText(input)) return input;
  return input instanceof nodeCrypto().X509Certificate ? input.raw : input;
}

export function certificateDer(input: CertificateInput): Uint8Array {
  return readDer(withoutWrapper(input), 'CERTIFICATE');
}

/** All the certificates of what may be a PEM bundle. */
export function certificateDers(input: CertificateInput): Uint8Array[] {
  return readAllDer(withoutWrapper(input), 'CERTIFICATE');
}

/** Gives the certificate in `input` to `read`. A file of another kind gets an error that says what it is. */
export function readingCertificate<Result>(input: CertificateInput, read: (der: Uint8Array) => Result): Result {
  return readingFile(input, ['certificate'], () => read(certificateDer(input)));
}

/** `readingCertificate` for each certificate of a PEM bundle. */
export function readingCertificates<Result>(input: CertificateInput, read: (der: Uint8Array) => Result): Result[] {
  return readingFile(input, ['certificate'], () => certificateDers(input).map((der) => read(der)));
}

/** Undefined if `node:crypto` cannot load it. Its own errors tell a user little, and differ between runtimes. */
function tryPrivateKey(options: object): KeyObject | undefined {
  try {
    return nodeCrypto().createPrivateKey(options as Crypto.PrivateKeyInput);
  } catch {
    return undefined;
  }
}

export function loadPrivateKey(der: Uint8Array, passphrase?: string | Uint8Array): KeyObject | undefined {
  const key = Buffer.from(der.buffer, der.byteOffset, der.length);
  for (const type of ['pkcs8', 'pkcs1', 'sec1']) {
    const loaded = tryPrivateKey({ key, format: 'der', type, passphrase });
    if (loaded) return loaded;
  }
  return undefined;
}

/** A key file in a form that `node:crypto` does not take: DER with no `format`, UTF-16, other line ends. */
function loadKeyFile(file: TextInput, passphrase: string | Uint8Array | undefined): KeyObject | undefined {
  try {
    return loadPrivateKey(readDer(file, PRIVATE_LABELS), passphrase);
  } catch (error) {
    const isLegacyEncrypted = error instanceof Asn1Error && error.code === 'UNSUPPORTED';
    if (!isLegacyEncrypted) throw error;
  }
  // OpenSSL reads the headers of such a block only if its lines are exact, with an empty one after the headers.
  const lines = readText(file).split(/\n|\\r\\n|\\n/);
  const tidyLines = lines.map((line) => line.trim()).filter((line) => line !== '');
  const key = tidyLines.join('\n').replace(/^DEK-Info:.*$/gm, '$&\n');
  return tryPrivateKey({ key: `${key}\n`, passphrase });
}

function loadWithOptions(options: KeyWithOptions): KeyObject | undefined {
  const { key } = options;
  if (options.passphrase !== undefined && !isText(options.passphrase)) {
    throw fieldError('WRONG_TYPE', 'passphrase', 'expected a string or a Uint8Array');
  }
  const passphrase = holdsBytes(options.passphrase) ? toBytes(options.passphrase) : options.passphrase;
  const loaded = keyObjectIn(key) ?? tryPrivateKey({ ...options, passphrase });
  if (loaded || !isText(key)) return loaded;
  return readingFile(key, ['privateKey', 'encryptedKey'], () => {
    const fromFile = loadKeyFile(key, passphrase);
    if (fromFile) return fromFile;
    if (passphrase === undefined || !kindsOfFile(key).includes('encryptedKey')) throw notPrivateKey(key);
    const reason = 'it does not open the key; or else the key is damaged, or this runtime lacks its cipher';
    throw fieldError('KEY_MISMATCH', 'passphrase', reason);
  });
}

function notPrivateKey(input: unknown): Asn1Error {
  const isEncrypted = kindsOfFile(input).includes('encryptedKey');
  const reason = isEncrypted
    ? 'the key is encrypted; give it as { key, passphrase }'
    : 'expected a private key, or { publicKey, sign }';
  return new Asn1Error('WRONG_TYPE', reason);
}

function loadPlainFile(file: TextInput): KeyObject {
  return readingFile(file, ['privateKey', 'encryptedKey'], () => {
    const key = loadPrivateKey(readDer(file, PRIVATE_LABELS));
    if (!key) throw notPrivateKey(file);
    return key;
  });
}

const unwrapped = new WeakMap<object, KeyObject>();

export function isCryptoKey(input: unknown): input is webcrypto.CryptoKey {
  return nodeUtil().types.isCryptoKey(input);
}

/** The KeyObject that `input` is or has inside, if it is a KeyObject or a CryptoKey. */
export function keyObjectIn(input: unknown): KeyObject | undefined {
  if (nodeUtil().types.isKeyObject(input)) return input;
  if (!isCryptoKey(input)) return undefined;
  try {
    if (!unwrapped.has(input)) unwrapped.set(input, nodeCrypto().KeyObject.from(input));
  } catch (cause) {
    const reason = 'this runtime keeps the CryptoKey to itself; give { publicKey, sign }';
    throw new Asn1Error('UNSUPPORTED', reason, { cause });
  }
  return unwrapped.get(input);
}

/** A private key in any form, whatever it may be used for. */
export function privateKeyIn(input: PrivateKeyInput): KeyObject {
  if (isText(input)) return loadPlainFile(input);
  const key = isKeyWithOptions(input) ? loadWithOptions(input) : keyObjectIn(input);
  if (key?.type !== 'private') throw notPrivateKey(input);
  return key;
}

/** A private key to sign with. */
export function toPrivateKey(input: PrivateKeyInput): KeyObject {
  const key = privateKeyIn(input);
  if (isCryptoKey(input) && !input.usages.includes('sign')) {
    throw new Asn1Error('KEY_MISMATCH', 'the CryptoKey may not sign');
  }
  return key;
}
