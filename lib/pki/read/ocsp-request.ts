import { Asn1Error } from '../../index.js';
import { readAllDer } from '../../pem/index.js';
import { checkOptions, fieldError, inField } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import { type CertificateInput, isText } from '../crypto/inputs.js';
import { readingFile } from '../files/wrong-kind.js';
import {
  BER,
  CertId,
  checkNoneRepeated,
  type Extension,
  EXTENSIONS,
  OcspRequest,
  soleExtension,
} from '../schemas/all.js';
import { namesIssuer } from './cert-id.js';
import { issuerFactsOf } from './facts.js';

/** The options of `readOcspRequest`. */
export interface OcspReadOptions {
  /** The certificate of the CA that you answer for. */
  issuer: CertificateInput;
}

/** What `readOcspRequest` gives. */
export interface OcspRequestFields {
  /** The certificates of `issuer` that it asks about, each once. */
  serialNumbers: bigint[];
  /** The IDs under another CA, or under an unknown hash. Answer each with `{ certID, status: 'unknown' }`. */
  others: CertId[];
  /** What the response has to repeat. `createOcspResponse` does that, if you give it the request. */
  nonce: Uint8Array | undefined;
}

const OPTIONS = new Set(['issuer']);
const MAX_NONCE_LENGTH = 128;

/** RFC 9654 2.1 */
export function checkNonceLength(path: string, length: number): void {
  if (length >= 1 && length <= MAX_NONCE_LENGTH) return;
  throw fieldError('OUT_OF_RANGE', path, `a nonce has 1 to ${MAX_NONCE_LENGTH} bytes, not ${length}`);
}

export function nonceExtensionIn(extensions: readonly Extension[] | undefined): Extension | undefined {
  return soleExtension(extensions, EXTENSIONS.ocspNonce.oid);
}

/** Old clients leave out the OCTET STRING around the nonce. */
export function nonceIn({ extnValue }: Extension): Uint8Array {
  try {
    return EXTENSIONS.ocspNonce.schema().decode(extnValue);
  } catch {
    return extnValue;
  }
}

/** The DER in a file that has to hold just one message. */
export function soleMessage(input: TextInput, label: string): Uint8Array {
  const blocks = readAllDer(input, label);
  if (blocks.length > 1) throw new Asn1Error('TRAILING_DATA', `expected one ${label} block, found ${blocks.length}`);
  return blocks[0];
}

/** A request from a file, or a value whose shape is checked. */
export function decodeOcspRequest(request: OcspRequest | TextInput): OcspRequest {
  if (!isText(request)) return OcspRequest.decode(OcspRequest.encode(request), BER);
  return readingFile(request, ['ocspRequest'], () => OcspRequest.decode(soleMessage(request, 'OCSP REQUEST'), BER));
}

/** Refuses a critical extension other than the nonce, unless the caller handles it (RFC 6960 4.1.2). */
export function checkCriticalExtensions({ tbsRequest }: OcspRequest, isHandled: (oid: string) => boolean): void {
  const lists = [tbsRequest.requestExtensions, ...tbsRequest.requestList.map((each) => each.singleRequestExtensions)];
  for (const extensions of lists) {
    if (!extensions) continue;
    checkNoneRepeated(extensions);
    for (const { extnID, critical } of extensions) {
      if (!critical || extnID === EXTENSIONS.ocspNonce.oid || isHandled(extnID)) continue;
      throw new Asn1Error('UNSUPPORTED', `the request has the unknown critical extension ${extnID}`);
    }
  }
}

/**
 * What an OCSP request asks of a responder (RFC 6960 4.1). If it throws, answer `malformedRequest`. It does not check
 * the signature that a request may have.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { createCertificate, createOcspRequest, readOcspRequest } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const issuer = createCertificate({ key, subject: 'CN=Root', ca: true, notAfter: new Date('2099-01-01') });
 * const request = createOcspRequest({ issuer, serialNumbers: [7, 8] });
 * console.log(readOcspRequest(request, { issuer }).serialNumbers); // => [ 7n, 8n ]
 * ```
 */
export function readOcspRequest(request: TextInput, options: OcspReadOptions): OcspRequestFields {
  checkOptions(options, OPTIONS);
  const issuer = inField('issuer', () => issuerFactsOf(options.issuer));
  const decoded = decodeOcspRequest(request);
  const { version, requestList, requestExtensions } = decoded.tbsRequest;
  if (version !== 0) throw fieldError('UNSUPPORTED', 'tbsRequest.version', `expected 0, got ${version}`);
  if (requestList.length === 0) throw fieldError('MALFORMED', 'tbsRequest.requestList', 'it asks about nothing');
  checkCriticalExtensions(decoded, () => false);

  const nonceExtension = nonceExtensionIn(requestExtensions);
  const nonce = nonceExtension && nonceIn(nonceExtension);
  if (nonce) checkNonceLength('nonce', nonce.length);

  const serialNumbers = new Set<bigint>();
  const others: CertId[] = [];
  for (const { reqCert } of requestList) {
    // A response repeats the ID, so one whose parameters are not DER could not be answered.
    inField('tbsRequest.requestList', () => CertId.encode(reqCert));
    if (namesIssuer(reqCert, issuer)) serialNumbers.add(reqCert.serialNumber);
    else others.push(reqCert);
  }
  return { serialNumbers: [...serialNumbers], others, nonce };
}
