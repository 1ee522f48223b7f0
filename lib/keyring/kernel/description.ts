import { toHex } from '../../core/hex.js';
import { Certificate, findExtension, type Name } from '../../pki/schemas/all.js';
import { BER, type Key } from '../key.js';
import { contentOf } from './encoding.js';

const COMMON_NAME = '2.5.4.3';
const ORGANIZATION = '2.5.4.10';
const EMAIL_ADDRESS = '1.2.840.113549.1.9.1';
/** The organization is left out if the common name begins with this much of it. */
const SHARED_PREFIX_LENGTH = 7;

/** The last value of this type, as the kernel keeps it: one character for each byte, whatever the string's type. */
function lastValue(name: Name, oid: string): string {
  const values = name.flat().filter(({ type }) => type === oid);
  const last = values.at(-1);
  return last ? Buffer.from(contentOf(last.value)).toString('latin1') : '';
}

/** x509_fabricate_name */
function shortName(name: Name): string {
  const commonName = lastValue(name, COMMON_NAME);
  const organization = lastValue(name, ORGANIZATION);
  if (commonName && organization && !commonName.startsWith(organization.slice(0, SHARED_PREFIX_LENGTH))) {
    return `${organization}: ${commonName}`;
  }
  return commonName || organization || lastValue(name, EMAIL_ADDRESS);
}

/** What x509_key_preparse calls a key, and /proc/keys shows. Each character stands for one byte. */
export function descriptionOf({ der }: Key): string {
  const { value, sourceOf } = Certificate.decodeWithSource(der, BER);
  const tbs = value.tbsCertificate;
  const id = findExtension(tbs.extensions, 'subjectKeyIdentifier', BER) ?? contentOf(sourceOf(tbs, 'serialNumber')!);
  // The name is a C string, so it ends at a zero byte, such as those of a BMPString.
  const [name] = shortName(tbs.subject).split('\0');
  return `${name}: ${toHex(id)}`;
}
