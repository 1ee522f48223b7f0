import { type Infer, t } from '../../index.js';
import { AlgorithmIdentifier, Attribute, Name } from './x509.js';

// RFC 5652 3 and 5

/** `content` stays encoded. For signedData, decode it with `SignedData`. */
export const ContentInfo = t.sequence({ contentType: t.oid(), content: t.any().explicit(0).optional() });
export type ContentInfo = Infer<typeof ContentInfo>;

export const EncapsulatedContentInfo = t.sequence({
  eContentType: t.oid(),
  // PKCS #7 puts a structured content in without an OCTET STRING around it (RFC 5652 5.2.1).
  eContent: t
    .choice({ octets: t.octetString(), fields: t.sequenceOf(t.any()) })
    .explicit(0)
    .optional(),
});

export const Attributes = t.setOf(Attribute);

const SignerInfo = t.sequence({
  version: t.integer(),
  sid: t.choice({
    issuerAndSerialNumber: t.sequence({ issuer: Name, serialNumber: t.bigint() }),
    subjectKeyIdentifier: t.octetString().implicit(0),
  }),
  digestAlgorithm: AlgorithmIdentifier,
  signedAttrs: Attributes.implicit(0).optional(),
  signatureAlgorithm: AlgorithmIdentifier,
  signature: t.octetString(),
  unsignedAttrs: Attributes.implicit(1).optional(),
});

/** The content of a signed CMS message (RFC 5652 5.1). `verifyCmsSignature` checks one. */
export const SignedData = t.sequence({
  version: t.integer(),
  digestAlgorithms: t.setOf(AlgorithmIdentifier),
  encapContentInfo: EncapsulatedContentInfo,
  certificates: t.setOf(t.any()).implicit(0).optional(),
  crls: t.setOf(t.any()).implicit(1).optional(),
  signerInfos: t.setOf(SignerInfo),
});
export type SignedData = Infer<typeof SignedData>;
