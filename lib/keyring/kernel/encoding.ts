import { toHex } from '../../core/hex.js';
import { Reader } from '../../index.js';
import { VerificationError } from '../outcome.js';

// What the kernel's decoders take of BER: asn1_ber_decoder and x509_decode_time.

const MAX_LENGTH = 65535;
const CONSTRUCTED = 0x20;
const HIGH_TAG_NUMBER = 0x1f;
const UTC_TIME = 0x17;
/** The constructed universal types before this one are strings in segments. */
const SEQUENCE = 0x30;
/** The first length octet: its high bit, and the count of the octets that follow (X.690 8.1.3). */
const INDEFINITE_LENGTH = 0x80;
const TWO_LENGTH_OCTETS = 0x82;
/** The years 50 to 69 would lie before 1970. */
const UTC_TIME_FROM_1970 = /^[0-47-9]\d{11}Z$/;
const GENERALIZED_TIME = /^\d{14}Z$/;

export function unparsable(reason: string): VerificationError {
  return new VerificationError('malformed', `the kernel cannot parse ${reason}`);
}

export function lacking(what: string): VerificationError {
  return new VerificationError('unsupported', `the kernel has no ${what}`);
}

export function isConstructed(encoded: Uint8Array | undefined): boolean {
  return encoded !== undefined && (encoded[0] & CONSTRUCTED) !== 0;
}

/** The content octets of a value with a definite length. */
export function contentOf(encoded: Uint8Array): Uint8Array {
  const moreLengthOctets = Math.max(0, encoded[1] - INDEFINITE_LENGTH);
  return encoded.subarray(2 + moreLengthOctets);
}

/** A key's ID, in hex. The kernel joins the content octets of the two, and compares bytes. */
export function idOf(serialNumber: Uint8Array, issuer: Uint8Array): string {
  return toHex(contentOf(serialNumber)) + toHex(contentOf(issuer));
}

/** Indefinite lengths pass in the outer `indefiniteLevels` only. Further in, they would become part of a key's ID. */
export function checkFraming(der: Uint8Array, indefiniteLevels: number): void {
  if (der.length > MAX_LENGTH) throw unparsable(`more than ${MAX_LENGTH} bytes`);
  const reader = new Reader(der, { rules: 'ber' });
  const checkValue = (depth: number): void => {
    const identifier = der[reader.offset];
    const length = der[reader.offset + 1];
    if ((identifier & HIGH_TAG_NUMBER) === HIGH_TAG_NUMBER) throw unparsable('a tag number above 30');
    if (length > TWO_LENGTH_OCTETS) throw unparsable('a length of more than two octets');
    if (length === INDEFINITE_LENGTH && depth >= indefiniteLevels) {
      throw new VerificationError('unsupported', 'an indefinite length this deep');
    }
    if (!(identifier & CONSTRUCTED)) {
      reader.skip();
      return;
    }
    if (identifier < SEQUENCE) throw unparsable('a string in segments');
    reader.open(reader.peek());
    while (reader.peek()) checkValue(depth + 1);
    reader.close();
  };
  checkValue(0);
}

/** The kernel's decoder wants an item in a SEQUENCE OF or SET OF. */
export function checkFilled(what: string, ...lists: (readonly unknown[] | undefined)[]): void {
  if (lists.some((list) => list?.length === 0)) throw unparsable(`an empty ${what}`);
}

/** In whole seconds and UTC: a UTCTime for 1970 to 2049, and a GeneralizedTime after that. */
export function checkTime(encoded: Uint8Array): void {
  const text = Buffer.from(contentOf(encoded)).toString('latin1');
  const fits = encoded[0] === UTC_TIME ? UTC_TIME_FROM_1970.test(text) : GENERALIZED_TIME.test(text) && text >= '2050';
  if (fits) return;
  throw unparsable(`the time ${text}: it takes UTCTime from 1970 and GeneralizedTime from 2050, in whole seconds`);
}
