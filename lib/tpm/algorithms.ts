// Identifiers from part 2 of the TPM 2.0 library specification.

/** TPM_ALG_ID. The hashes are in hash.ts. */
export const Algorithm = {
  rsa: 0x01,
  aes: 0x06,
  keyedHash: 0x08,
  xor: 0x0a,
  null: 0x10,
  rsaes: 0x15,
  ecdaa: 0x1a,
  ecc: 0x23,
  symCipher: 0x25,
  cfb: 0x43,
} as const;

export interface Curve {
  /** Its TPM_ECC_CURVE. */
  readonly id: number;
  /** Its name in `node:crypto`. */
  readonly name: string;
  readonly oid: string;
  /** The length of a coordinate, in bytes. */
  readonly length: number;
}

/** The TPM's curves that have an OID. */
export const CURVES: readonly Curve[] = [
  { id: 0x01, name: 'prime192v1', oid: '1.2.840.10045.3.1.1', length: 24 },
  { id: 0x02, name: 'secp224r1', oid: '1.3.132.0.33', length: 28 },
  { id: 0x03, name: 'prime256v1', oid: '1.2.840.10045.3.1.7', length: 32 },
  { id: 0x04, name: 'secp384r1', oid: '1.3.132.0.34', length: 48 },
  { id: 0x05, name: 'secp521r1', oid: '1.3.132.0.35', length: 66 },
  { id: 0x20, name: 'SM2', oid: '1.2.156.10197.1.301', length: 32 },
  { id: 0x30, name: 'brainpoolP256r1', oid: '1.3.36.3.3.2.8.1.1.7', length: 32 },
  { id: 0x31, name: 'brainpoolP384r1', oid: '1.3.36.3.3.2.8.1.1.11', length: 48 },
  { id: 0x32, name: 'brainpoolP512r1', oid: '1.3.36.3.3.2.8.1.1.13', length: 64 },
];

/** A public area may write this RSA exponent as 0. */
export const DEFAULT_EXPONENT = 65537;
