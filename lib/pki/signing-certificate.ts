import { createPublicKey, type KeyObject } from 'node:crypto';
import { holdsBytes, isBytes, toBytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { readDer } from '../pem/index.js';
import { fieldError, inField } from '../support/errors.js';
import type { TextInput } from '../support/text.js';
import { findExtension, type KeyUsage } from './extensions.js';
import { keyIdentifierOf, type PublicKey, toPublicKey } from './public-key.js';
import type { Signer } from './signer.js';
import { Certificate } from './x509.js';

/** What is needed of a signer's certificate. Names are the bytes as they stand in it, whatever their string types. */
export interface CertificateFacts {
  readonly der: Uint8Array;
  readonly serialNumber: bigint;
  readonly issuer: Uint8Array;
  readonly subject: Uint8Array;
  readonly publicKey: PublicKey;
  readonly subjectKeyIdentifier: Uint8Array | undefined;
  /** For the authorityKeyIdentifier of what it signs. */
  readonly keyIdentifier: Uint8Array;
  readonly isCa: boolean | undefined;
  readonly keyUsage: readonly KeyUsage[] | undefined;
}

const BER = { rules: 'ber' } as const;

/** A service signs with one certificate many times, so the last few of each key, and each delegate's issuers, are kept. */
const recent = new WeakMap<KeyObject | CertificateFacts, { input: TextInput; facts: CertificateFacts }[]>();
const RECENT_COUNT = 4;

export function readCertificate(input: TextInput): CertificateFacts {
  const der = new Uint8Array(readDer(input, 'CERTIFICATE'));
  const { value, sourceOf } = Certificate.decodeWithSource(der, BER);
  const tbs = value.tbsCertificate;
  const publicKey = toPublicKey(tbs.subjectPublicKeyInfo);
  const subjectKeyIdentifier = findExtension(tbs.extensions, 'subjectKeyIdentifier', BER);
  return {
    der,
    serialNumber: tbs.serialNumber,
    issuer: sourceOf(tbs, 'issuer')!,
    subject: sourceOf(tbs, 'subject')!,
    publicKey,
    subjectKeyIdentifier,
    keyIdentifier: subjectKeyIdentifier ?? keyIdentifierOf(publicKey),
    isCa: findExtension(tbs.extensions, 'basicConstraints', BER)?.cA,
    keyUsage: findExtension(tbs.extensions, 'keyUsage', BER),
  };
}

export function isSameKey(publicKey: PublicKey, keyObject: KeyObject): boolean {
  const own = toPublicKey(keyObject);
  if (Buffer.compare(own.der, publicKey.der) === 0) return true;
  try {
    // One key has several encodings, such as a compressed point.
    const [a, b] = [own, publicKey].map(({ der }) =>
      createPublicKey({ key: Buffer.from(der), format: 'der', type: 'spki' }),
    );
    // On keys of two types, equals() leaves an OpenSSL error behind, which fails the next call to node:crypto.
    return a.asymmetricKeyType === b.asymmetricKeyType && a.equals(b);
  } catch {
    return false;
  }
}

function remembered(
  owner: KeyObject | CertificateFacts,
  input: TextInput,
  read: () => CertificateFacts,
): CertificateFacts {
  const known = recent.get(owner) ?? [];
  for (const each of known) {
    if (isBytes(input) && isBytes(each.input) ? Buffer.compare(input, each.input) === 0 : input === each.input)
      return each.facts;
  }
  const facts = read();
  const entry = { input: holdsBytes(input) ? new Uint8Array(toBytes(input)) : input, facts };
  recent.set(owner, [entry, ...known].slice(0, RECENT_COUNT));
  return facts;
}

/** Reads the certificate in the option `path`, and checks that it is the signer's. */
export function signingCertificate(path: string, input: TextInput, { keyObject }: Signer): CertificateFacts {
  return remembered(keyObject, input, () => {
    const facts = inField(path, () => readCertificate(input));
    if (isSameKey(facts.publicKey, keyObject)) return facts;
    throw fieldError('KEY_MISMATCH', 'key', `it is not the key that the certificate in "${path}" holds`);
  });
}

/** Reads the option `issuer` for a delegate. It is not kept under the key, where it would pass for the signer's own. */
export function delegatingCertificate(input: TextInput, delegate: CertificateFacts): CertificateFacts {
  return remembered(delegate, input, () => inField('issuer', () => readCertificate(input)));
}

/** An issuer whose own certificate rules the act out would make something that no one accepts (RFC 5280 4.2.1.3, 4.2.1.9). */
export function checkMayIssue({ isCa, keyUsage }: CertificateFacts, usage: 'keyCertSign' | 'cRLSign'): void {
  if (keyUsage?.includes(usage) === false || (usage === 'keyCertSign' && isCa === false)) {
    throw new Asn1Error('INVALID_VALUE', `its certificate does not allow ${usage}`, { path: 'issuer' });
  }
}
