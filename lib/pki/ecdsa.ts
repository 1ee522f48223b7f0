import { Asn1Error, type Infer, t } from '../index.js';
import { checkBytes } from '../support/bytes.js';
import { fieldError, lookUp } from '../support/errors.js';

/** RFC 3279 2.2.3 */
export const EcdsaSignature = t.sequence({ r: t.unsigned(), s: t.unsigned() });
export type EcdsaSignature = Infer<typeof EcdsaSignature>;

const FIELD_LENGTHS = { 'P-256': 32, 'P-384': 48, 'P-521': 66, secp256k1: 32 } as const;

/** DER from the r‖s of JOSE and WebCrypto. */
export function ecdsaSignatureToDer(raw: Uint8Array): Uint8Array<ArrayBuffer> {
  checkBytes(raw);
  const half = raw.length / 2;
  if (!Object.values<number>(FIELD_LENGTHS).includes(half)) {
    throw new Asn1Error('INVALID_VALUE', `expected r and s in 64, 96 or 132 bytes, got ${raw.length}`);
  }
  return EcdsaSignature.encode({ r: raw.subarray(0, half), s: raw.subarray(half) });
}

/** The r‖s of JOSE and WebCrypto from DER, which does not tell the curve. */
export function ecdsaSignatureToRaw(der: Uint8Array, curve: keyof typeof FIELD_LENGTHS): Uint8Array<ArrayBuffer> {
  const half = lookUp<number>(FIELD_LENGTHS, curve, 'curve');
  const { r, s } = EcdsaSignature.decode(der);
  if (r.length > half || s.length > half)
    throw fieldError('OUT_OF_RANGE', r.length > half ? 'r' : 's', `too large for ${curve}`);
  const raw = new Uint8Array(2 * half);
  raw.set(r, half - r.length);
  raw.set(s, 2 * half - s.length);
  return raw;
}
