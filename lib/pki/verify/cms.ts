import { type Bytes, equalBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { bytesAt } from '../../support/bytes.js';
import { DATA } from '../../support/cms-oids.js';
import { checkOptions, fieldError, lookUp, mapItems } from '../../support/errors.js';
import { HASHES, hashWithOid } from '../../support/hashes.js';
import type { TextInput } from '../../support/text.js';
import { isMlDsa } from '../crypto/algorithms.js';
import { type CertificateInput, readingCertificates } from '../crypto/inputs.js';
import { readingFile } from '../files/wrong-kind.js';
import {
  type AlgorithmIdentifier,
  type Attribute,
  BER,
  Certificate,
  findExtension,
  isSameName,
} from '../schemas/all.js';
import { type Candidate, checkAttributes, checkIsNoAttributeSet, isSigningCertificate } from './cms-attributes.js';
import { unlessUnreadable, untrusted, verifySignature } from './signature.js';
import {
  checkDigest,
  type CmsMessage,
  type CmsSigner,
  digestFor,
  messageDer,
  readSignedData,
  readSigner,
  type SignerInfo,
} from './signed-data.js';

/** The options of `verifyCmsSignature`. */
export interface CmsVerifyOptions {
  /** The signers that you accept: their own certificates, not those of their CAs. Each may be a PEM bundle. */
  certificates?: readonly CertificateInput[];
  /** What a detached signature covers. A message that carries its content has to carry just this. */
  content?: Bytes;
  /** In place of `content`: its digest, under the signer's digest algorithm. */
  digest?: Bytes;
  /** Also accepts a signer whose certificate the message carries. Anyone can make one, so judge `signer` yourself. */
  acceptCarriedCertificates?: boolean;
  /** The default is `'ber'`. `'lenient'` takes the filler after a signature that was cut from a PDF. */
  rules?: 'der' | 'ber' | 'lenient';
}

/** What `verifyCmsSignature` gives. */
export interface VerifiedCms {
  /** The DER of the certificate whose key made the signature. */
  signer: Uint8Array;
  /** The certificates of all the signers that you accept. Each has been verified, and `signer` is the first. */
  signers: Uint8Array[];
  /** How many more signers the message has. You do not accept them, so their signatures were not checked. */
  otherSigners: number;
  /** The bytes that the signature covers; undefined if only their digest was at hand. */
  content: Uint8Array | undefined;
  /** The value of `signer`'s signature. A timestamp among the unsigned attributes is over this. */
  signature: Uint8Array;
  /** The OID of the content's type. */
  contentType: string;
  /** When the signer claims to have signed. */
  signingTime: Date | undefined;
  /** The attributes that the signature covers. */
  signedAttributes: Attribute[];
  /** Those that it does not, which anyone can have changed. */
  unsignedAttributes: Attribute[];
}

const OPTIONS = new Set(['certificates', 'content', 'digest', 'acceptCarriedCertificates', 'rules']);

/** What the caller or the message has of the content: the bytes, their digest, or both. */
interface Content {
  readonly bytes: Uint8Array | undefined;
  readonly digest: Uint8Array | undefined;
}

function candidateOf(der: Uint8Array): Candidate {
  return { der, tbs: Certificate.decode(der, BER).tbsCertificate };
}

/** RFC 5652 5.3 */
function isNamedBy({ sid }: SignerInfo, { tbs }: Candidate): boolean {
  if (sid.issuerAndSerialNumber) {
    const { issuer, serialNumber } = sid.issuerAndSerialNumber;
    return serialNumber === tbs.serialNumber && isSameName(issuer, tbs.issuer);
  }
  const own = unlessUnreadable(() => findExtension(tbs.extensions, 'subjectKeyIdentifier', BER));
  return own !== undefined && equalBytes(own, sid.subjectKeyIdentifier);
}

function readMessage(signature: TextInput, rules: CmsVerifyOptions['rules']): CmsMessage {
  return readingFile(signature, ['cms', 'timestampToken'], () => {
    const message = readSignedData(messageDer(signature), { rules });
    const { signerInfos, encapContentInfo } = message.signedData;
    if (signerInfos.length === 0) throw untrusted('the message has no signer');
    if (encapContentInfo.eContentType === DATA && encapContentInfo.eContent?.fields) {
      throw new Asn1Error('MALFORMED', 'content of the type data has to be an OCTET STRING'); // RFC 5652 5.2.1
    }
    return message;
  });
}

function contentOf({ attached }: CmsMessage, options: CmsVerifyOptions): Content {
  const given = options.content === undefined ? undefined : bytesAt('content', options.content);
  const digest = options.digest === undefined ? undefined : bytesAt('digest', options.digest);
  if (attached && given && !equalBytes(attached, given)) {
    throw untrusted('the message carries another content than the one given');
  }
  const bytes = attached ?? given;
  if (!bytes && !digest) {
    throw fieldError('MISSING_FIELD', 'content', 'the signature is detached, so it needs the content or its digest');
  }
  return { bytes, digest };
}

/** Some signers put sha256WithRSAEncryption where SHA-256 belongs, and OpenSSL takes that. */
function plainDigest(identifier: AlgorithmIdentifier): AlgorithmIdentifier {
  const hash = hashWithOid(identifier.algorithm, 'withRsa');
  return hash ? { algorithm: HASHES[hash].oid } : identifier;
}

/** The digest algorithm that counts for a signer. ML-DSA with no signed attributes has none (RFC 9882 3.3). */
function digestAlgorithmOf({ signedData }: CmsMessage, info: SignerInfo): AlgorithmIdentifier | undefined {
  if (!info.signedAttrs && isMlDsa(info.signatureAlgorithm)) return undefined;
  const own = plainDigest(info.digestAlgorithm);
  if (signedData.digestAlgorithms.some((listed) => plainDigest(listed).algorithm === own.algorithm)) return own;
  throw untrusted("the signer's digest algorithm is not among those that the message lists"); // RFC 5652 5.1
}

/** The bytes that a signer's signature is over, once the content is seen to be the one that it names. */
function signedBytesOf(signer: CmsSigner, { bytes, digest }: Content): Uint8Array {
  const info = { ...signer.info, digestAlgorithm: plainDigest(signer.info.digestAlgorithm) };
  const needsDigest = digest !== undefined || signer.attributeBytes !== undefined;
  const actual = bytes && needsDigest ? digestFor({ ...signer, info }, bytes) : digest;
  if (digest && !equalBytes(actual!, digest)) throw untrusted('the content does not have the digest that was given');
  if (signer.attributeBytes) {
    checkDigest(signer, actual!);
    return signer.attributeBytes;
  }
  if (!bytes) throw fieldError('UNSUPPORTED', 'digest', 'with no signed attributes, the content itself is needed');
  checkIsNoAttributeSet(bytes);
  return bytes;
}

/** The one of the `named` certificates that the signer signed with. */
function verifySigner(message: CmsMessage, signer: CmsSigner, named: Candidate[], content: Content): Uint8Array {
  const { info } = signer;
  checkAttributes(info);
  const signed = {
    algorithm: info.signatureAlgorithm,
    digestAlgorithm: digestAlgorithmOf(message, info),
    data: signedBytesOf(signer, content),
    signature: info.signature,
  };
  const meant = named.filter((candidate) => isSigningCertificate(info, candidate));
  if (meant.length === 0) {
    throw untrusted('the signingCertificate attribute names a certificate that you do not accept');
  }
  const found = meant.find(({ der }) => verifySignature({ ...signed, publicKey: der }));
  if (!found) throw untrusted('the signature does not verify');
  return found.der;
}

/**
 * Checks a CMS or PKCS #7 SignedData, over its bytes as they were received. It returns only if a signer that you accept
 * made it, and otherwise throws. It validates no certification path, and looks at no validity, usage or revocation.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { createCertificate, createCmsSignature, verifyCmsSignature } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const certificate = createCertificate({ key, subject: 'CN=Releases', notAfter: new Date('2099-01-01') });
 * const signature = createCmsSignature({ key, certificate, content: Buffer.from('hello') });
 *
 * const { content } = verifyCmsSignature(signature, { certificates: [certificate] });
 * console.log(new TextDecoder().decode(content)); // => hello
 * ```
 */
export function verifyCmsSignature(signature: TextInput, options: CmsVerifyOptions): VerifiedCms {
  checkOptions(options, OPTIONS);
  const { certificates, acceptCarriedCertificates, rules = 'ber' } = options;
  lookUp({ der: 0, ber: 0, lenient: 0 }, rules, 'rules');
  if (!certificates && acceptCarriedCertificates !== true) {
    throw fieldError('MISSING_FIELD', 'certificates', 'expected the signers that you accept');
  }
  const accepted = mapItems('certificates', certificates ?? [], (each) =>
    readingCertificates(each, candidateOf),
  ).flat();

  const message = readMessage(signature, rules);
  const { signerInfos, certificates: carried = [], encapContentInfo } = message.signedData;
  if (acceptCarriedCertificates === true) {
    accepted.push(...carried.flatMap((der) => unlessUnreadable(() => candidateOf(der)) ?? []));
  }
  const content = contentOf(message, options);

  const verified: { signer: CmsSigner; certificate: Uint8Array }[] = [];
  for (const info of signerInfos) {
    const signer = readSigner(message, info);
    const named = accepted.filter((candidate) => isNamedBy(info, candidate));
    if (named.length > 0) verified.push({ signer, certificate: verifySigner(message, signer, named, content) });
  }
  if (verified.length === 0) throw untrusted('no signer of the message is among those that you accept');

  const [{ signer, certificate }] = verified;
  return {
    signer: certificate,
    signers: verified.map((each) => each.certificate),
    otherSigners: signerInfos.length - verified.length,
    signature: signer.info.signature,
    content: content.bytes,
    contentType: encapContentInfo.eContentType,
    signingTime: signer.signingTime,
    signedAttributes: signer.info.signedAttrs ?? [],
    unsignedAttributes: signer.info.unsignedAttrs ?? [],
  };
}
