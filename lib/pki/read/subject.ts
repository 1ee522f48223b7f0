import type { ByteView, DecodeOptions } from '../../index.js';
import {
  checkNoneRepeated,
  escapeInvisible,
  type Extension,
  EXTENSIONS,
  findExtension,
  type GeneralName,
  KEY_PURPOSES,
  type KeyUsage,
  type Name,
  nameText,
} from '../schemas/all.js';

/** What a certificate or a request says about its subject, under the names that the `create…` options have. */
export interface SubjectFields {
  /** RFC 4514 text. It is empty if there are only other names. */
  subject: string;
  /** The subject with its string types kept, which text loses. Give it to `createCertificate` as `subject`. */
  subjectName: Name;
  /** The SubjectPublicKeyInfo, as DER. */
  publicKey: ByteView;
  /** Host names, in their ASCII form. In all these names, a control character is a backslash and two hex digits. */
  dnsNames: string[];
  /** IPv4 and IPv6 addresses, as text. */
  ipAddresses: string[];
  /** The email addresses among the alternative names. */
  emailAddresses: string[];
  /** The URIs among the alternative names. */
  uris: string[];
  /** The alternative names of any other kind. */
  otherNames: GeneralName[];
  /** Whether the subject may issue certificates, and under how many further CAs. */
  ca: boolean | { pathLength: number };
  /** Undefined if there is no such limit. */
  keyUsage: KeyUsage[] | undefined;
  /** Names, or OIDs that have none; undefined if there is no such limit. */
  extKeyUsage: (keyof typeof KEY_PURPOSES | `${number}.${string}`)[] | undefined;
  /** All but the extensions that are spelt out above. */
  extensions: Extension[];
}

const SPELT_OUT = (['subjectAltName', 'basicConstraints', 'keyUsage', 'extKeyUsage'] as const).map(
  (name) => EXTENSIONS[name].oid,
);
const PURPOSE_NAMES = new Map<string, string>(Object.entries(KEY_PURPOSES).map(([name, oid]) => [oid, name]));

/** BER, unless the caller says otherwise. */
export const readingOptions = (options: DecodeOptions | undefined): DecodeOptions => ({ rules: 'ber', ...options });

/** RFC 5952 4: the first longest run of two or more zero groups is left out. */
function ipv6Text(bytes: Uint8Array): string {
  const groups = Array.from({ length: 8 }, (_, index) => bytes[2 * index] * 256 + bytes[2 * index + 1]);
  const text = groups.map((group) => group.toString(16)).join(':');
  const zeroRuns = text.match(/\b0(:0)+\b/g) ?? [];
  const longest = zeroRuns.reduce((best, run) => (run.length > best.length ? run : best), '');
  return longest ? text.replace(new RegExp(`(^|:)${longest}(:|$)`), '::') : text;
}

function addAltName(fields: SubjectFields, name: GeneralName): void {
  const { dNSName, rfc822Name, uniformResourceIdentifier: uri, iPAddress } = name;
  if (dNSName !== undefined) fields.dnsNames.push(escapeInvisible(dNSName));
  else if (rfc822Name !== undefined) fields.emailAddresses.push(escapeInvisible(rfc822Name));
  else if (uri !== undefined) fields.uris.push(escapeInvisible(uri));
  else if (iPAddress?.length === 4) fields.ipAddresses.push(iPAddress.join('.'));
  else if (iPAddress?.length === 16) fields.ipAddresses.push(ipv6Text(iPAddress));
  else fields.otherNames.push(name);
}

function caOf(extensions: readonly Extension[], options: DecodeOptions): SubjectFields['ca'] {
  const constraints = findExtension(extensions, 'basicConstraints', options);
  if (!constraints?.cA) return false;
  const { pathLenConstraint: pathLength } = constraints;
  return pathLength === undefined ? true : { pathLength };
}

export function readSubject(
  name: Name,
  publicKey: Uint8Array,
  extensions: readonly Extension[],
  options: DecodeOptions,
): SubjectFields {
  checkNoneRepeated(extensions);
  const purposes = findExtension(extensions, 'extKeyUsage', options);
  const fields: SubjectFields = {
    subject: nameText(name),
    subjectName: name,
    publicKey,
    dnsNames: [],
    ipAddresses: [],
    emailAddresses: [],
    uris: [],
    otherNames: [],
    ca: caOf(extensions, options),
    keyUsage: findExtension(extensions, 'keyUsage', options),
    extKeyUsage: purposes?.map((oid) => PURPOSE_NAMES.get(oid) ?? oid) as SubjectFields['extKeyUsage'],
    extensions: extensions.filter(({ extnID }) => !SPELT_OUT.includes(extnID)),
  };
  for (const each of findExtension(extensions, 'subjectAltName', options) ?? []) addAltName(fields, each);
  return fields;
}
