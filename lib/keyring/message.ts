import {
  checkDigest,
  type CmsMessage,
  type CmsSigner,
  digestFor,
  readSignedData,
  readSigner,
} from '../pki/verify/signed-data.js';
import { DATA } from '../support/cms-oids.js';
import { Key, type Signature } from './key.js';
import { reading, VerificationError } from './outcome.js';

/** What a signature is for. A module's has no signed attributes, firmware's must, and an unspecified one may. */
export type Usage = 'module' | 'firmware' | 'unspecified';

export type MessageSigner = CmsSigner & Signature;

export interface Message {
  readonly der: Uint8Array;
  readonly cms: CmsMessage;
  readonly content: Uint8Array;
  readonly carried: readonly Key[];
  readonly signers: readonly MessageSigner[];
}

const malformed = (reason: string): Error => new VerificationError('malformed', reason);
const rejected = (reason: string): Error => new VerificationError('rejected', reason);

function contentOf(
  { encapContentInfo: { eContentType, eContent } }: CmsMessage['signedData'],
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
  const cms = readSignedData(der);
  const { signedData } = cms;
  const { signerInfos, certificates = [] } = signedData;
  if (signerInfos.length === 0) throw new VerificationError('unsigned', 'the message has no signer');
  const content = contentOf(signedData, detached);

  const hasAttributes = signerInfos[0].signedAttrs !== undefined;
  if (signerInfos.some(({ signedAttrs }) => (signedAttrs !== undefined) !== hasAttributes)) {
    throw malformed('signed attributes are on some signers but not on all');
  }
  if (usage === 'module' && hasAttributes) throw rejected('a module signature has no signed attributes');
  if (usage === 'firmware' && !hasAttributes) throw rejected('a firmware signature needs signed attributes');

  const signers = signerInfos.map((signer): MessageSigner => {
    const { sid, signatureAlgorithm: algorithm, digestAlgorithm, signature } = signer;
    // The version lies outside the signature, and the kernel holds it to the form of the ID (RFC 5652 5.3).
    if (signer.version !== (sid.subjectKeyIdentifier ? 3 : 1) || signedData.version !== signer.version) {
      throw malformed('the version numbers do not fit the way in which the signer is named');
    }
    const read = readSigner(cms, signer);
    return {
      ...read,
      keyIds: [read.keyId],
      algorithm,
      digestAlgorithm,
      signature,
      data: read.attributeBytes ?? content,
    };
  });
  return { der, cms, content, signers, carried: certificates.map((certificate) => new Key(certificate)) };
}

export function checkContentDigest(signer: MessageSigner, content: Uint8Array): void {
  if (signer.messageDigest) reading('message', () => checkDigest(signer, digestFor(signer, content)));
}

export function checkSigningTime({ signingTime }: MessageSigner, { subject, notBefore, notAfter }: Key): void {
  if (signingTime && (signingTime < notBefore || signingTime > notAfter))
    throw rejected(`the signingTime is outside the validity of "${subject}"`);
}
