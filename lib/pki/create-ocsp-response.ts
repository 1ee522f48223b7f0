import { equalBytes, isBytes } from '../core/bytes.js';
import { Asn1Error, type InferInput, t, Tag } from '../index.js';
import { checkOptions, fieldError, inField, lookUp, mapItems } from '../support/errors.js';
import { HASHES, hashWithOid } from '../support/hashes.js';
import type { TextInput } from '../support/text.js';
import { NULL_PARAMETERS } from './algorithms.js';
import { EXTENSIONS, RevocationReason } from './extensions.js';
import { BASIC_RESPONSE, CertId, OcspRequest, ResponseData, type SingleResponse } from './ocsp.js';
import {
  encodeExtensions,
  type ExtensionInput,
  mergeExtensions,
  type SerialInput,
  toDate,
  toLaterDate,
  toSerial,
} from './profile.js';
import { digest, keyIdentifierOf } from './public-key.js';
import { createSigned, HEADROOM } from './sign-in-place.js';
import { type Signed, SIGNING_OPTIONS, type SigningKey, type SigningOptions } from './signer.js';
import { type CertificateFacts, delegatingCertificate, signingCertificate } from './signing-certificate.js';

/** The status of one certificate, which is named by the request's `certID` or by its `serialNumber`. */
export interface CertificateStatus {
  certID?: CertId;
  serialNumber?: SerialInput;
  status: 'good' | 'revoked' | 'unknown';
  /** Required if it is revoked. */
  revocationDate?: Date;
  reason?: RevocationReason;
}

export interface OcspResponseOptions<Key extends SigningKey = SigningKey> extends SigningOptions<Key> {
  /** The certificate of the CA that issued the certificates, as DER or PEM. */
  issuer: TextInput;
  /** The certificate of `key`, if the CA has delegated the signing. It goes into the response. */
  responder?: TextInput;
  /** The request that is answered. Its nonce is echoed, and a serial number gets the ID that the request used. */
  request?: OcspRequest | Uint8Array;
  responses: readonly CertificateStatus[];
  /** The default of both is now. */
  producedAt?: Date;
  thisUpdate?: Date;
  nextUpdate?: Date;
  extensions?: readonly ExtensionInput[];
}

const OWN_OPTIONS = 'issuer responder request responses producedAt thisUpdate nextUpdate extensions'.split(' ');
const OPTIONS = new Set([...SIGNING_OPTIONS, ...OWN_OPTIONS]);
const STATUS_FIELDS = new Set(['certID', 'serialNumber', 'status', 'revocationDate', 'reason']);
const Certs = t.sequenceOf(t.any()).explicit(0);
/** All of a SingleResponse but its CertID. */
const MAX_STATUS_LENGTH = 72;

type Status = Extract<InferInput<typeof SingleResponse>, { certStatus: unknown }>['certStatus'];

function isIssuedBy(issuer: CertificateFacts, id: CertId): boolean {
  const hash = hashWithOid(id.hashAlgorithm.algorithm);
  return (
    hash !== undefined &&
    equalBytes(id.issuerNameHash, digest(hash, issuer.subject)) &&
    equalBytes(id.issuerKeyHash, digest(hash, issuer.publicKey.bits))
  );
}

function certIdOf(entry: CertificateStatus, issuer: CertificateFacts, request: OcspRequest | undefined): CertId {
  const { certID, serialNumber } = entry;
  if ((certID === undefined) === (serialNumber === undefined)) {
    throw new Asn1Error('MISSING_FIELD', 'expected either certID or serialNumber');
  }
  if (certID) {
    inField('certID', () => CertId.encode(certID)); // checks its shape
    if (entry.status === 'unknown' || isIssuedBy(issuer, certID)) return certID;
    throw fieldError('KEY_MISMATCH', 'certID', "it names another issuer, so the status can only be 'unknown'");
  }
  const serial = inField('serialNumber', () => toSerial(serialNumber!));
  const asked = request?.tbsRequest.requestList.find(
    ({ reqCert }) => reqCert.serialNumber === serial && isIssuedBy(issuer, reqCert),
  );
  // SHA-1 is what every client can match (RFC 5019 2.1.1).
  return (
    asked?.reqCert ?? {
      hashAlgorithm: { algorithm: HASHES.sha1.oid, parameters: NULL_PARAMETERS },
      issuerNameHash: digest('sha1', issuer.subject),
      issuerKeyHash: keyIdentifierOf(issuer.publicKey),
      serialNumber: serial,
    }
  );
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
  if (reason !== undefined) inField('reason', () => RevocationReason.encode(reason));
  return plain ?? { revoked: { revocationTime: toDate('revocationDate', revocationDate), revocationReason: reason } };
}

function readRequest(request: OcspRequest | Uint8Array): OcspRequest {
  return OcspRequest.decode(isBytes(request) ? request : OcspRequest.encode(request), { rules: 'ber' });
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
      const certID = certIdOf(entry, issuer, request);
      capacity += CertId.encode(certID).length + MAX_STATUS_LENGTH;
      return { certID, certStatus, thisUpdate, nextUpdate };
    });
    if (responses.length === 0) throw fieldError('INVALID_VALUE', 'responses', 'expected at least one');

    const nonce = request?.tbsRequest.requestExtensions?.find(({ extnID }) => extnID === EXTENSIONS.ocspNonce.oid);
    const extensions = mergeExtensions(nonce ? [nonce] : [], options.extensions);
    const responseExtensions = extensions.length > 0 ? extensions : undefined;
    const responderID = { byKey: keyIdentifierOf(responder.publicKey) };

    return {
      capacity: capacity + encodeExtensions(extensions).length,
      depth: 5,
      trailer: delegated ? Certs.encode([responder.der], { rules: 'ber' }) : undefined,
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
