import { equalBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { checkOptions, inField } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import type { CertificateInput } from '../crypto/inputs.js';
import { keyIdentifierOf } from '../crypto/public-key.js';
import { namesIssuer } from '../read/cert-id.js';
import { type CertificateFacts, factsOf, maySign } from '../read/facts.js';
import { decodeOcspRequest, nonceExtensionIn } from '../read/ocsp-request.js';
import { type BasicResponse, readBasicResponse, type SingleAnswer } from '../read/ocsp-response.js';
import {
  checkNoneRepeated,
  type Extension,
  EXTENSIONS,
  isSameName,
  KEY_PURPOSES,
  type OcspRequest,
} from '../schemas/all.js';
import { checkIssuedBy, checkMayBeGood, checkValidAt, type Question, readQuestion } from './issuer.js';
import type { RevocationStatus } from './revocation.js';
import { isSignedBy, unlessUnreadable, untrusted } from './signature.js';

// RFC 6960 3.2

/** The options of `verifyOcspResponse`. */
export interface OcspVerifyOptions {
  /** The certificate whose status you want. */
  certificate: CertificateInput;
  /** The certificate of the CA that issued it. You vouch for it. */
  issuer: CertificateInput;
  /** The request that you sent. If it has a nonce, the response has to repeat it. */
  request?: OcspRequest | TextInput;
  /** When the response has to be current. The default is now. */
  at?: Date;
}

/** What `verifyOcspResponse` gives. `'unknown'` means that the responder does not know the certificate. */
export type OcspStatus = RevocationStatus | { status: 'unknown'; revocationDate?: undefined; reason?: undefined };

const OPTIONS = new Set(['certificate', 'issuer', 'request', 'at']);
const MINUTE = 60_000;
/** A response is often made on demand, by a clock that is a little ahead of ours. OpenSSL allows as much. */
const MAX_CLOCK_SKEW = 5 * MINUTE;
/** How long an answer with no nextUpdate holds. With no limit, it could be replayed for ever. */
const DEFAULT_LIFETIME = 24 * 60 * MINUTE;

const RESPONDER = "the responder's certificate";
/** What may be critical in a delegate's certificate: those that are checked here, and those that limit nothing here. */
const DELEGATE_EXTENSIONS = [
  EXTENSIONS.basicConstraints.oid,
  EXTENSIONS.keyUsage.oid,
  EXTENSIONS.extKeyUsage.oid,
  EXTENSIONS.subjectAltName.oid,
  EXTENSIONS.certificatePolicies.oid,
  EXTENSIONS.ocspNoCheck.oid,
];

function checkExtensions(extensions: readonly Extension[] = [], handled: readonly string[], owner: string): void {
  checkNoneRepeated(extensions);
  const unknown = extensions.find(({ extnID, critical }) => critical && !handled.includes(extnID));
  if (unknown) throw untrusted(`${owner} has the unsupported critical extension ${unknown.extnID}`);
}

/** RFC 6960 4.2.2.2 */
function checkDelegation(delegate: CertificateFacts, { issuer, at }: Question): void {
  checkIssuedBy(delegate, issuer, RESPONDER);
  checkExtensions(delegate.tbs.extensions, DELEGATE_EXTENSIONS, RESPONDER);
  if (!delegate.purposes()?.includes(KEY_PURPOSES.OCSPSigning)) {
    throw untrusted(`${RESPONDER} lacks the extKeyUsage OCSPSigning`);
  }
  if (!maySign(delegate)) throw untrusted(`the keyUsage of ${RESPONDER} does not allow it to sign`);
  checkValidAt(delegate, at, RESPONDER);
}

/** The signer is the one that the response names, and is the CA or its delegate. */
function checkSigner({ responderID, certificates, signed }: BasicResponse, question: Question): void {
  const { byName, byKey } = responderID;
  const isNamed = ({ tbs, publicKey }: CertificateFacts): boolean =>
    byName ? isSameName(byName, tbs.subject) : equalBytes(byKey!, keyIdentifierOf(publicKey));
  const isIssuerNamed = isNamed(question.issuer);
  if (isIssuerNamed && isSignedBy(signed, question.issuer.publicKey)) return;

  const named = certificates.flatMap((der) => unlessUnreadable(() => factsOf(der)) ?? []).filter(isNamed);
  if (!isIssuerNamed && named.length === 0) {
    throw untrusted("the response is not from the issuer, and does not carry its signer's certificate");
  }
  // A responder may carry several certificates of its key, such as an old one and its renewal.
  let refusal: unknown = untrusted('the signature on the response does not verify');
  for (const delegate of named) {
    try {
      if (!isSignedBy(signed, delegate.publicKey)) continue;
      return checkDelegation(delegate, question);
    } catch (error) {
      refusal = error;
    }
  }
  throw refusal;
}

/** RFC 6960 4.4.1 */
function checkNonce({ responseExtensions }: BasicResponse, request: OcspRequest): void {
  const sent = nonceExtensionIn(request.tbsRequest.requestExtensions);
  if (!sent) return;
  const received = nonceExtensionIn(responseExtensions);
  if (!received) throw untrusted('the request has a nonce, and the response has none');
  if (!equalBytes(sent.extnValue, received.extnValue)) throw untrusted('the response has the nonce of another request');
}

function checkNotInFuture(field: string, date: Date, at: Date): void {
  if (date.getTime() <= at.getTime() + MAX_CLOCK_SKEW) return;
  throw untrusted(`the ${field} of the response, ${date.toISOString()}, is in the future`);
}

/** RFC 6960 4.2.2.1 */
function checkCurrent({ thisUpdate, nextUpdate }: SingleAnswer, at: Date): void {
  checkNotInFuture('thisUpdate', thisUpdate, at);
  if (nextUpdate && nextUpdate < thisUpdate) throw untrusted('the nextUpdate of the response is before its thisUpdate');
  if (nextUpdate && at > nextUpdate) throw untrusted(`the response expired at ${nextUpdate.toISOString()}`);
  if (!nextUpdate && at.getTime() > thisUpdate.getTime() + DEFAULT_LIFETIME) {
    throw untrusted(`the response has no nextUpdate, and is over a day old: it is from ${thisUpdate.toISOString()}`);
  }
}

/** A response may answer under several IDs. If the answers differ, the gravest counts. */
function statusOf(answers: readonly SingleAnswer[]): OcspStatus {
  const revoked = answers.find(({ certStatus }) => certStatus.revoked)?.certStatus.revoked;
  if (revoked) {
    const { revocationTime, revocationReason } = revoked;
    const reason = typeof revocationReason === 'string' ? revocationReason : undefined;
    return { status: 'revoked', revocationDate: revocationTime, reason };
  }
  return answers.every(({ certStatus }) => certStatus.good === null) ? { status: 'good' } : { status: 'unknown' };
}

/**
 * A certificate's status, from an OCSP response. It checks that `issuer` or its delegate signed the response, that the
 * response is about this certificate and is current and, with `request`, its nonce. Otherwise it throws `UNTRUSTED`.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { createCertificate, createOcspRequest, createOcspResponse, verifyOcspResponse } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const { publicKey } = generateKeyPairSync('ed25519');
 * const notAfter = new Date('2099-01-01');
 * const issuer = createCertificate({ key, subject: 'CN=Root', ca: true, notAfter });
 * const certificate = createCertificate({ key, issuer, publicKey, subject: 'CN=Leaf', serialNumber: 7, notAfter });
 *
 * const request = createOcspRequest({ issuer, certificates: [certificate], nonce: true });
 * const response = createOcspResponse({ key, issuer, request, responses: [{ serialNumber: 7, status: 'good' }] });
 * console.log(verifyOcspResponse(response, { certificate, issuer, request }).status); // => good
 * ```
 */
export function verifyOcspResponse(response: TextInput, options: OcspVerifyOptions): OcspStatus {
  checkOptions(options, OPTIONS);
  const question = readQuestion(options.certificate, options);
  const { certificate, issuer, at } = question;
  const given = options.request;
  const request = given === undefined ? undefined : inField('request', () => decodeOcspRequest(given));

  const basic = readBasicResponse(response);
  if (basic.version !== 0) throw new Asn1Error('UNSUPPORTED', `a response of version ${basic.version + 1}`);
  checkSigner(basic, question);
  checkNotInFuture('producedAt', basic.producedAt, at);
  checkExtensions(basic.responseExtensions, [EXTENSIONS.ocspNonce.oid], 'the response');
  for (const { singleExtensions } of basic.responses) {
    checkExtensions(singleExtensions, [], 'an answer of the response');
  }
  if (request) checkNonce(basic, request);

  const answers = basic.responses.filter(
    ({ certID }) => certID.serialNumber === certificate.serialNumber && namesIssuer(certID, issuer),
  );
  if (answers.length === 0) throw untrusted('the response is not about this certificate');
  for (const answer of answers) checkCurrent(answer, at);
  const result = statusOf(answers);
  if (result.status === 'good') checkMayBeGood(question);
  return result;
}
