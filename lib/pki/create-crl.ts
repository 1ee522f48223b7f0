import { isBytes } from '../core/bytes.js';
import { within } from '../core/error.js';
import { t, Tag, type Writer } from '../index.js';
import { checkOptions, fieldError, inField } from '../support/errors.js';
import type { TextInput } from '../support/text.js';
import { createExtension, EXTENSIONS, RevocationReason } from './extensions.js';
import {
  encodeExtensions,
  type ExtensionInput,
  isGiven,
  mergeExtensions,
  type SerialInput,
  toDate,
  toLaterDate,
  toSerial,
} from './profile.js';
import { createSigned, HEADROOM, signedSequence } from './sign-in-place.js';
import { type Signed, SIGNING_OPTIONS, type SigningKey, type SigningOptions } from './signer.js';
import { checkMayIssue, signingCertificate } from './signing-certificate.js';
import { fitsUtcTime } from './x509.js';

export interface Revocation {
  serialNumber: SerialInput;
  revocationDate: Date;
  reason?: RevocationReason;
  /** When the key is known or thought to have been compromised. */
  invalidityDate?: Date;
}

export interface CrlOptions<Key extends SigningKey = SigningKey> extends SigningOptions<Key> {
  /** The certificate of `key`, as DER or PEM. */
  issuer: TextInput;
  /** It has to rise from one CRL to the next. The default is the present time in milliseconds. */
  crlNumber?: bigint | number;
  /** The default is now. */
  thisUpdate?: Date;
  nextUpdate: Date;
  revoked?: readonly Revocation[];
  extensions?: readonly ExtensionInput[];
}

const OPTIONS = new Set([
  ...SIGNING_OPTIONS,
  ...'issuer crlNumber thisUpdate nextUpdate revoked extensions'.split(' '),
]);
const ENTRY_FIELDS = new Set(['serialNumber', 'revocationDate', 'reason', 'invalidityDate']);

/** RFC 5280 allows 20 octets, which some CAs fill before the sign octet. Their certificates get revoked too. */
const MAX_SERIAL_LENGTH = 21;
const SERIAL_LIMIT = 1n << BigInt(8 * MAX_SERIAL_LENGTH - 1);
const MAX_ENTRY_LENGTH = 2 + (2 + MAX_SERIAL_LENGTH) + 17;
const MAX_ENTRY_EXTENSIONS_LENGTH = 2 + 12 + 26;

const ReasonCode = t.sequence({ extnID: t.oid(), reason: t.containing(RevocationReason) });
const InvalidityDate = t.sequence({ extnID: t.oid(), date: t.containing(t.generalizedTime()) });

function writeTime(writer: Writer, date: Date): void {
  if (fitsUtcTime(date)) writer.utcTime(date);
  else writer.generalizedTime(date);
}

function writeSerial(writer: Writer, input: SerialInput): void {
  if (isBytes(input) && input.length > 0 && input.length < MAX_SERIAL_LENGTH) return writer.unsigned(input);
  const serial = inField('serialNumber', () => toSerial(input));
  if (serial >= SERIAL_LIMIT || serial < -SERIAL_LIMIT)
    throw fieldError('OUT_OF_RANGE', 'serialNumber', 'it is too long');
  writer.bigint(serial);
}

function writeEntry(writer: Writer, entry: Revocation): void {
  checkOptions(entry, ENTRY_FIELDS);
  const { invalidityDate } = entry;
  const reason = entry.reason === 'unspecified' ? undefined : entry.reason; // RFC 5280 5.3.1
  writer.open();
  if (reason !== undefined || invalidityDate !== undefined) {
    writer.open();
    if (invalidityDate !== undefined) {
      InvalidityDate.write(writer, {
        extnID: EXTENSIONS.invalidityDate.oid,
        date: toDate('invalidityDate', invalidityDate),
      });
    }
    if (reason !== undefined) ReasonCode.write(writer, { extnID: EXTENSIONS.reasonCode.oid, reason });
    writer.close();
  }
  writeTime(writer, toDate('revocationDate', entry.revocationDate));
  writeSerial(writer, entry.serialNumber);
  writer.close();
}

/** Straight from the caller's entries, with no object made for each. No entries, no list (RFC 5280 5.1.2.6). */
function writeEntries(writer: Writer, revoked: readonly Revocation[]): void {
  if (revoked.length === 0) return;
  let index = revoked.length;
  writer.open();
  try {
    while (index-- > 0) writeEntry(writer, revoked[index]);
  } catch (error) {
    throw within(error, `revoked[${index}]`);
  }
  writer.close();
}

function maxEntriesLength(revoked: readonly (Revocation | undefined)[]): number {
  let length = MAX_ENTRY_LENGTH * revoked.length;
  for (const entry of revoked) {
    if (entry?.reason !== undefined || entry?.invalidityDate !== undefined) length += MAX_ENTRY_EXTENSIONS_LENGTH;
  }
  return length;
}

/** A version 2 CRL that follows RFC 5280, as DER. */
export function createCrl<Key extends SigningKey>(options: CrlOptions<Key>): Signed<Key> {
  return createSigned(options, OPTIONS, (signer) => {
    const { revoked = [], crlNumber, extensions: given } = options;
    if (!Array.isArray(revoked)) throw fieldError('WRONG_TYPE', 'revoked', 'expected an array');
    const issuer = signingCertificate('issuer', options.issuer, signer);
    checkMayIssue(issuer, 'cRLSign');
    const thisUpdate = toDate('thisUpdate', options.thisUpdate ?? new Date());
    const nextUpdate = toLaterDate('nextUpdate', options.nextUpdate, thisUpdate);

    const made = [];
    if (!isGiven(given, EXTENSIONS.authorityKeyIdentifier.oid)) {
      made.push(createExtension('authorityKeyIdentifier', { keyIdentifier: issuer.keyIdentifier }));
    }
    if (crlNumber !== undefined || !isGiven(given, EXTENSIONS.cRLNumber.oid)) {
      made.push(inField('crlNumber', () => createExtension('cRLNumber', crlNumber ?? Date.now())));
    }
    const extensions = encodeExtensions(mergeExtensions(made, given));

    return signedSequence(
      HEADROOM + issuer.subject.length + extensions.length + maxEntriesLength(revoked),
      (writer) => {
        writer.open();
        writer.open();
        writer.raw(extensions);
        writer.close(Tag.context(0));
        writeEntries(writer, revoked);
        writeTime(writer, nextUpdate);
        writeTime(writer, thisUpdate);
        writer.raw(issuer.subject);
        writer.raw(signer.algorithm);
        writer.integer(1);
        writer.close();
      },
    );
  });
}
