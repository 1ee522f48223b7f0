import { oidNames } from '../pki/index.js';
import { once } from '../pki/schemas/all.js';

/** Under each arc, the names of what follows it. */
const MORE_NAMES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  '1.2.840.113549.1.1': { 4: 'md5WithRSAEncryption', 7: 'rsaesOaep' },
  '1.2.840.113549.1.5': { 12: 'PBKDF2', 13: 'PBES2', 14: 'PBMAC1' },
  '1.2.840.113549.1.9': {
    6: 'counterSignature',
    '16.1.4': 'tstInfo',
    '16.1.23': 'authEnvelopedData',
    '16.2.12': 'signingCertificate',
    '16.2.14': 'timeStampToken',
    '16.2.47': 'signingCertificateV2',
    20: 'friendlyName',
    21: 'localKeyId',
    22.1: 'x509Certificate',
    52: 'cmsAlgorithmProtection',
  },
  '1.2.840.113549.1.12': {
    1.3: 'pbeWithSHAAnd3-KeyTripleDES-CBC',
    1.6: 'pbeWithSHAAnd40BitRC2-CBC',
    '10.1.1': 'keyBag',
    '10.1.2': 'pkcs8ShroudedKeyBag',
    '10.1.3': 'certBag',
    '10.1.4': 'crlBag',
    '10.1.5': 'secretBag',
    '10.1.6': 'safeContentsBag',
  },
  '1.2.840.113549.2': { 5: 'md5', 7: 'hmacWithSHA1', 9: 'hmacWithSHA256', 10: 'hmacWithSHA384', 11: 'hmacWithSHA512' },
  '1.2.840.113549.3': { 2: 'rc2-cbc', 7: 'des-ede3-cbc' },
  '1.2.840.113554.1.2': { 2: 'krb5' },
  '1.3.6.1.4.1.11129.2.4': { 2: 'signedCertificateTimestamps', 3: 'precertificatePoison' },
  '1.3.6.1.5.5': {
    2: 'spnego',
    '7.1.3': 'qcStatements',
    '7.1.24': 'tlsFeature',
    '7.2.1': 'cps',
    '7.2.2': 'userNotice',
  },
  '2.16.840.1.101.3.4.1': {
    2: 'aes128-CBC',
    5: 'aes128-wrap',
    6: 'aes128-GCM',
    22: 'aes192-CBC',
    42: 'aes256-CBC',
    45: 'aes256-wrap',
    46: 'aes256-GCM',
  },
  '2.23.140.1': { 1: 'extendedValidation', 2.1: 'domainValidated', 2.2: 'organizationValidated' },
};

/** The names for a dump with names. The plain dump keeps to `oidNames`, since programs read it. */
export const allOidNames = once((): Readonly<Record<string, string>> => {
  const more = Object.entries(MORE_NAMES).flatMap(([arc, names]) =>
    Object.entries(names).map(([rest, name]) => [`${arc}.${rest}`, name] as const),
  );
  return { ...Object.fromEntries(more), ...oidNames };
});
