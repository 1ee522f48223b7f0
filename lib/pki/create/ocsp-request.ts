import { type Bytes, equalBytes } from '../../core/bytes.js';
import { bytesAt } from '../../support/bytes.js';
import { checkOptions, fieldError, inField, lookUp, mapItems } from '../../support/errors.js';
import { HASHES, type HashName } from '../../support/hashes.js';
import type { CertificateInput } from '../crypto/inputs.js';
import { nodeCrypto } from '../crypto/node.js';
import { certIdOf } from '../read/cert-id.js';
import { factsOf, issuerFactsOf } from '../read/facts.js';
import { checkNonceLength } from '../read/ocsp-request.js';
import { OcspRequest } from '../schemas/all.js';
import { isSignedBy } from '../verify/signature.js';
import { type ExtensionInput, ExtensionList } from './extension-list.js';
import { type SerialInput, toSerial } from './profile.js';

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
const NONCE_LENGTH = 32;

/**
 * An OCSP request with no signature (RFC 6960 4.1), as DER.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { createCertificate, createOcspRequest, OcspRequest } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const issuer = createCertificate({ key, subject: 'CN=Root', ca: true, notAfter: new Date('2099-01-01') });
 * const request = createOcspRequest({ issuer, serialNumbers: [7], nonce: true });
 * console.log(OcspRequest.decode(request).tbsRequest.requestList[0].reqCert.serialNumber); // => 7n
 * ```
 */
export function createOcspRequest(options: OcspRequestOptions): Uint8Array<ArrayBuffer> {
  checkOptions(options, OPTIONS);
  const { hash = 'sha1', nonce = false } = options;
  lookUp(HASHES, hash, 'hash');
  const issuer = inField('issuer', () => issuerFactsOf(options.issuer));
  const serialOf = (input: CertificateInput): bigint => {
    const certificate = factsOf(input);
    if (equalBytes(certificate.issuer, issuer.subject) || isSignedBy(certificate.signed, issuer.publicKey)) {
      return certificate.serialNumber;
    }
    throw fieldError('KEY_MISMATCH', '', 'the CA in "issuer" did not issue it');
  };
  const serials = [
    ...mapItems('certificates', options.certificates ?? [], serialOf),
    ...mapItems('serialNumbers', options.serialNumbers ?? [], toSerial),
  ];
  if (serials.length === 0) {
    throw fieldError('MISSING_FIELD', 'certificates', 'expected at least one, or serialNumbers');
  }

  const list = new ExtensionList(options.extensions);
  if (nonce !== false) {
    const bytes = nonce === true ? nodeCrypto().randomBytes(NONCE_LENGTH) : bytesAt('nonce', nonce);
    checkNonceLength('nonce', bytes.length);
    list.add('ocspNonce', bytes, 'nonce');
  }
  const requestList = serials.map((serial) => ({ reqCert: certIdOf(issuer, serial, hash) }));
  return OcspRequest.encode({
    tbsRequest: { requestList, requestExtensions: list.length > 0 ? list.toArray() : undefined },
  });
}
