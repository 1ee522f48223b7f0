import { type Schema, t } from '../../index.js';
import { AlgorithmIdentifier, Attribute, ContentInfo, once } from '../schemas/all.js';

/** RFC 5652 8 */
export const ENCRYPTED_DATA = '1.2.840.113549.1.7.6';

// RFC 7292 4.2
export const KEY_BAG = '1.2.840.113549.1.12.10.1.1';
export const SHROUDED_KEY_BAG = '1.2.840.113549.1.12.10.1.2';
export const CERT_BAG = '1.2.840.113549.1.12.10.1.3';
export const SAFE_CONTENTS_BAG = '1.2.840.113549.1.12.10.1.6';
export const X509_CERTIFICATE = '1.2.840.113549.1.9.22.1';

// RFC 2985 5.5
export const FRIENDLY_NAME = '1.2.840.113549.1.9.20';
export const LOCAL_KEY_ID = '1.2.840.113549.1.9.21';

// RFC 8018 A
export const PBKDF2 = '1.2.840.113549.1.5.12';
export const PBES2 = '1.2.840.113549.1.5.13';
export const PBMAC1 = '1.2.840.113549.1.5.14';

const BMP_STRING_TAG_NUMBER = 30;

export interface MacData {
  mac: { digestAlgorithm: AlgorithmIdentifier; digest: Uint8Array };
  macSalt: Uint8Array;
  iterations: bigint;
}

export interface SafeBag {
  bagId: string;
  bagValue: Uint8Array;
  bagAttributes?: Attribute[];
}

/** An EncryptedPrivateKeyInfo (RFC 5958 3), or the same two fields of an EncryptedData. */
export interface Encrypted {
  algorithm: AlgorithmIdentifier;
  ciphertext: Uint8Array;
}

interface Pbkdf2Parameters {
  salt: Uint8Array;
  iterations: bigint;
  keyLength?: number;
  prf?: AlgorithmIdentifier;
}

interface Schemas {
  Pfx: Schema<{ version: number; authSafe: ContentInfo; macData?: MacData }>;
  AuthenticatedSafe: Schema<ContentInfo[]>;
  EncryptedData: Schema<{
    version: number;
    content: Encrypted & { contentType: string };
    unprotectedAttrs?: Attribute[];
  }>;
  SafeContents: Schema<SafeBag[]>;
  CertBag: Schema<{ certId: string; certValue: Uint8Array }>;
  EncryptedPrivateKeyInfo: Schema<Encrypted>;
  PbeParameters: Schema<{ salt: Uint8Array; iterations: bigint }>;
  /** PBES2 and PBMAC1 have the same shape: a key derivation, and then the cipher or the MAC. */
  SchemeParameters: Schema<{ keyDerivation: AlgorithmIdentifier; scheme: AlgorithmIdentifier }>;
  Pbkdf2Parameters: Schema<Pbkdf2Parameters>;
  Rc2Parameters: Schema<{ version?: number; iv: Uint8Array }>;
  Octets: Schema<Uint8Array>;
  /** A BMPString as its bytes, since real ones hold UTF-16 with surrogate pairs. */
  Utf16Octets: Schema<Uint8Array>;
  Oid: Schema<string>;
}

export const schemas = once((): Schemas => {
  const Octets = t.octetString();
  const Iterations = t.bigint().range(1, Infinity);
  const Attributes = t.setOf(Attribute);
  const MacData = t.sequence({
    mac: t.sequence({ digestAlgorithm: AlgorithmIdentifier, digest: Octets }),
    macSalt: Octets,
    iterations: Iterations.default(1n),
  });
  return {
    Pfx: t.sequence({ version: t.integer(), authSafe: ContentInfo, macData: MacData.optional() }),
    AuthenticatedSafe: t.sequenceOf(ContentInfo),
    EncryptedData: t.sequence({
      version: t.integer(),
      content: t.sequence({ contentType: t.oid(), algorithm: AlgorithmIdentifier, ciphertext: Octets.implicit(0) }),
      unprotectedAttrs: Attributes.implicit(1).optional(),
    }),
    SafeContents: t
      .sequenceOf(t.sequence({ bagId: t.oid(), bagValue: t.any().explicit(0), bagAttributes: Attributes.optional() }))
      .secret(),
    CertBag: t.sequence({ certId: t.oid(), certValue: t.any().explicit(0) }),
    EncryptedPrivateKeyInfo: t.sequence({ algorithm: AlgorithmIdentifier, ciphertext: Octets }),
    PbeParameters: t.sequence({ salt: Octets, iterations: Iterations }),
    SchemeParameters: t.sequence({ keyDerivation: AlgorithmIdentifier, scheme: AlgorithmIdentifier }),
    Pbkdf2Parameters: t.sequence({
      salt: Octets,
      iterations: Iterations,
      keyLength: t.integer().optional(),
      prf: AlgorithmIdentifier.optional(),
    }),
    Rc2Parameters: t.sequence({ version: t.integer().optional(), iv: Octets }),
    Octets,
    Utf16Octets: Octets.implicit(BMP_STRING_TAG_NUMBER, 'universal'),
    Oid: t.oid(),
  };
});
