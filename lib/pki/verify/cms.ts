import { type Bytes, equalBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { bytesAt } from '../../support/bytes.js';
import { checkOptions, fieldError, lookUp, mapItems } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import { type CertificateInput, certificateDers } from '../crypto/inputs.js';
import { type Attribute, Certificate } from '../schemas/all.js';
import { verifySignature } from './signature.js';
import {
  checkDigest,
  type CmsSigner,
  digestFor,
  idsOf,
  messageDer,
  readSignedData,
  readSigner,
  untrusted,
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
  /** The bytes that the signature covers; undefined if only their digest was at hand. */
  content: Uint8Array | undefined;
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
const BER = { rules: 'ber' } as const;

function withIds(der: Uint8Array): { der: Uint8Array; ids: string[] } {
  return { der, ids: idsOf(Certificate.decode(der, BER).tbsCertificate) };
}

/** The bytes that a signer's signature is over, once the content is seen to be the one that it names. */
function signedBytesOf(signer: CmsSigner, content: Uint8Array | undefined, digest: Uint8Array | undefined): Uint8Array {
  const own = content && (digest || signer.attributeBytes) ? digestFor(signer, content) : digest;
  if (digest && !equalBytes(own!, digest)) throw untrusted('the content does not have the digest that was given');
  if (signer.attributeBytes) checkDigest(signer, own!);
  const data = signer.attributeBytes ?? content;
  if (!data) throw fieldError('UNSUPPORTED', 'digest', 'with no signed attributes, the content itself is needed');
  return data;
}

/**
 * Checks a CMS or PKCS #7 SignedData, over its bytes as they were received. It returns only if a signer that you accept
 * made it, and otherwise throws. It validates no certification path, and looks at no validity, usage or revocation.
 */
export function verifyCmsSignature(signature: TextInput, options: CmsVerifyOptions): VerifiedCms {
  checkOptions(options, OPTIONS);
  const { certificates, acceptCarriedCertificates, rules = 'ber' } = options;
  lookUp({ der: 0, ber: 0, lenient: 0 }, rules, 'rules');
  if (!certificates && acceptCarriedCertificates !== true)
    throw fieldError('MISSING_FIELD', 'certificates', 'expected the signers that you accept');
  const [given, digest] = (['content', 'digest'] as const).map((name) =>
    options[name] === undefined ? undefined : bytesAt(name, options[name]),
  );
  const accepted = mapItems('certificates', certificates ?? [], (each) => certificateDers(each).map(withIds)).flat();

  const message = readSignedData(messageDer(signature), { rules });
  const { signedData, attached } = message;
  if (acceptCarriedCertificates === true)
    accepted.push(...(signedData.certificates ?? []).filter((der) => der[0] === 0x30).map(withIds));
  if (attached && given && !equalBytes(attached, given))
    throw untrusted('the message carries another content than the one given');
  const content = attached ?? given;
  if (!content && !digest)
    throw fieldError('MISSING_FIELD', 'content', 'the signature is detached, so it needs the content or its digest');

  const verified = signedData.signerInfos.flatMap((info): VerifiedCms[] => {
    const signer = readSigner(message, info);
    const named = accepted.filter(({ ids }) => ids.includes(signer.keyId));
    if (named.length === 0) return [];
    const { signatureAlgorithm: algorithm, digestAlgorithm, signedAttrs = [], unsignedAttrs = [] } = info;
    const signed = {
      algorithm,
      digestAlgorithm,
      data: signedBytesOf(signer, content, digest),
      signature: info.signature,
    };
    const found = named.find(({ der }) => verifySignature({ ...signed, publicKey: der }));
    if (!found) throw untrusted('the signature does not verify');
    const { eContentType: contentType } = signedData.encapContentInfo;
    return [
      {
        signer: found.der,
        content,
        contentType,
        signingTime: signer.signingTime,
        signedAttributes: signedAttrs,
        unsignedAttributes: unsignedAttrs,
      },
    ];
  });
  if (verified.length === 0)
    throw new Asn1Error('UNTRUSTED', 'no signer of the message is among those that you accept');
  return verified[0];
}
