import { randomBytes } from 'node:crypto';
import { type Bytes, equalBytes } from '../../core/bytes.js';
import { bytesAt } from '../../support/bytes.js';
import { checkOptions, fieldError, inField, lookUp, mapItems } from '../../support/errors.js';
import { HASHES, type HashName } from '../../support/hashes.js';
import { NULL_PARAMETERS } from '../crypto/algorithms.js';
import { digest } from '../crypto/digests.js';
import type { CertificateInput } from '../crypto/inputs.js';
import { type CertId, OcspRequest } from '../schemas/all.js';
import { type ExtensionInput, ExtensionList } from './extension-list.js';
import { type SerialInput, toSerial } from './profile.js';
import { type CertificateFacts, factsOf, wasIssuedBy } from './signing-certificate.js';

/** The options of `createOcspRequest`. */
export interface OcspRequestOptions {
  /** The certificate of the CA that issued those asked about. */
  issuer: CertificateInput;
  /** The certificates to ask about. */
  certificates?: readonly CertificateInput[];
  /** Or only their serial numbers. */
  serialNumbers?: readonly SerialInput[];
  /** The hash that names the issuer. The default is SHA-1, which every responder knows. */
  hash?: HashName;
  /** 1 to 128 bytes for the response to echo; `true` makes 32 random ones. The default is none. */
  nonce?: Bytes | boolean;
  /** Any others. */
  extensions?: readonly ExtensionInput[];
}

const OPTIONS = new Set(['issuer', 'certificates', 'serialNumbers', 'hash', 'nonce', 'extensions']);

/** RFC 9654 2.1 */
export function checkNonceLength(path: string, length: number): void {
  if (length < 1 || length > 128) throw fieldError('OUT_OF_RANGE', path, `a nonce has 1 to 128 bytes, not ${length}`);
}

export function certIdOf(issuer: CertificateFacts, serialNumber: bigint, hash: HashName): CertId {
  return {
    hashAlgorithm: { algorithm: HASHES[hash].oid, parameters: NULL_PARAMETERS },
    issuerNameHash: digest(hash, issuer.subject),
    issuerKeyHash: digest(hash, issuer.publicKey.bits),
    serialNumber,
  };
}

/** An OCSP request with no signature (RFC 6960 4.1), as DER. */
export function createOcspRequest(options: OcspRequestOptions): Uint8Array<ArrayBuffer> {
  checkOptions(options, OPTIONS);
  const { hash = 'sha1', nonce = false } = options;
  lookUp(HASHES, hash, 'hash');
  const issuer = inField('issuer', () => factsOf(options.issuer));
  const serialOf = (input: CertificateInput): bigint => {
    const certificate = factsOf(input);
    if (equalBytes(certificate.issuer, issuer.subject) || wasIssuedBy(certificate, issuer))
      return certificate.serialNumber;
    throw fieldError('KEY_MISMATCH', '', 'the CA in "issuer" did not issue it');
  };
  const serials = [
    ...mapItems('certificates', options.certificates ?? [], serialOf),
    ...mapItems('serialNumbers', options.serialNumbers ?? [], toSerial),
  ];
  if (serials.length === 0)
    throw fieldError('MISSING_FIELD', 'certificates', 'expected at least one, or serialNumbers');

  const list = new ExtensionList(options.extensions);
  if (nonce !== false) {
    const bytes = nonce === true ? randomBytes(32) : bytesAt('nonce', nonce);
    checkNonceLength('nonce', bytes.length);
    list.add('ocspNonce', bytes, 'nonce');
  }
  const requestList = serials.map((serial) => ({ reqCert: certIdOf(issuer, serial, hash) }));
  return OcspRequest.encode({
    tbsRequest: { requestList, requestExtensions: list.length > 0 ? list.toArray() : undefined },
  });
}
