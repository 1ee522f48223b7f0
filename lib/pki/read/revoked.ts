import { Asn1Error } from '../../index.js';
import { fieldError, inField } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import { type SerialInput, serialBytesOf, toSerial } from '../create/profile.js';
import { BER, findExtension } from '../schemas/all.js';
import { readCrls } from './crl.js';
import { type RevokedEntry, searchEntries } from './crl-entries.js';

const SIGN_BIT = 0x80;

/** Bytes and hex are read with no sign. If they were cut from a certificate, they may mean this number instead. */
function negativeReadingOf(input: SerialInput, serial: bigint): bigint | undefined {
  const bytes = serialBytesOf(input);
  return bytes && bytes[0] & SIGN_BIT ? BigInt.asIntN(8 * bytes.length, serial) : undefined;
}

function severalCrls(): Asn1Error {
  return new Asn1Error('TRAILING_DATA', 'the file has more than one CRL; checkRevocation takes several');
}

/**
 * One CRL's entry for a serial number, or undefined. It checks neither the signature, nor the dates, nor which
 * certificates the CRL covers, so undefined does not mean "not revoked". `checkRevocation` tells that.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { createCertificate, createCrl, findRevoked } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const nextUpdate = new Date('2099-01-01');
 * const issuer = createCertificate({ key, subject: 'CN=Root', ca: true, notAfter: nextUpdate });
 * const revoked = [{ serialNumber: 7, revocationDate: new Date(), reason: 'superseded' }];
 * console.log(findRevoked(createCrl({ key, issuer, nextUpdate, revoked }), 7)?.reason); // => superseded
 * ```
 */
export function findRevoked(crl: TextInput, serialNumber: SerialInput): RevokedEntry | undefined {
  const serial = inField('serialNumber', () => toSerial(serialNumber));
  const negative = negativeReadingOf(serialNumber, serial);
  const [list] = readCrls(crl, 1, severalCrls);
  const { found, hasOtherIssuer } = searchEntries(list, negative === undefined ? [serial] : [serial, negative]);
  if (hasOtherIssuer || findExtension(list.extensions, 'issuingDistributionPoint', BER)?.indirectCRL) {
    throw new Asn1Error('UNSUPPORTED', 'in an indirect CRL, a serial number alone names no certificate');
  }
  if (found.size > 0 && !found.has(serial)) {
    const reason = `it may mean ${serial} or ${negative}, and the CRL lists the second; give it as a bigint`;
    throw fieldError('INVALID_VALUE', 'serialNumber', reason);
  }
  return found.get(serial);
}
