import type { KeyObject } from 'node:crypto';
import { toHex } from '../../core/hex.js';
import { Asn1Error } from '../../index.js';
import { DATA } from '../../support/cms-oids.js';
import { checkOptions, checkString, fieldError, inField, lookUp } from '../../support/errors.js';
import { digest } from '../crypto/digests.js';
import { type CertificateInput, isCryptoKey, privateKeyIn, type PrivateKeyInput } from '../crypto/inputs.js';
import { readCertificateList, readCertificates } from '../files/certificates.js';
import type { Attribute, ContentInfo } from '../schemas/all.js';
import { encrypt } from './ciphers.js';
import { readEncryption } from './encryption.js';
import { certifies } from './key-match.js';
import { readMac } from './mac.js';
import { encodePassword, toUtf16 } from './password.js';
import { type Profile, PROFILES } from './profiles.js';
import {
  CERT_BAG,
  type Encrypted,
  ENCRYPTED_DATA,
  FRIENDLY_NAME,
  LOCAL_KEY_ID,
  type MacData,
  type SafeBag,
  schemas,
  SHROUDED_KEY_BAG,
  X509_CERTIFICATE,
} from './schemas.js';
import { MAX_ITERATION_COUNT } from './unlock.js';

/** The options of `createPkcs12`. */
export interface Pkcs12Options {
  /** The private key. A file without one is a trust store. */
  key?: PrivateKeyInput;
  /** The certificate of `key`. It may be a bundle that has the chain too. */
  certificate?: CertificateInput;
  /** Further certificates, such as the chain. Each may be a bundle, and none is written twice. */
  certificates?: readonly CertificateInput[];
  /** It may be empty. */
  password: string;
  /** The name that Windows and macOS show for the key, and Java's alias for it. */
  friendlyName?: string;
  /** `'modern'`, the default, is AES-256 and SHA-256. `'legacy'` is 3DES and SHA-1, for older Windows, macOS and Java. */
  profile?: 'modern' | 'legacy';
  /** How often the password is hashed for each key that is made from it. The default is 2,048, as in OpenSSL. */
  iterations?: number;
}

interface Protection {
  readonly password: string;
  readonly profile: Profile;
  readonly iterations: number;
}

const OPTIONS = new Set(['key', 'certificate', 'certificates', 'password', 'friendlyName', 'profile', 'iterations']);
const DEFAULT_ITERATIONS = 2048;
/** Java passes over a certificate that belongs to no key, unless this attribute says what it is trusted for. */
const JAVA_TRUSTED_USAGE = '2.16.840.1.113894.746875.1.1';
const ANY_EXTENDED_KEY_USAGE = '2.5.29.37.0';

/**
 * A PKCS #12 file, a .pfx or a .p12, as DER. The key and the certificates are encrypted, and a MAC covers them.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { createCertificate, createPkcs12, readPkcs12 } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
 * const certificate = createCertificate({ key, subject: 'CN=Ana', notAfter: new Date('2099-01-01') });
 *
 * const pfx = createPkcs12({ key, certificate, password: 'secret', friendlyName: 'Ana' });
 * console.log(readPkcs12(pfx, { password: 'secret' }).friendlyName); // => Ana
 * ```
 */
export function createPkcs12(options: Pkcs12Options): Uint8Array<ArrayBuffer> {
  checkOptions(options, OPTIONS);
  const protection = protectionOf(options);
  const key = options.key === undefined ? undefined : inField('key', () => exportableKey(options.key!));
  const certificates = certificatesOf(options, key);
  if (!key && certificates.length === 0) throw new Asn1Error('MISSING_FIELD', 'expected a key or a certificate');

  const labels = nameAttributes(options.friendlyName);
  if (key && certificates.length > 0) labels.push(localKeyId(certificates[0]));
  const trust = key ? [] : [{ type: JAVA_TRUSTED_USAGE, values: [schemas().Oid.encode(ANY_EXTENDED_KEY_USAGE)] }];
  const bags = certificates.map((der, index) => certificateBag(der, index === 0 ? [...labels, ...trust] : trust));

  const safes: ContentInfo[] = [];
  if (bags.length > 0) safes.push(encryptedSafe(bags, protection));
  if (key) safes.push(asData(schemas().SafeContents.encode([keyBag(key, labels, protection)])));

  const authenticatedSafe = schemas().AuthenticatedSafe.encode(safes);
  const macData = macOf(authenticatedSafe, protection);
  return schemas()
    .Pfx.encode({ version: 3, authSafe: asData(authenticatedSafe), macData })
    .slice();
}

/** Other programs end a string at a NUL, and have no way to type half a surrogate pair. */
function checkText(path: string, text: unknown): asserts text is string {
  inField(path, () => checkString(text));
  if (/[\0\p{Surrogate}]/u.test(text as string)) {
    throw fieldError('INVALID_VALUE', path, 'it has a NUL or a lone surrogate');
  }
}

function protectionOf({ password, profile = 'modern', iterations = DEFAULT_ITERATIONS }: Pkcs12Options): Protection {
  if (password === undefined) throw fieldError('MISSING_FIELD', 'password', "expected a password, which may be ''");
  checkText('password', password);
  if (!Number.isInteger(iterations) || iterations < 1 || iterations > MAX_ITERATION_COUNT) {
    throw fieldError('INVALID_ARGUMENT', 'iterations', `expected an integer from 1 to ${MAX_ITERATION_COUNT}`);
  }
  return { password, profile: lookUp(PROFILES, profile, 'profile'), iterations };
}

/** A CryptoKey need not be one that signs, but has to allow its export. */
function exportableKey(input: PrivateKeyInput): KeyObject {
  if (isCryptoKey(input) && !input.extractable) {
    throw new Asn1Error('KEY_MISMATCH', 'the CryptoKey is not extractable');
  }
  return privateKeyIn(input);
}

/** Each certificate once, with that of the key first, where other programs look for it. */
function certificatesOf({ certificate, certificates = [] }: Pkcs12Options, key: KeyObject | undefined): Uint8Array[] {
  const first = certificate === undefined ? [] : inField('certificate', () => readCertificates(certificate));
  const all = [...first, ...readCertificateList('certificates', certificates)];
  if (key && (all.length > 0 || certificate !== undefined)) {
    const [path, candidates] = certificate === undefined ? ['certificates', all] : ['certificate', first];
    const own = candidates.find((der) => certifies(der, key));
    if (!own) throw fieldError('KEY_MISMATCH', 'key', `no certificate in "${path}" holds this key`);
    all.unshift(own);
  }
  return [...new Map(all.map((der) => [toHex(der), der])).values()];
}

function nameAttributes(friendlyName: string | undefined): Attribute[] {
  if (friendlyName === undefined) return [];
  checkText('friendlyName', friendlyName);
  if (friendlyName === '') return []; // the attribute cannot be empty (RFC 2985 5.5.1)
  return [{ type: FRIENDLY_NAME, values: [schemas().Utf16Octets.encode(toUtf16(friendlyName))] }];
}

/** What ties a key to its certificate. Any unique value will do, and this one is OpenSSL's. */
function localKeyId(certificate: Uint8Array): Attribute {
  return { type: LOCAL_KEY_ID, values: [schemas().Octets.encode(digest('sha1', certificate))] };
}

function bagOf(bagId: string, bagValue: Uint8Array, attributes: Attribute[]): SafeBag {
  return { bagId, bagValue, bagAttributes: attributes.length > 0 ? attributes : undefined };
}

function certificateBag(der: Uint8Array, attributes: Attribute[]): SafeBag {
  const { CertBag, Octets } = schemas();
  return bagOf(CERT_BAG, CertBag.encode({ certId: X509_CERTIFICATE, certValue: Octets.encode(der) }), attributes);
}

function keyBag(key: KeyObject, attributes: Attribute[], protection: Protection): SafeBag {
  const der = key.export({ type: 'pkcs8', format: 'der' });
  const encrypted = lock(der, protection);
  der.fill(0);
  return bagOf(SHROUDED_KEY_BAG, schemas().EncryptedPrivateKeyInfo.encode(encrypted), attributes);
}

function asData(bytes: Uint8Array): ContentInfo {
  return { contentType: DATA, content: schemas().Octets.encode(bytes) };
}

function encryptedSafe(bags: SafeBag[], protection: Protection): ContentInfo {
  const { EncryptedData, SafeContents } = schemas();
  const content = { contentType: DATA, ...lock(SafeContents.encode(bags), protection) };
  return { contentType: ENCRYPTED_DATA, content: EncryptedData.encode({ version: 0, content }) };
}

function lock(plaintext: Uint8Array, { password, profile, iterations }: Protection): Encrypted {
  const algorithm = profile.newEncryption(BigInt(iterations));
  const encryption = readEncryption(algorithm);
  const { key, iv } = encryption.derive(encodePassword(password, encryption.passwordEncoding));
  return { algorithm, ciphertext: encrypt(encryption.cipher, key, iv, plaintext) };
}

function macOf(data: Uint8Array, { password, profile, iterations }: Protection): MacData {
  const { algorithm, salt } = profile.newMac();
  const mac = readMac(algorithm, salt, iterations);
  const value = mac.compute(encodePassword(password, mac.passwordEncoding), data);
  return { mac: { digestAlgorithm: algorithm, digest: value }, macSalt: salt, iterations: BigInt(iterations) };
}
