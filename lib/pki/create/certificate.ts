import { equalBytes } from '../../core/bytes.js';
import { Tag, type Writer } from '../../index.js';
import { fieldError, inField, mapItems } from '../../support/errors.js';
import { type CertificateInput, keyObjectIn, type PublicKeyInput } from '../crypto/inputs.js';
import { checkPublicKey } from '../crypto/key-validity.js';
import { isSameKey, keyIdentifierOf, type PublicKey, toPublicKey } from '../crypto/public-key.js';
import { type Signed, type Signer, SIGNING_OPTIONS, type SigningKey, type SigningOptions } from '../crypto/signer.js';
import type { CertificateFacts } from '../read/facts.js';
import { ACCESS_METHODS, Validity } from '../schemas/all.js';
import { uri } from './alt-names.js';
import type { ExtensionList } from './extension-list.js';
import { MAX_20_OCTETS, randomSerial, type SerialInput, toDate, toLaterDate, toSerial } from './profile.js';
import { createSigned, HEADROOM, signedSequence } from './sign-in-place.js';
import { addAuthorityKey, checkMayIssue, signingCertificate } from './signing-certificate.js';
import {
  type DefaultExtension,
  describeSubject,
  EMPTY_NAME_LENGTH,
  SUBJECT_OPTIONS,
  type SubjectOptions,
} from './subject.js';

/** The options of `createCertificate`. */
export interface CertificateOptions<Key extends SigningKey = SigningKey> extends SigningOptions<Key>, SubjectOptions {
  /** The certificate of `key`. Without it, the new certificate is self-signed. */
  issuer?: CertificateInput;
  /** The subject's key. A self-signed certificate needs none. */
  publicKey?: PublicKeyInput;
  /** The default is random. */
  serialNumber?: SerialInput;
  /** The default is now. */
  notBefore?: Date;
  /** The last second of its validity. */
  notAfter: Date;
  /** Where its CRLs are. */
  crlUrls?: readonly string[];
  /** Where to ask about it over OCSP. */
  ocspUrls?: readonly string[];
  /** Where its issuer's certificate is. */
  caIssuerUrls?: readonly string[];
  /** Extensions that it would get by default, and that your profile forbids. */
  omitExtensions?: readonly DefaultExtension[];
}

const OPTIONS = new Set([
  ...SIGNING_OPTIONS,
  ...SUBJECT_OPTIONS,
  'issuer',
  'publicKey',
  'serialNumber',
  'notBefore',
  'notAfter',
  'crlUrls',
  'ocspUrls',
  'caIssuerUrls',
  'omitExtensions',
]);
/** [0] EXPLICIT INTEGER 2 */
const VERSION_3 = Uint8Array.of(0xa0, 3, 2, 1, 2);
const EXTENSIONS_TAG = Tag.context(3);

function addLocations(
  list: ExtensionList,
  { crlUrls = [], ocspUrls = [], caIssuerUrls = [] }: CertificateOptions,
): void {
  const points = mapItems('crlUrls', crlUrls, (url) => ({ distributionPoint: { fullName: [uri(url)] } }));
  const access = [
    ...mapItems('ocspUrls', ocspUrls, (url) => ({ accessMethod: ACCESS_METHODS.ocsp, accessLocation: uri(url) })),
    ...mapItems('caIssuerUrls', caIssuerUrls, (url) => ({
      accessMethod: ACCESS_METHODS.caIssuers,
      accessLocation: uri(url),
    })),
  ];
  if (points.length > 0) list.add('cRLDistributionPoints', points, 'crlUrls');
  if (access.length > 0) list.add('authorityInfoAccess', access, 'ocspUrls');
}

/** RFC 5280 4.1.2.2 */
function writeSerial(writer: Writer, input: SerialInput | undefined): void {
  if (input === undefined) return writer.unsigned(randomSerial());
  const serial = inField('serialNumber', () => toSerial(input));
  if (serial <= 0n || serial > MAX_20_OCTETS) {
    throw fieldError('OUT_OF_RANGE', 'serialNumber', 'expected a positive number that fits in 20 octets');
  }
  writer.bigint(serial);
}

function subjectKeyOf({ publicKey: given, issuer }: CertificateOptions, { keyObject }: Signer): PublicKey {
  if (issuer !== undefined && given === undefined) {
    throw fieldError('MISSING_FIELD', 'publicKey', "expected the subject's key");
  }
  const input = given ?? keyObject;
  const publicKey = inField('publicKey', () => toPublicKey(input));
  // The runtime has checked a key that it has loaded.
  if (!keyObjectIn(input)) inField('publicKey', () => checkPublicKey(publicKey));
  if (issuer === undefined && !isSameKey(publicKey, keyObject)) {
    const reason = 'with no issuer the certificate is self-signed, so this has to match "key"';
    throw fieldError('KEY_MISMATCH', 'publicKey', reason);
  }
  return publicKey;
}

/** RFC 5280 4.2.1.9. A new key under the CA's own name adds nothing to a path's length. */
function checkPathLength(issuer: CertificateFacts, name: Uint8Array, list: ExtensionList): void {
  const isFurtherCa = list.get('basicConstraints')?.cA && !equalBytes(name, issuer.subject);
  if (isFurtherCa && issuer.basicConstraints.pathLenConstraint === 0) {
    throw list.refuse('basicConstraints', "the issuer's pathLength of 0 allows no CA under it");
  }
}

/**
 * An X.509 v3 certificate that follows RFC 5280, as DER.
 *
 * @example
 * ```js
 * import { generateKeyPairSync, X509Certificate } from 'node:crypto';
 * import { createCertificate } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const { publicKey } = generateKeyPairSync('ed25519');
 * const notAfter = new Date('2099-01-01');
 * const issuer = createCertificate({ key, subject: 'CN=Example Root', ca: true, notAfter });
 * const leaf = createCertificate({ key, issuer, publicKey, dnsNames: ['example.org'], notAfter });
 * console.log(new X509Certificate(leaf).issuer); // => CN=Example Root
 * ```
 */
export function createCertificate<Key extends SigningKey>(options: CertificateOptions<Key>): Signed<Key> {
  return createSigned(options, OPTIONS, (signer) => {
    const issuer = options.issuer === undefined ? undefined : signingCertificate('issuer', options.issuer, signer);
    if (issuer) checkMayIssue(issuer, 'keyCertSign');
    const publicKey = subjectKeyOf(options, signer);
    const notBefore = toDate('notBefore', options.notBefore ?? new Date());
    const notAfter = toLaterDate('notAfter', options.notAfter, notBefore);

    const { name, list } = describeSubject(options, publicKey.algorithm, true);
    if (!issuer && name.length === EMPTY_NAME_LENGTH) {
      throw fieldError('MISSING_FIELD', 'subject', 'a self-signed certificate needs one');
    }
    if (issuer) checkPathLength(issuer, name, list);
    list.addDefault('subjectKeyIdentifier', () => keyIdentifierOf(publicKey), 'publicKey');
    // A self-signed certificate may do without (RFC 5280 4.2.1.1).
    if (issuer) addAuthorityKey(list, issuer);
    addLocations(list, options);
    const extensions = list.encode();
    const issuerName = issuer?.subject ?? name;

    const capacity = HEADROOM + issuerName.length + name.length + publicKey.der.length + extensions.length;
    return signedSequence(capacity, (writer) => {
      writer.open();
      // No extensions, no list (RFC 5280 4.1.2.9).
      if (list.length > 0) {
        writer.open();
        writer.raw(extensions);
        writer.close(EXTENSIONS_TAG);
      }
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
