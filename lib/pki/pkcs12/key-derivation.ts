import { Asn1Error } from '../../index.js';
import { concat } from '../../support/bytes.js';
import { inField } from '../../support/errors.js';
import { nodeCrypto } from '../crypto/node.js';
import { type AlgorithmIdentifier, BER, once } from '../schemas/all.js';
import { PBKDF2, schemas } from './schemas.js';

export interface Derivation {
  /** The hash function, by its name in `node:crypto`. */
  readonly hash: string;
  readonly salt: Uint8Array;
  readonly iterations: number;
}

/** The "ID" byte, which makes one password give different bytes for each use (RFC 7292 B.3). */
const PURPOSES = { key: 1, iv: 2, mac: 3 };

/** The hash's "v" (RFC 7292 B.2), for the hashes that PKCS #12's own derivation is defined for. */
export const HASH_BLOCK_LENGTHS: Readonly<Record<string, number | undefined>> = {
  md5: 64,
  sha1: 64,
  sha224: 64,
  sha256: 64,
  sm3: 64,
  sha384: 128,
  sha512: 128,
  'sha512-224': 128,
  'sha512-256': 128,
  'sha3-224': 144,
  'sha3-256': 136,
  'sha3-384': 104,
  'sha3-512': 72,
};

export const HMAC_WITH_SHA256 = '1.2.840.113549.2.9';

/** RFC 8018 B.1, and NIST's register for SHA-3. */
const hmacHashes = once((): Record<string, string | undefined> => ({
  '1.2.840.113549.2.7': 'sha1',
  '1.2.840.113549.2.8': 'sha224',
  [HMAC_WITH_SHA256]: 'sha256',
  '1.2.840.113549.2.10': 'sha384',
  '1.2.840.113549.2.11': 'sha512',
  '1.2.840.113549.2.12': 'sha512-224',
  '1.2.840.113549.2.13': 'sha512-256',
  '2.16.840.1.101.3.4.2.13': 'sha3-224',
  '2.16.840.1.101.3.4.2.14': 'sha3-256',
  '2.16.840.1.101.3.4.2.15': 'sha3-384',
  '2.16.840.1.101.3.4.2.16': 'sha3-512',
}));

export function unsupported(what: string, { algorithm }: AlgorithmIdentifier): Asn1Error {
  return new Asn1Error('UNSUPPORTED', `the ${what} ${algorithm} is not supported`);
}

export function parametersOf({ algorithm, parameters }: AlgorithmIdentifier): Uint8Array {
  if (parameters) return parameters;
  throw new Asn1Error('MALFORMED', `the algorithm ${algorithm} has no parameters`);
}

/** Passes on the name of a hash that this runtime has. */
export function availableHash(name: string): string {
  try {
    nodeCrypto().createHash(name);
    return name;
  } catch (cause) {
    throw new Asn1Error('UNSUPPORTED', `this runtime does not have the hash ${name}`, { cause });
  }
}

export function hashOfHmac(hmac: AlgorithmIdentifier): string {
  const name = hmacHashes()[hmac.algorithm];
  if (!name) throw unsupported('HMAC', hmac);
  return availableHash(name);
}

/** The key derivation of PBES2 or PBMAC1 (RFC 8018 A.2). */
export function readPbkdf2(identifier: AlgorithmIdentifier): Derivation & { keyLength?: number } {
  if (identifier.algorithm !== PBKDF2) throw unsupported('key derivation', identifier);
  const { salt, iterations, keyLength, prf } = inField('keyDerivation', () =>
    schemas().Pbkdf2Parameters.decode(parametersOf(identifier), BER),
  );
  return { hash: prf ? hashOfHmac(prf) : 'sha1', salt, iterations: Number(iterations), keyLength };
}

export function pbkdf2({ hash, salt, iterations }: Derivation, password: Uint8Array, length: number): Uint8Array {
  return nodeCrypto().pbkdf2Sync(password, salt, iterations, length, hash);
}

/** Hashes `input`, and then each digest in turn. This is also all of PBKDF1 (RFC 8018 5.1). */
export function hashRepeatedly({ hash, iterations }: Derivation, input: Uint8Array): Uint8Array {
  const crypto = nodeCrypto();
  const digest = crypto.createHash(hash).update(input).digest();
  for (let count = 1; count < iterations; count++) {
    // crypto.hash is the faster, but came only with Node 20.12. Text spares it a new ArrayBuffer.
    const next = crypto.hash?.(hash, digest, 'hex') ?? crypto.createHash(hash).update(digest).digest('hex');
    digest.write(next, 'hex');
  }
  return digest;
}

/** Copies of `bytes`, the last perhaps cut short, that fill the fewest whole blocks that could hold one. */
function fillBlocks(bytes: Uint8Array, blockLength: number): Uint8Array {
  const filled = new Uint8Array(blockLength * Math.ceil(bytes.length / blockLength));
  for (let at = 0; at < filled.length; at++) filled[at] = bytes[at % bytes.length];
  return filled;
}

/** Adds `addend` and 1 to each block, as big-endian numbers that wrap around (RFC 7292 B.2, step 6 C). */
function addToBlocks(blocks: Uint8Array, addend: Uint8Array): void {
  for (let start = 0; start < blocks.length; start += addend.length) {
    let carry = 1;
    for (let index = addend.length - 1; index >= 0; index--) {
      const sum = blocks[start + index] + addend[index] + carry;
      blocks[start + index] = sum;
      carry = sum >> 8;
    }
  }
}

/** PKCS #12's own derivation (RFC 7292 B.2). With no `length`, it gives as many bytes as the hash does. */
export function pkcs12Kdf(
  derivation: Derivation,
  password: Uint8Array,
  purpose: keyof typeof PURPOSES,
  length?: number,
): Uint8Array {
  if (length === 0) return new Uint8Array(0);
  const blockLength = HASH_BLOCK_LENGTHS[derivation.hash]!;
  const diversifier = new Uint8Array(blockLength).fill(PURPOSES[purpose]);
  const input = concat([diversifier, fillBlocks(derivation.salt, blockLength), fillBlocks(password, blockLength)]);

  let digest = hashRepeatedly(derivation, input);
  let output = digest;
  while (output.length < (length ?? 0)) {
    addToBlocks(input.subarray(blockLength), fillBlocks(digest, blockLength));
    digest = hashRepeatedly(derivation, input);
    output = concat([output, digest]);
  }
  return output.subarray(0, length);
}
