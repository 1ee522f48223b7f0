import { Asn1Error } from '../../index.js';
import { checkString, quoted } from '../../support/errors.js';
import { nodeNet, nodeUrl } from '../crypto/node.js';
import { checkLoadable, GeneralName } from '../schemas/all.js';

// What people type, as the GeneralNames of RFC 5280 4.2.1.6.

const HOST_NAME = /^(\*\.)?(\w[\w-]{0,62}(?<!-)\.)*\w[\w-]{0,62}(?<!-)$/;
const MAX_HOST_LENGTH = 253;
/** RFC 5321 4.1.2: atoms with dots between them, or a quoted string. */
const LOCAL_PART = /^([\w!#-'*+\-/=?^`{-~]+(\.[\w!#-'*+\-/=?^`{-~]+)*|"([ !#-[\]-~]|\\[ -~])+")$/;
/** RFC 3986 3. Groups: the scheme, the host if there is an authority, and the rest. */
const URI =
  /^([a-z][a-z\d+.-]*):(?:\/\/(?:[^/?#@]*@)?(\[[^\]]*\]|[^/?#:]*)(?::\d*)?(?=[/?#]|$)|(?!\/\/))([^#[\]]*(?:#[^#[\]]*)?)$/i;
const NOT_IN_URI = /[^!-~]|["<>\\^`{|}]|%(?![\da-f]{2})/i;

/** 4 or 6, or else 0. */
const ipVersionOf = (text: string): number => nodeNet().isIP(text);

function invalid(what: string, text: string): Asn1Error {
  return new Asn1Error('INVALID_VALUE', `${quoted(text)} is not ${what}`);
}

/** Internationalized names are stored in their ASCII form (RFC 5280 7.2). */
function asciiHost(host: string): string {
  // domainToASCII reads a URL's host, and would drop what follows one of these marks.
  const isInternational = /[^ -~]/.test(host) && !/[\s/\\?#%]/.test(host);
  const ascii = isInternational ? nodeUrl().domainToASCII(host) : host;
  const endsInNumber = /(^|\.)\d+$/.test(ascii);
  if (ascii.length <= MAX_HOST_LENGTH && HOST_NAME.test(ascii) && !endsInNumber) return ascii;
  throw invalid(ipVersionOf(host) ? 'a DNS name; it belongs in ipAddresses' : 'a DNS name', host);
}

export function dnsName(host: string): GeneralName {
  checkString(host);
  return { dNSName: asciiHost(host.replace(/\.$/, '')) }; // a certificate has no dot for the root
}

export function emailAddress(address: string): GeneralName {
  checkString(address);
  const at = address.lastIndexOf('@');
  if (at < 1 || !LOCAL_PART.test(address.slice(0, at)) || address[at + 1] === '*') {
    throw invalid('an email address', address);
  }
  return { rfc822Name: address.slice(0, at + 1) + asciiHost(address.slice(at + 1)) };
}

function isUriHost(host: string): boolean {
  if (host.startsWith('*')) return false;
  return HOST_NAME.test(host.replace(/\.$/, '')) || ipVersionOf(host.replace(/^\[(.*)\]$/, '$1')) > 0;
}

function isAbsoluteUri(text: string): boolean {
  const match = NOT_IN_URI.test(text) ? null : URI.exec(text);
  if (!match) return false;
  const [, scheme, host, rest] = match;
  if (host) return isUriHost(host);
  // A URN has no host, and neither has Active Directory's ldap:///.
  return rest !== '' && !/^(https?|ftp|wss?)$/i.test(scheme);
}

export function uri(text: string): GeneralName {
  checkString(text);
  if (!isAbsoluteUri(text)) throw invalid('an absolute URI in ASCII', text);
  return { uniformResourceIdentifier: text };
}

function groupBytes(groups: string): number[] {
  return groups.split(':').flatMap((group) => {
    if (group.includes('.')) return group.split('.').map(Number);
    return group === '' ? [] : [parseInt(group, 16) >> 8, parseInt(group, 16) & 0xff];
  });
}

export function ipAddress(address: string): GeneralName {
  checkString(address);
  const version = address.includes('%') ? 0 : ipVersionOf(address); // a zone means nothing to another host
  if (version === 0) throw invalid('an IPv4 or IPv6 address', address);
  const [head, tail = []] = address.split('::').map(groupBytes);
  const bytes = new Uint8Array(version === 4 ? 4 : 16);
  bytes.set(head);
  bytes.set(tail, bytes.length - tail.length);
  return { iPAddress: bytes };
}

/** A name that the caller has spelt out, under the same rules. */
export function checkedName(given: GeneralName): GeneralName {
  const name = GeneralName.decode(GeneralName.encode(given));
  if (name.dNSName !== undefined) asciiHost(name.dNSName);
  if (name.rfc822Name !== undefined) emailAddress(name.rfc822Name);
  if (name.uniformResourceIdentifier !== undefined) uri(name.uniformResourceIdentifier);
  if (name.directoryName) checkLoadable(name.directoryName);
  if (name.iPAddress && name.iPAddress.length !== 4 && name.iPAddress.length !== 16) {
    throw new Asn1Error('INVALID_VALUE', 'an IP address has 4 or 16 bytes');
  }
  return name;
}
