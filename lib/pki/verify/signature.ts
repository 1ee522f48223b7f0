import type { KeyObject } from 'node:crypto';
import { type Bytes } from '../../core/bytes.js';
import { bytesAt } from '../../support/bytes.js';
import { checkObject, inField } from '../../support/errors.js';
import { schemeOf, verifiesUnder } from '../crypto/algorithms.js';
import type { PublicKeyInput } from '../crypto/inputs.js';
import { toKeyObject } from '../crypto/public-key.js';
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

/** Checks one signature, and nothing about the key's standing. An algorithm or a key that is not supported throws. */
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
