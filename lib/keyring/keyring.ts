import { createHash } from 'node:crypto';
import { type Bytes, equalBytes } from '../core/bytes.js';
import { type CertificateInput, readingCertificates } from '../pki/crypto/inputs.js';
import { messageDer } from '../pki/verify/signed-data.js';
import { bytesAt } from '../support/bytes.js';
import { checkOptions, fieldError, lookUp, mapItems } from '../support/errors.js';
import type { TextInput } from '../support/text.js';
import { checkDigestLength, type ImaContent, readImaContent, readImaSignature } from './files/ima.js';
import { signedImageDigest } from './files/image/authenticode.js';
import { firstSignature } from './files/image/certificate-table.js';
import { digestOfPeFile, readPeFile } from './files/image/pe.js';
import { readModuleSignature } from './files/module/trailer.js';
import { loadInKernel } from './kernel/certificate.js';
import { descriptionOf } from './kernel/description.js';
import { Key } from './key.js';
import { type Message, readMessage, type Usage } from './message.js';
import { reading, VerificationError } from './outcome.js';
import { Blacklist, type Digester, digesterOf, toHash } from './trust/blacklist.js';
import type { Entry, Trust, Verdict } from './trust/entry.js';
import { findVoucher, verifyGenerally } from './trust/general-rules.js';
import { heldByKernel, verifyAsKernel, verifyImaAsKernel, voucherAsKernel } from './trust/kernel-rules.js';

/** The options of `new Keyring`. */
export interface KeyringOptions {
  /** Certificates that are trusted as given, each DER or a PEM bundle. */
  builtIn?: readonly TextInput[];
  /** Makes this a secondary keyring: the keys and the blacklist of `parent` count here too, but not the other way. */
  parent?: Keyring;
  /** Makes `add` and `verify` take only what this Linux takes, as the other `verify…` methods always do. */
  kernel?: '6.12';
  /** The firmware's certificates, such as those of db. They verify signatures, but admit no key to the keyring. */
  platform?: readonly TextInput[];
  /** Only the keys of that keyring admit a key to this one, as with IMA's. They verify nothing here. */
  restrictedBy?: Keyring;
  /** `add` admits only such keys. As in the kernel, a CA's then needs no signature, unless there is `restrictedBy`. */
  restrictedTo?: 'ca' | 'digitalSignature';
}

/** What a verification gives. Anything less is thrown. */
export interface Trusted {
  /** The only outcome that is returned. */
  outcome: 'trusted';
  /** The subject of the signer's certificate, as RFC 4514 text. */
  signer: string;
  /** The subject of the key in the keyring that the trust comes from. */
  trustedBy: string;
  /** The bytes that the signature covers. */
  content: Uint8Array;
}

/** One of the keys that `keyring.keys()` lists. */
export interface KeyringKey {
  /** What the kernel calls it, in /proc/keys and in its log: a short name, and the key identifier or serial number. */
  description: string;
  /** The subject of its certificate, as RFC 4514 text. */
  subject: string;
  /** Its certificate, as DER. */
  certificate: Uint8Array;
  /** Whether it is one of the firmware's keys. */
  platform: boolean;
}

const OPTIONS = new Set(['builtIn', 'parent', 'kernel', 'platform', 'restrictedBy', 'restrictedTo']);

function readKeys(input: CertificateInput): Key[] {
  return readingCertificates(input, (der) => new Key(der));
}

function readEntries(path: string, inputs: readonly TextInput[] = []): Entry[] {
  return mapItems(path, inputs, readKeys).flatMap((keys) => keys.map((key) => ({ key })));
}

/** restrict_link_by_ca and restrict_link_by_digsig */
function checkKind(key: Key, kind: 'ca' | 'digitalSignature'): void {
  const { isCa, usage } = loadInKernel(key);
  if (kind === 'ca' && isCa && usage.signsCertificates) return;
  if (kind === 'digitalSignature' && usage.signsData && !isCa && !usage.signsCertificates) return;
  const wanted = kind === 'ca' ? 'a CA with keyCertSign' : 'for digitalSignature, and no CA';
  throw new VerificationError('rejected', `"${key.subject}" has to be ${wanted}`);
}

function listedKey({ key }: Entry, platform: boolean): KeyringKey {
  const description = Buffer.from(descriptionOf(key), 'latin1').toString('utf8');
  return { description, subject: key.subject, certificate: key.der.slice(), platform };
}

function trusted({ signer, trustedBy }: Verdict): Omit<Trusted, 'content'> {
  return { outcome: 'trusted', signer: signer.subject, trustedBy: trustedBy.subject };
}

/**
 * A set of trusted keys under the Linux kernel's rules. This is not RFC 5280 path validation.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { Keyring } from 'redder/keyring';
 * import { createCertificate } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ec', { namedCurve: 'P-384' }).privateKey;
 * const certificate = createCertificate({ key, subject: 'CN=Build', ca: true, notAfter: new Date('2099-01-01') });
 * const { publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-384' });
 * const notAfter = new Date('2099-01-01');
 * const issued = createCertificate({ key, issuer: certificate, publicKey, subject: 'CN=Vendor', notAfter });
 *
 * const keyring = new Keyring({ builtIn: [certificate], kernel: '6.12' });
 * keyring.add(issued);
 * console.log(keyring.keys().map(({ subject }) => subject).join(' and ')); // => CN=Build and CN=Vendor
 * ```
 */
export class Keyring {
  private readonly entries: Entry[];
  private readonly platform: Entry[];
  private readonly options: Omit<KeyringOptions, 'builtIn' | 'platform'>;
  private readonly blacklistedHashes = new Blacklist();
  private readonly revoked: Key[] = [];
  private closed = false;

  constructor(options: KeyringOptions = {}) {
    checkOptions(options, OPTIONS);
    const { builtIn, platform, ...rest } = options;
    for (const name of ['parent', 'restrictedBy'] as const) {
      if (rest[name] !== undefined && !Array.isArray(rest[name]?.entries)) {
        throw fieldError('WRONG_TYPE', name, 'expected a Keyring');
      }
    }
    if (rest.kernel !== undefined) lookUp({ '6.12': 0 }, rest.kernel, 'kernel');
    if (rest.restrictedTo !== undefined) lookUp({ ca: 0, digitalSignature: 0 }, rest.restrictedTo, 'restrictedTo');
    this.options = rest;
    this.entries = readEntries('builtIn', builtIn);
    this.platform = readEntries('platform', platform);
  }

  /** Admits a certificate if a key that is already here signed it, or throws. Of a bundle, all in turn or none. */
  add(certificates: CertificateInput): void {
    if (this.closed) throw new VerificationError('rejected', 'the keyring is closed to additions');
    const { length } = this.entries;
    try {
      for (const key of reading('certificate', () => readKeys(certificates))) this.entries.push(this.admit(key));
    } catch (error) {
      this.entries.length = length;
      throw error;
    }
  }

  /** Its own keys and then its platform's, without those of a parent. With `kernel`, only those that a kernel would hold. */
  keys(): KeyringKey[] {
    const held = (entries: Entry[]): Entry[] => (this.options.kernel ? heldByKernel(entries) : entries);
    return [
      ...held(this.entries).map((entry) => listedKey(entry, false)),
      ...held(this.platform).map((entry) => listedKey(entry, true)),
    ];
  }

  /** Refuses every later addition. The blacklist can still grow. */
  close(): void {
    this.closed = true;
  }

  /** Bars certificates, and hashes of a certificate's signed part or of signed data. Takes what `readSignatureList` gives. */
  blacklist(list: { hashes?: readonly (Bytes | string)[]; certificates?: readonly TextInput[] }): void {
    checkOptions(list, new Set(['hashes', 'certificates']));
    const keys = mapItems('certificates', list.certificates ?? [], readKeys).flat();
    const ofKeys = keys.map((key) => createHash('sha256').update(key.issuerSignature.data).digest());
    this.blacklistedHashes.add([...mapItems('hashes', list.hashes ?? [], toHash), ...ofKeys]);
    this.revoked.push(...keys);
  }

  /** Verifies a CMS or PKCS #7 signature. It returns only if the signature is trusted, and otherwise throws. */
  verify(signature: TextInput, options: { content?: Bytes; usage?: Usage } = {}): Trusted {
    checkOptions(options, new Set(['content', 'usage']));
    const { usage = 'unspecified' } = options;
    const content = options.content === undefined ? undefined : bytesAt('content', options.content);
    lookUp({ module: 0, firmware: 0, unspecified: 0 }, usage, 'usage');
    const der = reading('message', () => messageDer(signature));
    const message = reading('message', () => readMessage(der, content, usage));
    return this.verifyMessage(message, this.options.kernel ? verifyAsKernel : verifyGenerally);
  }

  /** Verifies the signature at the end of a kernel module, by the rules of Linux 6.12. */
  verifyModule(module: Bytes): Trusted {
    const parts = readModuleSignature(module);
    if (!parts) throw new VerificationError('unsigned', 'the file does not end with a module signature');
    this.checkNotBlacklisted(digesterOf(bytesAt('module', module)), 'the hash of the signed file');
    const message = reading('message', () => readMessage(parts.signature, parts.content, 'module'));
    return this.verifyMessage(message, verifyAsKernel);
  }

  /**
   * Verifies the first Authenticode signature of a PE file, as Linux 6.12 does for `kexec`.
   * The result's `content` is the file without its signatures.
   */
  verifyImage(image: Bytes): Trusted {
    const bytes = bytesAt('image', image);
    const file = reading('image', () => readPeFile(bytes));
    const message = reading('message', () => readMessage(firstSignature(file.table), undefined, 'image'));
    const { hash, digest } = reading('message', () => signedImageDigest(message));
    if (!equalBytes(digest, digestOfPeFile(file, hash))) {
      throw new VerificationError('rejected', 'the image does not have the digest that was signed');
    }
    this.checkNotBlacklisted((name) => digestOfPeFile(file, name), 'the digest of the image');
    this.checkNotBlacklisted(digesterOf(bytes), 'the hash of the signed file');
    return { ...this.verifyMessage(message, verifyAsKernel), content: bytes.subarray(0, file.body.length) };
  }

  /** Verifies the value of `security.ima` over a file's content or digest, by the rules of Linux 6.12. */
  verifyIma(signature: Bytes, signed: ImaContent): Omit<Trusted, 'content'> {
    checkOptions(signed, new Set(['content', 'digest']));
    const { data, isDigest } = readImaContent(signed);
    const { hash, keyId, signature: value } = readImaSignature(bytesAt('signature', signature));
    if (isDigest) checkDigestLength(data, hash);
    const onlyDigest: Digester = (name) => (name === hash ? data : undefined);
    this.checkNotBlacklisted(isDigest ? onlyDigest : digesterOf(data), 'the hash of the signed data');
    const kernelSignature = { keyType: undefined, hash, data, isDigest, signature: value };
    return trusted(verifyImaAsKernel(kernelSignature, keyId, this.trustIn(this)));
  }

  private verifyMessage(message: Message, rules: typeof verifyAsKernel): Trusted {
    const { content } = message;
    this.checkNotBlacklisted(digesterOf(content), 'the hash of the signed data');
    return { ...trusted(rules(message, this.trustIn(this))), content };
  }

  private admit(key: Key): Entry {
    const { kernel, restrictedBy, restrictedTo } = this.options;
    const trust = this.trustIn(restrictedBy ?? this);
    trust.checkNotBlacklisted(key);
    if (restrictedTo) checkKind(key, restrictedTo);
    if (restrictedTo === 'ca' && !restrictedBy) return { key };
    const voucher = kernel ? voucherAsKernel(key, trust) : findVoucher(key.issuerSignature, trust.rings.flat(), trust);
    if (!voucher) throw new VerificationError('no-trusted-key', `no key in the keyring vouches for "${key.subject}"`);
    return { key, voucher };
  }

  /** The keys of `source` and its parents, under this keyring's blacklists. */
  private trustIn(source: Keyring): Trust {
    const lineage = source.linkedKeyrings('parent');
    return {
      rings: lineage.map(({ entries }) => entries),
      platform: lineage.flatMap(({ platform }) => platform),
      revoked: this.linkedKeyrings('parent', 'restrictedBy').flatMap(({ revoked }) => revoked),
      checkNotBlacklisted: (key) =>
        this.checkNotBlacklisted(digesterOf(key.issuerSignature.data), `the certificate of "${key.subject}"`),
    };
  }

  /** This keyring, and all that it leads to by these options. */
  private linkedKeyrings(...links: ('parent' | 'restrictedBy')[]): Keyring[] {
    return [this, ...links.flatMap((link) => this.options[link]?.linkedKeyrings(...links) ?? [])];
  }

  private checkNotBlacklisted(digestOf: Digester, what: string): void {
    const keyrings = this.linkedKeyrings('parent', 'restrictedBy');
    if (keyrings.some(({ blacklistedHashes }) => blacklistedHashes.has(digestOf))) {
      throw new VerificationError('blacklisted', what);
    }
  }
}
