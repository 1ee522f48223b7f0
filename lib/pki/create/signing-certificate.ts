import type { KeyObject } from 'node:crypto';
import { equalBytes, holdsBytes, toBytes } from '../../core/bytes.js';
import { fieldError, inField } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import { type CertificateInput, certificateDer, withoutWrapper } from '../crypto/inputs.js';
import { isSameKey, keyIdentifierOf, type PublicKey, toPublicKey } from '../crypto/public-key.js';
import type { Signer } from '../crypto/signer.js';
import { Certificate, findExtension, KEY_PURPOSES, type KeyUsage } from '../schemas/all.js';
import { type SignatureToVerify, verifySignature } from '../verify/signature.js';
import type { ExtensionList, ValueOf } from './extension-list.js';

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
  /** A certificate of version 1 has no extensions, and counts as a CA. */
  readonly basicConstraints: ValueOf<'basicConstraints'>;
  readonly keyUsage: readonly KeyUsage[] | undefined;
  readonly purposes: () => readonly string[] | undefined;
  readonly issuerSignature: Omit<SignatureToVerify, 'publicKey'>;
}

const BER = { rules: 'ber' } as const;

/** A service signs with one certificate many times, so the last few of each key, and each delegate's issuers, are kept. */
const recent = new WeakMap<KeyObject | CertificateFacts, { input: string | Uint8Array; facts: CertificateFacts }[]>();
const RECENT_COUNT = 4;

export function factsOf(input: CertificateInput): CertificateFacts {
  const der = new Uint8Array(certificateDer(input));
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
    basicConstraints: findExtension(tbs.extensions, 'basicConstraints', BER) ?? { cA: tbs.version < 2 },
    keyUsage: findExtension(tbs.extensions, 'keyUsage', BER),
    purposes: () => findExtension(tbs.extensions, 'extKeyUsage', BER),
    issuerSignature: {
      algorithm: value.signatureAlgorithm,
      data: sourceOf(value, 'tbsCertificate')!,
      signature: toBytes(value.signatureValue.bytes),
    },
  };
}

function remembered(
  owner: KeyObject | CertificateFacts,
  given: CertificateInput,
  read: () => CertificateFacts,
): CertificateFacts {
  const text: TextInput = withoutWrapper(given);
  const input = holdsBytes(text) ? toBytes(text) : text;
  const known = recent.get(owner) ?? [];
  for (const each of known) {
    if (
      holdsBytes(input) && typeof each.input !== 'string'
        ? Buffer.compare(input, each.input) === 0
        : input === each.input
    )
      return each.facts;
  }
  const facts = read();
  recent.set(
    owner,
    [{ input: typeof input === 'string' ? input : new Uint8Array(input), facts }, ...known].slice(0, RECENT_COUNT),
  );
  return facts;
}

/** Reads the certificate in the option `path`, and checks that it is the signer's. */
export function signingCertificate(path: string, input: CertificateInput, { keyObject }: Signer): CertificateFacts {
  return remembered(keyObject, input, () => {
    const facts = inField(path, () => factsOf(input));
    if (isSameKey(facts.publicKey, keyObject)) return facts;
    throw fieldError('KEY_MISMATCH', 'key', `it is not the key that the certificate in "${path}" holds`);
  });
}

export function wasIssuedBy(certificate: CertificateFacts, issuer: CertificateFacts): boolean {
  return verifySignature({ ...certificate.issuerSignature, publicKey: issuer.publicKey.der });
}

/** Reads the option `issuer` for an OCSP responder, which that CA has to have made its delegate (RFC 6960 4.2.2.2). */
export function delegatingCertificate(input: CertificateInput, delegate: CertificateFacts): CertificateFacts {
  // It is not kept under the key, where it would pass for the signer's own.
  return remembered(delegate, input, () => {
    const issuer = inField('issuer', () => factsOf(input));
    if (equalBytes(issuer.der, delegate.der)) return issuer;
    if (!inField('responder', () => wasIssuedBy(delegate, issuer)))
      throw fieldError('KEY_MISMATCH', 'responder', 'the CA in "issuer" did not issue it');
    if (!inField('responder', delegate.purposes)?.includes(KEY_PURPOSES.OCSPSigning)) {
      throw fieldError('INVALID_VALUE', 'responder', 'its certificate lacks the extKeyUsage OCSPSigning');
    }
    checkMaySign(delegate, 'responder');
    return issuer;
  });
}

export function checkMaySign({ keyUsage }: CertificateFacts, path: string): void {
  if (keyUsage && !keyUsage.includes('digitalSignature') && !keyUsage.includes('nonRepudiation')) {
    throw fieldError('INVALID_VALUE', path, 'its keyUsage has neither digitalSignature nor nonRepudiation');
  }
}

/** An issuer whose own certificate rules the act out would make something that no one accepts (RFC 5280 4.2.1.3, 4.2.1.9). */
export function checkMayIssue(
  { basicConstraints, keyUsage }: CertificateFacts,
  usage: 'keyCertSign' | 'cRLSign',
): void {
  if (keyUsage?.includes(usage) === false || (usage === 'keyCertSign' && !basicConstraints.cA)) {
    throw fieldError('INVALID_VALUE', 'issuer', `its certificate does not allow ${usage}`);
  }
}

/** Names the issuer's key, unless the caller did; in which case it has to be that key. */
export function addAuthorityKey(list: ExtensionList, issuer: CertificateFacts): void {
  const given = list.get('authorityKeyIdentifier');
  if (!given) return list.add('authorityKeyIdentifier', { keyIdentifier: issuer.keyIdentifier }, 'issuer');
  const { keyIdentifier, authorityCertSerialNumber = issuer.serialNumber } = given;
  const isOtherKey =
    keyIdentifier && issuer.subjectKeyIdentifier && !equalBytes(keyIdentifier, issuer.subjectKeyIdentifier);
  if (isOtherKey || authorityCertSerialNumber !== issuer.serialNumber) {
    throw list.refuse('authorityKeyIdentifier', 'it names another certificate than the one in "issuer"');
  }
}
