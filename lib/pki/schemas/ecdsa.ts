import { type Bytes, toBytes } from '../../core/bytes.js';
import { Asn1Error, type Infer, t } from '../../index.js';
import { fieldError, lookUp } from '../../support/errors.js';
import { CURVES } from './oids.js';

/** RFC 3279 2.2.3 */
export const EcdsaSignature = t.sequence({ r: t.unsigned(), s: t.unsigned() });
export type EcdsaSignature = Infer<typeof EcdsaSignature>;

const RAW_LENGTHS = [...new Set(Object.values(CURVES).map(({ length }) => 2 * length))].sort((a, b) => a - b);
/** For each length, room for a signature and views of its halves. A copy there costs less than two new views. */
const rooms = new Map(
  RAW_LENGTHS.map((length) => {
    const whole = new Uint8Array(length);
    return [length, { whole, halves: { r: whole.subarray(0, length / 2), s: whole.subarray(length / 2) } }];
  }),
);

/** DER from the r‖s of JOSE and WebCrypto. */
export function ecdsaSignatureToDer(raw: Bytes): Uint8Array<ArrayBuffer> {
  const bytes = toBytes(raw);
  const room = rooms.get(bytes.length);
  if (!room) {
    throw new Asn1Error('INVALID_VALUE', `expected r and s in ${RAW_LENGTHS.join(', ')} bytes, got ${bytes.length}`);
  }
  room.whole.set(bytes);
  return EcdsaSignature.encode(room.halves);
}

/** The r‖s of JOSE and WebCrypto from DER, which does not tell the curve. */
export function ecdsaSignatureToRaw(der: Bytes, curve: keyof typeof CURVES): Uint8Array<ArrayBuffer> {
  const half = lookUp<{ length: number }>(CURVES, curve, 'curve').length;
  const { r, s } = EcdsaSignature.decode(der);
  if (r.length > half || s.length > half) {
    throw fieldError('OUT_OF_RANGE', r.length > half ? 'r' : 's', `too large for ${curve}`);
  }
  const raw = new Uint8Array(2 * half);
  raw.set(r, half - r.length);
  raw.set(s, 2 * half - s.length);
  return raw;
}
