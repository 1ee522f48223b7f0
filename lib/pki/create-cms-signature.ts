import { Asn1Error, t, Tag, type Writer } from '../index.js';
import { readAllDer } from '../pem/index.js';
import { bytesAt } from '../support/bytes.js';
import { CONTENT_TYPE, DATA, MESSAGE_DIGEST, SIGNED_DATA, SIGNING_TIME } from '../support/cms-oids.js';
import { fieldError, inField, lookUp, mapItems } from '../support/errors.js';
import { HASHES } from '../support/hashes.js';
import type { TextInput } from '../support/text.js';
import { NULL_PARAMETERS, RSA_ENCRYPTION } from './algorithms.js';
import { Attributes, EncapsulatedContentInfo } from './cms.js';
import { toDate } from './profile.js';
import { digest } from './public-key.js';
import { createSigned, HEADROOM } from './sign-in-place.js';
import { isRemote, type Signed, SIGNING_OPTIONS, type SigningKey, type SigningOptions } from './signer.js';
import { type CertificateFacts, readCertificate, signingCertificate } from './signing-certificate.js';
import { AlgorithmIdentifier, Attribute, Time } from './x509.js';

export interface CmsSignatureOptions<Key extends SigningKey = SigningKey> extends SigningOptions<Key> {
  content: Uint8Array;
  /** The certificate of `key`, as DER or PEM. */
  certificate: TextInput;
  /** Leaves the content out of the message. */
  detached?: boolean;
  /** An OID. The default is id-data. */
  contentType?: string;
  /** True, the default, signs contentType, messageDigest and signingTime; a list adds to them; false signs the content. */
  signedAttributes?: boolean | readonly Attribute[];
  /** The default is now. */
  signingTime?: Date;
  /** The certificates to carry, each DER or a PEM bundle. The default is the signer's own. */
  certificates?: readonly TextInput[];
  /** The default is `'issuerAndSerial'`. */
  identifyBy?: 'issuerAndSerial' | 'keyIdentifier';
}

const OWN_OPTIONS =
  'content certificate detached contentType signedAttributes signingTime certificates identifyBy'.split(' ');
const OPTIONS = new Set([...SIGNING_OPTIONS, ...OWN_OPTIONS]);
const Oid = t.oid();
const Octets = t.octetString();
/** CMS names PKCS #1 v1.5 by the key's algorithm (RFC 3370 3.2). */
const PLAIN_RSA = { algorithm: RSA_ENCRYPTION, parameters: NULL_PARAMETERS };

/** The attributes under the tag SET OF, which is how they are signed (RFC 5652 5.4); undefined if there are none. */
function encodeAttributes(options: CmsSignatureOptions, contentType: string, hash: string): Uint8Array | undefined {
  const { signedAttributes = true, signingTime } = options;
  if (signedAttributes === false) {
    if (contentType === DATA && signingTime === undefined) return undefined;
    throw fieldError('INVALID_ARGUMENT', 'signedAttributes', 'a signingTime or another contentType needs them'); // RFC 5652 5.3
  }
  const attributes: Attribute[] = [
    { type: CONTENT_TYPE, values: [Oid.encode(contentType)] },
    { type: SIGNING_TIME, values: [Time.encode(toDate('signingTime', signingTime ?? new Date()))] },
    { type: MESSAGE_DIGEST, values: [Octets.encode(digest(hash, options.content))] },
  ];
  mapItems('signedAttributes', signedAttributes === true ? [] : signedAttributes, (attribute) => {
    Attribute.encode(attribute); // checks its shape
    if (attributes.some(({ type }) => type === attribute.type)) {
      throw new Asn1Error('INVALID_VALUE', `the attribute ${attribute.type} is there twice`);
    }
    attributes.push(attribute);
  });
  return Attributes.encode(attributes);
}

function writeSignerId(writer: Writer, certificate: CertificateFacts, byKeyIdentifier: boolean): void {
  if (byKeyIdentifier) return writer.octetString(certificate.keyIdentifier, Tag.context(0));
  writer.open();
  writer.bigint(certificate.serialNumber);
  writer.raw(certificate.issuer);
  writer.close();
}

function writeCertificates(writer: Writer, certificates: readonly Uint8Array[]): void {
  if (certificates.length === 0) return;
  writer.open();
  for (const der of certificates) writer.raw(der);
  writer.close(Tag.context(0), 'setOf');
}

/** A CMS SignedData with one signer, in its ContentInfo, as DER. */
export function createCmsSignature<Key extends SigningKey>(options: CmsSignatureOptions<Key>): Signed<Key> {
  return createSigned(options, OPTIONS, (signer) => {
    const { contentType = DATA, identifyBy = 'issuerAndSerial', detached = false } = options;
    bytesAt('content', options.content);
    if (typeof detached !== 'boolean') throw fieldError('WRONG_TYPE', 'detached', 'expected a boolean');
    const typeLength = inField('contentType', () => Oid.encode(contentType)).length;
    const certificate = signingCertificate('certificate', options.certificate, signer);
    const byKeyIdentifier = lookUp({ issuerAndSerial: false, keyIdentifier: true }, identifyBy, 'identifyBy');
    if (byKeyIdentifier && !certificate.subjectKeyIdentifier) {
      throw fieldError('MISSING_FIELD', 'certificate', 'it has no subjectKeyIdentifier to be named by');
    }
    const readBundle = (bundle: TextInput): Uint8Array[] =>
      readAllDer(bundle, 'CERTIFICATE').map((der) => readCertificate(der).der);
    const carried = options.certificates
      ? mapItems('certificates', options.certificates, readBundle).flat()
      : [certificate.der];

    const { name, hash } = signer.scheme;
    const digestAlgorithm = { algorithm: HASHES[hash].oid }; // no parameters (RFC 5754 2)
    const attributes = encodeAttributes(options, contentType, hash);
    // While a remote key signs, the caller is free to reuse the content's buffer.
    const needsCopy = isRemote(signer.key) && !(detached && attributes);
    const content = (needsCopy ? new Uint8Array(options.content) : options.content) as Uint8Array<ArrayBuffer>;
    const eContent = detached ? undefined : { octets: content };
    const parts = [attributes, eContent?.octets, certificate.issuer, certificate.keyIdentifier, ...carried];

    return {
      capacity: parts.reduce((sum, part) => sum + (part?.length ?? 0), HEADROOM + typeLength + certificate.der.length),
      depth: 5,
      inOctetString: true,
      algorithm: name === 'RSASSA-PKCS1-v1_5' ? AlgorithmIdentifier.encode(PLAIN_RSA) : undefined,
      writeSigned: (writer) => (attributes ? writer.raw(attributes) : content),
      finish(writer) {
        if (attributes) writer.peek()[0] = 0xa0; // now that they are signed, the attributes take their IMPLICIT [0]
        AlgorithmIdentifier.write(writer, digestAlgorithm);
        writeSignerId(writer, certificate, byKeyIdentifier);
        writer.integer(byKeyIdentifier ? 3 : 1);
        writer.close(); // SignerInfo
        writer.close(Tag.set);
        writeCertificates(writer, carried);
        EncapsulatedContentInfo.write(writer, { eContentType: contentType, eContent });
        writer.open();
        AlgorithmIdentifier.write(writer, digestAlgorithm);
        writer.close(Tag.set);
        writer.integer(byKeyIdentifier || contentType !== DATA ? 3 : 1); // RFC 5652 5.1
        writer.close(); // SignedData
        writer.close(Tag.context(0));
        writer.oid(SIGNED_DATA);
        writer.close();
      },
    };
  });
}
