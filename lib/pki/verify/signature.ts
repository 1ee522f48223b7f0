import type { KeyObject } from 'node:crypto';
import { type Bytes, equalBytes, holdsBytes, toBytes } from '../../core/bytes.js';
import { Asn1Error, type BitString } from '../../index.js';
import { bytesAt } from '../../support/bytes.js';
import { checkObject, inField } from '../../support/errors.js';
import { schemeOf, verifiesUnder } from '../crypto/algorithms.js';
import type { PublicKeyInput } from '../crypto/inputs.js';
import { keyObjectOf, type PublicKey, toKeyObject } from '../crypto/public-key.js';
import type { AlgorithmIdentifier } from '../schemas/all.js';

/** What `verifySignature` takes. */
export interface SignatureToVerify<Public extends PublicKeyInput = KeyObject, Data extends Bytes = Uint8Array> {
  /** The message's signatureAlgorithm. */
  algorithm: AlgorithmIdentifier;
  /** A CMS signer's digest algorithm, which `algorithm` may leave unsaid. */
  digestAlgorithm?: AlgorithmIdentifier;
  /** The bytes as they were received; `decodeWithSource` finds them. */
  data: Data;
  /** The content of the signature's BIT STRING or OCTET STRING. */
  signature: Data;
  /** The signer's key, or its certificate. */
  publicKey: Public;
}

/**
 * Checks one signature, and nothing about the key's standing. An algorithm or a key that is not supported throws.
 *
 * @example
 * ```js
 * import { generateKeyPairSync, sign } from 'node:crypto';
 * import { verifySignature } from 'redder/pki';
 *
 * const { privateKey, publicKey } = generateKeyPairSync('ed25519');
 * const data = Buffer.from('message');
 * const signature = sign(null, data, privateKey);
 * console.log(verifySignature({ algorithm: { algorithm: '1.3.101.112' }, data, signature, publicKey })); // => true
 * ```
 */
export function verifySignature(signed: SignatureToVerify<PublicKeyInput, Bytes>): boolean {
  checkObject(signed);
  const { algorithm, digestAlgorithm, data, signature, publicKey } = signed;
  inField('algorithm', () => checkObject(algorithm));
  const key = inField('publicKey', () => toKeyObject(publicKey));
  return verifiesUnder(
    schemeOf(algorithm, digestAlgorithm),
    key,
    bytesAt('data', data),
    bytesAt('signature', signature),
  );
}

/** The signed part of a certificate, a request, a CRL or an OCSP response, as it was received, and its signature. */
export interface SignedPart {
  readonly data: Uint8Array;
  readonly algorithm: AlgorithmIdentifier;
  /** A certificate and a CRL name the algorithm once more, under the signature. */
  readonly innerAlgorithm?: AlgorithmIdentifier;
  readonly signature: BitString;
}

function isIdentical(a: AlgorithmIdentifier, b: AlgorithmIdentifier): boolean {
  const none = new Uint8Array();
  return a.algorithm === b.algorithm && equalBytes(a.parameters ?? none, b.parameters ?? none);
}

/** `verifySignature`, with the rules about the fields that the signature does not cover (RFC 5280 4.1.1.2, 5.1.1.2). */
export function isSignedBy(signed: SignedPart, key: PublicKey | Uint8Array): boolean {
  const { data, algorithm, innerAlgorithm = algorithm, signature } = signed;
  if (!isIdentical(algorithm, innerAlgorithm)) return false;
  if (signature.unusedBits > 0) return false;
  const publicKey = holdsBytes(key) ? key : keyObjectOf(key);
  return verifySignature({ algorithm, data, signature: toBytes(signature.bytes), publicKey });
}

/** The message is well formed, and does not hold. */
export const untrusted = (reason: string): Asn1Error => new Asn1Error('UNTRUSTED', reason);

/** For what a message carries along: a part that cannot be read earns nothing, and spoils nothing else. */
export function unlessUnreadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Asn1Error) return undefined;
    throw error;
  }
}
