import { createHash } from 'node:crypto';
import { equalBytes } from '../core/bytes.js';
import { toHex } from '../core/hex.js';
import { type Schema, t } from '../index.js';
import { type Attribute, ContentInfo, SignedData, Time } from '../pki/index.js';
import { CONTENT_TYPE, DATA, MESSAGE_DIGEST, SIGNED_DATA, SIGNING_TIME } from '../support/cms-oids.js';
import { hashWithOid } from '../support/hashes.js';
import { BER, dateOf, issuerAndSerialId, Key, type Signature } from './key.js';
import { VerificationError } from './outcome.js';

/** What a signature is for. A module's has no signed attributes, firmware's must, and an unspecified one may. */
export type Usage = 'module' | 'firmware' | 'unspecified';

export interface MessageSigner extends Signature {
  readonly signingTime?: Date;
  readonly messageDigest?: Uint8Array;
}

export interface Message {
  readonly content: Uint8Array;
  readonly carried: readonly Key[];
  readonly signers: readonly MessageSigner[];
}

/** These bound the work that one message can ask for. */
const MAX_SIGNERS = 16;
const MAX_CERTIFICATES = 64;
const SET_OF = 0x31;
const Oid = t.oid();
const Octets = t.octetString();

const malformed = (reason: string): Error => new VerificationError('malformed', reason);
const rejected = (reason: string): Error => new VerificationError('rejected', reason);

function readAttributes(attributes: readonly Attribute[]): Pick<MessageSigner, 'signingTime' | 'messageDigest'> {
  const byType = new Map(attributes.map(({ type, values }) => [type, values]));
  if (byType.size < attributes.length) throw rejected('a signed attribute is there twice');
  if (attributes.some(({ values }) => values.length !== 1))
    throw rejected('a signed attribute has not exactly one value');
  const valueOf = <Value>(type: string, schema: Schema<Value, never>): Value | undefined =>
    byType.has(type) ? schema.decode(byType.get(type)![0], BER) : undefined;

  const contentType = valueOf(CONTENT_TYPE, Oid);
  const messageDigest = valueOf(MESSAGE_DIGEST, Octets);
  const signingTime = valueOf(SIGNING_TIME, Time);
  if (!contentType || !messageDigest) throw malformed('signed attributes need contentType and messageDigest');
  if (contentType !== DATA) throw rejected('the contentType attribute is not the type of the content');
  return { messageDigest, signingTime: signingTime && dateOf(signingTime) };
}

function contentOf(
  { encapContentInfo: { eContentType, eContent } }: SignedData,
  detached: Uint8Array | undefined,
): Uint8Array {
  if (eContentType !== DATA) throw rejected(`the content is of type ${eContentType}, not data`);
  if (eContent && detached)
    throw malformed('the message carries content of its own, so it does not cover the data given');
  const content = detached ?? eContent?.octets;
  if (!content) throw malformed('the signature is detached, and no content was given');
  return content;
}

/** Takes a CMS or PKCS #7 message apart, and applies the rules that need no key. */
export function readMessage(der: Uint8Array, detached: Uint8Array | undefined, usage: Usage): Message {
  const info = ContentInfo.decode(der, BER);
  if (info.contentType !== SIGNED_DATA || !info.content) throw malformed('the message is not a SignedData');
  const { value: signedData, sourceOf } = SignedData.decodeWithSource(info.content, BER);
  const { signerInfos, certificates = [] } = signedData;
  if (signerInfos.length === 0) throw new VerificationError('unsigned', 'the message has no signer');
  if (signerInfos.length > MAX_SIGNERS || certificates.length > MAX_CERTIFICATES) {
    throw malformed(`a message may have ${MAX_SIGNERS} signers and ${MAX_CERTIFICATES} certificates`);
  }
  const content = contentOf(signedData, detached);

  const hasAttributes = signerInfos[0].signedAttrs !== undefined;
  if (signerInfos.some(({ signedAttrs }) => (signedAttrs !== undefined) !== hasAttributes)) {
    throw malformed('signed attributes are on some signers but not on all');
  }
  if (usage === 'module' && hasAttributes) throw rejected('a module signature has no signed attributes');
  if (usage === 'firmware' && !hasAttributes) throw rejected('a firmware signature needs signed attributes');

  const signers = signerInfos.map((signer): MessageSigner => {
    const { sid, signedAttrs, signatureAlgorithm: algorithm, digestAlgorithm, signature } = signer;
    // The version lies outside the signature, and the kernel holds it to the form of the ID (RFC 5652 5.3).
    if (signer.version !== (sid.subjectKeyIdentifier ? 3 : 1) || signedData.version !== signer.version) {
      throw malformed('the version numbers do not fit the way in which the signer is named');
    }
    const id = sid.subjectKeyIdentifier
      ? toHex(sid.subjectKeyIdentifier)
      : issuerAndSerialId(sid.issuerAndSerialNumber.issuer, sid.issuerAndSerialNumber.serialNumber);
    const common = { keyIds: [id], algorithm, digestAlgorithm, signature };
    if (!signedAttrs) return { ...common, data: content };
    // The attributes are signed as they were sent, sorted or not, but under the tag of a SET OF (RFC 5652 5.4).
    const data = new Uint8Array(sourceOf(signer, 'signedAttrs')!).fill(SET_OF, 0, 1);
    return { ...common, data, ...readAttributes(signedAttrs) };
  });
  return { content, signers, carried: certificates.map((certificate) => new Key(certificate)) };
}

export function checkDigest({ digestAlgorithm, messageDigest }: MessageSigner, content: Uint8Array): void {
  const hash = hashWithOid(digestAlgorithm!.algorithm);
  if (!hash) throw new VerificationError('unsupported', `the digest algorithm ${digestAlgorithm!.algorithm}`);
  if (messageDigest && !equalBytes(messageDigest, createHash(hash).update(content).digest())) {
    throw rejected('the content does not have the digest that was signed');
  }
}
