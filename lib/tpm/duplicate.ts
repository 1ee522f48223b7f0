import { Buffer } from 'node:buffer';
import { constants, createCipheriv, createECDH, createHmac, publicEncrypt, randomBytes } from 'node:crypto';
import type { Bytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { concat } from '../support/bytes.js';
import { Algorithm, type Curve } from './algorithms.js';
import { digestOf, hashTraits, type TpmHashName } from './hash.js';
import { fromSec1Point, type Point, pointBytes, toSec1Point } from './point.js';
import { readPublicFields, subjectPublicKeyInfoOf } from './public-area.js';
import { sizedBytes, uintBytes } from './wire.js';

// The outer wrapper of a duplicated object, from part 1 of the TPM 2.0 library specification. There is no inner wrapper.

/** A seed, and the form of it that only the parent's TPM can read. */
interface SharedSeed {
  readonly seed: Uint8Array;
  readonly encrypted: Uint8Array;
}

/** The storage key under which a key is to be imported. */
export interface Parent {
  readonly algorithm: 'rsa' | 'ecc';
  readonly nameHash: TpmHashName;
  readonly aesBits: number;
  readonly shareSeed: () => SharedSeed;
}

const AES_KEY_BITS = [128, 192, 256];
const AES_BLOCK_LENGTH = 16;

/** The TPM counts a label's closing zero as a part of it. */
const label = (text: string): Uint8Array => Buffer.from(`${text}\0`, 'latin1');

function hmacOf(hash: TpmHashName, key: Uint8Array, parts: Uint8Array[]): Uint8Array {
  return createHmac(hash, key).update(concat(parts)).digest();
}

/** KDFa: the counter mode of NIST SP 800-108, with HMAC. */
function kdfA(hash: TpmHashName, seed: Uint8Array, purpose: string, context: Uint8Array, bits: number): Uint8Array {
  const length = bits / 8;
  const blockCount = Math.ceil(length / hashTraits(hash).length);
  const blocks = Array.from({ length: blockCount }, (_, index) =>
    hmacOf(hash, seed, [uintBytes(index + 1, 4), label(purpose), context, uintBytes(bits, 4)]),
  );
  return concat(blocks).subarray(0, length);
}

function shareByRsa(subjectPublicKeyInfo: Uint8Array, hash: TpmHashName): SharedSeed {
  const seed = randomBytes(hashTraits(hash).length);
  const publicKey = { key: Buffer.from(subjectPublicKeyInfo), format: 'der', type: 'spki' } as const;
  const oaep = { padding: constants.RSA_PKCS1_OAEP_PADDING, oaepHash: hash, oaepLabel: label('DUPLICATE') };
  return { seed, encrypted: publicEncrypt({ ...publicKey, ...oaep }, seed) };
}

function shareByEcdh(parentPoint: Point, curve: Curve, hash: TpmHashName): SharedSeed {
  const ephemeral = createECDH(curve.name);
  const ephemeralPoint = fromSec1Point(ephemeral.generateKeys(), curve);
  const sharedX = ephemeral.computeSecret(toSec1Point(parentPoint, curve));
  // KDFe. The seed is as long as the hash, so the first block is all of it.
  const seed = digestOf(hash, [uintBytes(1, 4), sharedX, label('DUPLICATE'), ephemeralPoint.x, parentPoint.x]);
  sharedX.fill(0);
  return { seed, encrypted: pointBytes(ephemeralPoint) };
}

/** Reads a TPM2B_PUBLIC, and checks that a TPM can import under that key. */
export function readParent(parentPublic: Bytes): Parent {
  const fields = readPublicFields(parentPublic);
  const { nameHash, attributes } = fields;
  if (fields.algorithm !== 'rsa' && fields.algorithm !== 'ecc') {
    throw new Asn1Error('INVALID_VALUE', `expected an RSA or ECC key, got a ${fields.algorithm} object`);
  }
  const { algorithm, symmetric } = fields;
  if (!symmetric || !attributes.includes('restricted') || !attributes.includes('decrypt')) {
    throw new Asn1Error('INVALID_VALUE', 'this is no storage key: a parent is restricted, decrypts and names a cipher');
  }
  const aesBits = symmetric.keyBits;
  if (symmetric.algorithm !== Algorithm.aes || symmetric.mode !== Algorithm.cfb || !AES_KEY_BITS.includes(aesBits)) {
    throw new Asn1Error('UNSUPPORTED', "the parent's cipher is not AES in CFB mode");
  }
  if (fields.algorithm === 'rsa') {
    return { algorithm, nameHash, aesBits, shareSeed: () => shareByRsa(subjectPublicKeyInfoOf(fields)!, nameHash) };
  }
  const { point, curve } = fields;
  if (!curve) throw new Asn1Error('UNSUPPORTED', "the parent's curve is not known");
  return { algorithm, nameHash, aesBits, shareSeed: () => shareByEcdh(point, curve, nameHash) };
}

function shareSeedWith(parent: Parent): SharedSeed {
  try {
    return parent.shareSeed();
  } catch (cause) {
    if (cause instanceof Asn1Error) throw cause;
    const reason = "its public key is not valid, or this runtime lacks the key's curve or hash";
    throw new Asn1Error('INVALID_VALUE', reason, { cause });
  }
}

/** The `duplicate` and `inSymSeed` of TPM2_Import, each with its size prefix. `name` is the wrapped key's. */
export function wrapSensitive(
  sensitive: Uint8Array,
  name: Uint8Array,
  parent: Parent,
): { duplicate: Uint8Array; encryptedSeed: Uint8Array } {
  const { nameHash, aesBits } = parent;
  const { seed, encrypted } = shareSeedWith(parent);
  const aesKey = kdfA(nameHash, seed, 'STORAGE', name, aesBits);
  const hmacKey = kdfA(nameHash, seed, 'INTEGRITY', new Uint8Array(0), 8 * hashTraits(nameHash).length);

  // The IV is zero, since the key is used only once.
  const cipher = createCipheriv(`aes-${aesBits}-cfb`, aesKey, new Uint8Array(AES_BLOCK_LENGTH));
  const ciphertext = concat([cipher.update(sensitive), cipher.final()]);
  const integrity = hmacOf(nameHash, hmacKey, [ciphertext, name]);
  for (const secret of [seed, aesKey, hmacKey]) secret.fill(0);
  return { duplicate: sizedBytes(sizedBytes(integrity), ciphertext), encryptedSeed: sizedBytes(encrypted) };
}
