import type { DecodeOptions } from '../../index.js';
import { type CertificateInput, readingCertificate } from '../crypto/inputs.js';
import {
  ACCESS_METHODS,
  Certificate,
  dateOf,
  escapeInvisible,
  findExtension,
  type GeneralName,
  nameText,
} from '../schemas/all.js';
import { readingOptions, readSubject, type SubjectFields } from './subject.js';

/** What `readCertificate` gives. */
export interface CertificateFields extends SubjectFields {
  /** The issuer's name, as RFC 4514 text. */
  issuer: string;
  /** It is negative in some old certificates. */
  serialNumber: bigint;
  /** The first second of its validity. */
  notBefore: Date;
  /** The last second of its validity. */
  notAfter: Date;
  /** Where its CRLs are. */
  crlUrls: string[];
  /** Where to ask about it over OCSP. */
  ocspUrls: string[];
  /** Where its issuer's certificate is. */
  caIssuerUrls: string[];
}

function urlsIn(names: readonly GeneralName[]): string[] {
  return names.flatMap((name) => name.uniformResourceIdentifier ?? []).map(escapeInvisible);
}

/**
 * A certificate's fields as plain values. It checks neither the signature nor the dates. The default rules are BER.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { createCertificate, readCertificate } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const der = createCertificate({ key, subject: 'CN=Test', dnsNames: ['example.org'], notAfter: new Date('2099-01-01') });
 * const { subject, dnsNames, ca } = readCertificate(der);
 * console.log(subject, dnsNames, ca); // => CN=Test [ 'example.org' ] false
 * ```
 */
export function readCertificate(input: CertificateInput, options?: DecodeOptions): CertificateFields {
  const rules = readingOptions(options);
  // The fields are views of a copy, since the caller may reuse its buffer.
  const { value, sourceOf } = readingCertificate(input, (der) =>
    Certificate.decodeWithSource(new Uint8Array(der), rules),
  );
  const tbs = value.tbsCertificate;
  const { extensions = [], validity } = tbs;
  const access = findExtension(extensions, 'authorityInfoAccess', rules) ?? [];
  const locations = (method: string): string[] =>
    urlsIn(access.filter(({ accessMethod }) => accessMethod === method).map((each) => each.accessLocation));
  const points = findExtension(extensions, 'cRLDistributionPoints', rules) ?? [];
  return Object.assign(readSubject(tbs.subject, sourceOf(tbs, 'subjectPublicKeyInfo')!, extensions, rules), {
    issuer: nameText(tbs.issuer),
    serialNumber: tbs.serialNumber,
    notBefore: dateOf(validity.notBefore),
    notAfter: dateOf(validity.notAfter),
    crlUrls: points.flatMap(({ distributionPoint }) => urlsIn(distributionPoint?.fullName ?? [])),
    ocspUrls: locations(ACCESS_METHODS.ocsp),
    caIssuerUrls: locations(ACCESS_METHODS.caIssuers),
  });
}
