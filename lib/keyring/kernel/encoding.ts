import { Reader } from '../../index.js';
import { VerificationError } from '../outcome.js';

// What the kernel's decoders take of BER: asn1_ber_decoder and x509_decode_time.

const MAX_LENGTH = 65535;
const CONSTRUCTED = 0x20;

export const unparsable = (reason: string): VerificationError =>
  new VerificationError('malformed', `the kernel cannot parse ${reason}`);

export const isConstructed = (encoded: Uint8Array | undefined): boolean =>
  encoded !== undefined && (encoded[0] & CONSTRUCTED) !== 0;

/** The content octets of a value with a definite length. */
export const contentOf = (encoded: Uint8Array): Uint8Array =>
  encoded.subarray(encoded[1] < 0x80 ? 2 : 2 + (encoded[1] & 0x7f));

/** Indefinite lengths pass in the outer `indefiniteLevels` only, since further in they would become part of a key's ID. */
export function checkFraming(der: Uint8Array, indefiniteLevels: number): void {
  if (der.length > MAX_LENGTH) throw unparsable(`more than ${MAX_LENGTH} bytes`);
  const reader = new Reader(der, { rules: 'ber' });
  const checkValue = (depth: number): void => {
    const [identifier, length] = der.subarray(reader.offset);
    if ((identifier & 0x1f) === 0x1f) throw unparsable('a tag number above 30');
    if (length > 0x82) throw unparsable('a length of more than two octets');
    if (length === 0x80 && depth >= indefiniteLevels)
      throw new VerificationError('unsupported', 'an indefinite length this deep');
    if (!(identifier & CONSTRUCTED)) return void reader.skip();
    if (identifier < 0x30) throw unparsable('a string in segments');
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
  const fits = encoded[0] === 0x17 ? /^[0-47-9]\d{11}Z$/.test(text) : /^\d{14}Z$/.test(text) && text >= '2050';
  if (!fits)
    throw unparsable(`the time ${text}: it takes UTCTime from 1970 and GeneralizedTime from 2050, in whole seconds`);
}
