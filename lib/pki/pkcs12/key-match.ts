import type { KeyObject } from 'node:crypto';
import { isSameKey, toPublicKey } from '../crypto/public-key.js';
import { BER, Certificate } from '../schemas/all.js';

/** Whether `certificate` holds the public half of `key`. */
export function certifies(certificate: Uint8Array, key: KeyObject): boolean {
  const { subjectPublicKeyInfo } = Certificate.decode(certificate, BER).tbsCertificate;
  return isSameKey(toPublicKey(subjectPublicKeyInfo), key);
}
