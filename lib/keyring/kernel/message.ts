import { RSA_ENCRYPTION } from '../../pki/schemas/all.js';
import type { CmsMessage } from '../../pki/verify/signed-data.js';
import { SIGNING_TIME } from '../../support/cms-oids.js';
import { hashWithOid } from '../../support/hashes.js';
import { checkFilled, checkFraming, checkTime, isConstructed, unparsable } from './encoding.js';
import { idOf, type KernelSignature, lacking } from './certificate.js';
import type { Message, MessageSigner } from '../message.js';
import { VerificationError } from '../outcome.js';

// The rules of pkcs7_parse_message that go beyond those of CMS.

export interface KernelSigner extends KernelSignature {
  readonly signer: MessageSigner;
}

/** pkcs7_sig_note_authenticated_attr keeps these for Authenticode. */
const AUTHENTICODE_ATTRIBUTES = new Map([
  ['1.2.840.113549.1.9.15', 'smimeCapabilities; sign with -nosmimecap'],
  ['1.3.6.1.4.1.311.2.1.11', 'SpcStatementType'],
  ['1.3.6.1.4.1.311.2.1.12', 'SpcSpOpusInfo'],
]);
/** ContentInfo, its explicit tag and SignedData. */
const OUTER_LEVELS = 3;

function readSigner(signer: MessageSigner, { sourceOf }: CmsMessage): KernelSigner {
  const {
    sid,
    signedAttrs,
    unsignedAttrs,
    digestAlgorithm,
    signatureAlgorithm: { algorithm },
  } = signer.info;
  const hash = hashWithOid(digestAlgorithm.algorithm);
  if (!hash) throw new VerificationError('unsupported', `the digest algorithm ${digestAlgorithm.algorithm}`);
  // pkcs7_sig_note_pkey_algo
  if (algorithm !== RSA_ENCRYPTION && !hashWithOid(algorithm, 'withEcdsa')) {
    throw lacking(`signer's algorithm ${algorithm}; it takes rsaEncryption, and ECDSA with a hash`);
  }
  checkFilled(
    'attribute',
    unsignedAttrs,
    ...[...(signedAttrs ?? []), ...(unsignedAttrs ?? [])].map(({ values }) => values),
  );
  for (const { type, values } of signedAttrs ?? []) {
    if (type === SIGNING_TIME) checkTime(values[0]);
    const name = AUTHENTICODE_ATTRIBUTES.get(type);
    if (name) throw new VerificationError('rejected', `the kernel refuses the signed attribute ${name}`);
  }
  const named = sid.issuerAndSerialNumber;
  if (named) checkFilled('name', named.issuer, ...named.issuer);
  else if (isConstructed(sourceOf(signer.info, 'sid'))) throw unparsable('a string in segments');
  const id = named ? idOf(sourceOf(named, 'serialNumber')!, sourceOf(named, 'issuer')!) : signer.keyId;
  return {
    signer,
    id,
    keyType: algorithm === RSA_ENCRYPTION ? 'rsa' : 'ec',
    hash,
    data: signer.data,
    signature: signer.signature,
  };
}

export function readKernelSigners({ der, cms, signers }: Message): KernelSigner[] {
  checkFraming(der, OUTER_LEVELS);
  const { digestAlgorithms, crls } = cms.signedData;
  if (crls) throw unparsable('a message that carries a CRL');
  checkFilled('list of digest algorithms', digestAlgorithms);
  return signers.map((signer) => readSigner(signer, cms));
}
