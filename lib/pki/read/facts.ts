import { holdsBytes, toBytes } from '../../core/bytes.js';
import { type CertificateInput, readingCertificate, withoutWrapper } from '../crypto/inputs.js';
import { keyIdentifierOf, type PublicKey, toPublicKey } from '../crypto/public-key.js';
import { BER, Certificate, type ExtensionValue, findExtension, type KeyUsage } from '../schemas/all.js';
import type { SignedPart } from '../verify/signature.js';

/** What signing and verifying need of a certificate. Names are the bytes as they stand in it. */
export interface CertificateFacts {
  readonly der: Uint8Array;
  readonly tbs: Certificate['tbsCertificate'];
  readonly serialNumber: bigint;
  readonly issuer: Uint8Array;
  readonly subject: Uint8Array;
  readonly publicKey: PublicKey;
  readonly subjectKeyIdentifier: Uint8Array | undefined;
  /** For the authorityKeyIdentifier of what it signs. */
  readonly keyIdentifier: Uint8Array;
  /** A certificate of version 1 has no extensions, and counts as a CA. */
  readonly basicConstraints: ExtensionValue<'basicConstraints'>;
  readonly keyUsage: readonly KeyUsage[] | undefined;
  readonly purposes: () => readonly string[] | undefined;
  readonly signed: SignedPart;
}

const VERSION_3 = 2;

function factsOfDer(given: Uint8Array): CertificateFacts {
  const der = new Uint8Array(given); // the facts are kept, and the caller may reuse its buffer
  const { value, sourceOf } = Certificate.decodeWithSource(der, BER);
  const tbs = value.tbsCertificate;
  const publicKey = toPublicKey(tbs.subjectPublicKeyInfo);
  const subjectKeyIdentifier = findExtension(tbs.extensions, 'subjectKeyIdentifier', BER);
  return {
    der,
    tbs,
    serialNumber: tbs.serialNumber,
    issuer: sourceOf(tbs, 'issuer')!,
    subject: sourceOf(tbs, 'subject')!,
    publicKey,
    subjectKeyIdentifier,
    keyIdentifier: subjectKeyIdentifier ?? keyIdentifierOf(publicKey),
    basicConstraints: findExtension(tbs.extensions, 'basicConstraints', BER) ?? { cA: tbs.version < VERSION_3 },
    keyUsage: findExtension(tbs.extensions, 'keyUsage', BER),
    purposes: () => findExtension(tbs.extensions, 'extKeyUsage', BER),
    signed: {
      data: sourceOf(value, 'tbsCertificate')!,
      algorithm: value.signatureAlgorithm,
      innerAlgorithm: tbs.signature,
      signature: value.signatureValue,
    },
  };
}

export function factsOf(input: CertificateInput): CertificateFacts {
  return readingCertificate(input, factsOfDer);
}

/** Whether its keyUsage, if it has one, lets it sign messages (RFC 5280 4.2.1.3). */
export function maySign({ keyUsage }: CertificateFacts): boolean {
  return !keyUsage || keyUsage.includes('digitalSignature') || keyUsage.includes('nonRepudiation');
}

/** Whether it may sign certificates, or CRLs (RFC 5280 4.2.1.3, 4.2.1.9). */
export function mayIssue({ basicConstraints, keyUsage }: CertificateFacts, usage: 'keyCertSign' | 'cRLSign'): boolean {
  if (keyUsage && !keyUsage.includes(usage)) return false;
  return usage === 'cRLSign' || basicConstraints.cA;
}

interface Remembered {
  readonly input: string | Uint8Array;
  readonly facts: CertificateFacts;
}

const RECENT_COUNT = 4;
const recent = new WeakMap<object, Remembered[]>();

function isSameInput(a: string | Uint8Array, b: string | Uint8Array): boolean {
  return typeof a === 'string' || typeof b === 'string' ? a === b : Buffer.compare(a, b) === 0;
}

/** A service gives the same few certificates again and again, so the last results of `read` are kept under `owner`. */
export function remembered(owner: object, given: CertificateInput, read: () => CertificateFacts): CertificateFacts {
  const file = withoutWrapper(given);
  if (typeof file !== 'string' && !holdsBytes(file)) return read();
  const input = typeof file === 'string' ? file : toBytes(file);
  const known = recent.get(owner) ?? [];
  const found = known.find((each) => isSameInput(each.input, input));
  if (found) return found.facts;

  const facts = read();
  const latest = { input: typeof input === 'string' ? input : new Uint8Array(input), facts };
  recent.set(owner, [latest, ...known].slice(0, RECENT_COUNT));
  return facts;
}

/** `factsOf` for the certificate of a CA. */
export function issuerFactsOf(input: CertificateInput): CertificateFacts {
  return remembered(issuerFactsOf, input, () => factsOf(input));
}
