import { type Bytes, holdsBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { readDer } from '../../pem/index.js';
import { bytesAt } from '../../support/bytes.js';
import { checkOptions, fieldError, inField, lookUp } from '../../support/errors.js';
import { HASHES, type HashName } from '../../support/hashes.js';
import type { TextInput } from '../../support/text.js';
import { toSerial } from '../create/profile.js';
import { NULL_PARAMETERS } from '../crypto/algorithms.js';
import { digest } from '../crypto/digests.js';
import { nodeCrypto } from '../crypto/node.js';
import { readingFile } from '../files/wrong-kind.js';
import { BER } from '../schemas/all.js';
import type { Stamped } from './imprint.js';
import { schemas, type TimeStampReq, VERSION } from './schemas.js';

/** The options of `createTimestampRequest`. */
export interface TimestampRequestOptions extends Stamped {
  /** The hash of `digest`, or the one to apply to `content`. The default is SHA-256. */
  hash?: HashName;
  /** The OID of the policy to ask for. By default the authority picks one. */
  policy?: string;
  /** True, the default, makes a random one of 64 bits. False leaves it out. */
  nonce?: boolean | bigint | Bytes;
  /** Whether the token is to carry the authority's certificate. The default is true. */
  includeCertificate?: boolean;
}

const OPTIONS = new Set(['content', 'digest', 'hash', 'policy', 'nonce', 'includeCertificate']);
const NONCE_LENGTH = 8;
/** A real request has under 200 bytes. */
const MAX_REQUEST_LENGTH = 65536;

/**
 * A request for a timestamp (RFC 3161 2.4.1), as DER. It holds only the digest of the content.
 *
 * @example
 * ```js
 * import { createTimestampRequest } from 'redder/pki';
 *
 * // POST this as application/timestamp-query, and keep it for verifyTimestamp.
 * const request = createTimestampRequest({ content: Buffer.from('A contract'), nonce: false });
 * console.log(request.length); // => 59
 * ```
 */
export function createTimestampRequest(options: TimestampRequestOptions): Uint8Array<ArrayBuffer> {
  checkOptions(options, OPTIONS);
  const { hash = 'sha256', policy, nonce = true, includeCertificate = true } = options;
  const hashAlgorithm = { algorithm: lookUp(HASHES, hash, 'hash').oid, parameters: NULL_PARAMETERS };
  if (policy !== undefined) inField('policy', () => schemas().Oid.encode(policy));
  if (typeof includeCertificate !== 'boolean') {
    throw fieldError('WRONG_TYPE', 'includeCertificate', 'expected a boolean');
  }
  const request = {
    version: VERSION,
    messageImprint: { hashAlgorithm, hashedMessage: digestOf(options, hash) },
    reqPolicy: policy,
    nonce: inField('nonce', () => toNonce(nonce)),
    certReq: includeCertificate,
  };
  return schemas().TimeStampReq.encode(request).slice();
}

function digestOf(stamped: Stamped, hash: HashName): Uint8Array {
  if (stamped.digest === undefined) {
    if (stamped.content === undefined) throw fieldError('MISSING_FIELD', 'content', 'expected it, or its digest');
    return digest(hash, bytesAt('content', stamped.content));
  }
  if (stamped.content !== undefined) {
    throw fieldError('INVALID_ARGUMENT', 'digest', 'it takes the place of the content');
  }
  const given = bytesAt('digest', stamped.digest);
  const { length } = HASHES[hash];
  if (given.length === length) return given;
  throw fieldError(
    'INVALID_VALUE',
    'digest',
    `a digest under ${hash} has ${length} bytes, not ${given.length}; see "hash"`,
  );
}

function toNonce(nonce: boolean | bigint | Bytes): bigint | undefined {
  if (nonce === false) return undefined;
  if (nonce === true) return toSerial(nodeCrypto().randomBytes(NONCE_LENGTH));
  if (typeof nonce === 'bigint' || holdsBytes(nonce)) return toSerial(nonce);
  throw new Asn1Error('WRONG_TYPE', 'expected a boolean, a bigint or bytes');
}

/** Decodes the option `request`. */
export function readRequest(input: TextInput): TimeStampReq {
  const read = (): TimeStampReq => {
    const der = readDer(input);
    if (der.length > MAX_REQUEST_LENGTH) throw new Asn1Error('TOO_LARGE', 'a timestamp request may have 64 KiB');
    return schemas().TimeStampReq.decode(der, BER);
  };
  return inField('request', () => readingFile(input, ['timestampRequest'], read));
}
