export const RSA_ENCRYPTION = '1.2.840.113549.1.1.1';
export const RSA_PSS = '1.2.840.113549.1.1.10';
export const MGF1 = '1.2.840.113549.1.1.8';
export const EC_PUBLIC_KEY = '1.2.840.10045.2.1';
export const DSA = '1.2.840.10040.4.1';
export const X25519 = '1.3.101.110';
export const X448 = '1.3.101.111';

/** The schemes that hash by themselves. One OID names the key and the signature (RFC 8410 3, RFC 9881 2). */
export const PURE_SCHEMES = {
  Ed25519: { oid: '1.3.101.112', signatureLength: 64 },
  Ed448: { oid: '1.3.101.113', signatureLength: 114 },
  'ML-DSA-44': { oid: '2.16.840.1.101.3.4.3.17', signatureLength: 2420 },
  'ML-DSA-65': { oid: '2.16.840.1.101.3.4.3.18', signatureLength: 3309 },
  'ML-DSA-87': { oid: '2.16.840.1.101.3.4.3.19', signatureLength: 4627 },
} as const;

/** The curves for ECDSA, with the bytes in r or in s (RFC 5480 2.1.1.1, SEC 2, RFC 5639 4.1). */
export const CURVES = {
  'P-256': { oid: '1.2.840.10045.3.1.7', length: 32 },
  'P-384': { oid: '1.3.132.0.34', length: 48 },
  'P-521': { oid: '1.3.132.0.35', length: 66 },
  secp256k1: { oid: '1.3.132.0.10', length: 32 },
  brainpoolP224r1: { oid: '1.3.36.3.3.2.8.1.1.5', length: 28 },
  brainpoolP256r1: { oid: '1.3.36.3.3.2.8.1.1.7', length: 32 },
  brainpoolP320r1: { oid: '1.3.36.3.3.2.8.1.1.9', length: 40 },
  brainpoolP384r1: { oid: '1.3.36.3.3.2.8.1.1.11', length: 48 },
  brainpoolP512r1: { oid: '1.3.36.3.3.2.8.1.1.13', length: 64 },
} as const;

/** RFC 5280 4.2.1.12 */
export const KEY_PURPOSES = {
  serverAuth: '1.3.6.1.5.5.7.3.1',
  clientAuth: '1.3.6.1.5.5.7.3.2',
  codeSigning: '1.3.6.1.5.5.7.3.3',
  emailProtection: '1.3.6.1.5.5.7.3.4',
  timeStamping: '1.3.6.1.5.5.7.3.8',
  OCSPSigning: '1.3.6.1.5.5.7.3.9',
} as const;

export const ACCESS_METHODS = { ocsp: '1.3.6.1.5.5.7.48.1', caIssuers: '1.3.6.1.5.5.7.48.2' };

/** RFC 2985 5.4.1 and 5.4.2 */
export const CHALLENGE_PASSWORD = '1.2.840.113549.1.9.7';
export const EXTENSION_REQUEST = '1.2.840.113549.1.9.14';
/** What Windows has in place of extensionRequest. */
export const MICROSOFT_EXTENSION_REQUEST = '1.3.6.1.4.1.311.2.1.14';

/** Attributes of a CMS signer: RFC 5652 11.4, RFC 2634 5.4, RFC 5035 3 and RFC 6211 2. */
export const COUNTERSIGNATURE = '1.2.840.113549.1.9.6';
export const SIGNING_CERTIFICATE = '1.2.840.113549.1.9.16.2.12';
export const SIGNING_CERTIFICATE_V2 = '1.2.840.113549.1.9.16.2.47';
export const ALGORITHM_PROTECTION = '1.2.840.113549.1.9.52';
