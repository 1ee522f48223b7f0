import { type Infer, t } from '../index.js';
import { AlgorithmIdentifier, Attribute, Name, SubjectPublicKeyInfo } from './x509.js';

// RFC 2986 4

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
