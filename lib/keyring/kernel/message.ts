import { RSA_ENCRYPTION } from '../../pki/schemas/all.js';
import type { SignerInfo } from '../../pki/verify/signed-data.js';
import { SIGNING_TIME } from '../../support/cms-oids.js';
import { hashWithOid } from '../../support/hashes.js';
import type { Message, MessageSigner } from '../message.js';
import { VerificationError } from '../outcome.js';
import { algorithmLabel } from '../signer-description.js';
import type { KernelSignature } from './certificate.js';
import { checkFilled, checkFraming, checkTime, idOf, isConstructed, lacking, unparsable } from './encoding.js';

// The rules of pkcs7_parse_message that go beyond those of CMS.

export interface KernelSigner extends KernelSignature {
  readonly signer: MessageSigner;
}

/** pkcs7_sig_note_authenticated_attr keeps these for Authenticode, and takes each once. */
const AUTHENTICODE_ATTRIBUTES = new Map([
  ['1.2.840.113549.1.9.15', 'smimeCapabilities; sign with -nosmimecap'],
  ['1.3.6.1.4.1.311.2.1.11', 'SpcStatementType'],
  ['1.3.6.1.4.1.311.2.1.12', 'SpcSpOpusInfo'],
]);
/** ContentInfo, its explicit tag and SignedData. */
const OUTER_LEVELS = 3;

/** pkcs7_sig_note_pkey_algo */
function keyTypeOf({ signatureAlgorithm: { algorithm } }: SignerInfo): 'rsa' | 'ec' {
  if (algorithm === RSA_ENCRYPTION) return 'rsa';
  if (hashWithOid(algorithm, 'withEcdsa')) return 'ec';
  throw lacking(
    `signer's algorithm ${algorithmLabel(algorithm)}; Linux 6.12 takes rsaEncryption, and ECDSA with a hash`,
  );
}

function checkAttributes({ signedAttrs = [], unsignedAttrs }: SignerInfo, isAuthenticode: boolean): void {
  const valueLists = [...signedAttrs, ...(unsignedAttrs ?? [])].map(({ values }) => values);
  checkFilled('attribute', unsignedAttrs, ...valueLists);
  const seen = new Set<string>();
  for (const { type, values } of signedAttrs) {
    if (type === SIGNING_TIME) checkTime(values[0]);
    const name = AUTHENTICODE_ATTRIBUTES.get(type);
    if (!name) continue;
    if (!isAuthenticode) throw new VerificationError('rejected', `the kernel refuses the signed attribute ${name}`);
    if (seen.has(type) || values.length > 1) {
      throw new VerificationError('rejected', `the signed attribute ${type} is there twice`);
    }
    seen.add(type);
  }
}

function signerId({ info, keyId }: MessageSigner, { cms: { sourceOf } }: Message): string {
  const named = info.sid.issuerAndSerialNumber;
  if (named) {
    checkFilled('name', named.issuer, ...named.issuer);
    return idOf(sourceOf(named, 'serialNumber')!, sourceOf(named, 'issuer')!);
  }
  if (isConstructed(sourceOf(info, 'sid'))) throw unparsable('a string in segments');
  return keyId;
}

function readSigner(signer: MessageSigner, message: Message): KernelSigner {
  const { info, data, signature } = signer;
  const keyType = keyTypeOf(info);
  const hash = hashWithOid(info.digestAlgorithm.algorithm);
  if (!hash) throw new VerificationError('unsupported', `the digest algorithm ${info.digestAlgorithm.algorithm}`);
  checkAttributes(info, message.purpose === 'image');
  return { signer, id: signerId(signer, message), keyType, hash, data, signature };
}

export function readKernelSigners(message: Message): KernelSigner[] {
  checkFraming(message.der, OUTER_LEVELS);
  const { digestAlgorithms, crls } = message.cms.signedData;
  if (crls) throw unparsable('a message that carries a CRL');
  checkFilled('list of digest algorithms', digestAlgorithms);
  return message.signers.map((signer) => readSigner(signer, message));
}
