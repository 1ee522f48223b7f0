import { type Bytes, toBytes } from '../core/bytes.js';
import { Asn1Error, t } from '../index.js';
import { concat } from '../support/bytes.js';
import { digestOf, hashNameOf, type TpmHashName } from './hash.js';
import { hexCode, uintBytes, WireReader } from './wire.js';

// TPMT_PUBLIC, from part 2 of the TPM 2.0 library specification.

const ALG_NULL = 0x10;
const ALG_XOR = 0x0a;
const ALG_RSAES = 0x15;
const ALG_ECDAA = 0x1a;

/** TPMA_OBJECT, by bit. */
const ATTRIBUTES = {
  fixedTPM: 1,
  stClear: 2,
  fixedParent: 4,
  sensitiveDataOrigin: 5,
  userWithAuth: 6,
  adminWithPolicy: 7,
  noDA: 10,
  encryptedDuplication: 11,
  restricted: 16,
  decrypt: 17,
  sign: 18,
  x509sign: 19,
} as const;

/** The OID and coordinate length of each TPM_ECC_CURVE that has an OID. */
const CURVES: Record<number, [string, number] | undefined> = {
  0x01: ['1.2.840.10045.3.1.1', 24],
  0x02: ['1.3.132.0.33', 28],
  0x03: ['1.2.840.10045.3.1.7', 32],
  0x04: ['1.3.132.0.34', 48],
  0x05: ['1.3.132.0.35', 66],
  0x20: ['1.2.156.10197.1.301', 32],
  0x30: ['1.3.36.3.3.2.8.1.1.7', 32],
  0x31: ['1.3.36.3.3.2.8.1.1.11', 48],
  0x32: ['1.3.36.3.3.2.8.1.1.13', 64],
};

/** A bit of TPMA_OBJECT, by its name in the TPM 2.0 specification. */
export type TpmAttribute = keyof typeof ATTRIBUTES;

/** What `readPublicArea` gives. */
export interface PublicArea {
  /** The kind of object. */
  algorithm: 'rsa' | 'ecc' | 'keyedHash' | 'symCipher';
  /** The hash of the key's name and of its policy digest. */
  nameHash: TpmHashName;
  /** Those that are set. */
  attributes: TpmAttribute[];
  /** True unless both fixedTPM and fixedParent are set. */
  migratable: boolean;
  /** Empty if the key has no policy. */
  policyDigest: Uint8Array;
  /** DER, for RSA and for ECC on a curve that has an OID. */
  subjectPublicKeyInfo?: Uint8Array;
}

const RsaKey = t.sequence({ modulus: t.unsigned(), exponent: t.integer() });
const KeyInfo = t.sequence({
  algorithm: t.sequence({ id: t.oid(), parameters: t.choice({ none: t.null(), curve: t.oid() }) }),
  key: t.bitString(),
});

function skipSymmetric(wire: WireReader): void {
  if (wire.uint(2) !== ALG_NULL) wire.take(4); // key bits and mode
}

function skipScheme(wire: WireReader): void {
  const scheme = wire.uint(2);
  if (scheme !== ALG_NULL && scheme !== ALG_RSAES) wire.take(scheme === ALG_ECDAA || scheme === ALG_XOR ? 4 : 2);
}

function readRsa(wire: WireReader): Uint8Array {
  skipSymmetric(wire);
  skipScheme(wire);
  wire.take(2); // key bits
  const exponent = wire.uint(4) || 65537;
  const bytes = RsaKey.encode({ modulus: wire.sized(), exponent });
  return KeyInfo.encode({
    algorithm: { id: '1.2.840.113549.1.1.1', parameters: { none: null } },
    key: { bytes, unusedBits: 0 },
  });
}

function readEcc(wire: WireReader): Uint8Array | undefined {
  skipSymmetric(wire);
  skipScheme(wire);
  const [curve, length = 0] = CURVES[wire.uint(2)] ?? [];
  skipScheme(wire); // key derivation
  const coordinates = [wire.sized(), wire.sized()];
  if (!curve) return undefined;
  if (coordinates.some((each) => each.length > length))
    throw new Asn1Error('MALFORMED', 'the point is too long for its curve');
  // A TPM may drop a coordinate's leading zeros, which SEC 1 2.3.3 keeps.
  const bytes = concat([
    Uint8Array.of(4),
    ...coordinates.flatMap((each) => [new Uint8Array(length - each.length), each]),
  ]);
  return KeyInfo.encode({
    algorithm: { id: '1.2.840.10045.2.1', parameters: { curve } },
    key: { bytes, unusedBits: 0 },
  });
}

const readSecretKey = (skipParameters: (wire: WireReader) => void) => (wire: WireReader) => {
  skipParameters(wire);
  wire.sized();
  return undefined;
};

const TYPES: Record<number, [PublicArea['algorithm'], (wire: WireReader) => Uint8Array | undefined] | undefined> = {
  0x01: ['rsa', readRsa],
  0x08: ['keyedHash', readSecretKey(skipScheme)],
  0x23: ['ecc', readEcc],
  0x25: ['symCipher', readSecretKey(skipSymmetric)],
};

/** Checks that `blob` is one TPM2B, and not an empty one. */
export function checkSizePrefix(input: Bytes): Uint8Array {
  const blob = toBytes(input);
  if (blob.length <= 2) throw new Asn1Error('TRUNCATED', 'the blob is empty');
  const size = new WireReader(blob).uint(2);
  if (size === blob.length - 2) return blob;
  const reason = `the size prefix says ${size} bytes, but ${blob.length - 2} follow it`;
  throw size > blob.length - 2
    ? new Asn1Error('TRUNCATED', `${reason}: the blob is truncated, or lacks its 2-byte prefix`)
    : new Asn1Error('MALFORMED', `${reason}: a TPM2B blob keeps its 2-byte prefix`);
}

/** What a TPM2B_PUBLIC, such as a key's `pubkey`, says. */
export function readPublicArea(pubkey: Bytes): PublicArea {
  const wire = new WireReader(checkSizePrefix(pubkey));
  wire.take(2);
  const typeId = wire.uint(2);
  const type = TYPES[typeId];
  if (!type)
    throw new Asn1Error('UNSUPPORTED', `not a TPM 2.0 public area, or one of the unknown type ${hexCode(typeId)}`);
  const nameHash = hashNameOf(wire.uint(2));
  const bits = wire.uint(4);
  const attributes = (Object.keys(ATTRIBUTES) as TpmAttribute[]).filter((name) => (bits >>> ATTRIBUTES[name]) & 1);
  const policyDigest = wire.sized();
  const subjectPublicKeyInfo = type[1](wire);
  wire.finish();
  const migratable = !attributes.includes('fixedTPM') || !attributes.includes('fixedParent');
  return {
    algorithm: type[0],
    nameHash,
    attributes,
    migratable,
    policyDigest,
    ...(subjectPublicKeyInfo && { subjectPublicKeyInfo }),
  };
}

/** An object's TPM name, from its public area without the size prefix. */
export function objectName(area: Uint8Array): Uint8Array {
  const wire = new WireReader(area);
  wire.take(2);
  const id = wire.uint(2);
  return concat([uintBytes(id, 2), digestOf(hashNameOf(id), [area])]);
}
