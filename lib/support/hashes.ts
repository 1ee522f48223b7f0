/** Hash functions by their `node:crypto` names, with the OIDs of RFC 3279, RFC 5754, RFC 5758 and RFC 9688. */
export const HASHES = {
  sha1: { length: 20, oid: '1.3.14.3.2.26', withRsa: '1.2.840.113549.1.1.5', withEcdsa: '1.2.840.10045.4.1' },
  sha224: {
    length: 28,
    oid: '2.16.840.1.101.3.4.2.4',
    withRsa: '1.2.840.113549.1.1.14',
    withEcdsa: '1.2.840.10045.4.3.1',
  },
  sha256: {
    length: 32,
    oid: '2.16.840.1.101.3.4.2.1',
    withRsa: '1.2.840.113549.1.1.11',
    withEcdsa: '1.2.840.10045.4.3.2',
  },
  sha384: {
    length: 48,
    oid: '2.16.840.1.101.3.4.2.2',
    withRsa: '1.2.840.113549.1.1.12',
    withEcdsa: '1.2.840.10045.4.3.3',
  },
  sha512: {
    length: 64,
    oid: '2.16.840.1.101.3.4.2.3',
    withRsa: '1.2.840.113549.1.1.13',
    withEcdsa: '1.2.840.10045.4.3.4',
  },
  'sha3-256': {
    length: 32,
    oid: '2.16.840.1.101.3.4.2.8',
    withRsa: '2.16.840.1.101.3.4.3.14',
    withEcdsa: '2.16.840.1.101.3.4.3.10',
  },
  'sha3-384': {
    length: 48,
    oid: '2.16.840.1.101.3.4.2.9',
    withRsa: '2.16.840.1.101.3.4.3.15',
    withEcdsa: '2.16.840.1.101.3.4.3.11',
  },
  'sha3-512': {
    length: 64,
    oid: '2.16.840.1.101.3.4.2.10',
    withRsa: '2.16.840.1.101.3.4.3.16',
    withEcdsa: '2.16.840.1.101.3.4.3.12',
  },
} as const;

/** A hash function, by its name in `node:crypto`. */
export type HashName = keyof typeof HASHES;

export const HASH_NAMES = Object.keys(HASHES) as HashName[];

export function hashWithOid(oid: string, role: 'oid' | 'withRsa' | 'withEcdsa' = 'oid'): HashName | undefined {
  return HASH_NAMES.find((name) => HASHES[name][role] === oid);
}
