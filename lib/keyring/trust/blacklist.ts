import { createHash } from 'node:crypto';
import { type Bytes, toBytes } from '../../core/bytes.js';
import { toHex } from '../../core/hex.js';
import { Asn1Error } from '../../index.js';
import { fromHex } from '../../support/bytes.js';
import { HASH_NAMES, HASHES, type HashName } from '../../support/hashes.js';

/** Gives something's digest under an algorithm, or undefined if it has none under that one. */
export type Digester = (hash: HashName) => Uint8Array | undefined;

export function digesterOf(data: Uint8Array): Digester {
  return (hash) => createHash(hash).update(data).digest();
}

/** Hashes of certificates' signed parts and of signed data. A hash does not say its algorithm, so its length has to. */
export class Blacklist {
  private readonly hashes = new Set<string>();
  private readonly algorithms = new Set<HashName>();

  add(hashes: readonly Uint8Array[]): void {
    for (const hash of hashes) {
      this.hashes.add(toHex(hash));
      for (const name of HASH_NAMES) if (HASHES[name].length === hash.length) this.algorithms.add(name);
    }
  }

  /** Whether the list has a digest of something, under any algorithm. */
  has(digestOf: Digester): boolean {
    return [...this.algorithms].some((name) => {
      const digest = digestOf(name);
      return digest !== undefined && this.hashes.has(toHex(digest));
    });
  }
}

/** Bytes or hex, with or without the kernel's `tbs:` or `bin:` in front. */
export function toHash(input: Bytes | string): Uint8Array {
  const hash = typeof input === 'string' ? fromHex(input.replace(/^\s*(tbs|bin):/, '')) : toBytes(input);
  if (HASH_NAMES.some((name) => HASHES[name].length === hash.length)) return hash;
  throw new Asn1Error('INVALID_VALUE', `no supported hash has ${hash.length} bytes`);
}
