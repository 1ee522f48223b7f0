import { toHex } from '../../core/hex.js';
import { t } from '../../index.js';
import { type Extension, EXTENSIONS, findExtension, Name } from '../../pki/schemas/all.js';
import { checkFilled, idOf, unparsable } from './encoding.js';

// x509_process_extension, which looks at most of these by their bytes.

/** How a signature names the key that made it. IDs are hex. */
export interface KeyIds {
  /** A serial number and its issuer or, in a message, a key identifier. */
  readonly id?: string;
  readonly keyIdentifier?: string;
}

export interface KeyUsage {
  readonly signsData: boolean;
  readonly signsCertificates: boolean;
}

const BIT_STRING = 0x03;
const OCTET_STRING = 0x04;
const SEQUENCE = 0x30;
const HEADER_LENGTH = 2;
const BOOLEAN_TRUE = '0101ff';
/** Bits of the first octet of a keyUsage. */
const DIGITAL_SIGNATURE = 0x80;
const KEY_CERT_SIGN = 0x04;
const Serial = t.bigint();

function named(extensions: readonly Extension[], name: keyof typeof EXTENSIONS): Extension[] {
  return extensions.filter(({ extnID }) => extnID === EXTENSIONS[name].oid);
}

/** Whether `value` has this tag, and a length in the short form that covers the rest of it. */
function isShortValue(value: Uint8Array, tag: number): boolean {
  return value[0] === tag && value[1] === value.length - HEADER_LENGTH;
}

export function readKeyIdentifier(extensions: readonly Extension[]): string | undefined {
  const [first, second] = named(extensions, 'subjectKeyIdentifier');
  if (!first) return undefined;
  const value = first.extnValue;
  if (second || value.length <= HEADER_LENGTH || !isShortValue(value, OCTET_STRING)) {
    throw unparsable('this subjectKeyIdentifier');
  }
  return toHex(value.subarray(HEADER_LENGTH));
}

export function readKeyUsage(extensions: readonly Extension[]): KeyUsage {
  const usage = { signsData: false, signsCertificates: false };
  for (const { extnValue } of named(extensions, 'keyUsage')) {
    const [tag, length, unusedBits, bits] = extnValue;
    if (bits === undefined || tag !== BIT_STRING || unusedBits > 7) throw unparsable('this keyUsage');
    // keyCertSign is the sixth bit. It counts in one octet that uses six bits or more, and in two octets.
    const reachesSixthBit = length === 2 ? unusedBits <= 2 : length === 3 && extnValue.length > 4;
    if (bits & DIGITAL_SIGNATURE) usage.signsData = true;
    if (bits & KEY_CERT_SIGN && reachesSixthBit) usage.signsCertificates = true;
  }
  return usage;
}

export function readIsCa(extensions: readonly Extension[]): boolean {
  let isCa = false;
  for (const { extnValue } of named(extensions, 'basicConstraints')) {
    const fields = toHex(extnValue.subarray(HEADER_LENGTH));
    if (!isShortValue(extnValue, SEQUENCE) || (fields !== '' && !fields.startsWith(BOOLEAN_TRUE))) {
      throw unparsable('basicConstraints that are neither empty nor those of a CA');
    }
    if (fields !== '') isCa = true;
  }
  return isCa;
}

/** Of several, the last extension and the last name count. */
export function readAuthority(extensions: readonly Extension[]): KeyIds {
  const last = named(extensions, 'authorityKeyIdentifier').slice(-1);
  const authority = findExtension(last, 'authorityKeyIdentifier') ?? {};
  const { keyIdentifier, authorityCertIssuer = [], authorityCertSerialNumber: serial } = authority;
  const names = authorityCertIssuer.flatMap(({ directoryName }) => (directoryName ? [directoryName] : []));
  for (const name of names) checkFilled('name', name, ...name);
  const issuer = names.at(-1);
  return {
    id: issuer && serial !== undefined ? idOf(Serial.encode(serial), Name.encode(issuer)) : undefined,
    keyIdentifier: keyIdentifier && toHex(keyIdentifier),
  };
}
