import { type Bytes, equalBytes } from '../../../core/bytes.js';
import { type CertificateInput, certificateDers } from '../../../pki/crypto/inputs.js';
import { type Signed, type SigningKey, signThen } from '../../../pki/crypto/signer.js';
import { bytesAt, concat } from '../../../support/bytes.js';
import { fieldError, inField, lookUp, mapItems } from '../../../support/errors.js';
import type { HashName } from '../../../support/hashes.js';
import { loadInKernel } from '../../kernel/certificate.js';
import { readKernelSigners } from '../../kernel/message.js';
import { checkForKernel, withKernelSigner } from '../../kernel/usable.js';
import { Key } from '../../key.js';
import { readMessage } from '../../message.js';
import { asBuffer } from '../fields.js';
import { encodeAttributes, encodeContent, encodeMessage, IMAGE_HASHES } from './authenticode.js';
import { checkEntries, tableEntry } from './certificate-table.js';
import { digestOfPeFile, paddingAfter, type PeFile, readPeFile, updateHeaders } from './pe.js';

/** The options of `signImage`. */
export interface ImageSigningOptions<Key extends SigningKey = SigningKey> {
  /** An RSA or ECDSA key. UEFI firmware takes only RSA. */
  key: Key;
  /** The certificate of `key`. In a PEM bundle it comes first, and the others are carried along. */
  certificate: CertificateInput;
  /** The default is SHA-256, the only one that all firmware takes. Linux takes any but SHA-224. */
  hash?: HashName;
  /** Intermediate certificates to carry along, each of which may be a PEM bundle. */
  intermediates?: readonly CertificateInput[];
  /** What to do if the image is signed already. The default is to refuse. Linux reads only the first signature. */
  ifSigned?: 'refuse' | 'replace' | 'add';
}

const OPTIONS = new Set(['key', 'certificate', 'hash', 'intermediates', 'ifSigned']);
const PURPOSE = 'load the image';

function checkImageHash(hash: HashName): void {
  lookUp(Object.fromEntries(IMAGE_HASHES.map((name) => [name, name])), hash, 'hash');
}

/**
 * The Authenticode digest of a PE file, as Linux takes it. An unsigned file counts with the padding that signing adds,
 * so its digest is that of the signed file.
 */
export function imageDigest(image: Bytes, hash: HashName = 'sha256'): Uint8Array {
  checkImageHash(hash);
  return digestOfPeFile(readPeFile(bytesAt('image', image)), hash);
}

/** The file, with the signatures that are to stay. */
function withKeptSignatures(file: PeFile, ifSigned: ImageSigningOptions['ifSigned'] = 'refuse'): PeFile {
  lookUp({ refuse: 0, replace: 0, add: 0 }, ifSigned, 'ifSigned');
  if (file.table.length === 0) return file;
  if (ifSigned === 'refuse') {
    throw fieldError('INVALID_VALUE', 'image', "it is signed already; set ifSigned to 'replace' or 'add'");
  }
  if (ifSigned === 'replace') return { ...file, table: Buffer.alloc(0) };
  checkEntries(file.table);
  return file;
}

/** The signer's certificate and then the others, each once. */
function carriedCertificates({ certificate, intermediates = [] }: ImageSigningOptions): Uint8Array[] {
  const all = [
    ...inField('certificate', () => certificateDers(certificate)),
    ...mapItems('intermediates', intermediates, certificateDers).flat(),
  ];
  const distinct = all.filter((der, index) => all.findIndex((other) => equalBytes(der, other)) === index);
  for (const der of distinct.slice(1)) {
    checkForKernel('intermediates', PURPOSE, () => loadInKernel(inField('intermediates', () => new Key(der))));
  }
  return distinct.map((der) => new Uint8Array(der));
}

/**
 * Signs a PE file, such as a kernel or a boot loader, with Authenticode, and returns the signed file.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { Keyring, signImage } from 'redder/keyring';
 * import { createCertificate } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ec', { namedCurve: 'P-384' }).privateKey;
 * const certificate = createCertificate({ key, subject: 'CN=Build', notAfter: new Date('2099-01-01') });
 *
 * // In place of a real kernel: the headers of a PE32+ file, and one section.
 * const image = Buffer.alloc(1024);
 * image.write('MZ');
 * image.write('PE', 64);
 * const fields = { 60: 64, 70: 1, 84: 240, 88: 0x20b, 148: 512, 196: 16, 344: 512, 348: 512 };
 * for (const [offset, value] of Object.entries(fields)) image.writeUInt16LE(value, Number(offset));
 *
 * const signed = signImage(image, { key, certificate });
 * console.log(new Keyring({ platform: [certificate] }).verifyImage(signed).signer); // => CN=Build
 * ```
 */
export function signImage<Key extends SigningKey>(image: Bytes, options: ImageSigningOptions<Key>): Signed<Key> {
  return withKernelSigner(options, OPTIONS, PURPOSE, (signer) => {
    const { hash } = signer.scheme;
    checkImageHash(hash);
    const certificates = carriedCertificates(options);
    const file = withKeptSignatures(readPeFile(bytesAt('image', image)), options.ifSigned);
    const { body, table } = file;
    // This is a copy, so the caller may reuse the buffer while a remote key signs.
    const start = concat([body, table, paddingAfter(table.length || body.length)]);
    const tableOffset = table.length > 0 ? body.length : start.length;
    const content = encodeContent(hash, digestOfPeFile(file, hash));
    const attributes = encodeAttributes(hash, content);

    return signThen(signer, attributes, (signature) => {
      const message = encodeMessage({ signer, hash, certificates, content, attributes, signature });
      checkForKernel('intermediates', PURPOSE, () => readKernelSigners(readMessage(message, undefined, 'image')));
      const signed = concat([start, tableEntry(message)]);
      updateHeaders(asBuffer(signed), file, tableOffset);
      return signed;
    });
  });
}
