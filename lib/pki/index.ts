export type { HashName } from '../support/hashes.js';
export { type SignatureScheme, type SignatureToVerify, verifySignature } from './algorithms.js';
export { ContentInfo, SignedData } from './cms.js';
export { type CertificateOptions, createCertificate } from './create-certificate.js';
export { type CmsSignatureOptions, createCmsSignature } from './create-cms-signature.js';
export { createCrl, type CrlOptions, type Revocation } from './create-crl.js';
export { type CertificateStatus, createOcspResponse, type OcspResponseOptions } from './create-ocsp-response.js';
export { createCertificationRequest, type RequestOptions } from './create-request.js';
export { EcdsaSignature, ecdsaSignatureToDer, ecdsaSignatureToRaw } from './ecdsa.js';
export {
  createExtension,
  type ExtensionName,
  findExtension,
  GeneralName,
  type KeyUsage,
  type RevocationReason,
} from './extensions.js';
export { EcPrivateKey, PrivateKeyInfo, RsaPrivateKey, RsaPublicKey } from './keys.js';
export { formatName, type NameAttribute, type NameInput, parseName } from './name.js';
export { type CertId, OcspRequest, OcspResponse } from './ocsp.js';
export { oidNames } from './oid-names.js';
export { CertificationRequest } from './pkcs10.js';
export type { RemoteKey, Signed, SigningKey, SigningOptions } from './signer.js';
export {
  AlgorithmIdentifier,
  Attribute,
  Certificate,
  CertificateList,
  Extension,
  Extensions,
  Name,
  SubjectPublicKeyInfo,
  Time,
} from './x509.js';
