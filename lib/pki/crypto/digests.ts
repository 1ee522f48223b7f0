import { equalBytes } from '../../core/bytes.js';
import { HASH_NAMES, HASHES, type HashName } from '../../support/hashes.js';
import { type AlgorithmIdentifier, once } from '../schemas/all.js';
import { nodeCrypto } from './node.js';

export type DigestName = HashName | 'shake256' | 'sha3-224' | 'sha512-224' | 'sha512-256' | 'md5' | 'sm3';

export interface Digest {
  readonly name: DigestName;
  readonly length: number;
}

/** SHAKE256 of 512 bits, as Ed448 has it with signed attributes and without (RFC 8419 3.1, 3.2). */
export const SHAKE256_512 = { algorithm: '2.16.840.1.101.3.4.2.18', parameters: Uint8Array.of(2, 2, 2, 0) };
export const SHAKE256 = { algorithm: '2.16.840.1.101.3.4.2.12' };
const SHAKE256_LENGTH = 64;

/** Beyond those that sign, the ones that an OCSP client may name a certificate by. */
const DIGESTS = new Map<string, Digest>([
  ...HASH_NAMES.map((name): [string, Digest] => [HASHES[name].oid, { name, length: HASHES[name].length }]),
  [SHAKE256.algorithm, { name: 'shake256', length: SHAKE256_LENGTH }],
  ['2.16.840.1.101.3.4.2.5', { name: 'sha512-224', length: 28 }],
  ['2.16.840.1.101.3.4.2.6', { name: 'sha512-256', length: 32 }],
  ['2.16.840.1.101.3.4.2.7', { name: 'sha3-224', length: 28 }],
  ['1.2.840.113549.2.5', { name: 'md5', length: 16 }],
  ['1.2.156.10197.1.401', { name: 'sm3', length: 32 }],
]);

export function digestWith({ algorithm, parameters }: AlgorithmIdentifier): Digest | undefined {
  const isShake = algorithm === SHAKE256_512.algorithm && parameters && equalBytes(parameters, SHAKE256_512.parameters);
  return DIGESTS.get(isShake ? SHAKE256.algorithm : algorithm);
}

const runtimeDigests = once(() => new Set(nodeCrypto().getHashes()));

/** Not every runtime has the rare ones. */
export function hasDigest(name: DigestName): boolean {
  return name === 'sha1' || name === 'sha256' || runtimeDigests().has(name);
}

export function digest(name: DigestName, data: Uint8Array): Uint8Array {
  const crypto = nodeCrypto();
  if (name === 'shake256') return crypto.createHash(name, { outputLength: SHAKE256_LENGTH }).update(data).digest();
  // crypto.hash is the faster, but came only with Node 20.12. Text spares it a new ArrayBuffer.
  const hex = crypto.hash?.(name, data, 'hex') ?? crypto.createHash(name).update(data).digest('hex');
  return Buffer.from(hex, 'hex');
}
