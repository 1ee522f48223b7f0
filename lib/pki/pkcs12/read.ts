import type { KeyObject } from 'node:crypto';
import { equalBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { readDer } from '../../pem/index.js';
import { checkOptions, checkString, fieldError, inField, mapItems, quoted } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import { readingFile } from '../files/wrong-kind.js';
import { BER, Certificate } from '../schemas/all.js';
import { type CertificateBag, type KeyBag, readContainer } from './container.js';
import { certifies } from './key-match.js';
import { Password } from './password.js';
import { Unlocker } from './unlock.js';

/** The options of `readPkcs12`. */
export interface ReadPkcs12Options {
  /** Leave it out, or give `''`, for a file with an empty password or with none. */
  password?: string;
  /** Picks one of several keys, by its friendly name (Java's alias) or by its index in the file. */
  entry?: string | number;
  /** Refuses a file that has no MAC, and so no protection against changes. */
  requireMac?: boolean;
  /** The most that the file's iteration counts may add up to. The default is 10,000,000. */
  maxIterations?: number;
  /** The most bytes that the file may have, as DER. The default is 4 MiB. */
  maxLength?: number;
}

/** What `readPkcs12` gives. */
export interface Pkcs12Contents {
  /** The private key, if the file has one. */
  key: KeyObject | undefined;
  /** The DER of the certificate that holds the public half of `key`, if there is one. */
  certificate: Uint8Array<ArrayBuffer> | undefined;
  /** The DER of every certificate, that one included, in the file's order. */
  certificates: Uint8Array<ArrayBuffer>[];
  /** The name of the key or of its certificate. In a file with no key, that of the first certificate. */
  friendlyName: string | undefined;
}

const OPTIONS = new Set(['password', 'entry', 'requireMac', 'maxIterations', 'maxLength']);
/** Firefox's exports add up to 1,800,000, and certtool adds 600,000 for each certificate. */
const DEFAULT_MAX_ITERATIONS = 10_000_000;
const DEFAULT_MAX_LENGTH = 2 ** 22;
const MAX_NAMES_SHOWN = 10;

/**
 * Opens a PKCS #12 file: a .pfx or a .p12. Its MAC is checked first, and a wrong password gets `KEY_MISMATCH`.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { createCertificate, createPkcs12, readCertificate, readPkcs12 } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
 * const certificate = createCertificate({ key, subject: 'CN=Ana', notAfter: new Date('2099-01-01') });
 * const pfx = createPkcs12({ key, certificate, password: 'secret' });
 *
 * const opened = readPkcs12(pfx, { password: 'secret' });
 * console.log(opened.key?.asymmetricKeyType); // => ec
 * console.log(readCertificate(opened.certificate).subject); // => CN=Ana
 * ```
 */
export function readPkcs12(input: TextInput, options: ReadPkcs12Options = {}): Pkcs12Contents {
  if (typeof options === 'string') throw new Asn1Error('WRONG_TYPE', 'expected options, such as { password }');
  checkOptions(options, OPTIONS);
  const { password, entry, requireMac } = options;
  if (password !== undefined) inField('password', () => checkString(password));
  const maxIterations = limitAt('maxIterations', options.maxIterations ?? DEFAULT_MAX_ITERATIONS);
  const maxLength = limitAt('maxLength', options.maxLength ?? DEFAULT_MAX_LENGTH);

  const container = readingFile(input, ['pkcs12'], () => {
    // Windows's certutil labels whatever it encodes as a CERTIFICATE.
    const file = readDer(input, ['PKCS12', 'PFX', 'CERTIFICATE']);
    if (file.length > maxLength) throw new Asn1Error('TOO_LARGE', `the file is over ${maxLength} bytes; see maxLength`);
    return readContainer(file);
  });
  if (requireMac && !container.integrity) throw new Asn1Error('UNTRUSTED', 'the file has no MAC');

  const unlocker = new Unlocker(new Password(password), maxIterations);
  const bags = unlocker.openBags(container);
  const certificateBags = bags.filter((bag) => bag.kind === 'certificate');
  const certificates = mapItems('certificates', certificateBags, ({ content }) => {
    Certificate.decode(content, BER);
    return new Uint8Array(content); // a view could share its buffer with a key
  });

  const keyBags = bags.filter((bag) => bag.kind === 'key');
  const keyBag = chooseKey(keyBags, certificateBags, entry);
  if (!keyBag) {
    return { key: undefined, certificate: undefined, certificates, friendlyName: certificateBags[0]?.friendlyName };
  }
  const key = unlocker.openKey(keyBag);
  const own = certificateOf(key, keyBag, certificateBags);
  const certificate = own && certificates[certificateBags.indexOf(own)];
  return { key, certificate, certificates, friendlyName: keyBag.friendlyName ?? own?.friendlyName };
}

function limitAt(path: string, limit: unknown): number {
  if (typeof limit === 'number' && limit >= 0) return limit;
  throw fieldError('INVALID_ARGUMENT', path, 'expected a number that is not negative');
}

function sharesId({ localKeyId: a }: KeyBag, { localKeyId: b }: CertificateBag): boolean {
  return a !== undefined && b !== undefined && equalBytes(a, b);
}

/** The only key, or the one that `entry` names. To take the first of several would hide the others. */
function chooseKey(keys: KeyBag[], certificates: CertificateBag[], entry: unknown): KeyBag | undefined {
  if (entry === undefined && keys.length <= 1) return keys[0];
  const idOf = ({ localKeyId }: KeyBag | CertificateBag): string | undefined => localKeyId?.join();
  const named = certificates.filter((bag) => bag.localKeyId && bag.friendlyName !== undefined);
  const namesById = new Map(named.map((bag) => [idOf(bag), bag.friendlyName]));
  const names = keys.map((key) => key.friendlyName ?? namesById.get(idOf(key)));

  const chosen = keys.filter((_, index) => entry === index || (entry !== undefined && entry === names[index]));
  if (chosen.length === 1) return chosen[0];
  const shown = names.slice(0, MAX_NAMES_SHOWN).map((name, index) => (name ? `${index} (${quoted(name)})` : index));
  if (names.length > MAX_NAMES_SHOWN) shown.push(`and so on to ${names.length - 1}`);
  const code = entry === undefined ? 'MISSING_FIELD' : 'INVALID_VALUE';
  if (keys.length === 0) throw fieldError(code, 'entry', 'the file has no key');
  throw fieldError(code, 'entry', `expected the index or the name of one of the file's keys: ${shown.join(', ')}`);
}

/** The public key decides. The localKeyId only picks among several certificates of one key. */
function certificateOf(key: KeyObject, keyBag: KeyBag, bags: CertificateBag[]): CertificateBag | undefined {
  const linked = bags.filter((bag) => sharesId(keyBag, bag));
  return [...linked, ...bags].find(({ content }) => certifies(content, key));
}
