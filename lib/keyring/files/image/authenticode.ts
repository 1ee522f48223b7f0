import { createHash } from 'node:crypto';
import { t, Tag, Writer } from '../../../index.js';
import { NULL_PARAMETERS } from '../../../pki/crypto/algorithms.js';
import type { Signer } from '../../../pki/crypto/signer.js';
import { AlgorithmIdentifier, Attributes, Certificate, RSA_ENCRYPTION } from '../../../pki/schemas/all.js';
import { fromHex } from '../../../support/bytes.js';
import { CONTENT_TYPE, MESSAGE_DIGEST, SIGNED_DATA } from '../../../support/cms-oids.js';
import { HASH_NAMES, type HashName, hashWithOid } from '../../../support/hashes.js';
import { DigestInfo, hashIdentifier } from '../../kernel/digest-info.js';
import { contentOf } from '../../kernel/encoding.js';
import { BER } from '../../key.js';
import { type Message, SPC_INDIRECT_DATA } from '../../message.js';
import { VerificationError } from '../../outcome.js';

// Authenticode is PKCS #7, not CMS. Its content has no OCTET STRING around it, and its versions are always 1.

/** mscode_note_digest_algo has no SHA-224. */
export const IMAGE_HASHES = HASH_NAMES.filter((name) => name !== 'sha224');

const SPC_STATEMENT_TYPE = '1.3.6.1.4.1.311.2.1.11';
const SPC_SP_OPUS_INFO = '1.3.6.1.4.1.311.2.1.12';
const SPC_PE_IMAGE_DATA = '1.3.6.1.4.1.311.2.1.15';
/** The usual statement type. pesign also writes it in the place of SPC_PE_IMAGE_DATA, and Linux allows that. */
const SPC_INDIVIDUAL_SP_KEY_PURPOSE = '1.3.6.1.4.1.311.2.1.21';
/** An SpcPeImageData with no flags and an empty file name. */
const PE_IMAGE_DATA = fromHex('3009 030100 a004 a202 8000');
const VERSION = 1;
/** The identifier octet of signed attributes in a SignerInfo. They are signed under that of a SET OF. */
const IMPLICIT_0 = 0xa0;

const Oid = t.oid();
const Oids = t.sequenceOf(Oid);
const SpcIndirectDataContent = t.sequence({
  data: t.sequence({ type: Oid, value: t.any() }),
  messageDigest: DigestInfo,
});

/** The image's digest that a message vouches for (mscode_parse). */
export function signedImageDigest({ cms }: Message): { hash: HashName; digest: Uint8Array } {
  const encoded = cms.sourceOf(cms.signedData.encapContentInfo.eContent!, 'fields')!;
  const { data, messageDigest } = SpcIndirectDataContent.decode(encoded, BER);
  if (data.type !== SPC_PE_IMAGE_DATA && data.type !== SPC_INDIVIDUAL_SP_KEY_PURPOSE) {
    throw new VerificationError('rejected', `the signature is for a file of type ${data.type}, not for a PE image`);
  }
  const oid = messageDigest.digestAlgorithm.algorithm;
  const hash = hashWithOid(oid);
  if (!hash || hash === 'sha224') {
    throw new VerificationError('unsupported', `the kernel takes no image digest under ${hash ?? oid}`);
  }
  return { hash, digest: messageDigest.digest };
}

export function encodeContent(hash: HashName, digest: Uint8Array): Uint8Array {
  return SpcIndirectDataContent.encode({
    data: { type: SPC_PE_IMAGE_DATA, value: PE_IMAGE_DATA },
    messageDigest: { digestAlgorithm: hashIdentifier(hash), digest },
  });
}

/** There is no signingTime, so a build is reproducible, and an expired certificate does not make Linux refuse. */
export function encodeAttributes(hash: HashName, content: Uint8Array): Uint8Array<ArrayBuffer> {
  // The digest leaves out the content's own tag and length (RFC 2315 9.3).
  const digest = createHash(hash).update(contentOf(content)).digest();
  const encoded = Attributes.encode([
    { type: CONTENT_TYPE, values: [Oid.encode(SPC_INDIRECT_DATA)] },
    { type: MESSAGE_DIGEST, values: [t.octetString().encode(digest)] },
    { type: SPC_STATEMENT_TYPE, values: [Oids.encode([SPC_INDIVIDUAL_SP_KEY_PURPOSE])] },
    { type: SPC_SP_OPUS_INFO, values: [Oids.encode([])] }, // a SEQUENCE with neither of its optional fields
  ]);
  return new Uint8Array(encoded);
}

export interface MessageParts {
  readonly signer: Signer;
  readonly hash: HashName;
  /** The signer's comes first. */
  readonly certificates: readonly Uint8Array[];
  readonly content: Uint8Array;
  readonly attributes: Uint8Array;
  readonly signature: Uint8Array;
}

function writeSignerInfo(writer: Writer, { signer, hash, certificates, attributes, signature }: MessageParts): void {
  const { value, sourceOf } = Certificate.decodeWithSource(certificates[0], BER);
  writer.open();
  writer.octetString(signature);
  if (signer.scheme.name === 'ECDSA') writer.raw(signer.algorithm);
  else AlgorithmIdentifier.write(writer, { algorithm: RSA_ENCRYPTION, parameters: NULL_PARAMETERS });
  writer.raw(new Uint8Array(attributes).fill(IMPLICIT_0, 0, 1));
  AlgorithmIdentifier.write(writer, hashIdentifier(hash));
  writer.open();
  writer.raw(sourceOf(value.tbsCertificate, 'serialNumber')!);
  writer.raw(sourceOf(value.tbsCertificate, 'issuer')!);
  writer.close(); // IssuerAndSerialNumber
  writer.integer(VERSION);
  writer.close();
}

function writeContentInfo(writer: Writer, type: string, writeContent: () => void): void {
  writer.open();
  writer.open();
  writeContent();
  writer.close(Tag.context(0));
  writer.oid(type);
  writer.close();
}

function writeSignedData(writer: Writer, parts: MessageParts): void {
  writer.open();
  writer.open();
  writeSignerInfo(writer, parts);
  writer.close(Tag.set);
  writer.open();
  for (const certificate of parts.certificates) writer.raw(certificate);
  writer.close(Tag.context(0), 'setOf');
  writeContentInfo(writer, SPC_INDIRECT_DATA, () => writer.raw(parts.content));
  writer.open();
  AlgorithmIdentifier.write(writer, hashIdentifier(parts.hash));
  writer.close(Tag.set);
  writer.integer(VERSION);
  writer.close();
}

export function encodeMessage(parts: MessageParts): Uint8Array {
  const writer = new Writer(4096, { maxCapacity: 2 ** 30 });
  writeContentInfo(writer, SIGNED_DATA, () => writeSignedData(writer, parts));
  return writer.finish();
}
