import { toHex } from '../../core/hex.js';
import { checkOptions, checkString, fieldError, inField, lookUp, mapItems } from '../../support/errors.js';
import { HASH_NAMES, HASHES, type HashName } from '../../support/hashes.js';
import type { TextInput } from '../../support/text.js';
import { createCmsSignature } from '../create/cms-signature.js';
import { randomSerial, type SerialInput, toDate, toSerial } from '../create/profile.js';
import { signingCertificate } from '../create/signing-certificate.js';
import { digest } from '../crypto/digests.js';
import type { CertificateInput } from '../crypto/inputs.js';
import {
  type Signed,
  type Signer,
  SIGNING_OPTIONS,
  type SigningKey,
  type SigningOptions,
  withSigner,
} from '../crypto/signer.js';
import { readCertificateList, readCertificates } from '../files/certificates.js';
import { TST_INFO } from '../files/kind.js';
import { type Attribute, BER, Certificate, SIGNING_CERTIFICATE_V2 } from '../schemas/all.js';
import { findUsageFault, findValidityFault } from './authority.js';
import { hashOfImprint } from './imprint.js';
import { readRequest } from './request.js';
import {
  type Accuracy,
  FAILURES,
  schemas,
  STATUSES,
  type TimestampFailure,
  type TimeStampReq,
  VERSION,
} from './schemas.js';

/** The options of `createTimestampResponse`. */
export interface TimestampResponseOptions<Key extends SigningKey = SigningKey> extends SigningOptions<Key> {
  /** The client's request. */
  request: TextInput;
  /** The certificate of `key`. Its only extKeyUsage is timeStamping, and that is critical. */
  certificate: CertificateInput;
  /** The chain, which is carried with `certificate` if the request asks for that. */
  certificates?: readonly CertificateInput[];
  /** The OID of the authority's policy. Of a list, a request may ask for any, and the first is the default. */
  policy: string | readonly string[];
  /** The hashes that a request may use. The default is all but SHA-1. */
  acceptedHashes?: readonly HashName[];
  /** The default is now. Its milliseconds are kept. */
  time?: Date;
  /** How far `time` may be from the true time, in milliseconds. By default that is left to the policy. */
  accuracy?: number;
  /** Promises that this authority's timestamps can be ordered by their times, however close those are. */
  ordering?: boolean;
  /** It has to differ for each timestamp. The default is 126 random bits. */
  serialNumber?: SerialInput;
}

/** The options of `createTimestampResponse` for a rejection, which is not signed. */
export interface TimestampRejectionOptions {
  /** Why there is no timestamp. `'badDataFormat'` answers a request that cannot be read. */
  failure: TimestampFailure;
  /** An explanation for people. */
  text?: string;
}

const OPTIONS = new Set([
  ...SIGNING_OPTIONS,
  'request',
  'certificate',
  'certificates',
  'policy',
  'acceptedHashes',
  'time',
  'accuracy',
  'ordering',
  'serialNumber',
]);
const REJECTION_OPTIONS = new Set(['failure', 'text']);
/** Clients have to take a serial number of 160 bits (RFC 3161 2.4.2). */
const MAX_SERIAL_BITS = 160n;

/** A response that refuses a timestamp, as DER. */
export function createTimestampResponse(options: TimestampRejectionOptions): Uint8Array<ArrayBuffer>;
/**
 * An authority's response to a request (RFC 3161 2.4.2), as DER. A request with a hash, a policy or an extension that
 * the authority does not accept gets a rejection. One that cannot be read throws.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import * as pki from 'redder/pki';
 *
 * const key = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
 * const notAfter = new Date('2099-01-01');
 * const certificate = pki.createCertificate({ key, subject: 'CN=Clock', notAfter, extKeyUsage: ['timeStamping'] });
 *
 * const request = pki.createTimestampRequest({ content: Buffer.from('A contract') });
 * const response = pki.createTimestampResponse({ request, key, certificate, policy: '2.999.1', accuracy: 500 });
 * console.log(pki.verifyTimestamp(response, { request, certificates: [certificate] }).accuracy); // => 500
 * ```
 */
export function createTimestampResponse<Key extends SigningKey>(options: TimestampResponseOptions<Key>): Signed<Key>;
export function createTimestampResponse(
  options: TimestampResponseOptions | TimestampRejectionOptions,
): Signed<SigningKey> {
  const isRejection = (options as TimestampRejectionOptions | undefined)?.failure !== undefined;
  if (isRejection) return rejection(options as TimestampRejectionOptions);
  const own = options as TimestampResponseOptions;
  return withSigner(own, OPTIONS, (signer) => respond(own, signer));
}

function rejection(options: TimestampRejectionOptions): Uint8Array<ArrayBuffer> {
  checkOptions(options, REJECTION_OPTIONS);
  const { failure, text } = options;
  lookUp(FAILURES, failure, 'failure');
  if (text !== undefined) inField('text', () => checkString(text));
  const status = { status: STATUSES.rejection, statusString: text ? [text] : undefined, failInfo: [failure] };
  return schemas().TimeStampResp.encode({ status }).slice();
}

function granted(timeStampToken: Uint8Array): Uint8Array<ArrayBuffer> {
  const response = { status: { status: STATUSES.granted }, timeStampToken };
  return schemas().TimeStampResp.encode(response).slice();
}

function respond(options: TimestampResponseOptions, signer: Signer): Signed<SigningKey> {
  // The authority's own options come first, so that an error in them never passes for the client's.
  const { key, hash, padding, time = new Date(), ordering = false } = options;
  const signingTime = toDate('time', time);
  const certificate = authorityCertificate(options.certificate, signer, time);
  const bundled = inField('certificate', () => readCertificates(options.certificate));
  const chain = [...bundled, ...readCertificateList('certificates', options.certificates ?? [])];
  const policies = policiesOf(options.policy);
  const hashes = acceptedHashesOf(options.acceptedHashes);
  const serialNumber = serialOf(options.serialNumber);
  const accuracy = accuracyOf(options.accuracy);

  const request = readRequest(options.request);
  const refusal = findRefusal(request, hashes, policies);
  if (refusal) return rejection(refusal);

  const { messageImprint, nonce, reqPolicy: policy = policies[0] } = request;
  const info = { version: VERSION, policy, messageImprint, serialNumber, genTime: time, accuracy, ordering, nonce };
  const carried = new Map([certificate, ...chain].map((der) => [toHex(der), der]));
  const token = createCmsSignature<SigningKey>({
    key,
    hash,
    padding,
    certificate,
    certificates: request.certReq ? [...carried.values()] : [],
    contentType: TST_INFO,
    content: schemas().TstInfo.encode(info),
    signingTime,
    signedAttributes: [signingCertificateAttribute(certificate)],
  });
  return 'then' in token ? token.then(granted) : granted(token);
}

/** The DER of the option `certificate`. One that clients would refuse is refused here. */
function authorityCertificate(input: CertificateInput, signer: Signer, time: Date): Uint8Array {
  const { der } = signingCertificate('certificate', input, signer);
  const body = Certificate.decode(der, BER).tbsCertificate;
  const fault = inField('certificate', () => findUsageFault(body)) ?? findValidityFault(body, time);
  if (fault) throw fieldError('INVALID_VALUE', 'certificate', `it ${fault}`);
  return der;
}

/** Binds the signature to one certificate of the key (RFC 5816 2.2.1). */
function signingCertificateAttribute(certificate: Uint8Array): Attribute {
  const value = schemas().SigningCertificateV2.encode({ certs: [{ certHash: digest('sha256', certificate) }] });
  return { type: SIGNING_CERTIFICATE_V2, values: [value] };
}

function policiesOf(policy: string | readonly string[] | undefined): readonly string[] {
  const policies = [policy ?? []].flat();
  if (policies.length === 0) throw fieldError('MISSING_FIELD', 'policy', "expected the OID of the authority's policy");
  for (const oid of policies) inField('policy', () => schemas().Oid.encode(oid));
  return policies;
}

function acceptedHashesOf(given: readonly HashName[] | undefined): readonly HashName[] {
  if (given === undefined) return HASH_NAMES.filter((name) => name !== 'sha1');
  mapItems('acceptedHashes', given, (name) => lookUp(HASHES, name));
  return given;
}

function serialOf(given: SerialInput | undefined): bigint {
  const serial = inField('serialNumber', () => toSerial(given ?? randomSerial()));
  if (serial >= 0n && serial >> MAX_SERIAL_BITS === 0n) return serial;
  throw fieldError('OUT_OF_RANGE', 'serialNumber', 'expected a number of up to 160 bits that is not negative');
}

function accuracyOf(milliseconds: number | undefined): Accuracy | undefined {
  if (milliseconds === undefined) return undefined;
  const micros = typeof milliseconds === 'number' ? Math.round(milliseconds * 1000) : NaN;
  if (!Number.isSafeInteger(micros) || micros < 1) {
    throw fieldError('INVALID_VALUE', 'accuracy', 'expected a number of milliseconds, of at least 0.001');
  }
  // A field that would be zero is left out.
  return {
    seconds: Math.floor(micros / 1_000_000) || undefined,
    millis: Math.floor(micros / 1000) % 1000 || undefined,
    micros: micros % 1000 || undefined,
  };
}

/** Why the request cannot be granted, or undefined if it can (RFC 3161 2.4.1). */
function findRefusal(
  { version, messageImprint, reqPolicy, extensions }: TimeStampReq,
  hashes: readonly HashName[],
  policies: readonly string[],
): TimestampRejectionOptions | undefined {
  if (version !== VERSION) return { failure: 'badRequest', text: 'Only version 1 is supported.' };
  const hash = hashOfImprint(messageImprint);
  if (!hash || !hashes.includes(hash)) {
    return { failure: 'badAlg', text: `The hashes accepted are ${hashes.join(', ')}.` };
  }
  if (messageImprint.hashedMessage.length !== HASHES[hash].length) {
    return { failure: 'badDataFormat', text: `The digest does not have the length of ${hash}.` };
  }
  if (reqPolicy !== undefined && !policies.includes(reqPolicy)) {
    return { failure: 'unacceptedPolicy', text: `The policies accepted are ${policies.join(', ')}.` };
  }
  // An extension that the authority does not know is refused whether or not it is critical.
  return extensions?.length ? { failure: 'unacceptedExtension', text: 'No extension is supported.' } : undefined;
}
