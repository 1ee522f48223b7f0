import { toHex } from '../../core/hex.js';
import { Asn1Error, t } from '../../index.js';
import {
  CURVES,
  EC_PUBLIC_KEY,
  once,
  PURE_SCHEMES,
  RSA_ENCRYPTION,
  RSA_PSS,
  RsaPublicKey,
  SubjectPublicKeyInfo,
  X25519,
  X448,
} from '../schemas/all.js';
import { OPENSSL_CURVE_NAMES } from './algorithms.js';
import { nodeCrypto } from './node.js';
import { type PublicKey, toKeyObject } from './public-key.js';

/** The algorithms whose keys are a fixed number of bytes: RFC 8410 4 and RFC 9881 4. */
const KEY_LENGTHS: Record<string, number | undefined> = {
  [X25519]: 32,
  [X448]: 56,
  [PURE_SCHEMES.Ed25519.oid]: 32,
  [PURE_SCHEMES.Ed448.oid]: 57,
  [PURE_SCHEMES['ML-DSA-44'].oid]: 1312,
  [PURE_SCHEMES['ML-DSA-65'].oid]: 1952,
  [PURE_SCHEMES['ML-DSA-87'].oid]: 2592,
};
const POINT_AT_INFINITY_LENGTH = 1;
const UNCOMPRESSED = 4;
/** The prime and the coefficient b of the commonest curves, whose a is -3 (NIST SP 800-186 3.2.1). */
const EQUATIONS: Record<string, { p: bigint; b: bigint; size: number } | undefined> = {
  'P-256': {
    p: 0xffffffff00000001000000000000000000000000ffffffffffffffffffffffffn,
    b: 0x5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604bn,
    size: 32,
  },
  'P-384': {
    p: 0xfffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffeffffffff0000000000000000ffffffffn,
    b: 0xb3312fa7e23ee7e4988e056be3f82d19181d9c6efe8141120314088f5013875ac656398d8a2ed19d2a85c8edd3ec2aefn,
    size: 48,
  },
};
const namedCurve = once(() => t.oid());

function succeeds(action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

/** SEC 1 3.2.2.1 for the commonest keys, in a fraction of OpenSSL's time. False leaves the verdict to OpenSSL. */
function solvesEquation(curve: string, point: Uint8Array): boolean {
  const equation = EQUATIONS[curve];
  if (!equation || point[0] !== UNCOMPRESSED || point.length !== 1 + 2 * equation.size) return false;
  const { p, b, size } = equation;
  const x = BigInt(`0x${toHex(point, 1, 1 + size)}`);
  const y = BigInt(`0x${toHex(point, 1 + size)}`);
  return x < p && y < p && (x * (x * x - 3n) + b - y * y) % p === 0n;
}

/** Throws unless the point is on one of the usual curves. It takes a fraction of the time that loading the key does. */
function checkPoint(parameters: Uint8Array, point: Uint8Array): void {
  const oid = namedCurve().decode(parameters);
  const name = Object.entries(CURVES).find(([, curve]) => curve.oid === oid)?.[0] ?? oid;
  if (!solvesEquation(name, point)) nodeCrypto().ECDH.convertKey(point, OPENSSL_CURVE_NAMES[name] ?? name);
}

function isOnCurve({ der, bits }: PublicKey, parameters: Uint8Array | undefined): boolean {
  if (!parameters || bits.length <= POINT_AT_INFINITY_LENGTH) return false;
  return succeeds(() => checkPoint(parameters, bits)) || succeeds(() => toKeyObject(der));
}

/** RFC 8017 3.1: both numbers are odd, and the exponent is at least 3. */
function isRsaKey(bits: Uint8Array): boolean {
  let key: RsaPublicKey;
  try {
    key = RsaPublicKey.decode(bits, { rules: 'lenient' });
  } catch {
    return false;
  }
  const isOddAboveOne = (number: Uint8Array): boolean =>
    number[number.length - 1] % 2 === 1 && (number.length > 1 || number[0] > 1);
  return isOddAboveOne(key.modulus) && isOddAboveOne(key.publicExponent);
}

/** Refuses a key that no private key goes with. One of an unknown algorithm passes. */
export function checkPublicKey(key: PublicKey): void {
  const { algorithm, subjectPublicKey } = SubjectPublicKeyInfo.decode(key.der);
  const invalid = (reason: string): Asn1Error => new Asn1Error('INVALID_VALUE', reason);
  const length = KEY_LENGTHS[key.algorithm];
  const isRsa = key.algorithm === RSA_ENCRYPTION || key.algorithm === RSA_PSS;
  const isEc = key.algorithm === EC_PUBLIC_KEY;
  if (!length && !isRsa && !isEc) return;

  if (subjectPublicKey.unusedBits > 0) throw invalid('the key is not a whole number of bytes');
  if (length && key.bits.length !== length) throw invalid(`such a key has ${length} bytes, not ${key.bits.length}`);
  if (isRsa && !isRsaKey(key.bits)) throw invalid('it is not a valid RSA key');
  if (isEc && !isOnCurve(key, algorithm.parameters)) throw invalid('the point is not on a curve that this runtime has');
}
