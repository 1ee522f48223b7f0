import { CONTENT_TYPE, DATA, MESSAGE_DIGEST, SIGNED_DATA, SIGNING_TIME } from '../support/cms-oids.js';
import { HASH_NAMES, HASHES } from '../support/hashes.js';
import { EC_PUBLIC_KEY, ED25519, MGF1, RSA_ENCRYPTION, RSA_PSS } from './algorithms.js';
import { ATTRIBUTE_TYPES } from './attribute-types.js';
import { ACCESS_METHODS } from './create-certificate.js';
import { EXTENSION_REQUEST } from './create-request.js';
import { EXTENSIONS } from './extensions.js';
import { BASIC_RESPONSE } from './ocsp.js';
import { KEY_PURPOSES } from './subject.js';

const OTHERS = {
  rsaEncryption: RSA_ENCRYPTION,
  rsassaPss: RSA_PSS,
  mgf1: MGF1,
  ecPublicKey: EC_PUBLIC_KEY,
  'P-256': '1.2.840.10045.3.1.7',
  'P-384': '1.3.132.0.34',
  'P-521': '1.3.132.0.35',
  secp256k1: '1.3.132.0.10',
  X25519: '1.3.101.110',
  X448: '1.3.101.111',
  Ed25519: ED25519,
  Ed448: '1.3.101.113',
  dsa: '1.2.840.10040.4.1',
  data: DATA,
  signedData: SIGNED_DATA,
  envelopedData: '1.2.840.113549.1.7.3',
  digestedData: '1.2.840.113549.1.7.5',
  encryptedData: '1.2.840.113549.1.7.6',
  contentType: CONTENT_TYPE,
  messageDigest: MESSAGE_DIGEST,
  signingTime: SIGNING_TIME,
  challengePassword: '1.2.840.113549.1.9.7',
  extensionRequest: EXTENSION_REQUEST,
  smimeCapabilities: '1.2.840.113549.1.9.15',
  anyPolicy: '2.5.29.32.0',
  ocspBasic: BASIC_RESPONSE,
  tpmLoadableKey: '2.23.133.10.1.3',
  tpmImportableKey: '2.23.133.10.1.4',
  tpmSealedData: '2.23.133.10.1.5',
};

/** Names of well-known OIDs, for `dump(bytes, { oidNames })`. */
export const oidNames: Readonly<Record<string, string>> = Object.fromEntries([
  ...Object.entries({ ...OTHERS, ...ACCESS_METHODS, ...KEY_PURPOSES }).map(([name, oid]) => [oid, name]),
  ...Object.entries(EXTENSIONS).map(([name, { oid }]) => [oid, name]),
  ...ATTRIBUTE_TYPES.map(({ oid, keyword }) => [oid, keyword]),
  ...HASH_NAMES.flatMap((name) => [
    [HASHES[name].oid, name],
    [HASHES[name].withRsa, `${name}WithRSAEncryption`],
    [HASHES[name].withEcdsa, `ecdsa-with-${name.toUpperCase()}`],
  ]),
] as [string, string][]);
