import { type DecodeOptions } from '../../index.js';
import { readDer } from '../../pem/index.js';
import { fieldError, inField } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import { readingFile } from '../files/wrong-kind.js';
import {
  type Attribute,
  CertificationRequest,
  CHALLENGE_PASSWORD,
  EXTENSION_REQUEST,
  Extensions,
  MICROSOFT_EXTENSION_REQUEST,
  stringIn,
} from '../schemas/all.js';
import { isSignedBy } from '../verify/signature.js';
import { readingOptions, readSubject, type SubjectFields } from './subject.js';

/** What `readCertificationRequest` gives. */
export interface RequestFields extends SubjectFields {
  /** The secret by which SCEP and EST let a sender prove who it is. */
  challengePassword: string | undefined;
  /** All but the password and the extensions. */
  attributes: Attribute[];
}

const LABELS = ['CERTIFICATE REQUEST', 'NEW CERTIFICATE REQUEST'];

/** The value of an attribute that may have just one (RFC 2985 5.4.1, 5.4.2). */
function soleValue(attributes: readonly Attribute[], oid: string, path: string): Uint8Array | undefined {
  const found = attributes.filter(({ type }) => type === oid);
  if (found.length > 1 || found[0]?.values.length > 1) throw fieldError('MALFORMED', path, 'it is there twice');
  return found[0]?.values[0];
}

/**
 * What a PKCS #10 request asks for, once its signature shows that the sender holds the key. Anyone can ask for any
 * name, or to be a CA, so hand `createCertificate` only what you have checked. The default rules are BER.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { createCertificationRequest, readCertificationRequest } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const request = createCertificationRequest({ key, subject: 'CN=Printer', challengePassword: 'sesame' });
 * const { subject, challengePassword } = readCertificationRequest(request);
 * console.log(subject, challengePassword); // => CN=Printer sesame
 * ```
 */
export function readCertificationRequest(input: TextInput, options?: DecodeOptions): RequestFields {
  const rules = readingOptions(options);
  // The fields are views of a copy, since the caller may reuse its buffer.
  const { value, sourceOf } = readingFile(input, ['request'], () =>
    CertificationRequest.decodeWithSource(new Uint8Array(readDer(input, LABELS)), rules),
  );
  const info = value.certificationRequestInfo;
  const publicKey = sourceOf(info, 'subjectPKInfo')!;
  const data = sourceOf(value, 'certificationRequestInfo')!;
  if (!isSignedBy({ data, algorithm: value.signatureAlgorithm, signature: value.signature }, publicKey)) {
    throw fieldError('KEY_MISMATCH', 'signature', "it does not verify under the request's own key");
  }

  const requested =
    soleValue(info.attributes, EXTENSION_REQUEST, 'extensionRequest') ??
    soleValue(info.attributes, MICROSOFT_EXTENSION_REQUEST, 'extensionRequest');
  const extensions = requested ? inField('extensionRequest', () => Extensions.decode(requested, rules)) : [];
  const password = soleValue(info.attributes, CHALLENGE_PASSWORD, 'challengePassword');
  const challengePassword = password && stringIn(password);

  const speltOut = [EXTENSION_REQUEST, MICROSOFT_EXTENSION_REQUEST];
  // A password that is no text stays among the attributes, so that it is not lost.
  if (challengePassword !== undefined) speltOut.push(CHALLENGE_PASSWORD);
  const attributes = info.attributes.filter(({ type }) => !speltOut.includes(type));
  return { ...readSubject(info.subject, publicKey, extensions, rules), challengePassword, attributes };
}
