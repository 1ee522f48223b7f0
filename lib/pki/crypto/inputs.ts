import { createPrivateKey, KeyObject, type webcrypto, X509Certificate } from 'node:crypto';
import { types } from 'node:util';
import { holdsBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { readAllDer, readDer } from '../../pem/index.js';
import type { TextInput } from '../../support/text.js';
import type { SubjectPublicKeyInfo } from '../schemas/all.js';

/** A certificate as PEM, as DER, or as Node's `X509Certificate`. */
export type CertificateInput = TextInput | X509Certificate;

/** A private key as a `KeyObject`, as a WebCrypto `CryptoKey`, or as PEM or DER that is not encrypted. */
export type PrivateKeyInput = KeyObject | webcrypto.CryptoKey | TextInput;

/** Anything that holds a public key: a key of either half in any form, a certificate, or a decoded SubjectPublicKeyInfo. */
export type PublicKeyInput = PrivateKeyInput | X509Certificate | SubjectPublicKeyInfo;

export const PRIVATE_LABELS = ['PRIVATE KEY', 'RSA PRIVATE KEY', 'EC PRIVATE KEY', 'ENCRYPTED PRIVATE KEY'];

export const isText = (input: unknown): input is TextInput => typeof input === 'string' || holdsBytes(input);

/** The input itself, unless it is an `X509Certificate`. */
export function withoutWrapper<Input>(input: Input | X509Certificate): Input | Uint8Array {
  return input instanceof X509Certificate ? input.raw : input;
}

export function certificateDer(input: CertificateInput): Uint8Array {
  return readDer(withoutWrapper(input), 'CERTIFICATE');
}

/** All the certificates of what may be a PEM bundle. */
export function certificateDers(input: CertificateInput): Uint8Array[] {
  return readAllDer(withoutWrapper(input), 'CERTIFICATE');
}

export function loadPrivateKey(der: Uint8Array): KeyObject | undefined {
  const key = Buffer.from(der.buffer, der.byteOffset, der.length);
  for (const type of ['pkcs8', 'pkcs1', 'sec1'] as const) {
    try {
      return createPrivateKey({ key, format: 'der', type });
    } catch {
      continue;
    }
  }
  return undefined;
}

const unwrapped = new WeakMap<object, KeyObject>();

/** The KeyObject that `input` is or has inside, if it is a KeyObject or a CryptoKey. */
export function keyObjectIn(input: unknown): KeyObject | undefined {
  if (types.isKeyObject(input)) return input;
  if (!types.isCryptoKey(input)) return undefined;
  try {
    if (!unwrapped.has(input)) unwrapped.set(input, KeyObject.from(input));
  } catch (cause) {
    throw new Asn1Error('UNSUPPORTED', 'this runtime keeps the CryptoKey to itself; give { publicKey, sign }', {
      cause,
    });
  }
  return unwrapped.get(input);
}

export function toPrivateKey(input: PrivateKeyInput): KeyObject {
  const key = isText(input) ? loadPrivateKey(readDer(input, PRIVATE_LABELS)) : keyObjectIn(input);
  if (key?.type !== 'private') {
    throw new Asn1Error('WRONG_TYPE', 'expected a private key that is not encrypted, or { publicKey, sign }');
  }
  if (types.isCryptoKey(input) && !input.usages.includes('sign'))
    throw new Asn1Error('KEY_MISMATCH', 'the CryptoKey may not sign');
  return key;
}
