import { createECDH, type KeyObject } from 'node:crypto';
import { Asn1Error, t } from '../index.js';
import { concat } from '../support/bytes.js';
import { Algorithm, CURVES, DEFAULT_EXPONENT } from './algorithms.js';
import { hashTraits } from './hash.js';
import { fromSec1Point, pointBytes } from './point.js';
import { attributeBytes } from './public-area.js';
import { padStart, sizedBytes, uintBytes } from './wire.js';

// A key that was made outside a TPM, in the structures of part 2 of the TPM 2.0 library specification.

export const NAME_HASH = 'sha256';

export interface ExternalKey {
  /** TPMT_PUBLIC */
  readonly publicArea: Uint8Array;
  /** TPM2B_SENSITIVE, in clear */
  readonly sensitive: Uint8Array;
}

/** What differs between RSA and ECC. */
interface KeyParts {
  readonly type: number;
  /** The public area from after its scheme to its end. */
  readonly publicPart: Uint8Array;
  /** One prime, or the scalar. */
  readonly privatePart: Uint8Array;
}

const EXTENSIBLE = { extensible: true } as const;
/** The start of RSAPrivateKey (RFC 8017 A.1.2) */
const RsaPrivateKey = t.sequence(
  { version: t.integer(), modulus: t.unsigned(), exponent: t.bigint(), privateExponent: t.any(), prime: t.unsigned() },
  EXTENSIBLE,
);
/** The start of ECPrivateKey (RFC 5915 3) */
const EcPrivateKey = t.sequence(
  {
    version: t.integer(),
    scalar: t.octetString(),
    parameters: t.choice({ namedCurve: t.oid(), specifiedCurve: t.sequence({}, EXTENSIBLE) }).explicit(0),
  },
  EXTENSIBLE,
);

const TWO_PRIME_VERSION = 0;
const RSA_KEY_BITS = [1024, 2048, 3072, 4096];
const MAX_EXPONENT = 0xffffffffn;
const NULL_ALGORITHM = uintBytes(Algorithm.null, 2);

const unsupported = (reason: string): Asn1Error => new Asn1Error('UNSUPPORTED', reason);

function bitLength(magnitude: Uint8Array): number {
  const bitsInFirstByte = 32 - Math.clz32(magnitude[0]);
  return 8 * (magnitude.length - 1) + bitsInFirstByte;
}

function rsaParts(der: Uint8Array): KeyParts {
  const { version, modulus, exponent, prime } = RsaPrivateKey.decode(der);
  const bits = bitLength(modulus);
  if (!RSA_KEY_BITS.includes(bits)) {
    throw unsupported(`a TPM takes RSA keys of ${RSA_KEY_BITS.join(', ')} bits, not ${bits}`);
  }
  if (version !== TWO_PRIME_VERSION || 2 * prime.length !== modulus.length) {
    throw unsupported('a TPM takes only RSA keys with two primes of the same length');
  }
  if (exponent > MAX_EXPONENT) throw unsupported('a TPM takes only RSA exponents of up to 32 bits');
  const exponentField = exponent === BigInt(DEFAULT_EXPONENT) ? 0 : exponent;
  const publicPart = concat([uintBytes(bits, 2), uintBytes(exponentField, 4), sizedBytes(modulus)]);
  return { type: Algorithm.rsa, publicPart, privatePart: concat([prime]) };
}

function eccParts(der: Uint8Array): KeyParts {
  const { scalar, parameters } = EcPrivateKey.decode(der);
  const curve = CURVES.find(({ oid }) => oid === parameters.namedCurve);
  if (!curve) {
    throw unsupported(`a TPM does not know the curve ${parameters.namedCurve ?? 'of a key with explicit parameters'}`);
  }
  // The point in a key file may be compressed or absent, so it is worked out again.
  const pair = createECDH(curve.name);
  pair.setPrivateKey(scalar);
  const point = fromSec1Point(pair.getPublicKey(), curve);
  const keyDerivation = NULL_ALGORITHM;
  const publicPart = concat([uintBytes(curve.id, 2), keyDerivation, pointBytes(point)]);
  return { type: Algorithm.ecc, publicPart, privatePart: padStart(scalar, curve.length) };
}

function partsOf(key: KeyObject): KeyParts {
  const type = key.asymmetricKeyType;
  if (type !== 'rsa' && type !== 'ec') throw unsupported(`expected an RSA or EC key, got one of the type ${type}`);
  const der = key.export({ format: 'der', type: type === 'rsa' ? 'pkcs1' : 'sec1' });
  try {
    return type === 'rsa' ? rsaParts(der) : eccParts(der);
  } finally {
    der.fill(0);
  }
}

/** A key that signs and decrypts with any scheme. It cannot be fixedTPM or fixedParent, since it comes from outside. */
export function toExternalKey(key: KeyObject, password: Uint8Array): ExternalKey {
  const { type, publicPart, privatePart } = partsOf(key);
  const publicArea = concat([
    uintBytes(type, 2),
    uintBytes(hashTraits(NAME_HASH).id, 2),
    attributeBytes(['userWithAuth', 'decrypt', 'sign']),
    sizedBytes(), // no policy
    NULL_ALGORITHM, // no cipher for children
    NULL_ALGORITHM, // no fixed scheme
    publicPart,
  ]);
  const noSeed = sizedBytes();
  // Each size is a part of its own, so that the secrets are copied only once.
  const sensitive = sizedBytes(
    uintBytes(type, 2),
    uintBytes(password.length, 2),
    password,
    noSeed,
    uintBytes(privatePart.length, 2),
    privatePart,
  );
  privatePart.fill(0);
  return { publicArea, sensitive };
}
