import { createHash } from 'node:crypto';
import { type Bytes } from '../../core/bytes.js';
import { type CertificateInput, certificateDers } from '../../pki/crypto/inputs.js';
import { messageDer } from '../../pki/verify/signed-data.js';
import { bytesAt } from '../../support/bytes.js';
import { checkOptions, fieldError, lookUp, mapItems } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import { Blacklist, toHash } from './blacklist.js';
import type { Entry, Trust } from './entry.js';
import { findVoucher, verifyGenerally } from './general-rules.js';
import { load } from '../kernel/certificate.js';
import { verifyAsKernel, voucherAsKernel } from './kernel-rules.js';
import { Key } from '../key.js';
import { readMessage, type Usage } from '../message.js';
import { reading, VerificationError } from '../outcome.js';
import { readModuleSignature } from '../files/module/trailer.js';

/** The options of `new Keyring`. */
export interface KeyringOptions {
  /** Certificates that are trusted as given, each DER or a PEM bundle. */
  builtIn?: readonly TextInput[];
  /** Makes this a secondary keyring: the keys and the blacklist of `parent` count here too, but not the other way. */
  parent?: Keyring;
  /** Makes `add` and `verify` take only what this Linux takes, as `verifyModule` always does. */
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

const OPTIONS = new Set(['builtIn', 'parent', 'kernel', 'platform', 'restrictedBy', 'restrictedTo']);

function readKeys(input: CertificateInput): Key[] {
  return certificateDers(input).map((der) => new Key(der));
}

function readEntries(path: string, inputs: readonly TextInput[] = []): Entry[] {
  return mapItems(path, inputs, readKeys).flatMap((keys) => keys.map((key) => ({ key })));
}

/** restrict_link_by_ca and restrict_link_by_digsig */
function checkKind(key: Key, kind: 'ca' | 'digitalSignature'): void {
  const { isCa, signsData, signsCertificates } = load(key);
  if (kind === 'ca' ? isCa && signsCertificates : signsData && !isCa && !signsCertificates) return;
  const wanted = kind === 'ca' ? 'a CA with keyCertSign' : 'for digitalSignature, and no CA';
  throw new VerificationError('rejected', `"${key.subject}" has to be ${wanted}`);
}

/** A set of trusted keys under the Linux kernel's rules. This is not RFC 5280 path validation. */
export class Keyring {
  private readonly entries: Entry[];
  private readonly platform: Entry[];
  private readonly options: Omit<KeyringOptions, 'builtIn' | 'platform'>;
  private readonly barred = new Blacklist();
  private readonly revoked: Key[] = [];
  private closed = false;

  constructor(options: KeyringOptions = {}) {
    checkOptions(options, OPTIONS);
    const { builtIn, platform, ...rest } = options;
    for (const name of ['parent', 'restrictedBy'] as const) {
      if (rest[name] !== undefined && !Array.isArray(rest[name]?.entries))
        throw fieldError('WRONG_TYPE', name, 'expected a Keyring');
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

  /** Refuses every later addition. The blacklist can still grow. */
  close(): void {
    this.closed = true;
  }

  /** Bars certificates, and hashes of a certificate's signed part or of signed data. Takes what `readSignatureList` gives. */
  blacklist(list: { hashes?: readonly (Bytes | string)[]; certificates?: readonly TextInput[] }): void {
    checkOptions(list, new Set(['hashes', 'certificates']));
    const keys = mapItems('certificates', list.certificates ?? [], readKeys).flat();
    const ofKeys = keys.map((key) => createHash('sha256').update(key.issuerSignature.data).digest());
    this.barred.add([...mapItems('hashes', list.hashes ?? [], toHash), ...ofKeys]);
    this.revoked.push(...keys);
  }

  /** Verifies a CMS or PKCS #7 signature. It returns only if the signature is trusted, and otherwise throws. */
  verify(signature: TextInput, options: { content?: Bytes; usage?: Usage } = {}): Trusted {
    checkOptions(options, new Set(['content', 'usage']));
    const { usage = 'unspecified' } = options;
    const content = options.content === undefined ? undefined : bytesAt('content', options.content);
    lookUp({ module: 0, firmware: 0, unspecified: 0 }, usage, 'usage');
    const der = reading('message', () => messageDer(signature));
    return this.verifyDer(der, content, usage, this.options.kernel ? verifyAsKernel : verifyGenerally);
  }

  /** Verifies the signature at the end of a kernel module, by the rules of Linux 6.12. */
  verifyModule(module: Bytes): Trusted {
    const parts = readModuleSignature(module);
    if (!parts) throw new VerificationError('unsigned', 'the file does not end with a module signature');
    if (this.isBlacklisted(bytesAt('module', module)))
      throw new VerificationError('blacklisted', 'the hash of the signed file');
    return this.verifyDer(parts.signature, parts.content, 'module', verifyAsKernel);
  }

  private verifyDer(
    der: Uint8Array,
    detached: Uint8Array | undefined,
    usage: Usage,
    judge: typeof verifyAsKernel,
  ): Trusted {
    const message = reading('message', () => readMessage(der, detached, usage));
    const { content } = message;
    if (this.isBlacklisted(content)) throw new VerificationError('blacklisted', 'the hash of the signed data');
    const { signer, trustedBy } = judge(message, this.trustIn(this));
    return { outcome: 'trusted', signer: signer.subject, trustedBy: trustedBy.subject, content };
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
    const lineage = source.reach('parent');
    return {
      rings: lineage.map(({ entries }) => entries),
      platform: lineage.flatMap(({ platform }) => platform),
      revoked: this.reach('parent', 'restrictedBy').flatMap(({ revoked }) => revoked),
      checkNotBlacklisted: (key) => {
        if (this.isBlacklisted(key.issuerSignature.data))
          throw new VerificationError('blacklisted', `the certificate of "${key.subject}"`);
      },
    };
  }

  /** This keyring, and all that it leads to by these options. */
  private reach(...links: ('parent' | 'restrictedBy')[]): Keyring[] {
    return [this, ...links.flatMap((link) => this.options[link]?.reach(...links) ?? [])];
  }

  private isBlacklisted(data: Uint8Array): boolean {
    return this.reach('parent', 'restrictedBy').some(({ barred }) => barred.has(data));
  }
}
