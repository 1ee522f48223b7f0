import { checkOptions, fieldError, inField, lookUp, mapItems } from '../../support/errors.js';
import {
  checkLoadable,
  type GeneralName,
  KEY_PURPOSES,
  type KeyUsage,
  Name,
  type NameInput,
  toName,
} from '../schemas/all.js';
import { checkedName, dnsName, emailAddress, ipAddress, uri } from './alt-names.js';
import { type ExtensionInput, ExtensionList, type ValueOf } from './extension-list.js';
import { canSign, checkUsage } from './usage-rules.js';

/** What a certificate and a request both say about their subject. */
export interface SubjectOptions {
  /** It may be left out if there is another name. */
  subject?: NameInput;
  /** Host names. An internationalized one is stored in its ASCII form. */
  dnsNames?: readonly string[];
  /** IPv4 or IPv6 addresses, as text. */
  ipAddresses?: readonly string[];
  /** One mailbox each. */
  emailAddresses?: readonly string[];
  /** Absolute URIs, in ASCII. */
  uris?: readonly string[];
  /** Alternative names of any other kind. */
  otherNames?: readonly GeneralName[];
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
  'subject dnsNames ipAddresses emailAddresses uris otherNames ca keyUsage extKeyUsage extensions'.split(' ');
const CA_OPTIONS = new Set(['pathLength']);
const CA_USAGE: KeyUsage[] = ['digitalSignature', 'keyCertSign', 'cRLSign'];

function constraintsOf(ca: NonNullable<SubjectOptions['ca']>): ValueOf<'basicConstraints'> {
  if (typeof ca === 'boolean') return { cA: ca };
  inField('ca', () => checkOptions(ca, CA_OPTIONS));
  return { cA: true, pathLenConstraint: ca.pathLength };
}

function altNamesOf({ dnsNames, ipAddresses, emailAddresses, uris, otherNames }: SubjectOptions): GeneralName[] {
  let names = mapItems('dnsNames', dnsNames ?? [], dnsName);
  if (ipAddresses) names = names.concat(mapItems('ipAddresses', ipAddresses, ipAddress));
  if (emailAddresses) names = names.concat(mapItems('emailAddresses', emailAddresses, emailAddress));
  if (uris) names = names.concat(mapItems('uris', uris, uri));
  return otherNames ? names.concat(mapItems('otherNames', otherNames, checkedName)) : names;
}

/** The encoded name, and the extensions that the options ask for. A certificate says so if it is no CA. */
export function describeSubject(
  options: SubjectOptions,
  keyAlgorithm: string,
  isCertificate: boolean,
): { name: Uint8Array; list: ExtensionList } {
  const { ca, keyUsage, extKeyUsage, subject = [] } = options;
  const hasEncodedValues = typeof subject !== 'string' || subject.includes('#');
  const name = inField('subject', () =>
    Name.encode(hasEncodedValues ? checkLoadable(toName(subject ?? [])) : toName(subject)),
  );
  const list = new ExtensionList(options.extensions);

  if (ca !== undefined || (isCertificate && !list.has('basicConstraints')))
    list.add('basicConstraints', constraintsOf(ca ?? false), 'ca');
  const isCa = list.get('basicConstraints')?.cA === true;
  if (isCa && !canSign(keyAlgorithm)) throw list.refuse('basicConstraints', 'a key that cannot sign cannot be a CA');
  if (keyUsage || (isCa && !list.has('keyUsage')))
    list.add('keyUsage', (keyUsage as KeyUsage[] | undefined) ?? CA_USAGE, 'keyUsage');
  if (extKeyUsage) {
    list.add(
      'extKeyUsage',
      mapItems('extKeyUsage', extKeyUsage, (usage) => (/^\d/.test(usage) ? usage : lookUp(KEY_PURPOSES, usage))),
      'extKeyUsage',
    );
  }
  checkUsage(list, keyAlgorithm);

  for (const kind of ['subjectAltName', 'issuerAltName'] as const) {
    if (list.isGiven(kind)) mapItems(list.pathOf(kind), list.get(kind)!, checkedName);
  }
  const altNames = altNamesOf(options);
  if (altNames.length > 0) list.add('subjectAltName', altNames, 'dnsNames');
  if (name.length === 2) {
    if (isCa || !list.has('subjectAltName'))
      throw fieldError('MISSING_FIELD', 'subject', 'a CA needs one, and so does a subject with no other name');
    list.makeCritical('subjectAltName'); // RFC 5280 4.2.1.6
  }
  return { name, list };
}
