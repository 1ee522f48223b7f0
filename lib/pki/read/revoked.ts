import { compareRanges } from '../../core/bytes.js';
import { Asn1Error, Reader, t, Tag } from '../../index.js';
import { readDer } from '../../pem/index.js';
import { inField } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import { type SerialInput, toSerial } from '../create/profile.js';
import {
  dateOf,
  type Extension,
  Extensions,
  findExtension,
  type RevocationReason,
  RevokedCertificate,
  Time,
} from '../schemas/all.js';

/** What `findRevoked` gives. */
export interface RevokedEntry {
  /** The one that was looked for. */
  serialNumber: bigint;
  /** When the CA revoked it. */
  revocationDate: Date;
  /** In a delta CRL, `'removeFromCRL'` means that it is revoked no longer. */
  reason: RevocationReason | undefined;
  /** When the key is known or thought to have been compromised. */
  invalidityDate: Date | undefined;
  /** All of the entry's extensions. */
  extensions: Extension[];
}

const BER = { rules: 'ber' } as const;
const Serial = t.bigint();
const CrlExtensions = Extensions.explicit(0);

/** A reader at the list of entries, if there is one, once the rest is seen to be a CRL of its issuer's own certificates. */
function findEntries(der: Uint8Array): Reader | undefined {
  const reader = new Reader(der, BER);
  reader.open();
  reader.open();
  if (reader.peek() === Tag.integer) reader.skip();
  reader.skip(); // signature
  reader.skip(); // issuer
  Time.read(reader);
  if (reader.peek() === Tag.utcTime || reader.peek() === Tag.generalizedTime) reader.skip();
  const start = reader.peek() === Tag.sequence ? reader.offset : undefined;
  if (start !== undefined) reader.skip();
  const extensions = reader.peek() ? CrlExtensions.read(reader) : undefined;
  reader.close();
  if (findExtension(extensions, 'issuingDistributionPoint', BER)?.indirectCRL) {
    throw new Asn1Error('UNSUPPORTED', 'in an indirect CRL, a serial number alone names no certificate');
  }
  if (start === undefined) return undefined;
  reader.reset();
  reader.open();
  reader.open();
  while (reader.offset < start) reader.skip();
  reader.open();
  return reader;
}

/** Whether the entry at `at` has a short length and a well-formed serial that is not the `wanted` encoding. */
function isPlainlyOther(der: Uint8Array, at: number, wanted: Uint8Array): boolean {
  const length = der[at + 3];
  if (der[at] !== 0x30 || der[at + 1] > 0x7f || der[at + 2] !== 2 || length === 0 || length > der[at + 1] - 2)
    return false;
  if (length > 1 && der[at + 4] === (der[at + 5] > 0x7f ? 0xff : 0)) return false;
  const end = at + 4 + length;
  return der[end - 1] !== wanted[wanted.length - 1] || compareRanges(der, at + 2, end, wanted, 0, wanted.length) !== 0;
}

/** A CRL's entry for a serial number, or undefined. It builds no list, and checks neither the signature nor the dates. */
export function findRevoked(crl: TextInput, serialNumber: SerialInput): RevokedEntry | undefined {
  const serial = inField('serialNumber', () => toSerial(serialNumber));
  const wanted = Serial.encode(serial);
  const der = readDer(crl, 'X509 CRL');
  const reader = findEntries(der);
  while (reader?.peek()) {
    if (isPlainlyOther(der, reader.offset, wanted)) {
      reader.skip();
      continue;
    }
    const { userCertificate, revocationDate, crlEntryExtensions: extensions = [] } = RevokedCertificate.read(reader);
    if (userCertificate !== serial) continue;
    const [reason, invalidityDate] = [
      findExtension(extensions, 'reasonCode', BER),
      findExtension(extensions, 'invalidityDate', BER),
    ];
    return { serialNumber: serial, revocationDate: dateOf(revocationDate), reason, invalidityDate, extensions };
  }
  return undefined;
}
