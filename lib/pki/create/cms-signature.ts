import { type Bytes } from '../../core/bytes.js';
import { Asn1Error, t, Tag, Writer } from '../../index.js';
import { bytesAt, concat } from '../../support/bytes.js';
import { CONTENT_TYPE, DATA, MESSAGE_DIGEST, SIGNED_DATA, SIGNING_TIME } from '../../support/cms-oids.js';
import { fieldError, inField, lookUp, mapItems } from '../../support/errors.js';
import { HASHES } from '../../support/hashes.js';
import { NULL_PARAMETERS } from '../crypto/algorithms.js';
import { digest, digestWith, SHAKE256, SHAKE256_512 } from '../crypto/digests.js';
import { type CertificateInput, readingCertificates } from '../crypto/inputs.js';
import {
  isRemote,
  type Signed,
  type Signer,
  SIGNING_OPTIONS,
  type SigningKey,
  type SigningOptions,
  signThen,
  withSigner,
} from '../crypto/signer.js';
import { type CertificateFacts, factsOf } from '../read/facts.js';
import {
  AlgorithmIdentifier,
  Attribute,
  Attributes,
  COUNTERSIGNATURE,
  once,
  RSA_ENCRYPTION,
  Time,
} from '../schemas/all.js';
import { ALWAYS_SIGNED } from '../verify/cms-attributes.js';
import { toDate } from './profile.js';
import { HEADROOM } from './sign-in-place.js';
import { checkMaySign, signingCertificate } from './signing-certificate.js';

/** The options of `createCmsSignature`, but for what is signed. */
export interface CmsOptions<Key extends SigningKey = SigningKey> extends SigningOptions<Key> {
  /** The certificate of `key`. */
  certificate: CertificateInput;
  /** Leaves the content out of the message. */
  detached?: boolean;
  /** An OID. The default is id-data. */
  contentType?: string;
  /** True, the default, signs contentType, messageDigest and signingTime; a list adds to them; false signs the content. */
  signedAttributes?: boolean | readonly Attribute[];
  /** The default is now. False leaves it out, as PAdES asks. */
  signingTime?: Date | false;
  /** A list or, for a timestamp, a function of the signature's value. With a `RemoteKey`, that may return a promise. */
  unsignedAttributes?:
    readonly Attribute[] | ((signature: Uint8Array) => readonly Attribute[] | PromiseLike<readonly Attribute[]>);
  /** The certificates to carry, each of which may be a PEM bundle. The default is the signer's own. */
  certificates?: readonly CertificateInput[];
  /** The default is `'issuerAndSerial'`. */
  identifyBy?: 'issuerAndSerial' | 'keyIdentifier';
  /** False signs although the certificate's keyUsage forbids it, for a verifier that does not look. */
  checkKeyUsage?: boolean;
}

/** The options of `createCmsSignature`. */
export interface CmsSignatureOptions<
  Key extends SigningKey = SigningKey,
  Content extends Bytes = Uint8Array,
> extends CmsOptions<Key> {
  /** What is signed. */
  content: Content;
}

/** The options of `createCmsSignature` for content that is not at hand. The signature is detached. */
export interface CmsDigestOptions<Key extends SigningKey = SigningKey> extends CmsOptions<Key> {
  /** The content's digest, under `hash`. */
  digest: Bytes;
}

type Options = CmsOptions & { content?: Bytes; digest?: Bytes };

const MESSAGE_LENGTH_LIMIT = 2 ** 31;
const MAX_LENGTH_BESIDE_CONTENT = 2 ** 30;
/** ContentInfo, its [0], SignedData and signerInfos. */
const LEVELS_AROUND_SIGNER = 4;

const OPTIONS = new Set([
  ...SIGNING_OPTIONS,
  'content',
  'digest',
  'certificate',
  'detached',
  'contentType',
  'signedAttributes',
  'signingTime',
  'unsignedAttributes',
  'certificates',
  'identifyBy',
  'checkKeyUsage',
]);
const objectIdentifier = once(() => t.oid());
const octets = once(() => t.octetString());
/** CMS names PKCS #1 v1.5 by the key's algorithm (RFC 3370 3.2). */
const PLAIN_RSA = { algorithm: RSA_ENCRYPTION, parameters: NULL_PARAMETERS };
/** The identifier octets that the sets of attributes have in a SignerInfo: [0] and [1], IMPLICIT. */
const SIGNED_ATTRIBUTES_TAG = 0xa0;
const UNSIGNED_ATTRIBUTES_TAG = 0xa1;
/** A timestamp with its certificates fits in this. With longer attributes, the content has to move once. */
const LATE_ATTRIBUTES_LENGTH = 32768;

/** Each has a value, and is in its proper place (RFC 5652 5.3, 11). A signed one is there once. */
function checkedAttributes(
  path: string,
  given: readonly Attribute[],
  all: Attribute[],
  barred: readonly string[],
): Attribute[] {
  mapItems(path, given, (attribute) => {
    Attribute.encode(attribute); // checks its shape
    const { type, values } = attribute;
    if (values.length === 0) throw new Asn1Error('INVALID_VALUE', `the attribute ${type} has no value`);
    if (barred.includes(type)) throw new Asn1Error('INVALID_VALUE', `the attribute ${type} does not belong here`);
    if (path === 'signedAttributes' && all.some((each) => each.type === type)) {
      throw new Asn1Error('INVALID_VALUE', `the attribute ${type} is there twice`);
    }
    all.push(attribute);
  });
  return all;
}

/** The attributes under the tag SET OF, which is how they are signed (RFC 5652 5.4); undefined if there are none. */
function encodeSigned(
  options: Options,
  contentType: string,
  digestOf: () => Uint8Array,
): Uint8Array<ArrayBuffer> | undefined {
  const { signedAttributes = true, signingTime } = options;
  if (signedAttributes === false) {
    if (contentType === DATA && !signingTime && options.digest === undefined) return undefined;
    throw fieldError(
      'INVALID_ARGUMENT',
      'signedAttributes',
      'a digest, a signingTime or another contentType needs them',
    ); // RFC 5652 5.3
  }
  const own: Attribute[] = [
    { type: CONTENT_TYPE, values: [objectIdentifier().encode(contentType)] },
    { type: MESSAGE_DIGEST, values: [octets().encode(digestOf())] },
  ];
  if (signingTime !== false) {
    own.push({ type: SIGNING_TIME, values: [Time.encode(toDate('signingTime', signingTime ?? new Date()))] });
  }
  return Attributes.encode(
    checkedAttributes('signedAttributes', signedAttributes === true ? [] : signedAttributes, own, [COUNTERSIGNATURE]),
  ).slice();
}

function encodeUnsigned(attributes: readonly Attribute[]): Uint8Array | undefined {
  const all = checkedAttributes('unsignedAttributes', attributes, [], ALWAYS_SIGNED);
  return all.length > 0 ? Attributes.encode(all).fill(UNSIGNED_ATTRIBUTES_TAG, 0, 1) : undefined;
}

/** No parameters (RFC 5754 2), but for Ed448's. */
function digestAlgorithmOf({ scheme }: Signer, hasAttributes: boolean): AlgorithmIdentifier {
  if (scheme.name === 'Ed448') return hasAttributes ? SHAKE256_512 : SHAKE256;
  const isBareMlDsa = scheme.name.startsWith('ML-DSA') && !hasAttributes; // RFC 9882 3.3
  return { algorithm: HASHES[isBareMlDsa ? 'sha512' : scheme.hash].oid };
}

function contentDigest(options: Options, content: Uint8Array | undefined, algorithm: AlgorithmIdentifier): Uint8Array {
  const { name, length } = digestWith(algorithm)!;
  if (content) return digest(name, content);
  const given = bytesAt('digest', options.digest);
  if (given.length === length) return given;
  throw fieldError(
    'INVALID_VALUE',
    'digest',
    `a digest under ${name} has ${length} bytes, not ${given.length}; see "hash"`,
  );
}

/** The parts of a message, but for its content and what comes only with the signature. */
interface Parts {
  readonly contentType: string;
  readonly certificate: CertificateFacts;
  readonly byKeyIdentifier: boolean;
  readonly carried: readonly Uint8Array[];
  readonly digestAlgorithm: AlgorithmIdentifier;
  readonly signatureAlgorithm: Uint8Array;
  readonly attributes: Uint8Array | undefined;
}

function writeSignerInfo(writer: Writer, parts: Parts, signature: Uint8Array, unsigned: Uint8Array | undefined): void {
  const { certificate, attributes } = parts;
  writer.open();
  if (unsigned) writer.raw(unsigned);
  writer.octetString(signature);
  writer.raw(parts.signatureAlgorithm);
  if (attributes) writer.raw(attributes.slice().fill(SIGNED_ATTRIBUTES_TAG, 0, 1));
  AlgorithmIdentifier.write(writer, parts.digestAlgorithm);
  if (parts.byKeyIdentifier) {
    writer.octetString(certificate.keyIdentifier, Tag.context(0));
  } else {
    writer.open();
    writer.bigint(certificate.serialNumber);
    writer.raw(certificate.issuer);
    writer.close();
  }
  writer.integer(parts.byKeyIdentifier ? 3 : 1);
  writer.close();
}

/** The message in pieces, of which the content is one if it is attached and not empty. */
function chunksOf(
  parts: Parts,
  attached: Uint8Array | undefined,
  signature: Uint8Array,
  unsigned: Uint8Array | undefined,
): Uint8Array[] {
  const writer = new Writer(4 * HEADROOM, { maxCapacity: MAX_LENGTH_BESIDE_CONTENT });
  for (let level = 0; level < LEVELS_AROUND_SIGNER; level++) writer.open();
  writeSignerInfo(writer, parts, signature, unsigned);
  writer.close(Tag.set);
  if (parts.carried.length > 0) {
    writer.open();
    for (const der of parts.carried) writer.raw(der);
    writer.close(Tag.context(0), 'setOf');
  }
  writer.open();
  if (attached) {
    writer.open();
    writer.open();
    writer.reference(attached);
    writer.close(Tag.octetString);
    writer.close(Tag.context(0));
  }
  writer.oid(parts.contentType);
  writer.close(); // EncapsulatedContentInfo
  writer.open();
  AlgorithmIdentifier.write(writer, parts.digestAlgorithm);
  writer.close(Tag.set);
  writer.integer(parts.byKeyIdentifier || parts.contentType !== DATA ? 3 : 1); // RFC 5652 5.1
  writer.close(); // SignedData
  writer.close(Tag.context(0));
  writer.oid(SIGNED_DATA);
  writer.close();
  return writer.finishChunks() as Uint8Array[];
}

/** Puts the other pieces around the content, which lies in its final buffer already. */
function assemble(chunks: readonly Uint8Array[], placed: Uint8Array<ArrayBuffer> | undefined): Uint8Array<ArrayBuffer> {
  const [head, , tail] = chunks;
  if (!placed || !tail || placed.byteOffset + placed.length + tail.length > placed.buffer.byteLength) {
    return concat(chunks);
  }
  const whole = new Uint8Array(
    placed.buffer,
    placed.byteOffset - head.length,
    head.length + placed.length + tail.length,
  );
  whole.set(head);
  whole.set(tail, head.length + placed.length);
  return whole;
}

function partsOf(options: Options, signer: Signer, content: Uint8Array | undefined): Parts {
  const { contentType = DATA, identifyBy = 'issuerAndSerial', certificates } = options;
  inField('contentType', () => objectIdentifier().encode(contentType));
  const certificate = signingCertificate('certificate', options.certificate, signer);
  if (options.checkKeyUsage !== false) checkMaySign(certificate, 'certificate');
  const byKeyIdentifier = lookUp({ issuerAndSerial: false, keyIdentifier: true }, identifyBy, 'identifyBy');
  if (byKeyIdentifier && !certificate.subjectKeyIdentifier) {
    throw fieldError('MISSING_FIELD', 'certificate', 'it has no subjectKeyIdentifier to be named by');
  }
  const readBundle = (bundle: CertificateInput): Uint8Array[] => readingCertificates(bundle, (der) => factsOf(der).der);
  const digestAlgorithm = digestAlgorithmOf(signer, options.signedAttributes !== false);
  return {
    contentType,
    certificate,
    byKeyIdentifier,
    carried: certificates ? mapItems('certificates', certificates, readBundle).flat() : [certificate.der],
    digestAlgorithm,
    signatureAlgorithm:
      signer.scheme.name === 'RSASSA-PKCS1-v1_5' ? AlgorithmIdentifier.encode(PLAIN_RSA) : signer.algorithm,
    attributes: encodeSigned(options, contentType, () => contentDigest(options, content, digestAlgorithm)),
  };
}

/** The one copy of attached content, with room around it for the rest of the message. */
function place(content: Uint8Array, parts: Parts, moreRoom: number): Uint8Array<ArrayBuffer> {
  const { certificate, attributes, carried, contentType } = parts;
  const before = HEADROOM + contentType.length;
  const after = [certificate.der, attributes, ...carried].reduce(
    (sum, part) => sum + (part?.length ?? 0),
    HEADROOM + moreRoom,
  );
  if (before + content.length + after >= MESSAGE_LENGTH_LIMIT) {
    throw fieldError('BUFFER_FULL', 'content', 'a message stays under 2 GiB; sign it detached');
  }
  const placed = new Uint8Array(before + content.length + after).subarray(before, before + content.length);
  placed.set(content);
  return placed;
}

/** A detached CMS SignedData, from the digest of its content, as DER. */
export function createCmsSignature<Key extends SigningKey>(options: CmsDigestOptions<Key>): Signed<Key>;
/**
 * A CMS SignedData with one signer, in its ContentInfo, as DER.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { ContentInfo, createCertificate, createCmsSignature } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const certificate = createCertificate({ key, subject: 'CN=Releases', notAfter: new Date('2099-01-01') });
 * const signature = createCmsSignature({ key, certificate, content: Buffer.from('hello'), detached: true });
 * console.log(ContentInfo.decode(signature).contentType); // => 1.2.840.113549.1.7.2
 * ```
 */
export function createCmsSignature<Key extends SigningKey>(options: CmsSignatureOptions<Key, Bytes>): Signed<Key>;
export function createCmsSignature(options: Options): Signed<SigningKey> {
  return withSigner(options, OPTIONS, (signer) => {
    const { digest: given, detached = given !== undefined, unsignedAttributes = [] } = options;
    if (typeof detached !== 'boolean') throw fieldError('WRONG_TYPE', 'detached', 'expected a boolean');
    if (given !== undefined && (options.content !== undefined || !detached)) {
      throw fieldError('INVALID_ARGUMENT', 'digest', 'it takes the place of the content, so the signature is detached');
    }
    const content = given === undefined ? bytesAt('content', options.content) : undefined;
    const parts = partsOf(options, signer, content);
    const isLate = typeof unsignedAttributes === 'function';
    const early = isLate ? undefined : encodeUnsigned(unsignedAttributes);
    const placed = detached
      ? undefined
      : place(content!, parts, signer.maxSignatureLength + (isLate ? LATE_ATTRIBUTES_LENGTH : (early?.length ?? 0)));
    // While a remote key signs, the caller is free to reuse the content's buffer.
    const data = parts.attributes ?? placed ?? (isRemote(signer.key) ? new Uint8Array(content!) : content!);

    return signThen(signer, data as Uint8Array<ArrayBuffer>, (signature) => {
      const finish = (unsigned: Uint8Array | undefined): Uint8Array<ArrayBuffer> =>
        assemble(chunksOf(parts, placed, signature, unsigned), placed);
      if (!isLate) return finish(early);
      const late = unsignedAttributes(new Uint8Array(signature));
      if (isRemote(signer.key)) return Promise.resolve(late).then(encodeUnsigned).then(finish);
      if ('then' in Object(late)) {
        throw fieldError('INVALID_ARGUMENT', 'unsignedAttributes', 'a promise needs a key with a sign callback');
      }
      return finish(encodeUnsigned(late as Attribute[]));
    });
  });
}
