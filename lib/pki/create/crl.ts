import { isBytes } from '../../core/bytes.js';
import { within } from '../../core/error.js';
import { t, Tag, Writer } from '../../index.js';
import { checkOptions, fieldError, inField, iterableAt } from '../../support/errors.js';
import type { CertificateInput } from '../crypto/inputs.js';
import { type Signed, SIGNING_OPTIONS, type SigningKey, type SigningOptions } from '../crypto/signer.js';
import { EXTENSIONS, fitsUtcTime, once, RevocationReason } from '../schemas/all.js';
import { type ExtensionInput, ExtensionList } from './extension-list.js';
import { MAX_20_OCTETS, type SerialInput, toDate, toLaterDate, toSerial } from './profile.js';
import { createSigned, HEADROOM, signedSequence } from './sign-in-place.js';
import { addAuthorityKey, checkMayIssue, signingCertificate } from './signing-certificate.js';

/** An entry of a CRL. */
export interface Revocation {
  /** That of the revoked certificate. */
  serialNumber: SerialInput;
  /** When the CA revoked it. */
  revocationDate: Date;
  /** `'removeFromCRL'` is for a delta CRL only. */
  reason?: RevocationReason;
  /** When the key is known or thought to have been compromised. */
  invalidityDate?: Date;
}

/** The options of `createCrl`. */
export interface CrlOptions<
  Key extends SigningKey = SigningKey,
  Entries extends Iterable<Revocation> = readonly Revocation[],
> extends SigningOptions<Key> {
  /** The certificate of `key`. */
  issuer: CertificateInput;
  /** It has to rise from one CRL to the next. The default is the present time in milliseconds. */
  crlNumber?: bigint | number;
  /** The default is now. */
  thisUpdate?: Date;
  /** When the next CRL is due, at the latest. */
  nextUpdate: Date;
  /** An array or any other iterable, such as a generator over a database's rows. */
  revoked?: Entries;
  /** Any others, such as the deltaCRLIndicator of a delta CRL. */
  extensions?: readonly ExtensionInput[];
}

const OPTIONS = new Set([
  ...SIGNING_OPTIONS,
  'issuer',
  'crlNumber',
  'thisUpdate',
  'nextUpdate',
  'revoked',
  'extensions',
]);
const ENTRY_FIELDS = new Set(['serialNumber', 'revocationDate', 'reason', 'invalidityDate']);

/** RFC 5280 allows 20 octets, which some CAs fill before the sign octet. Their certificates get revoked too. */
const MAX_SERIAL_LENGTH = 21;
const SERIAL_LIMIT = 1n << BigInt(8 * MAX_SERIAL_LENGTH - 1);
const HEADER_LENGTH = 2;
const GENERALIZED_TIME_LENGTH = 17;
const REASON_CODE_LENGTH = 12;
const INVALIDITY_DATE_LENGTH = 26;
const MAX_ENTRY_LENGTH = 2 * HEADER_LENGTH + MAX_SERIAL_LENGTH + GENERALIZED_TIME_LENGTH;
const MAX_ENTRY_EXTENSIONS_LENGTH = HEADER_LENGTH + REASON_CODE_LENGTH + INVALIDITY_DATE_LENGTH;

const BLOCK_LENGTH = 65536;

const reasonExtension = once(() => t.sequence({ extnID: t.oid(), reason: t.containing(RevocationReason) }));
const dateExtension = once(() => t.sequence({ extnID: t.oid(), date: t.containing(t.generalizedTime()) }));

function writeTime(writer: Writer, date: Date): void {
  if (fitsUtcTime(date)) writer.utcTime(date);
  else writer.generalizedTime(date);
}

function writeSerial(writer: Writer, input: SerialInput): void {
  if (isBytes(input) && input.length > 0 && input.length < MAX_SERIAL_LENGTH) return writer.unsigned(input);
  const serial = inField('serialNumber', () => toSerial(input));
  if (serial >= SERIAL_LIMIT || serial < -SERIAL_LIMIT) {
    throw fieldError('OUT_OF_RANGE', 'serialNumber', 'it is too long');
  }
  writer.bigint(serial);
}

function writeEntry(writer: Writer, entry: Revocation, isDelta: boolean): void {
  checkOptions(entry, ENTRY_FIELDS);
  const { invalidityDate } = entry;
  const reason = entry.reason === 'unspecified' ? undefined : entry.reason; // RFC 5280 5.3.1
  if (reason === 'removeFromCRL' && !isDelta) {
    throw fieldError('INVALID_VALUE', 'reason', 'removeFromCRL is for a delta CRL only');
  }
  writer.open();
  if (reason !== undefined || invalidityDate !== undefined) {
    writer.open();
    if (invalidityDate !== undefined) {
      dateExtension().write(writer, {
        extnID: EXTENSIONS.invalidityDate.oid,
        date: toDate('invalidityDate', invalidityDate),
      });
    }
    if (reason !== undefined) reasonExtension().write(writer, { extnID: EXTENSIONS.reasonCode.oid, reason });
    writer.close();
  }
  writeTime(writer, toDate('revocationDate', entry.revocationDate));
  writeSerial(writer, entry.serialNumber);
  writer.close();
}

/** The entries as a bound on their length, and a way to write them. */
interface Entries {
  readonly maxLength: number;
  write(writer: Writer): void;
}

/** Straight from the caller's array, with no object made for each. */
function fromArray(revoked: readonly Revocation[], isDelta: boolean): Entries {
  const write = (writer: Writer): void => {
    let index = revoked.length - 1;
    try {
      for (; index >= 0; index--) writeEntry(writer, revoked[index], isDelta);
    } catch (error) {
      throw within(error, 'revoked', index);
    }
  };
  return { maxLength: maxEntriesLength(revoked), write };
}

/** An iterable goes forwards only, so each entry is encoded as it comes, and only its bytes are kept. */
function fromIterable(revoked: Iterable<Revocation>, isDelta: boolean): Entries {
  const one = new Writer(MAX_ENTRY_LENGTH + MAX_ENTRY_EXTENSIONS_LENGTH);
  const blocks: { bytes: Uint8Array; length: number }[] = [];
  let index = 0;
  for (const entry of revoked) {
    one.reset();
    inField(`revoked[${index}]`, () => writeEntry(one, entry, isDelta));
    index++;
    const needsBlock = blocks.length === 0 || blocks.at(-1)!.length + one.length > BLOCK_LENGTH;
    if (needsBlock) blocks.push({ bytes: new Uint8Array(BLOCK_LENGTH), length: 0 });
    const block = blocks.at(-1)!;
    block.bytes.set(one.finish(), block.length);
    block.length += one.length;
  }
  return {
    maxLength: blocks.reduce((sum, { length }) => sum + length, 0),
    write: (writer) => blocks.reverse().forEach(({ bytes, length }) => writer.raw(bytes.subarray(0, length))),
  };
}

/** RFC 5280 5.2.3, 5.2.4 */
function checkNumbers(list: ExtensionList): void {
  const number = list.get('cRLNumber')!;
  const base = list.get('deltaCRLIndicator');
  if (number > MAX_20_OCTETS) {
    throw fieldError('OUT_OF_RANGE', list.pathOf('cRLNumber'), 'expected a number that fits in 20 octets');
  }
  if (base !== undefined && base >= number) {
    throw list.refuse('deltaCRLIndicator', 'the base CRL has to have a lower number than this one');
  }
  list.makeCritical('deltaCRLIndicator');
}

function maxEntriesLength(revoked: readonly (Revocation | undefined)[]): number {
  let length = MAX_ENTRY_LENGTH * revoked.length;
  for (const entry of revoked) {
    if (entry?.reason !== undefined || entry?.invalidityDate !== undefined) length += MAX_ENTRY_EXTENSIONS_LENGTH;
  }
  return length;
}

/**
 * A version 2 CRL that follows RFC 5280, as DER.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { CertificateList, createCertificate, createCrl } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const issuer = createCertificate({ key, subject: 'CN=Root', ca: true, notAfter: new Date('2099-01-01') });
 * const crl = createCrl({
 *   key,
 *   issuer,
 *   nextUpdate: new Date(Date.now() + 7 * 86_400_000),
 *   revoked: [{ serialNumber: 7, revocationDate: new Date(), reason: 'keyCompromise' }],
 * });
 * console.log(CertificateList.decode(crl).tbsCertList.revokedCertificates.length); // => 1
 * ```
 */
export function createCrl<Key extends SigningKey>(options: CrlOptions<Key, Iterable<Revocation>>): Signed<Key> {
  return createSigned(options, OPTIONS, (signer) => {
    const { revoked = [], crlNumber } = options;
    iterableAt('revoked', revoked);
    const issuer = signingCertificate('issuer', options.issuer, signer);
    checkMayIssue(issuer, 'cRLSign');
    const thisUpdate = toDate('thisUpdate', options.thisUpdate ?? new Date());
    const nextUpdate = toLaterDate('nextUpdate', options.nextUpdate, thisUpdate);

    const list = new ExtensionList(options.extensions);
    addAuthorityKey(list, issuer);
    if (crlNumber !== undefined || !list.has('cRLNumber')) {
      list.add('cRLNumber', (crlNumber ?? Date.now()) as bigint, 'crlNumber');
    }
    checkNumbers(list);
    const extensions = list.encode();
    const isDelta = list.has('deltaCRLIndicator');
    const entries = Array.isArray(revoked) ? fromArray(revoked, isDelta) : fromIterable(revoked, isDelta);

    return signedSequence(HEADROOM + issuer.subject.length + extensions.length + entries.maxLength, (writer) => {
      writer.open();
      writer.open();
      writer.raw(extensions);
      writer.close(Tag.context(0));
      // No entries, no list (RFC 5280 5.1.2.6).
      if (entries.maxLength > 0) {
        writer.open();
        entries.write(writer);
        writer.close();
      }
      writeTime(writer, nextUpdate);
      writeTime(writer, thisUpdate);
      writer.raw(issuer.subject);
      writer.raw(signer.algorithm);
      writer.integer(1); // version 2
      writer.close();
    });
  });
}
