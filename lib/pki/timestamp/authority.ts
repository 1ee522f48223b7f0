import {
  BER,
  type Certificate,
  checkNoneRepeated,
  dateOf,
  EXTENSIONS,
  findExtension,
  KEY_PURPOSES,
} from '../schemas/all.js';

// What the certificate of a timestamp authority has to be like. An authority and its clients ask the same.

type CertificateBody = Certificate['tbsCertificate'];

/** The extensions that may be critical: those that are read here, and those that only path validation looks at. */
const UNDERSTOOD_EXTENSIONS = [
  'basicConstraints',
  'certificatePolicies',
  'cRLDistributionPoints',
  'extKeyUsage',
  'inhibitAnyPolicy',
  'keyUsage',
  'nameConstraints',
  'ocspNoCheck',
  'policyConstraints',
  'policyMappings',
  'subjectAltName',
] as const;

/** Why the certificate may not sign timestamps, or undefined if it may. */
export function findUsageFault({ extensions = [] }: CertificateBody): string | undefined {
  checkNoneRepeated(extensions);
  const critical = extensions.filter((extension) => extension.critical).map(({ extnID }) => extnID);
  const unknown = critical.find((oid) => !UNDERSTOOD_EXTENSIONS.some((name) => EXTENSIONS[name].oid === oid));
  if (unknown) return `has the critical extension ${unknown}, which is not supported`; // RFC 5280 4.2

  // RFC 3161 2.3
  const purposes = findExtension(extensions, 'extKeyUsage', BER) ?? [];
  if (!purposes.includes(KEY_PURPOSES.timeStamping)) return 'lacks the extKeyUsage timeStamping';
  if (purposes.length > 1) return 'has another extKeyUsage beside timeStamping';
  if (!critical.includes(EXTENSIONS.extKeyUsage.oid)) return 'has an extKeyUsage that is not critical';

  // RFC 5280 4.2.1.12
  const usages = findExtension(extensions, 'keyUsage', BER) ?? ['digitalSignature'];
  const isForSigning = usages.every((usage) => usage === 'digitalSignature' || usage === 'nonRepudiation');
  if (usages.length === 0 || !isForSigning) return 'has a keyUsage other than digitalSignature or nonRepudiation';
  return undefined;
}

/** Why the certificate is not valid at `time`, or undefined if it is. As in OpenSSL, it ends once notAfter has come. */
export function findValidityFault({ validity }: CertificateBody, time: Date): string | undefined {
  const notBefore = dateOf(validity.notBefore);
  const notAfter = dateOf(validity.notAfter);
  if (time >= notBefore && time < notAfter) return undefined;
  return `is valid from ${notBefore.toISOString()} until ${notAfter.toISOString()}, and not at ${time.toISOString()}`;
}
