import { compareRanges } from '../../core/bytes.js';
import { within } from '../../core/error.js';
import { Reader, t } from '../../index.js';
import { inField } from '../../support/errors.js';
import {
  BER,
  checkNoneRepeated,
  dateOf,
  type Extension,
  EXTENSIONS,
  findExtension,
  once,
  reasonWithCode,
  type RevocationReason,
  RevokedCertificate,
  soleExtension,
} from '../schemas/all.js';
import type { Crl } from './crl.js';

/** What `findRevoked` gives. */
export interface RevokedEntry {
  /** The one that was looked for. */
  serialNumber: bigint;
  /** When the CA revoked it. */
  revocationDate: Date;
  /** Undefined if there is none, or its code has no name. In a delta CRL, `'removeFromCRL'` lifts a hold. */
  reason: RevocationReason | undefined;
  /** When the key is known or thought to have been compromised. */
  invalidityDate: Date | undefined;
  /** All of the entry's extensions. */
  extensions: Extension[];
}

/** What one pass over all the entries of a CRL finds. */
export interface Search {
  /** The entry of each serial number that was looked for and is there. */
  readonly found: Map<bigint, RevokedEntry>;
  /** The OID of a critical extension on any entry. */
  criticalExtension: string | undefined;
  /** Whether any entry says that it is about another CA's certificate (RFC 5280 5.3.3). */
  hasOtherIssuer: boolean;
}

// The identifier octets in an entry.
const INTEGER = 0x02;
const OCTET_STRING = 0x04;
const OID = 0x06;
const UTC_TIME = 0x17;
const GENERALIZED_TIME = 0x18;
const SEQUENCE = 0x30;

const MAX_SHORT_LENGTH = 0x7f;
const SIGN_BIT = 0x80;
const NEGATIVE_PADDING = 0xff;
/** The last octet of 2.5.29.29. An OID that ends so by chance only takes the slow path. */
const CERTIFICATE_ISSUER_ARC = 29;

const serialSchema = once(() => t.bigint());

/** The end of the value at `at`, if it has this identifier and a short length that is not zero. Otherwise NaN. */
function endOf(bytes: Uint8Array, at: number, identifier: number): number {
  const length = bytes[at + 1];
  return bytes[at] === identifier && length > 0 && length <= MAX_SHORT_LENGTH ? at + 2 + length : NaN;
}

/** Whether the bytes up to `end` are a list of extensions, none of them critical or a certificateIssuer. */
function hasPlainExtensions(bytes: Uint8Array, start: number, end: number): boolean {
  if (endOf(bytes, start, SEQUENCE) !== end) return false;
  let at = start + 2;
  while (at < end) {
    const oidEnd = endOf(bytes, at + 2, OID);
    at = endOf(bytes, at, SEQUENCE);
    if (endOf(bytes, oidEnd, OCTET_STRING) !== at || bytes[oidEnd - 1] === CERTIFICATE_ISSUER_ARC) return false;
  }
  return at === end;
}

/** Whether the entry at `start` is in the usual form, and is about none of the `wanted` serial numbers. */
function isPlainlyOther(bytes: Uint8Array, start: number, wanted: readonly Uint8Array[]): boolean {
  const end = endOf(bytes, start, SEQUENCE);
  const serialStart = start + 2;
  const serialEnd = endOf(bytes, serialStart, INTEGER);
  const timeEnd = endOf(bytes, serialEnd, bytes[serialEnd] === UTC_TIME ? UTC_TIME : GENERALIZED_TIME);
  if (timeEnd !== end && !hasPlainExtensions(bytes, timeEnd, end)) return false;

  // A padded INTEGER could be a wanted number in disguise (X.690 8.3.2).
  const digits = serialStart + 2;
  const padding = bytes[digits + 1] & SIGN_BIT ? NEGATIVE_PADDING : 0;
  if (serialEnd - digits > 1 && bytes[digits] === padding) return false;

  for (const serial of wanted) {
    const endsAlike = bytes[serialEnd - 1] === serial[serial.length - 1];
    if (endsAlike && compareRanges(bytes, serialStart, serialEnd, serial, 0, serial.length) === 0) return false;
  }
  return true;
}

function reasonIn(extensions: readonly Extension[]): RevocationReason | undefined {
  const extension = soleExtension(extensions, EXTENSIONS.reasonCode.oid);
  if (!extension) return undefined;
  return inField('reasonCode', () => {
    const reader = new Reader(extension.extnValue, BER);
    const code = reader.enumerated();
    reader.finish();
    return reasonWithCode(code);
  });
}

/** Whether the CA can take this entry back. */
export function isTemporary({ reason }: RevokedEntry): boolean {
  return reason === 'certificateHold' || reason === 'removeFromCRL';
}

function readEntry(reader: Reader, serialNumbers: readonly bigint[], search: Search): void {
  const { userCertificate, revocationDate, crlEntryExtensions: extensions = [] } = RevokedCertificate.read(reader);
  for (const { extnID, critical } of extensions) {
    if (extnID === EXTENSIONS.certificateIssuer.oid) search.hasOtherIssuer = true;
    else if (critical) search.criticalExtension = extnID;
  }
  if (!serialNumbers.includes(userCertificate)) return;

  checkNoneRepeated(extensions);
  const entry = {
    serialNumber: userCertificate,
    revocationDate: dateOf(revocationDate),
    reason: reasonIn(extensions),
    invalidityDate: findExtension(extensions, 'invalidityDate', BER),
    extensions,
  };
  // Of two entries for one certificate, the graver one counts.
  const earlier = search.found.get(userCertificate);
  if (!earlier || earlier.reason === 'removeFromCRL' || (isTemporary(earlier) && !isTemporary(entry))) {
    search.found.set(userCertificate, entry);
  }
}

/** Goes through every entry, and decodes only those that are wanted or unusual. It takes constant memory. */
export function searchEntries({ entries }: Crl, serialNumbers: readonly bigint[]): Search {
  const search: Search = { found: new Map(), criticalExtension: undefined, hasOtherIssuer: false };
  if (!entries) return search;
  const wanted = serialNumbers.map((serial) => serialSchema().encode(serial));
  const reader = new Reader(entries, BER);
  let index = 0;
  try {
    reader.open();
    for (; reader.peek() !== undefined; index++) {
      if (isPlainlyOther(entries, reader.offset, wanted)) reader.skip();
      else readEntry(reader, serialNumbers, search);
    }
    reader.close();
  } catch (error) {
    throw within(error, 'revokedCertificates', index);
  }
  return search;
}
