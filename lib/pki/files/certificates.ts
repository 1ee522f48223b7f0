import { Asn1Error, Reader, Tag } from '../../index.js';
import { readAllDer } from '../../pem/index.js';
import { DATA, SIGNED_DATA } from '../../support/cms-oids.js';
import { fieldError, inField, mapItems } from '../../support/errors.js';
import { type CertificateInput, withoutWrapper } from '../crypto/inputs.js';
import { BER, Certificate, ContentInfo, SignedData } from '../schemas/all.js';
import { partsOf, startsWith } from './outline.js';
import { readingFile } from './wrong-kind.js';

const LABELS = ['CERTIFICATE', 'PKCS7', 'CMS', 'PKCS #7 SIGNED DATA'];

type Der = Uint8Array<ArrayBuffer>;

function readOne(reader: Reader): Der {
  const der = reader.any() as Der;
  Certificate.decode(der, BER);
  return der;
}

/** Adds the certificates of a SignedData (RFC 5652 5.1), one at a time, so that only they take memory. */
function readSignedData(reader: Reader, found: Der[]): void {
  reader.open();
  if (reader.oid() !== SIGNED_DATA) throw new Asn1Error('MALFORMED', 'the message is not a SignedData');
  reader.open(Tag.context(0));
  reader.open();
  reader.integer(); // version
  skipField(reader, Tag.set); // digestAlgorithms
  skipField(reader, Tag.sequence); // encapContentInfo
  if (reader.peek() === Tag.context(0)) {
    reader.open(Tag.context(0));
    for (let tag = reader.peek(); tag !== undefined; tag = reader.peek()) {
      // The tagged alternatives are attribute certificates and other formats (RFC 5652 10.2.2).
      const isOtherFormat = [0, 1, 2, 3].some((number) => tag === Tag.context(number));
      if (isOtherFormat) reader.any();
      else found.push(inField(`certificates[${found.length}]`, () => readOne(reader)));
    }
    reader.close();
  }
  if (reader.peek() === Tag.context(1)) reader.any(); // crls
  skipField(reader, Tag.set); // signerInfos
  reader.close();
  reader.close();
  reader.close();
}

function skipField(reader: Reader, tag: Tag): void {
  reader.open(tag);
  while (reader.peek() !== undefined) reader.any();
  reader.close();
}

/** Adds the certificates of one block. Its content decides, since Windows gives a .p7b the label CERTIFICATE too. */
function readBlock(block: Uint8Array, found: Der[]): void {
  const reader = new Reader(block, BER);
  do {
    const isContentInfo = startsWith(partsOf(block.subarray(reader.offset)), Tag.oid);
    if (isContentInfo) readSignedData(reader, found);
    else found.push(readOne(reader));
  } while (reader.peek() !== undefined);
}

/**
 * The DER of each certificate in a PEM bundle, a .p7b or a file of DER certificates, in the file's order. It checks
 * that each is well formed, and nothing about signatures or trust.
 *
 * @example
 * ```js
 * import { rootCertificates } from 'node:tls';
 * import { readCertificates } from 'redder/pki';
 *
 * const bundle = rootCertificates.slice(0, 3).join('\n');
 * console.log(readCertificates(bundle).length); // => 3
 * ```
 */
export function readCertificates(input: CertificateInput): Uint8Array<ArrayBuffer>[] {
  return readingFile(input, ['certificate', 'bundle', 'cms', 'timestampToken'], () => {
    const found: Der[] = [];
    for (const block of readAllDer(withoutWrapper(input), LABELS)) readBlock(block, found);
    return found;
  });
}

/** The certificates in all the files of a list, which is the option or argument at `path`. */
export function readCertificateList(path: string, files: readonly CertificateInput[]): Der[] {
  return mapItems(path, files, readCertificates).flat();
}

/**
 * A .p7b: a CMS SignedData that has only certificates, in the order given. Each item may itself be a bundle.
 *
 * @example
 * ```js
 * import { rootCertificates } from 'node:tls';
 * import { encodePem } from 'redder/pem';
 * import { createCertificateBundle } from 'redder/pki';
 *
 * const p7b = createCertificateBundle(rootCertificates.slice(0, 2));
 * console.log(encodePem('PKCS7', p7b).split('\n')[0]); // => -----BEGIN PKCS7-----
 * ```
 */
export function createCertificateBundle(certificates: readonly CertificateInput[]): Uint8Array<ArrayBuffer> {
  const all = readCertificateList('certificates', certificates);
  if (all.length === 0) throw fieldError('MISSING_FIELD', 'certificates', 'expected at least one certificate');
  const signedData = {
    version: 1,
    digestAlgorithms: [],
    encapContentInfo: { eContentType: DATA },
    certificates: all,
    signerInfos: [],
  };
  // DER would sort the certificates. Like OpenSSL, this keeps a chain in its order.
  const content = SignedData.encode(signedData, BER);
  return ContentInfo.encode({ contentType: SIGNED_DATA, content }, BER).slice();
}
