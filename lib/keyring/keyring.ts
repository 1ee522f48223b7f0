import { createHash } from 'node:crypto';
import { type Bytes } from '../core/bytes.js';
import { readAllDer, readDer } from '../pem/index.js';
import { bytesAt } from '../support/bytes.js';
import { checkOptions, fieldError, lookUp, mapItems } from '../support/errors.js';
import type { TextInput } from '../support/text.js';
import { Blacklist, toHash } from './blacklist.js';
import { Key, type Signature } from './key.js';
import { checkDigest, type Message, type MessageSigner, readMessage, type Usage } from './message.js';
import { reading, type Refusal, VerificationError } from './outcome.js';
import { readModuleSignature } from './trailer.js';

export interface KeyringOptions {
  /** Certificates that are trusted as given, each DER or a PEM bundle. */
  builtIn?: readonly TextInput[];
  /** Makes this a secondary keyring: the keys and the blacklist of `parent` count here too, but not the other way. */
  parent?: Keyring;
}

export interface Trusted {
  outcome: 'trusted';
  /** The subject of the signer's certificate, as RFC 4514 text. */
  signer: string;
  /** The subject of the key in the keyring that the trust comes from. */
  trustedBy: string;
  /** The bytes that the signature covers. */
  content: Uint8Array;
}

/** A key in a keyring, and the entry that vouched for it. */
interface Entry {
  readonly key: Key;
  readonly voucher?: Entry;
}

/** Of several signers' refusals, the first of these is reported. */
const GRAVITY: readonly Refusal[] = ['rejected', 'malformed', 'blacklisted', 'no-trusted-key', 'unsupported'];

function readKeys(input: TextInput): Key[] {
  return readAllDer(input, 'CERTIFICATE').map((der) => new Key(der));
}

/** A set of trusted keys under the Linux kernel's rules. This is not RFC 5280 path validation. */
export class Keyring {
  private readonly entries: Entry[];
  private readonly parent: Keyring | undefined;
  private readonly barred = new Blacklist();
  private closed = false;

  constructor(options: KeyringOptions = {}) {
    checkOptions(options, new Set(['builtIn', 'parent']));
    const { builtIn = [], parent } = options;
    if (parent !== undefined && !Array.isArray(parent?.entries))
      throw fieldError('WRONG_TYPE', 'parent', 'expected a Keyring');
    this.parent = parent;
    this.entries = mapItems('builtIn', builtIn, readKeys).flatMap((keys) => keys.map((key) => ({ key })));
  }

  /** Admits a certificate if a key that is already here signed it, or throws. Of a bundle, all in turn or none. */
  add(certificates: TextInput): void {
    if (this.closed) throw new VerificationError('rejected', 'the keyring is closed to additions');
    const { length } = this.entries;
    try {
      for (const key of reading('certificate', () => readKeys(certificates))) {
        this.checkNotBlacklisted(key);
        const voucher = this.findVoucher(key.issuerSignature);
        if (!voucher)
          throw new VerificationError('no-trusted-key', `no key in the keyring vouches for "${key.subject}"`);
        this.entries.push({ key, voucher });
      }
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
  }

  /** Verifies a CMS or PKCS #7 signature. It returns only if the signature is trusted, and otherwise throws. */
  verify(signature: TextInput, options: { content?: Bytes; usage?: Usage } = {}): Trusted {
    checkOptions(options, new Set(['content', 'usage']));
    const { usage = 'unspecified' } = options;
    const content = options.content === undefined ? undefined : bytesAt('content', options.content);
    lookUp({ module: 0, firmware: 0, unspecified: 0 }, usage, 'usage');
    return this.verifyDer(
      reading('message', () => readDer(signature, ['CMS', 'PKCS7'])),
      content,
      usage,
    );
  }

  /** Like `verify`, for the signature at the end of a kernel module. */
  verifyModule(module: Bytes): Trusted {
    const parts = readModuleSignature(module);
    if (!parts) throw new VerificationError('unsigned', 'the file does not end with a module signature');
    return this.verifyDer(parts.signature, parts.content, 'module');
  }

  private verifyDer(der: Uint8Array, detached: Uint8Array | undefined, usage: Usage): Trusted {
    const message = reading('message', () => readMessage(der, detached, usage));
    if (this.isBlacklisted(message.content)) throw new VerificationError('blacklisted', 'the hash of the signed data');
    let trusted: Trusted | undefined;
    const refusals: VerificationError[] = [];
    for (const signer of message.signers) {
      try {
        const result = this.verifySigner(signer, message);
        trusted ??= result;
      } catch (error) {
        if (!(error instanceof VerificationError)) throw error;
        refusals.push(error);
      }
    }
    // One trusted signer is enough, but one bad signature spoils the message.
    const [gravest] = refusals.sort((a, b) => GRAVITY.indexOf(a.outcome) - GRAVITY.indexOf(b.outcome));
    if (!trusted || gravest?.outcome === 'rejected' || gravest?.outcome === 'malformed') throw gravest;
    return trusted;
  }

  private verifySigner(signer: MessageSigner, { content, carried }: Message): Trusted {
    checkDigest(signer, content);
    // Follow the carried certificates as far as they go: a blacklisted or broken link counts wherever it is.
    const chain: Key[] = [];
    for (let signature: Signature = signer; ; signature = chain.at(-1)!.issuerSignature) {
      const next = carried.find((key) => key.isNamedBy(signature));
      if (!next || chain.includes(next)) break;
      this.checkNotBlacklisted(next);
      if (!next.verifies(signature))
        throw new VerificationError('rejected', `a signature does not verify under "${next.subject}"`);
      chain.push(next);
    }

    // A carried certificate earns nothing by itself. A key in the keyring has to verify one of the signatures.
    for (const [level, signature] of [signer, ...chain.map((key) => key.issuerSignature)].entries()) {
      const voucher = this.findVoucher(signature);
      if (!voucher) continue;
      const { subject, notBefore, notAfter } = level === 0 ? voucher.key : chain[0];
      if (signer.signingTime && (signer.signingTime < notBefore || signer.signingTime > notAfter)) {
        throw new VerificationError('rejected', `the signingTime is outside the validity of "${subject}"`);
      }
      return { outcome: 'trusted', signer: subject, trustedBy: voucher.key.subject, content };
    }
    throw new VerificationError(
      'no-trusted-key',
      'no key in the keyring made the signature, or vouches for one that did',
    );
  }

  /** The entry whose key made `signature`; undefined if it names none. Throws if it names one that did not make it. */
  private findVoucher(signature: Signature): Entry | undefined {
    const named = this.allEntries().filter(({ key }) => key.isNamedBy(signature));
    for (const entry of named) {
      for (let link: Entry | undefined = entry; link; link = link.voucher) this.checkNotBlacklisted(link.key);
    }
    const voucher = named.find(({ key }) => key.verifies(signature));
    if (voucher || named.length === 0) return voucher;
    throw new VerificationError('rejected', `a signature does not verify under "${named[0].key.subject}"`);
  }

  private allEntries(): Entry[] {
    return this.parent ? [...this.entries, ...this.parent.allEntries()] : this.entries;
  }

  private isBlacklisted(data: Uint8Array): boolean {
    return this.barred.has(data) || this.parent?.isBlacklisted(data) === true;
  }

  private checkNotBlacklisted(key: Key): void {
    if (this.isBlacklisted(key.issuerSignature.data))
      throw new VerificationError('blacklisted', `the certificate of "${key.subject}"`);
  }
}
