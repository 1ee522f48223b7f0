import { createHash, type Hash } from 'node:crypto';
import { Asn1Error } from '../index.js';
import { lookUp } from '../support/errors.js';
import { hexCode } from './wire.js';

/** TPM_ALG_ID and digest length, by `node:crypto` name. */
const HASHES = {
  sha1: { id: 0x04, length: 20 },
  sha256: { id: 0x0b, length: 32 },
  sha384: { id: 0x0c, length: 48 },
  sha512: { id: 0x0d, length: 64 },
  sm3: { id: 0x12, length: 32 },
} as const;

/** A hash function that a TPM can name an object or a PCR bank by. */
export type TpmHashName = keyof typeof HASHES;

export function hashTraits(name: TpmHashName, path = 'hash'): { id: number; length: number } {
  return lookUp<{ id: number; length: number }>(HASHES, name, path);
}

export function hashNameOf(id: number): TpmHashName {
  const name = (Object.keys(HASHES) as TpmHashName[]).find((candidate) => HASHES[candidate].id === id);
  if (!name) throw new Asn1Error('UNSUPPORTED', `unknown hash algorithm ${hexCode(id)}`);
  return name;
}

function startHash(name: TpmHashName): Hash {
  try {
    return createHash(name);
  } catch (cause) {
    throw new Asn1Error('UNSUPPORTED', `this runtime has no ${name}`, { cause });
  }
}

export function digestOf(name: TpmHashName, parts: Iterable<Uint8Array>): Uint8Array {
  const hash = startHash(name);
  for (const part of parts) hash.update(part);
  return new Uint8Array(hash.digest());
}
