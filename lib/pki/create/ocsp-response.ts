import { type Bytes, equalBytes, holdsBytes, toBytes } from '../../core/bytes.js';
import { Asn1Error, type InferInput, t, Tag } from '../../index.js';
import { checkOptions, fieldError, inField, lookUp, mapItems } from '../../support/errors.js';
import { digest, digestWith } from '../crypto/digests.js';
import type { CertificateInput } from '../crypto/inputs.js';
import { keyIdentifierOf } from '../crypto/public-key.js';
import { type Signed, SIGNING_OPTIONS, type SigningKey, type SigningOptions } from '../crypto/signer.js';
import {
  BASIC_RESPONSE,
  CertId,
  EXTENSIONS,
  OcspRequest,
  ResponseData,
  RevocationReason,
  type SingleResponse,
} from '../schemas/all.js';
import { type ExtensionInput, ExtensionList } from './extension-list.js';
import { certIdOf, checkNonceLength } from './ocsp-request.js';
import { type SerialInput, toDate, toLaterDate, toSerial } from './profile.js';
import { createSigned, HEADROOM } from './sign-in-place.js';
import { type CertificateFacts, delegatingCertificate, signingCertificate } from './signing-certificate.js';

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
  /** The request that is answered. Its nonce is echoed, and a serial number gets the ID that the request used. */
  request?: OcspRequest | Bytes;
  /** At least one. */
  responses: readonly CertificateStatus[];
  /** The default is now. */
  producedAt?: Date;
  /** The default is `producedAt`. */
  thisUpdate?: Date;
  /** Without it, newer information is always to be had. */
  nextUpdate?: Date;
  /** Any others. Giving one also says that you handle a critical one of its type in the request. */
  extensions?: readonly ExtensionInput[];
}

const OWN_OPTIONS = 'issuer responder request responses producedAt thisUpdate nextUpdate extensions'.split(' ');
const OPTIONS = new Set([...SIGNING_OPTIONS, ...OWN_OPTIONS]);
const STATUS_FIELDS = new Set(['certID', 'serialNumber', 'status', 'revocationDate', 'reason']);
const Certs = t.sequenceOf(t.any()).explicit(0);
/** All of a SingleResponse but its CertID. */
const MAX_STATUS_LENGTH = 72;

type Status = Extract<InferInput<typeof SingleResponse>, { certStatus: unknown }>['certStatus'];

function isIssuedBy(issuer: CertificateFacts, id: CertId, path: string): boolean {
  const hash = digestWith(id.hashAlgorithm)?.name;
  if (!hash)
    throw fieldError('UNSUPPORTED', path, `the issuer is named under the unknown hash ${id.hashAlgorithm.algorithm}`);
  return (
    equalBytes(toBytes(id.issuerNameHash), digest(hash, issuer.subject)) &&
    equalBytes(toBytes(id.issuerKeyHash), digest(hash, issuer.publicKey.bits))
  );
}

function idsOf(entry: CertificateStatus, issuer: CertificateFacts, request: OcspRequest | undefined): CertId[] {
  const { certID, serialNumber } = entry;
  if ((certID === undefined) === (serialNumber === undefined)) {
    throw new Asn1Error('MISSING_FIELD', 'expected either certID or serialNumber');
  }
  if (certID) {
    inField('certID', () => CertId.encode(certID)); // checks its shape
    if (entry.status === 'unknown' || isIssuedBy(issuer, certID, 'certID')) return [certID];
    throw fieldError('KEY_MISMATCH', 'certID', "it names another issuer, so the status can only be 'unknown'");
  }
  const serial = inField('serialNumber', () => toSerial(serialNumber!));
  const asked = (request?.tbsRequest.requestList ?? [])
    .map(({ reqCert }) => reqCert)
    .filter((id) => id.serialNumber === serial && isIssuedBy(issuer, id, 'serialNumber'));
  // SHA-1 is what every client can match (RFC 5019 2.1.1).
  return asked.length > 0 ? asked : [certIdOf(issuer, serial, 'sha1')];
}

/** Echoes the nonce, and refuses a critical extension that nobody has looked at (RFC 6960 4.1.2). */
function answerExtensions(
  list: ExtensionList,
  { tbsRequest: { requestList, requestExtensions = [] } }: OcspRequest,
): void {
  const all = [
    ...requestExtensions,
    ...requestList.flatMap(({ singleRequestExtensions = [] }) => singleRequestExtensions),
  ];
  const unknown = all.find(
    ({ extnID, critical }) => critical && extnID !== EXTENSIONS.ocspNonce.oid && !list.has(extnID),
  );
  if (unknown) throw fieldError('UNSUPPORTED', 'request', `it has the unknown critical extension ${unknown.extnID}`);
  const nonce = requestExtensions.find(({ extnID }) => extnID === EXTENSIONS.ocspNonce.oid);
  if (!nonce) return;
  // Old clients leave out the OCTET STRING around it.
  let { length } = nonce.extnValue;
  try {
    ({ length } = EXTENSIONS.ocspNonce.schema.decode(nonce.extnValue));
  } catch {
    // All of it is the nonce, then.
  }
  checkNonceLength('request', length);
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

function readRequest(request: OcspRequest | Bytes): OcspRequest {
  return OcspRequest.decode(holdsBytes(request) ? request : OcspRequest.encode(request), { rules: 'ber' });
}

/** A successful OCSP response that follows RFC 6960, as DER. For an error status, encode an `OcspResponse`. */
export function createOcspResponse<Key extends SigningKey>(options: OcspResponseOptions<Key>): Signed<Key> {
  return createSigned(options, OPTIONS, (signer) => {
    const delegated = options.responder !== undefined;
    const responder = signingCertificate(
      delegated ? 'responder' : 'issuer',
      options.responder ?? options.issuer,
      signer,
    );
    const issuer = delegated ? delegatingCertificate(options.issuer, responder) : responder;
    const request = options.request && inField('request', () => readRequest(options.request!));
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
      trailer: Certs.encode([responder.der], { rules: 'ber' }),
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
