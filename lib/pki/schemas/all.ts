// All of this folder as one bundle, which the public entries share, so that a program has each schema once.
export * from './attribute-types.js';
export * from './cms.js';
export * from './ecdsa.js';
export {
  type KeyUsage,
  REASON_CODES,
  REASON_FLAG_BITS,
  type ReasonFlag,
  reasonWithCode,
  RevocationReason,
} from './extension-values.js';
export * from './extensions.js';
export * from './general-name.js';
export * from './keys.js';
export * from './name.js';
export * from './name-matching.js';
export * from './name-text.js';
export * from './ocsp.js';
export * from './oid-names.js';
export * from './oids.js';
export * from './once.js';
export * from './pkcs10.js';
export * from './x509.js';
