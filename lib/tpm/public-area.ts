import { type Bytes, toBytes } from '../core/bytes.js';
import { Asn1Error, t } from '../index.js';
import { concat } from '../support/bytes.js';
import { Algorithm, type Curve, CURVES, DEFAULT_EXPONENT } from './algorithms.js';
import { digestOf, hashNameOf, type TpmHashName } from './hash.js';
import { type Point, toSec1Point } from './point.js';
import { hexCode, uintBytes, WireReader } from './wire.js';

// TPMT_PUBLIC, from part 2 of the TPM 2.0 library specification.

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

/** TPMT_SYM_DEF_OBJECT: the cipher with which a storage key protects its children. */
export interface Symmetric {
  readonly algorithm: number;
  readonly keyBits: number;
  readonly mode: number;
}

/** The part of a public area that depends on the kind of object. */
type Parameters =
  | { algorithm: 'rsa'; symmetric?: Symmetric; modulus: Uint8Array; exponent: number }
  | { algorithm: 'ecc'; symmetric?: Symmetric; curve?: Curve; point: Point }
  | { algorithm: 'keyedHash' }
  | { algorithm: 'symCipher' };

/** The fields of a public area. */
export type PublicFields = Parameters & Pick<PublicArea, 'nameHash' | 'attributes' | 'policyDigest'>;

const RSA_ENCRYPTION = '1.2.840.113549.1.1.1';
const EC_PUBLIC_KEY = '1.2.840.10045.2.1';

const RsaPublicKey = t.sequence({ modulus: t.unsigned(), exponent: t.integer() });
const SubjectPublicKeyInfo = t.sequence({
  algorithm: t.sequence({ id: t.oid(), parameters: t.choice({ none: t.null(), curve: t.oid() }) }),
  key: t.bitString(),
});

function readSymmetric(wire: WireReader): Symmetric | undefined {
  const algorithm = wire.uint(2);
  if (algorithm === Algorithm.null) return undefined;
  return { algorithm, keyBits: wire.uint(2), mode: wire.uint(2) };
}

function skipScheme(wire: WireReader): void {
  const scheme = wire.uint(2);
  if (scheme === Algorithm.null || scheme === Algorithm.rsaes) return;
  wire.take(2); // its hash
  if (scheme === Algorithm.ecdaa || scheme === Algorithm.xor) wire.take(2); // a count, or a key derivation
}

function readRsa(wire: WireReader): Parameters {
  const symmetric = readSymmetric(wire);
  skipScheme(wire);
  wire.take(2); // key bits
  const exponent = wire.uint(4) || DEFAULT_EXPONENT;
  return { algorithm: 'rsa', symmetric, exponent, modulus: wire.sized() };
}

function readEcc(wire: WireReader): Parameters {
  const symmetric = readSymmetric(wire);
  skipScheme(wire);
  const curveId = wire.uint(2);
  skipScheme(wire); // key derivation
  const point = { x: wire.sized(), y: wire.sized() };
  return { algorithm: 'ecc', symmetric, curve: CURVES.find(({ id }) => id === curveId), point };
}

function readKeyedHash(wire: WireReader): Parameters {
  skipScheme(wire);
  wire.sized(); // unique
  return { algorithm: 'keyedHash' };
}

function readSymCipher(wire: WireReader): Parameters {
  readSymmetric(wire);
  wire.sized(); // unique
  return { algorithm: 'symCipher' };
}

const PARAMETER_READERS: Record<number, ((wire: WireReader) => Parameters) | undefined> = {
  [Algorithm.rsa]: readRsa,
  [Algorithm.ecc]: readEcc,
  [Algorithm.keyedHash]: readKeyedHash,
  [Algorithm.symCipher]: readSymCipher,
};

export function subjectPublicKeyInfoOf(fields: PublicFields): Uint8Array | undefined {
  if (fields.algorithm === 'rsa') {
    const bytes = RsaPublicKey.encode({ modulus: fields.modulus, exponent: fields.exponent });
    const algorithm = { id: RSA_ENCRYPTION, parameters: { none: null } };
    return SubjectPublicKeyInfo.encode({ algorithm, key: { bytes, unusedBits: 0 } });
  }
  if (fields.algorithm === 'ecc' && fields.curve) {
    const bytes = toSec1Point(fields.point, fields.curve);
    const algorithm = { id: EC_PUBLIC_KEY, parameters: { curve: fields.curve.oid } };
    return SubjectPublicKeyInfo.encode({ algorithm, key: { bytes, unusedBits: 0 } });
  }
  return undefined;
}

/** TPMA_OBJECT with these bits set. */
export function attributeBytes(attributes: readonly TpmAttribute[]): Uint8Array {
  const bits = attributes.reduce((sum, name) => sum | (1 << ATTRIBUTES[name]), 0);
  return uintBytes(bits, 4);
}

/** Checks that `blob` is one TPM2B, and not an empty one. */
export function checkSizePrefix(input: Bytes): Uint8Array {
  const blob = toBytes(input);
  if (blob.length <= 2) throw new Asn1Error('TRUNCATED', 'the blob is empty');
  const size = new WireReader(blob).uint(2);
  const contentLength = blob.length - 2;
  if (size === contentLength) return blob;
  const reason = `the size prefix says ${size} bytes, but ${contentLength} follow it`;
  if (size < contentLength) throw new Asn1Error('MALFORMED', `${reason}: a TPM2B blob keeps its 2-byte prefix`);
  throw new Asn1Error('TRUNCATED', `${reason}: the blob is truncated, or lacks its 2-byte prefix`);
}

export function readPublicFields(pubkey: Bytes): PublicFields {
  const wire = new WireReader(checkSizePrefix(pubkey));
  wire.take(2);
  const type = wire.uint(2);
  const readParameters = PARAMETER_READERS[type];
  if (!readParameters) {
    throw new Asn1Error('UNSUPPORTED', `not a TPM 2.0 public area, or one of the unknown type ${hexCode(type)}`);
  }
  const nameHash = hashNameOf(wire.uint(2));
  const bits = wire.uint(4);
  const attributes = (Object.keys(ATTRIBUTES) as TpmAttribute[]).filter((name) => (bits >>> ATTRIBUTES[name]) & 1);
  const policyDigest = wire.sized();
  const parameters = readParameters(wire);
  wire.finish();
  return { ...parameters, nameHash, attributes, policyDigest };
}

/**
 * Reads a TPM2B_PUBLIC, such as a key's `pubkey`.
 *
 * @example
 * ```js
 * import { readPublicArea } from 'redder/tpm';
 *
 * const area = readPublicArea(Buffer.from('000e0008000b00000012000000100000', 'hex'));
 * console.log(area.algorithm, area.nameHash); // => keyedHash sha256
 * console.log(area.attributes.join(' ')); // => fixedTPM fixedParent
 * ```
 */
export function readPublicArea(pubkey: Bytes): PublicArea {
  const fields = readPublicFields(pubkey);
  const { algorithm, nameHash, attributes, policyDigest } = fields;
  const migratable = !attributes.includes('fixedTPM') || !attributes.includes('fixedParent');
  const area: PublicArea = { algorithm, nameHash, attributes, migratable, policyDigest };
  const subjectPublicKeyInfo = subjectPublicKeyInfoOf(fields);
  if (subjectPublicKeyInfo) area.subjectPublicKeyInfo = subjectPublicKeyInfo;
  return area;
}

/** An object's TPM name, from its public area without the size prefix. */
export function objectName(area: Uint8Array): Uint8Array {
  const wire = new WireReader(area);
  wire.take(2);
  const id = wire.uint(2);
  return concat([uintBytes(id, 2), digestOf(hashNameOf(id), [area])]);
}
