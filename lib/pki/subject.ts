import { checkOptions, fieldError, inField, lookUp, mapItems } from '../support/errors.js';
import { dnsName, emailAddress, ipAddress, uri } from './alt-names.js';
import { createExtension, EXTENSIONS, type KeyUsage } from './extensions.js';
import { type NameInput, toName } from './name.js';
import { type ExtensionInput, isGiven } from './profile.js';
import { type Extension, Name } from './x509.js';

/** RFC 5280 4.2.1.12 */
export const KEY_PURPOSES = {
  serverAuth: '1.3.6.1.5.5.7.3.1',
  clientAuth: '1.3.6.1.5.5.7.3.2',
  codeSigning: '1.3.6.1.5.5.7.3.3',
  emailProtection: '1.3.6.1.5.5.7.3.4',
  timeStamping: '1.3.6.1.5.5.7.3.8',
  OCSPSigning: '1.3.6.1.5.5.7.3.9',
} as const;

/** What a certificate and a request both say about their subject. */
export interface SubjectOptions {
  /** It may be left out if there is another name. */
  subject?: NameInput;
  dnsNames?: readonly string[];
  ipAddresses?: readonly string[];
  emailAddresses?: readonly string[];
  uris?: readonly string[];
  /** Whether the subject may issue certificates, and under how many further CAs. */
  ca?: boolean | { pathLength: number };
  /** The default for a CA is digitalSignature, keyCertSign and cRLSign. */
  keyUsage?: readonly KeyUsage[];
  /** Names or OIDs. */
  extKeyUsage?: readonly (keyof typeof KEY_PURPOSES | `${number}.${string}`)[];
  /** Any others, such as those from `createExtension`. */
  extensions?: readonly ExtensionInput[];
}

export const SUBJECT_OPTIONS =
  'subject dnsNames ipAddresses emailAddresses uris ca keyUsage extKeyUsage extensions'.split(' ');
const CA_OPTIONS = new Set(['pathLength']);
const CA_USAGE: readonly KeyUsage[] = ['digitalSignature', 'keyCertSign', 'cRLSign'];

function caExtension(ca: NonNullable<SubjectOptions['ca']>): Extension {
  return inField('ca', () => {
    if (typeof ca === 'boolean') return createExtension('basicConstraints', { cA: ca });
    checkOptions(ca, CA_OPTIONS);
    return createExtension('basicConstraints', { cA: true, pathLenConstraint: ca.pathLength });
  });
}

function usageExtension(keyUsage: readonly KeyUsage[], isCa: boolean): Extension {
  const extension = createExtension('keyUsage', keyUsage);
  if (keyUsage.length === 0) throw fieldError('INVALID_VALUE', 'keyUsage', 'expected at least one usage');
  if (keyUsage.includes('keyCertSign') && !isCa)
    throw fieldError('INVALID_VALUE', 'keyUsage', 'keyCertSign needs ca: true');
  return extension;
}

/** The encoded name, and the extensions that the options ask for. */
export function describeSubject(options: SubjectOptions): { name: Uint8Array; extensions: Extension[] } {
  const { ca, extKeyUsage, extensions: given } = options;
  const name = inField('subject', () => Name.encode(toName(options.subject ?? [])));
  const isAnonymous = name.length === 2;
  const extensions: Extension[] = [];

  if (ca !== undefined) extensions.push(caExtension(ca));
  const keyUsage = options.keyUsage ?? (ca && !isGiven(given, EXTENSIONS.keyUsage.oid) ? CA_USAGE : undefined);
  if (keyUsage) extensions.push(usageExtension(keyUsage, !!ca || isGiven(given, EXTENSIONS.basicConstraints.oid)));
  if (extKeyUsage) {
    const oids = mapItems('extKeyUsage', extKeyUsage, (usage) =>
      /^\d/.test(usage) ? usage : lookUp(KEY_PURPOSES, usage),
    );
    extensions.push(createExtension('extKeyUsage', oids));
  }

  const altNames = mapItems('dnsNames', options.dnsNames ?? [], dnsName);
  if (options.ipAddresses) altNames.push(...mapItems('ipAddresses', options.ipAddresses, ipAddress));
  if (options.emailAddresses) altNames.push(...mapItems('emailAddresses', options.emailAddresses, emailAddress));
  if (options.uris) altNames.push(...mapItems('uris', options.uris, uri));
  // Critical when it is the only name (RFC 5280 4.2.1.6).
  if (altNames.length > 0) extensions.push(createExtension('subjectAltName', altNames, isAnonymous));
  if (isAnonymous && (ca || (altNames.length === 0 && !isGiven(given, EXTENSIONS.subjectAltName.oid)))) {
    throw fieldError('MISSING_FIELD', 'subject', 'a CA needs one, and so does a subject with no other name');
  }
  return { name, extensions };
}
