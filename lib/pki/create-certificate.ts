import { Tag, type Writer } from '../index.js';
import { fieldError, inField, mapItems } from '../support/errors.js';
import type { TextInput } from '../support/text.js';
import { uri } from './alt-names.js';
import { createExtension, EXTENSIONS } from './extensions.js';
import {
  encodeExtensions,
  isGiven,
  mergeExtensions,
  randomSerial,
  type SerialInput,
  toDate,
  toLaterDate,
  toSerial,
} from './profile.js';
import { keyIdentifierOf, type PublicKeyInput, toPublicKey } from './public-key.js';
import { createSigned, HEADROOM, signedSequence } from './sign-in-place.js';
import { type Signed, SIGNING_OPTIONS, type SigningKey, type SigningOptions } from './signer.js';
import { checkMayIssue, isSameKey, signingCertificate } from './signing-certificate.js';
import { describeSubject, SUBJECT_OPTIONS, type SubjectOptions } from './subject.js';
import { type Extension, Validity } from './x509.js';

export interface CertificateOptions<Key extends SigningKey = SigningKey> extends SigningOptions<Key>, SubjectOptions {
  /** The certificate of `key`, as DER or PEM. Without it, the new certificate is self-signed. */
  issuer?: TextInput;
  /** The subject's key. A self-signed certificate needs none. */
  publicKey?: PublicKeyInput;
  /** The default is random. */
  serialNumber?: SerialInput;
  /** The default is now. */
  notBefore?: Date;
  notAfter: Date;
  crlUrls?: readonly string[];
  ocspUrls?: readonly string[];
  caIssuerUrls?: readonly string[];
}

const OWN_OPTIONS = 'issuer publicKey serialNumber notBefore notAfter crlUrls ocspUrls caIssuerUrls'.split(' ');
const OPTIONS = new Set([...SIGNING_OPTIONS, ...SUBJECT_OPTIONS, ...OWN_OPTIONS]);
export const ACCESS_METHODS = { ocsp: '1.3.6.1.5.5.7.48.1', caIssuers: '1.3.6.1.5.5.7.48.2' };
/** [0] EXPLICIT INTEGER 2 */
const VERSION_3 = Uint8Array.of(0xa0, 3, 2, 1, 2);
const EXTENSIONS_TAG = Tag.context(3);
const NOT_A_CA: Extension = {
  extnID: EXTENSIONS.basicConstraints.oid,
  critical: true,
  extnValue: Uint8Array.of(0x30, 0),
};

function locationExtensions({ crlUrls = [], ocspUrls = [], caIssuerUrls = [] }: CertificateOptions): Extension[] {
  const points = mapItems('crlUrls', crlUrls, (url) => ({ distributionPoint: { fullName: [uri(url)] } }));
  const access = [
    ...mapItems('ocspUrls', ocspUrls, (url) => ({ accessMethod: ACCESS_METHODS.ocsp, accessLocation: uri(url) })),
    ...mapItems('caIssuerUrls', caIssuerUrls, (url) => ({
      accessMethod: ACCESS_METHODS.caIssuers,
      accessLocation: uri(url),
    })),
  ];
  const extensions: Extension[] = [];
  if (points.length > 0) extensions.push(createExtension('cRLDistributionPoints', points));
  if (access.length > 0) extensions.push(createExtension('authorityInfoAccess', access));
  return extensions;
}

/** RFC 5280 4.1.2.2 */
function writeSerial(writer: Writer, input: SerialInput | undefined): void {
  if (input === undefined) return writer.unsigned(randomSerial());
  const serial = inField('serialNumber', () => toSerial(input));
  if (serial <= 0n || serial >= 1n << 159n) {
    throw fieldError('OUT_OF_RANGE', 'serialNumber', 'expected a positive number that fits in 20 octets');
  }
  writer.bigint(serial);
}

/** An X.509 v3 certificate that follows RFC 5280, as DER. */
export function createCertificate<Key extends SigningKey>(options: CertificateOptions<Key>): Signed<Key> {
  return createSigned(options, OPTIONS, (signer) => {
    const issuer = options.issuer === undefined ? undefined : signingCertificate('issuer', options.issuer, signer);
    if (issuer) checkMayIssue(issuer, 'keyCertSign');
    if (issuer && options.publicKey === undefined)
      throw fieldError('MISSING_FIELD', 'publicKey', "expected the subject's key");
    const publicKey = inField('publicKey', () => toPublicKey(options.publicKey ?? signer.keyObject));
    if (!issuer && !isSameKey(publicKey, signer.keyObject)) {
      throw fieldError(
        'KEY_MISMATCH',
        'publicKey',
        'with no issuer the certificate is self-signed, so this has to match "key"',
      );
    }
    const notBefore = toDate('notBefore', options.notBefore ?? new Date());
    const notAfter = toLaterDate('notAfter', options.notAfter, notBefore);

    const { name, extensions: made } = describeSubject(options);
    if (!issuer && name.length === 2)
      throw fieldError('MISSING_FIELD', 'subject', 'a self-signed certificate needs one');
    const given = options.extensions;
    if (options.ca === undefined && !isGiven(given, NOT_A_CA.extnID)) made.unshift(NOT_A_CA);
    if (!isGiven(given, EXTENSIONS.subjectKeyIdentifier.oid)) {
      made.push(createExtension('subjectKeyIdentifier', keyIdentifierOf(publicKey)));
    }
    // A self-signed certificate may do without (RFC 5280 4.2.1.1).
    if (issuer && !isGiven(given, EXTENSIONS.authorityKeyIdentifier.oid)) {
      made.push(createExtension('authorityKeyIdentifier', { keyIdentifier: issuer.keyIdentifier }));
    }
    made.push(...locationExtensions(options));
    const extensions = encodeExtensions(mergeExtensions(made, given));
    const issuerName = issuer?.subject ?? name;

    const capacity = HEADROOM + issuerName.length + name.length + publicKey.der.length + extensions.length;
    return signedSequence(capacity, (writer) => {
      writer.open();
      writer.open();
      writer.raw(extensions);
      writer.close(EXTENSIONS_TAG);
      writer.raw(publicKey.der);
      writer.raw(name);
      Validity.write(writer, { notBefore, notAfter });
      writer.raw(issuerName);
      writer.raw(signer.algorithm);
      writeSerial(writer, options.serialNumber);
      writer.raw(VERSION_3);
      writer.close();
    });
  });
}
