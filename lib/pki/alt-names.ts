import { isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import { Asn1Error } from '../index.js';
import { checkString, quoted } from '../support/errors.js';
import type { GeneralName } from './extensions.js';

// What people type, as the GeneralNames of RFC 5280 4.2.1.6.

const HOST_NAME = /^(\*\.)?(\w[\w-]{0,62}(?<!-)\.)*\w[\w-]{0,62}(?<!-)$/;
const MAX_HOST_LENGTH = 253;

function invalid(what: string, text: string): Asn1Error {
  return new Asn1Error('INVALID_VALUE', `${quoted(text)} is not ${what}`);
}

/** Internationalized names are stored in their ASCII form (RFC 5280 7.2). */
function asciiHost(host: string): string {
  const ascii = /[^ -~]/.test(host) && !/[\s/\\?#%]/.test(host) ? domainToASCII(host) : host;
  if (ascii.length <= MAX_HOST_LENGTH && HOST_NAME.test(ascii) && !/(^|\.)\d+$/.test(ascii)) return ascii;
  throw invalid(isIP(host) ? 'a DNS name; it belongs in ipAddresses' : 'a DNS name', host);
}

export function dnsName(host: string): GeneralName {
  checkString(host);
  return { dNSName: asciiHost(host) };
}

export function emailAddress(address: string): GeneralName {
  checkString(address);
  const at = address.lastIndexOf('@');
  if (!/^[!-~]+@[^*]/.test(address) || at < 1) throw invalid('an email address', address);
  return { rfc822Name: address.slice(0, at + 1) + asciiHost(address.slice(at + 1)) };
}

export function uri(text: string): GeneralName {
  checkString(text);
  if (!/^[a-z][a-z\d+.-]*:[!-~]+$/i.test(text)) throw invalid('an absolute URI in ASCII', text);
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
  const version = address.includes('%') ? 0 : isIP(address); // a zone means nothing to another host
  if (version === 0) throw invalid('an IPv4 or IPv6 address', address);
  const [head, tail = []] = address.split('::').map(groupBytes);
  const bytes = new Uint8Array(version === 4 ? 4 : 16);
  bytes.set(head);
  bytes.set(tail, bytes.length - tail.length);
  return { iPAddress: bytes };
}
