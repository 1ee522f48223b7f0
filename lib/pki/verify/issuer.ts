import { equalBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { inField } from '../../support/errors.js';
import { toDate } from '../create/profile.js';
import { certificateDers, type CertificateInput } from '../crypto/inputs.js';
import { type CertificateFacts, factsOf, issuerFactsOf, mayIssue } from '../read/facts.js';
import {
  BER,
  Certificate,
  checkNoneRepeated,
  dateOf,
  type Extension,
  findExtension,
  isSameName,
  nameText,
} from '../schemas/all.js';
import { isSignedBy, untrusted } from './signature.js';

// What `checkRevocation` and `verifyOcspResponse` both check about a certificate and its CA.

/** Whether the authorityKeyIdentifier among `extensions`, if there is one, fits `issuer` (RFC 5280 4.2.1.1). */
export function fitsAuthorityKey(extensions: readonly Extension[] | undefined, issuer: CertificateFacts): boolean {
  const authority = findExtension(extensions, 'authorityKeyIdentifier', BER) ?? {};
  const { keyIdentifier, authorityCertIssuer, authorityCertSerialNumber = issuer.serialNumber } = authority;
  const ownIdentifier = issuer.subjectKeyIdentifier;
  if (keyIdentifier && ownIdentifier && !equalBytes(keyIdentifier, ownIdentifier)) return false;
  if (authorityCertSerialNumber !== issuer.serialNumber) return false;
  const name = authorityCertIssuer?.find(({ directoryName }) => directoryName)?.directoryName;
  return !name || isSameName(name, issuer.tbs.issuer);
}

/** `role` is what a message calls the certificate. */
export function checkIssuedBy(certificate: CertificateFacts, issuer: CertificateFacts, role: string): void {
  const { tbs } = certificate;
  if (!isSameName(tbs.issuer, issuer.tbs.subject)) {
    throw untrusted(`${role} was issued by "${nameText(tbs.issuer)}", and not by "${nameText(issuer.tbs.subject)}"`);
  }
  if (!fitsAuthorityKey(tbs.extensions, issuer)) {
    throw untrusted(`the authorityKeyIdentifier of ${role} names another certificate than the issuer's`);
  }
  if (!isSignedBy(certificate.signed, issuer.publicKey)) {
    throw untrusted(`the signature on ${role} does not verify under the issuer's key`);
  }
}

/** As in OpenSSL, a certificate has expired once its notAfter has come. */
export function checkValidAt({ tbs }: CertificateFacts, at: Date, role: string): void {
  const notBefore = dateOf(tbs.validity.notBefore);
  const notAfter = dateOf(tbs.validity.notAfter);
  if (at < notBefore) throw untrusted(`${role} is not valid until ${notBefore.toISOString()}`);
  if (at >= notAfter) throw untrusted(`${role} expired at ${notAfter.toISOString()}`);
}

/** A certificate whose status is wanted, the CA that issued it, and the time. */
export interface Question {
  readonly certificate: CertificateFacts;
  readonly issuer: CertificateFacts;
  readonly at: Date;
}

function withUniqueExtensions(facts: CertificateFacts): CertificateFacts {
  checkNoneRepeated(facts.tbs.extensions);
  return facts;
}

/** The first certificate of a file. Its chain may follow it, but no other that the question could be about. */
function readFirstOfChain(input: CertificateInput): CertificateFacts {
  const first = factsOf(input);
  for (const der of certificateDers(input).slice(1)) {
    const { issuer, subject } = Certificate.decode(der, BER).tbsCertificate;
    const isBesideOrBelow = isSameName(issuer, first.tbs.issuer) || isSameName(issuer, first.tbs.subject);
    if (isBesideOrBelow && !isSameName(issuer, subject) && !equalBytes(der, first.der)) {
      const reason = `the file also has "${nameText(subject)}"; give one certificate, with at most its chain after it`;
      throw new Asn1Error('INVALID_VALUE', reason);
    }
  }
  return first;
}

export function readQuestion(input: CertificateInput, options: { issuer: CertificateInput; at?: Date }): Question {
  const at = toDate('at', options.at ?? new Date());
  const certificate = inField('certificate', () => withUniqueExtensions(readFirstOfChain(input)));
  const issuer = inField('issuer', () => withUniqueExtensions(issuerFactsOf(options.issuer)));
  checkIssuedBy(certificate, issuer, 'the certificate');
  if (!mayIssue(issuer, 'keyCertSign')) throw untrusted("the issuer's certificate does not allow keyCertSign");
  return { certificate, issuer, at };
}

/** A CA stops listing a certificate once it has expired (RFC 5280 3.3), so silence then says nothing. */
export function checkMayBeGood({ certificate, issuer, at }: Question): void {
  checkValidAt(certificate, at, 'the certificate');
  checkValidAt(issuer, at, "the issuer's certificate");
}
