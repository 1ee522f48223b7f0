import {
  checkDigest,
  type CmsMessage,
  type CmsSigner,
  digestFor,
  readSignedData,
  readSigner,
  type SignerInfo,
} from '../pki/verify/signed-data.js';
import { DATA } from '../support/cms-oids.js';
import { Key, type Signature } from './key.js';
import { reading, VerificationError } from './outcome.js';
import { describeSigner } from './signer-description.js';

/** What a signature is for. A module's has no signed attributes, firmware's must, and an unspecified one may. */
export type Usage = 'module' | 'firmware' | 'unspecified';

export type Purpose = Usage | 'image';

export type MessageSigner = CmsSigner & Signature;

export interface Message {
  readonly der: Uint8Array;
  readonly cms: CmsMessage;
  readonly purpose: Purpose;
  readonly content: Uint8Array;
  readonly carried: readonly Key[];
  readonly signers: readonly MessageSigner[];
}

/** The type of Authenticode's content. */
export const SPC_INDIRECT_DATA = '1.3.6.1.4.1.311.2.1.4';

const malformed = (reason: string): Error => new VerificationError('malformed', reason);
const rejected = (reason: string): Error => new VerificationError('rejected', reason);

function dataContent({ signedData }: CmsMessage, detached: Uint8Array | undefined): Uint8Array {
  const { eContentType, eContent } = signedData.encapContentInfo;
  if (eContentType !== DATA) throw rejected(`the content is of type ${eContentType}, not data`);
  if (eContent && detached) {
    throw malformed('the message carries content of its own, so it does not cover the data given');
  }
  const content = detached ?? eContent?.octets;
  if (!content) throw malformed('the signature is detached, and no content was given');
  return content;
}

function authenticodeContent({ signedData, attached }: CmsMessage): Uint8Array {
  const { eContentType, eContent } = signedData.encapContentInfo;
  if (eContentType !== SPC_INDIRECT_DATA) throw rejected(`the content is of type ${eContentType}, not Authenticode's`);
  if (!eContent?.fields || !attached) throw malformed("Authenticode's content is a SEQUENCE, with nothing around it");
  return attached;
}

function readMessageSigner(cms: CmsMessage, info: SignerInfo, content: Uint8Array): MessageSigner {
  const { sid, signatureAlgorithm: algorithm, digestAlgorithm, signature } = info;
  // The version lies outside the signature, and the kernel holds it to the form of the ID (RFC 5652 5.3).
  if (info.version !== (sid.subjectKeyIdentifier ? 3 : 1) || cms.signedData.version !== info.version) {
    throw malformed('the version numbers do not fit the way in which the signer is named');
  }
  const signer = readSigner(cms, info);
  const data = signer.attributeBytes ?? content;
  return { ...signer, keyIds: [signer.keyId], algorithm, digestAlgorithm, signature, data };
}

/** Takes a CMS or PKCS #7 message apart, and applies the rules that need no key. */
export function readMessage(der: Uint8Array, detached: Uint8Array | undefined, purpose: Purpose): Message {
  const cms = readSignedData(der);
  const { signerInfos, certificates = [] } = cms.signedData;
  if (signerInfos.length === 0) throw new VerificationError('unsigned', 'the message has no signer');
  const content = purpose === 'image' ? authenticodeContent(cms) : dataContent(cms, detached);

  const withAttributes = signerInfos.filter(({ signedAttrs }) => signedAttrs !== undefined);
  if (withAttributes.length > 0 && withAttributes.length < signerInfos.length) {
    throw malformed('signed attributes are on some signers but not on all');
  }
  const signers = signerInfos.map((info) => readMessageSigner(cms, info, content));
  return { der, cms, purpose, content, signers, carried: certificates.map((certificate) => new Key(certificate)) };
}

/** As in the kernel, this comes after parsing. So an unknown algorithm is reported first, whatever it needs. */
export function checkPurpose({ purpose, signers }: Message): void {
  const hasAttributes = signers[0].attributeBytes !== undefined;
  if (purpose === 'module' && hasAttributes) throw rejected('a module signature has no signed attributes');
  if (purpose === 'firmware' && !hasAttributes) throw rejected('a firmware signature needs signed attributes');
}

export function checkContentDigest(signer: MessageSigner, content: Uint8Array): void {
  if (signer.messageDigest) reading('message', () => checkDigest(signer, digestFor(signer, content)));
}

export function checkSigningTime({ signingTime }: MessageSigner, { subject, notBefore, notAfter }: Key): void {
  if (signingTime && (signingTime < notBefore || signingTime > notAfter)) {
    throw rejected(`the signingTime is outside the validity of "${subject}"`);
  }
}

function signerName(signer: MessageSigner, carried: readonly Key[]): string {
  const { issuer, keyId } = describeSigner(signer.info);
  const id = issuer === undefined ? `key identifier ${keyId}` : `issuer "${issuer}", serial number ${keyId}`;
  const own = carried.find((key) => key.isNamedBy(signer));
  return own ? `"${own.subject}" (${id})` : id;
}

/** The refusal for signers that lead to no key of the keyring. It says who they claim to be. */
export function noTrustedKey(signers: readonly MessageSigner[], carried: readonly Key[]): VerificationError {
  const names = signers.map((signer) => signerName(signer, carried)).join(' and ');
  const reason = 'no key in the keyring made the signature, or vouches for one that did';
  return new VerificationError('no-trusted-key', `${reason}; it names ${names}`);
}
