import { checkOptions, fieldError, inField, lookUp, mapItems } from '../../support/errors.js';
import {
  checkLoadable,
  type ExtensionValue,
  formatName,
  type GeneralName,
  KEY_PURPOSES,
  type KeyUsage,
  Name,
  type NameInput,
  toName,
} from '../schemas/all.js';
import { checkedName, dnsName, emailAddress, ipAddress, uri } from './alt-names.js';
import { type ExtensionInput, ExtensionList, type Profile } from './extension-list.js';
import { checkUsage, markCritical } from './usage-rules.js';

/** What a certificate and a request both say about their subject. */
export interface SubjectOptions {
  /**
   * RFC 4514 text, which has the last part first, as in `'CN=Pump,O=Acme,C=US'`. Or attributes, or the `subjectName` of a
   * request. It may be left out if there is an alternative name.
   */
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
  /** False allows extensions that contradict RFC 5280, for another profile. One that is there twice is still refused. */
  checkProfile?: boolean;
}

/** The extensions that a certificate gets unasked. */
const DEFAULT_EXTENSIONS = {
  authorityKeyIdentifier: true,
  basicConstraints: true,
  keyUsage: true,
  subjectKeyIdentifier: true,
};
export type DefaultExtension = keyof typeof DEFAULT_EXTENSIONS;

/** What `readCertificationRequest` gives can be spread into the options, so these come along. */
type Options = SubjectOptions & {
  subjectName?: Name;
  attributes?: unknown;
  omitExtensions?: readonly DefaultExtension[];
};

export const SUBJECT_OPTIONS = [
  'subject',
  'subjectName',
  'dnsNames',
  'ipAddresses',
  'emailAddresses',
  'uris',
  'otherNames',
  'ca',
  'keyUsage',
  'extKeyUsage',
  'extensions',
  'checkProfile',
  'challengePassword',
  'attributes',
];
const CA_OPTIONS = new Set(['pathLength']);
const CA_USAGE: KeyUsage[] = ['digitalSignature', 'keyCertSign', 'cRLSign'];

/** The length of the encoding of a name with no attributes. */
export const EMPTY_NAME_LENGTH = 2;

function constraintsOf(ca: NonNullable<SubjectOptions['ca']>): ExtensionValue<'basicConstraints'> {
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

/** `subject` alone says what the name is. A `subjectName` beside it only lends its string types, if it is that name. */
function nameInputOf(options: Options): NameInput {
  const { subject, subjectName } = options;
  if (subjectName === undefined) return subject ?? [];
  if (typeof subject === 'string' && subject === inField('subjectName', () => formatName(subjectName))) {
    return subjectName;
  }
  // A caller who takes `subject` out of a request and spreads the rest, which has `attributes`, wants no subject.
  if ('subject' in options || 'attributes' in options) return subject ?? [];
  throw fieldError('INVALID_ARGUMENT', 'subjectName', 'give it as "subject", or set "subject" to undefined for none');
}

function encodeName(options: Options): Uint8Array {
  const input = nameInputOf(options);
  const hasEncodedValues = typeof input !== 'string' || input.includes('#');
  return inField('subject', () => {
    const name = toName(input);
    if (hasEncodedValues) checkLoadable(name);
    return Name.encode(name);
  });
}

function profileOf({ checkProfile = true, omitExtensions = [] }: Options): Profile {
  if (typeof checkProfile !== 'boolean') throw fieldError('WRONG_TYPE', 'checkProfile', 'expected a boolean');
  mapItems('omitExtensions', omitExtensions, (name) => lookUp(DEFAULT_EXTENSIONS, name));
  return { isChecked: checkProfile, omitted: omitExtensions };
}

function purposeOid(purpose: string): string {
  return /^\d/.test(purpose) ? purpose : lookUp(KEY_PURPOSES, purpose);
}

/** A certificate says so if it is no CA. A request does that only if it is asked to. */
function addUsage(list: ExtensionList, { ca, keyUsage, extKeyUsage }: Options, isCertificate: boolean): void {
  const isOmitted = ca === false && list.profile.omitted.includes('basicConstraints');
  if (ca !== undefined && !isOmitted) list.add('basicConstraints', constraintsOf(ca ?? false), 'ca');
  if (isCertificate) list.addDefault('basicConstraints', () => ({ cA: false }), 'ca');

  if (keyUsage) list.add('keyUsage', keyUsage as KeyUsage[], 'keyUsage');
  if (list.get('basicConstraints')?.cA) list.addDefault('keyUsage', () => CA_USAGE, 'keyUsage');
  if (extKeyUsage) list.add('extKeyUsage', mapItems('extKeyUsage', extKeyUsage, purposeOid), 'extKeyUsage');
}

function checkGivenAltNames(list: ExtensionList): void {
  for (const kind of ['subjectAltName', 'issuerAltName'] as const) {
    if (list.isGiven(kind)) mapItems(list.pathOf(kind), list.get(kind)!, checkedName);
  }
}

/** The encoded name, and the extensions that the options ask for. */
export function describeSubject(
  options: Options,
  keyAlgorithm: string,
  isCertificate: boolean,
): { name: Uint8Array; list: ExtensionList } {
  const name = encodeName(options);
  const list = new ExtensionList(options.extensions, profileOf(options));
  addUsage(list, options, isCertificate);
  if (list.profile.isChecked) {
    checkUsage(list, keyAlgorithm);
    checkGivenAltNames(list);
  }
  markCritical(list);

  const altNames = altNamesOf(options);
  if (altNames.length > 0) list.add('subjectAltName', altNames, 'dnsNames');
  if (name.length === EMPTY_NAME_LENGTH) {
    if (list.get('basicConstraints')?.cA || !list.has('subjectAltName')) {
      throw fieldError('MISSING_FIELD', 'subject', 'a CA needs one, and so does a subject with no other name');
    }
    list.makeCritical('subjectAltName'); // RFC 5280 4.2.1.6
  }
  return { name, list };
}
