import { equalBytes } from '../../core/bytes.js';
import { toHex } from '../../core/hex.js';
import { Asn1Error, type DecodeOptions, Reader, type Schema, t } from '../../index.js';
import { readDer } from '../../pem/index.js';
import { CONTENT_TYPE, DATA, MESSAGE_DIGEST, SIGNED_DATA, SIGNING_TIME } from '../../support/cms-oids.js';
import type { TextInput } from '../../support/text.js';
import { digest, digestWith } from '../crypto/digests.js';
import {
  type Attribute,
  BER,
  type Certificate,
  ContentInfo,
  dateOf,
  findExtension,
  Name,
  once,
  SignedData,
  Time,
} from '../schemas/all.js';
import { untrusted } from './signature.js';

// The checks of RFC 5652 that need no key, for `verifyCmsSignature` and for the keyring.

export type SignerInfo = SignedData['signerInfos'][number];

export interface CmsSigner {
  readonly info: SignerInfo;
  /** As `issuerAndSerialId` gives it, or the key identifier in hex. */
  readonly keyId: string;
  /** What the signature covers, if there are signed attributes. */
  readonly attributeBytes?: Uint8Array;
  readonly messageDigest?: Uint8Array;
  readonly signingTime?: Date;
}

export interface CmsMessage {
  readonly signedData: SignedData;
  readonly sourceOf: <Parent extends object>(parent: Parent, key: keyof Parent) => Uint8Array | undefined;
  /** The content that the message carries. */
  readonly attached: Uint8Array | undefined;
}

/** These bound the work that one message can ask for. */
const MAX_SIGNERS = 16;
const MAX_CERTIFICATES = 64;
const SET_OF = 0x31;
const objectIdentifier = once(() => t.oid());
const octets = once(() => t.octetString());

const malformed = (reason: string): Asn1Error => new Asn1Error('MALFORMED', reason);

export function issuerAndSerialId(issuer: Name, serialNumber: bigint): string {
  return `${toHex(Name.encode(issuer, BER))}/${serialNumber.toString(16)}`;
}

/** Each `keyId` by which a signer may name this certificate. */
export function idsOf({ issuer, serialNumber, extensions }: Certificate['tbsCertificate']): string[] {
  const own = findExtension(extensions, 'subjectKeyIdentifier', BER);
  return [issuerAndSerialId(issuer, serialNumber), ...(own ? [toHex(own)] : [])];
}

export function messageDer(input: TextInput): Uint8Array {
  return readDer(input, ['CMS', 'PKCS7']);
}

/** PKCS #7 signs a structured content without its own header (RFC 2315 9.3). */
function withoutHeader(encoded: Uint8Array): Uint8Array {
  const reader = new Reader(encoded, BER);
  reader.open();
  const start = reader.offset;
  while (reader.peek()) reader.skip();
  return encoded.subarray(start, reader.offset);
}

export function readSignedData(der: Uint8Array, options: DecodeOptions = BER): CmsMessage {
  const info = ContentInfo.decode(der, options);
  if (info.contentType !== SIGNED_DATA || !info.content) throw malformed('the message is not a SignedData');
  const { value: signedData, sourceOf } = SignedData.decodeWithSource(info.content, options);
  const { signerInfos, certificates = [], encapContentInfo } = signedData;
  if (signerInfos.length > MAX_SIGNERS || certificates.length > MAX_CERTIFICATES) {
    throw new Asn1Error('TOO_LARGE', `a message may have ${MAX_SIGNERS} signers and ${MAX_CERTIFICATES} certificates`);
  }
  const { eContent } = encapContentInfo;
  return {
    signedData,
    sourceOf,
    attached: eContent && (eContent.octets ?? withoutHeader(sourceOf(eContent, 'fields')!)),
  };
}

/** The value of an attribute that may be there once, with one value (RFC 5652 11). */
export function soleValue<Value>(
  attributes: readonly Attribute[],
  type: string,
  schema: () => Schema<Value, never>,
): Value | undefined {
  const found = attributes.filter((attribute) => attribute.type === type);
  if (found.length > 1) throw untrusted('a signed attribute is there twice');
  if (found[0] && found[0].values.length !== 1) throw untrusted('a signed attribute has not exactly one value');
  return found[0] && schema().decode(found[0].values[0], BER);
}

export function readSigner({ signedData, sourceOf }: CmsMessage, info: SignerInfo): CmsSigner {
  const { sid, signedAttrs } = info;
  const { eContentType } = signedData.encapContentInfo;
  const keyId = sid.subjectKeyIdentifier
    ? toHex(sid.subjectKeyIdentifier)
    : issuerAndSerialId(sid.issuerAndSerialNumber.issuer, sid.issuerAndSerialNumber.serialNumber);
  if (!signedAttrs) {
    if (eContentType === DATA) return { info, keyId };
    throw untrusted('a content of another type than data needs signed attributes'); // RFC 5652 5.3
  }
  const contentType = soleValue(signedAttrs, CONTENT_TYPE, objectIdentifier);
  const messageDigest = soleValue(signedAttrs, MESSAGE_DIGEST, octets);
  const signingTime = soleValue(signedAttrs, SIGNING_TIME, () => Time);
  if (!contentType || !messageDigest) throw malformed('signed attributes need contentType and messageDigest');
  if (contentType !== eContentType) throw untrusted('the contentType attribute is not the type of the content');
  // The attributes are signed as they were sent, sorted or not, but under the tag of a SET OF (RFC 5652 5.4).
  const attributeBytes = new Uint8Array(sourceOf(info, 'signedAttrs')!).fill(SET_OF, 0, 1);
  return { info, keyId, attributeBytes, messageDigest, signingTime: signingTime && dateOf(signingTime) };
}

export function digestFor({ info: { digestAlgorithm } }: CmsSigner, content: Uint8Array): Uint8Array {
  const found = digestWith(digestAlgorithm);
  if (!found) throw new Asn1Error('UNSUPPORTED', `the digest algorithm ${digestAlgorithm.algorithm}`);
  return digest(found.name, content);
}

export function checkDigest({ messageDigest }: CmsSigner, given: Uint8Array): void {
  if (!equalBytes(messageDigest!, given)) throw untrusted('the content does not have the digest that was signed');
}
