import { type Infer, t } from '../../index.js';
import { AlgorithmIdentifier, Attribute } from './x509.js';

/** RFC 5958 2, which extends PKCS #8. */
export const PrivateKeyInfo = t.sequence({
  version: t.integer(),
  privateKeyAlgorithm: AlgorithmIdentifier,
  privateKey: t.octetString().secret(),
  attributes: t.setOf(Attribute).implicit(0).optional(),
  publicKey: t.bitString().implicit(1).optional(),
});
export type PrivateKeyInfo = Infer<typeof PrivateKeyInfo>;

/** RFC 8017 A.1.1 */
export const RsaPublicKey = t.sequence({ modulus: t.unsigned(), publicExponent: t.unsigned() });
export type RsaPublicKey = Infer<typeof RsaPublicKey>;

/** RFC 8017 A.1.2 */
export const RsaPrivateKey = t
  .sequence({
    version: t.integer(),
    modulus: t.unsigned(),
    publicExponent: t.unsigned(),
    privateExponent: t.unsigned(),
    prime1: t.unsigned(),
    prime2: t.unsigned(),
    exponent1: t.unsigned(),
    exponent2: t.unsigned(),
    coefficient: t.unsigned(),
    otherPrimeInfos: t
      .sequenceOf(t.sequence({ prime: t.unsigned(), exponent: t.unsigned(), coefficient: t.unsigned() }))
      .optional(),
  })
  .secret();
export type RsaPrivateKey = Infer<typeof RsaPrivateKey>;

/** RFC 5915 3, which allows named curves only. */
export const EcPrivateKey = t.sequence({
  version: t.integer(),
  privateKey: t.octetString().secret(),
  parameters: t.oid().explicit(0).optional(),
  publicKey: t.bitString().explicit(1).optional(),
});
export type EcPrivateKey = Infer<typeof EcPrivateKey>;
