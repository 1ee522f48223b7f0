import { equalBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { bytesAt } from '../../support/bytes.js';
import { checkOptions, fieldError, inField, lookUp } from '../../support/errors.js';
import { HASHES, type HashName } from '../../support/hashes.js';
import type { TextInput } from '../../support/text.js';
import { toDate } from '../create/profile.js';
import { digest } from '../crypto/digests.js';
import type { CertificateInput } from '../crypto/inputs.js';
import { readCertificateList } from '../files/certificates.js';
import {
  BER,
  Certificate,
  comparableGeneralName,
  type Extension,
  findExtension,
  SIGNING_CERTIFICATE,
  SIGNING_CERTIFICATE_V2,
} from '../schemas/all.js';
import { verifyCmsSignature } from '../verify/cms.js';
import { untrusted } from '../verify/signature.js';
import { findUsageFault, findValidityFault } from './authority.js';
import { hashOfImprint, type Stamped } from './imprint.js';
import { readRequest } from './request.js';
import { type Accuracy, schemas, type TimeStampReq, type TstInfo } from './schemas.js';
import { readToken, type Token } from './token.js';

/** The options of `verifyTimestamp`. It needs `content`, `digest` or `request`, and checks each that it is given. */
export interface TimestampVerifyOptions extends Stamped {
  /** The authorities that you accept: their own certificates, not those of their CAs. Each may be a bundle. */
  certificates: readonly CertificateInput[];
  /** The request that was sent. The timestamp has to have its digest, its nonce and its policy. */
  request?: TextInput;
  /** The hash that the timestamp has to use. By default any that is supported will do. */
  hash?: HashName;
  /** The OID of the policy that the timestamp has to be issued under. */
  policy?: string;
  /** When the authority's certificate has to be valid, besides at the timestamp's own time. The default is now. */
  at?: Date;
}

/** What `verifyTimestamp` gives. */
export interface VerifiedTimestamp {
  /** When the authority saw the digest. It is an `ExactTime` if it is finer than a millisecond. */
  time: Date;
  /** How far that may be from the true time, in milliseconds, if the authority says. */
  accuracy: number | undefined;
  /** Whether this authority's timestamps can be ordered by their times, however close those are. */
  ordering: boolean;
  /** The number that the authority gave this timestamp. */
  serialNumber: bigint;
  /** The OID of the policy that it was issued under. */
  policy: string;
  /** The hash of `digest`. */
  hash: HashName;
  /** The digest that was stamped. */
  digest: Uint8Array;
  /** The nonce of the request, if it had one. */
  nonce: bigint | undefined;
  /** The timestamp's extensions, none of which is critical. */
  extensions: Extension[];
  /** The DER of the authority's certificate. */
  signer: Uint8Array;
  /** The token without the response around it: what you store, or put in a CMS signature. */
  token: Uint8Array<ArrayBuffer>;
}

const OPTIONS = new Set(['content', 'digest', 'certificates', 'request', 'hash', 'policy', 'at']);

/**
 * Checks a timestamp response or token (RFC 3161). It returns only if an authority that you accept stamped this
 * content, and otherwise throws. It validates no certificate chain, and does not look at revocation.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import * as pki from 'redder/pki';
 *
 * const key = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
 * const notAfter = new Date('2099-01-01');
 * const certificate = pki.createCertificate({ key, subject: 'CN=Clock', notAfter, extKeyUsage: ['timeStamping'] });
 * const content = Buffer.from('A contract');
 * const request = pki.createTimestampRequest({ content });
 * const response = pki.createTimestampResponse({ request, key, certificate, policy: '2.999.1' });
 *
 * const { time, hash } = pki.verifyTimestamp(response, { content, certificates: [certificate] });
 * console.log(time <= new Date(), hash); // => true sha256
 * ```
 */
export function verifyTimestamp(timestamp: TextInput, options: TimestampVerifyOptions): VerifiedTimestamp {
  checkVerifyOptions(options);
  const accepted = readCertificateList('certificates', options.certificates);
  const request = options.request === undefined ? undefined : readRequest(options.request);

  const token = readToken(timestamp);
  const { info } = token;
  const signer = verifySigner(token, accepted);
  checkAuthority(signer, info, options.at ?? new Date());
  const hash = checkImprint(info, options);
  if (request) checkAnswers(info, request);
  if (options.policy !== undefined && options.policy !== info.policy) throw otherPolicy(info, options.policy);

  return {
    time: info.genTime,
    accuracy: info.accuracy && toMilliseconds(info.accuracy),
    ordering: info.ordering,
    serialNumber: info.serialNumber,
    policy: info.policy,
    hash,
    digest: info.messageImprint.hashedMessage,
    nonce: info.nonce,
    extensions: info.extensions ?? [],
    signer,
    token: token.der,
  };
}

function checkVerifyOptions(options: TimestampVerifyOptions): void {
  checkOptions(options, OPTIONS);
  const { certificates, content, request, hash, policy, at } = options;
  if (certificates === undefined) {
    throw fieldError('MISSING_FIELD', 'certificates', 'expected the certificates of the authorities that you accept');
  }
  if (content === undefined && options.digest === undefined && request === undefined) {
    throw fieldError('MISSING_FIELD', 'content', 'expected it, its digest, or the request');
  }
  if (hash !== undefined) lookUp(HASHES, hash, 'hash');
  if (policy !== undefined) inField('policy', () => schemas().Oid.encode(policy));
  if (at !== undefined) toDate('at', at);
}

/** The certificate, among those `accepted`, whose key signed the token. */
function verifySigner({ der }: Token, accepted: Uint8Array[]): Uint8Array {
  const { signer, signedAttributes } = verifyCmsSignature(der, { certificates: accepted });
  // Whichever of the two is there, verifyCmsSignature has checked that it names the signer (RFC 5816 2.2.1).
  const isBound = signedAttributes.some(({ type }) => type === SIGNING_CERTIFICATE || type === SIGNING_CERTIFICATE_V2);
  if (!isBound) throw untrusted('the token has no signingCertificate attribute');
  return signer;
}

function checkAuthority(certificate: Uint8Array, { genTime, tsa }: TstInfo, at: Date): void {
  const body = Certificate.decode(certificate, BER).tbsCertificate;
  const fault = findUsageFault(body) ?? findValidityFault(body, genTime);
  if (fault) throw untrusted(`the authority's certificate ${fault}`);
  const lapse = findValidityFault(body, at);
  if (lapse) throw untrusted(`the authority's certificate ${lapse}; see the option "at"`);

  if (!tsa) return;
  const names = [{ directoryName: body.subject }, ...(findExtension(body.extensions, 'subjectAltName', BER) ?? [])];
  const isOwnName = names.map(comparableGeneralName).includes(comparableGeneralName(tsa));
  if (!isOwnName) throw untrusted('the timestamp names another authority than its signer'); // RFC 3161 2.4.2
}

/** Checks that the timestamp is for the caller's content, and returns its hash. */
function checkImprint({ messageImprint }: TstInfo, expected: TimestampVerifyOptions): HashName {
  const { hashAlgorithm, hashedMessage } = messageImprint;
  const hash = hashOfImprint(messageImprint);
  if (!hash) {
    throw new Asn1Error('UNSUPPORTED', `the hash ${hashAlgorithm.algorithm}, or its parameters, are not supported`);
  }
  if (hashedMessage.length !== HASHES[hash].length) throw untrusted(`the digest does not have the length of ${hash}`);
  if ((expected.hash ?? hash) !== hash) throw untrusted(`the timestamp uses ${hash}, not ${expected.hash}`);
  if (
    expected.content !== undefined &&
    !equalBytes(digest(hash, bytesAt('content', expected.content)), hashedMessage)
  ) {
    throw untrusted('the timestamp is for another content');
  }
  if (expected.digest !== undefined && !equalBytes(bytesAt('digest', expected.digest), hashedMessage)) {
    throw untrusted(`the timestamp is for another digest, under ${hash}`);
  }
  return hash;
}

/** RFC 3161 2.2 */
function checkAnswers(info: TstInfo, { messageImprint, nonce, reqPolicy }: TimeStampReq): void {
  const isSameHash = hashOfImprint(messageImprint) === hashOfImprint(info.messageImprint);
  const isSameDigest = equalBytes(messageImprint.hashedMessage, info.messageImprint.hashedMessage);
  if (!isSameHash || !isSameDigest) throw untrusted("the timestamp is for another digest than the request's");
  if (nonce !== undefined && nonce !== info.nonce) throw untrusted("the timestamp does not have the request's nonce");
  if (reqPolicy !== undefined && reqPolicy !== info.policy) throw otherPolicy(info, reqPolicy);
}

function otherPolicy({ policy }: TstInfo, expected: string): Asn1Error {
  return untrusted(`the timestamp was issued under the policy ${policy}, not ${expected}`);
}

function toMilliseconds({ seconds = 0, millis = 0, micros = 0 }: Accuracy): number {
  return (seconds * 1_000_000 + millis * 1000 + micros) / 1000;
}
