import { Asn1Error } from '../../../index.js';
import { concat } from '../../../support/bytes.js';
import { VerificationError } from '../../outcome.js';
import { paddingAfter } from './pe.js';

// Each entry of the table is a WIN_CERTIFICATE: its length, a revision, a type, and then the signature.

const HEADER_LENGTH = 8;
const WIN_CERT_REVISION_2_0 = 0x0200;
const WIN_CERT_TYPE_PKCS_SIGNED_DATA = 0x0002;
const SEQUENCE = 0x30;
/** The first length octet of a value of 128 to 255 bytes, and of 256 to 65,535. */
const ONE_LENGTH_OCTET = 0x81;
const TWO_LENGTH_OCTETS = 0x82;

const malformed = (reason: string): Error => new VerificationError('malformed', reason);

export function tableEntry(signature: Uint8Array): Uint8Array {
  const header = Buffer.alloc(HEADER_LENGTH);
  header.writeUInt32LE(HEADER_LENGTH + signature.length, 0);
  header.writeUInt16LE(WIN_CERT_REVISION_2_0, 4);
  header.writeUInt16LE(WIN_CERT_TYPE_PKCS_SIGNED_DATA, 6);
  return concat([header, signature, paddingAfter(signature.length)]);
}

function entryAt(table: Buffer, offset: number): Buffer {
  const length = offset + HEADER_LENGTH <= table.length ? table.readUInt32LE(offset) : 0;
  if (length <= HEADER_LENGTH || offset + length > table.length) {
    throw new Asn1Error('MALFORMED', 'an entry of the certificate table has a wrong length');
  }
  return table.subarray(offset, offset + length);
}

/** Throws unless the entries fill the table, since firmware would not find one that is added after anything else. */
export function checkEntries(table: Buffer): void {
  let offset = 0;
  while (offset < table.length) {
    const { length } = entryAt(table, offset);
    offset += length + paddingAfter(length).length;
  }
}

/** The signature in the first entry, which is the only one that Linux reads (pefile_strip_sig_wrapper). */
export function firstSignature(table: Buffer): Uint8Array {
  if (table.length === 0) throw new VerificationError('unsigned', 'the image has no signature');
  const entry = entryAt(table, 0);
  if (entry.readUInt16LE(4) !== WIN_CERT_REVISION_2_0 || entry.readUInt16LE(6) !== WIN_CERT_TYPE_PKCS_SIGNED_DATA) {
    throw new VerificationError('unsupported', 'the signature is not PKCS #7 in an entry of revision 2.0');
  }
  const padded = entry.subarray(HEADER_LENGTH);
  const [tag, lengthForm] = padded;
  if (padded.length < 4 || tag !== SEQUENCE || (lengthForm !== ONE_LENGTH_OCTET && lengthForm !== TWO_LENGTH_OCTETS)) {
    throw malformed('the signature is not a SEQUENCE with a length of one or two octets');
  }
  const lengthOctets = lengthForm === ONE_LENGTH_OCTET ? 1 : 2;
  const length = 2 + lengthOctets + padded.readUIntBE(2, lengthOctets);
  if (length > padded.length) throw malformed('the signature runs past its entry in the certificate table');
  return padded.subarray(0, length);
}
