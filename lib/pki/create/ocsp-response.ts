import { Asn1Error, type InferInput, t, Tag } from '../../index.js';
import { checkOptions, fieldError, inField, lookUp, mapItems } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import type { CertificateInput } from '../crypto/inputs.js';
import { keyIdentifierOf } from '../crypto/public-key.js';
import { type Signed, SIGNING_OPTIONS, type SigningKey, type SigningOptions } from '../crypto/signer.js';
import { certIdOf, namesIssuer } from '../read/cert-id.js';
import type { CertificateFacts } from '../read/facts.js';
import {
  checkCriticalExtensions,
  checkNonceLength,
  decodeOcspRequest,
  nonceExtensionIn,
  nonceIn,
} from '../read/ocsp-request.js';
import {
  BASIC_RESPONSE,
  BER,
  CertId,
  type OcspRequest,
  once,
  ResponseData,
  RevocationReason,
  type SingleResponse,
} from '../schemas/all.js';
import { type ExtensionInput, ExtensionList } from './extension-list.js';
import { type SerialInput, toDate, toLaterDate, toSerial } from './profile.js';
import { createSigned, HEADROOM } from './sign-in-place.js';
import { delegatingCertificate, signingCertificate } from './signing-certificate.js';

/** The status of one certificate, which is named by the request's `certID` or by its `serialNumber`. */
export interface CertificateStatus {
  /** An ID from the request. */
  certID?: CertId;
  /** It is answered under each ID by which the request asks for it. */
  serialNumber?: SerialInput;
  /** `'unknown'` is for a certificate that this CA knows nothing of. */
  status: 'good' | 'revoked' | 'unknown';
  /** Required if it is revoked. */
  revocationDate?: Date;
  /** Why it was revoked. */
  reason?: RevocationReason;
}

/** The options of `createOcspResponse`. */
export interface OcspResponseOptions<Key extends SigningKey = SigningKey> extends SigningOptions<Key> {
  /** The certificate of the CA that issued the certificates. */
  issuer: CertificateInput;
  /** The certificate of `key`, if the CA has delegated the signing. */
  responder?: CertificateInput;
  /** The request that is answered. The response repeats its nonce, and names each certificate as the request did. */
  request?: OcspRequest | TextInput;
  /** At least one. */
  responses: readonly CertificateStatus[];
  /** The default is now. */
  producedAt?: Date;
  /** The default is `producedAt`. */
  thisUpdate?: Date;
  /** Until when clients may keep the answer. Without it, `verifyOcspResponse` takes the answer for a day. */
  nextUpdate?: Date;
  /** Any others. Giving one also says that you handle a critical one of its type in the request. */
  extensions?: readonly ExtensionInput[];
}

const OPTIONS = new Set([
  ...SIGNING_OPTIONS,
  'issuer',
  'responder',
  'request',
  'responses',
  'producedAt',
  'thisUpdate',
  'nextUpdate',
  'extensions',
]);
const STATUS_FIELDS = new Set(['certID', 'serialNumber', 'status', 'revocationDate', 'reason']);
const certificateList = once(() => t.sequenceOf(t.any()).explicit(0));
/** All of a SingleResponse but its CertID. */
const MAX_STATUS_LENGTH = 72;

type Status = Extract<InferInput<typeof SingleResponse>, { certStatus: unknown }>['certStatus'];

function unknownHash(path: string, { hashAlgorithm }: CertId): Asn1Error {
  return fieldError('UNSUPPORTED', path, `the issuer is named under the unknown hash ${hashAlgorithm.algorithm}`);
}

function checkedId(certID: CertId, status: CertificateStatus['status'], issuer: CertificateFacts): CertId {
  inField('certID', () => CertId.encode(certID)); // checks its shape
  if (status === 'unknown') return certID;
  const isOwn = namesIssuer(certID, issuer);
  if (isOwn === undefined) throw unknownHash('certID', certID);
  if (!isOwn) {
    throw fieldError('KEY_MISMATCH', 'certID', "it names another issuer, so the status can only be 'unknown'");
  }
  return certID;
}

function idsOf(entry: CertificateStatus, issuer: CertificateFacts, request: OcspRequest | undefined): CertId[] {
  const { certID, serialNumber } = entry;
  if ((certID === undefined) === (serialNumber === undefined)) {
    throw new Asn1Error('MISSING_FIELD', 'expected either certID or serialNumber');
  }
  if (certID) return [checkedId(certID, entry.status, issuer)];

  const serial = inField('serialNumber', () => toSerial(serialNumber!));
  const requests = request?.tbsRequest.requestList ?? [];
  const asked = requests.map(({ reqCert }) => reqCert).filter((id) => id.serialNumber === serial);
  const own = asked.filter((id) => namesIssuer(id, issuer));
  if (own.length > 0) return own;
  const unreadable = asked.find((id) => namesIssuer(id, issuer) === undefined);
  if (unreadable) throw unknownHash('serialNumber', unreadable);
  // SHA-1 is what every client can match (RFC 5019 2.1.1).
  return [certIdOf(issuer, serial, 'sha1')];
}

/** Repeats the nonce, and refuses a critical extension that the caller does not answer. */
function answerExtensions(list: ExtensionList, request: OcspRequest): void {
  inField('request', () => checkCriticalExtensions(request, (oid) => list.has(oid)));
  const nonce = nonceExtensionIn(request.tbsRequest.requestExtensions);
  if (!nonce) return;
  checkNonceLength('request', nonceIn(nonce).length);
  list.addEncoded(nonce, 'request');
}

function statusOf({ status, revocationDate, reason }: CertificateStatus): Status {
  const plain = lookUp<Status | null>(
    { good: { good: null }, revoked: null, unknown: { unknown: null } },
    status,
    'status',
  );
  if (plain && (revocationDate ?? reason) !== undefined) {
    throw fieldError('INVALID_VALUE', 'status', "revocationDate and reason go with 'revoked'");
  }
  if (reason === 'removeFromCRL') throw fieldError('INVALID_VALUE', 'reason', 'removeFromCRL is for a delta CRL only');
  if (reason !== undefined) inField('reason', () => RevocationReason.encode(reason));
  return plain ?? { revoked: { revocationTime: toDate('revocationDate', revocationDate), revocationReason: reason } };
}

/**
 * A successful OCSP response that follows RFC 6960, as DER. For an error status, encode an `OcspResponse`.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { createCertificate, createOcspResponse, OcspResponse } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const issuer = createCertificate({ key, subject: 'CN=Root', ca: true, notAfter: new Date('2099-01-01') });
 * const response = createOcspResponse({ key, issuer, responses: [{ serialNumber: 7, status: 'good' }] });
 * console.log(OcspResponse.decode(response).responseStatus); // => successful
 * ```
 */
export function createOcspResponse<Key extends SigningKey>(options: OcspResponseOptions<Key>): Signed<Key> {
  return createSigned(options, OPTIONS, (signer) => {
    const delegated = options.responder !== undefined;
    const responder = signingCertificate(
      delegated ? 'responder' : 'issuer',
      options.responder ?? options.issuer,
      signer,
    );
    const issuer = delegated ? delegatingCertificate(options.issuer, responder) : responder;
    const request = options.request ? inField('request', () => decodeOcspRequest(options.request!)) : undefined;
    const producedAt = toDate('producedAt', options.producedAt ?? new Date());
    const thisUpdate = toDate('thisUpdate', options.thisUpdate ?? producedAt);
    const nextUpdate = options.nextUpdate && toLaterDate('nextUpdate', options.nextUpdate, thisUpdate);

    let capacity = HEADROOM;
    const responses = mapItems('responses', options.responses, (entry) => {
      checkOptions(entry, STATUS_FIELDS);
      const certStatus = statusOf(entry);
      return idsOf(entry, issuer, request).map((certID) => {
        capacity += CertId.encode(certID).length + MAX_STATUS_LENGTH;
        return { certID, certStatus, thisUpdate, nextUpdate };
      });
    }).flat();
    if (responses.length === 0) throw fieldError('INVALID_VALUE', 'responses', 'expected at least one');

    const list = new ExtensionList(options.extensions);
    if (request) answerExtensions(list, request);
    const responseExtensions = list.length > 0 ? list.toArray() : undefined;
    const responderID = { byKey: keyIdentifierOf(responder.publicKey) };

    return {
      capacity: capacity + list.encode().length,
      depth: 5,
      // GnuTLS finds a signer that is named by its key only among these, even if it is the CA.
      trailer: certificateList().encode([responder.der], BER),
      writeSigned: (writer) => ResponseData.write(writer, { responderID, producedAt, responses, responseExtensions }),
      finish(writer) {
        writer.close(); // BasicOCSPResponse
        writer.close(Tag.octetString);
        writer.oid(BASIC_RESPONSE);
        writer.close(); // ResponseBytes
        writer.close(Tag.context(0));
        writer.enumerated(0); // successful
        writer.close();
      },
    };
  });
}
