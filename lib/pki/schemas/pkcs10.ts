import { type Infer, t } from '../../index.js';
import { AlgorithmIdentifier, Attribute, Name, SubjectPublicKeyInfo } from './x509.js';

// RFC 2986 4

/** A PKCS #10 request (RFC 2986 4). Decoding does not check its signature. */
export const CertificationRequest = t.sequence({
  certificationRequestInfo: t.sequence({
    version: t.integer(),
    subject: Name,
    subjectPKInfo: SubjectPublicKeyInfo,
    attributes: t.setOf(Attribute).implicit(0),
  }),
  signatureAlgorithm: AlgorithmIdentifier,
  signature: t.bitString(),
});
export type CertificationRequest = Infer<typeof CertificationRequest>;
