import { CONTENT_TYPE, DATA, MESSAGE_DIGEST, SIGNED_DATA, SIGNING_TIME } from '../../support/cms-oids.js';
import { HASH_NAMES, HASHES } from '../../support/hashes.js';
import { ATTRIBUTE_TYPES } from './attribute-types.js';
import { EXTENSIONS } from './extensions.js';
import { BASIC_RESPONSE } from './ocsp.js';
import {
  ACCESS_METHODS,
  CHALLENGE_PASSWORD,
  CURVES,
  DSA,
  EC_PUBLIC_KEY,
  EXTENSION_REQUEST,
  KEY_PURPOSES,
  MGF1,
  PURE_SCHEMES,
  RSA_ENCRYPTION,
  RSA_PSS,
  X25519,
  X448,
} from './oids.js';

const OTHERS = {
  rsaEncryption: RSA_ENCRYPTION,
  rsassaPss: RSA_PSS,
  mgf1: MGF1,
  ecPublicKey: EC_PUBLIC_KEY,
  X25519,
  X448,
  dsa: DSA,
  data: DATA,
  signedData: SIGNED_DATA,
  envelopedData: '1.2.840.113549.1.7.3',
  digestedData: '1.2.840.113549.1.7.5',
  encryptedData: '1.2.840.113549.1.7.6',
  contentType: CONTENT_TYPE,
  messageDigest: MESSAGE_DIGEST,
  signingTime: SIGNING_TIME,
  challengePassword: CHALLENGE_PASSWORD,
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
  ...Object.entries({ ...EXTENSIONS, ...CURVES, ...PURE_SCHEMES }).map(([name, { oid }]) => [oid, name]),
  ...ATTRIBUTE_TYPES.map(({ oid, keyword }) => [oid, keyword]),
  ...HASH_NAMES.flatMap((name) => [
    [HASHES[name].oid, name],
    [HASHES[name].withRsa, `${name}WithRSAEncryption`],
    [HASHES[name].withEcdsa, `ecdsa-with-${name.toUpperCase()}`],
  ]),
] as [string, string][]);
