import type { DecodeOptions } from '../../index.js';
import {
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
  /** The SubjectPublicKeyInfo, as DER. */
  publicKey: Uint8Array;
  /** Host names, in their ASCII form. */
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

/** IPv6 as RFC 5952 4 has it: the first longest run of two or more zero groups is left out. */
function addressText(bytes: Uint8Array): string {
  if (bytes.length === 4) return bytes.join('.');
  const text = Array.from({ length: 8 }, (_, index) =>
    (bytes[2 * index] * 256 + bytes[2 * index + 1]).toString(16),
  ).join(':');
  const longest = (text.match(/\b0(:0)+\b/g) ?? []).reduce((best, run) => (run.length > best.length ? run : best), '');
  return longest ? text.replace(new RegExp(`(^|:)${longest}(:|$)`), '::') : text;
}

export function readSubject(
  name: Name,
  publicKey: Uint8Array,
  extensions: readonly Extension[],
  options: DecodeOptions,
): SubjectFields {
  const { cA = false, pathLenConstraint: pathLength } = findExtension(extensions, 'basicConstraints', options) ?? {};
  const fields: SubjectFields = {
    subject: nameText(name),
    publicKey,
    dnsNames: [],
    ipAddresses: [],
    emailAddresses: [],
    uris: [],
    otherNames: [],
    ca: cA && (pathLength === undefined || { pathLength }),
    keyUsage: findExtension(extensions, 'keyUsage', options),
    extKeyUsage: findExtension(extensions, 'extKeyUsage', options)?.map(
      (oid) => (PURPOSE_NAMES.get(oid) ?? oid) as `${number}.${string}`,
    ),
    // A second one of a kind stays here, so that it is not lost.
    extensions: extensions.filter(
      ({ extnID }, index) =>
        !SPELT_OUT.includes(extnID) || extensions.findIndex((each) => each.extnID === extnID) < index,
    ),
  };
  for (const each of findExtension(extensions, 'subjectAltName', options) ?? []) {
    if (each.dNSName !== undefined) fields.dnsNames.push(each.dNSName);
    else if (each.rfc822Name !== undefined) fields.emailAddresses.push(each.rfc822Name);
    else if (each.uniformResourceIdentifier !== undefined) fields.uris.push(each.uniformResourceIdentifier);
    else if (each.iPAddress?.length === 4 || each.iPAddress?.length === 16)
      fields.ipAddresses.push(addressText(each.iPAddress));
    else fields.otherNames.push(each);
  }
  return fields;
}
