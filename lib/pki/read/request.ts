import type { DecodeOptions } from '../../index.js';
import { readDer } from '../../pem/index.js';
import { fieldError, inField } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import { CertificationRequest, EXTENSION_REQUEST, Extensions } from '../schemas/all.js';
import { verifySignature } from '../verify/signature.js';
import { readingOptions } from './certificate.js';
import { readSubject, type SubjectFields } from './subject.js';

/** What Windows has in place of extensionRequest. */
const MICROSOFT_EXTENSIONS = '1.3.6.1.4.1.311.2.1.14';

/**
 * What a PKCS #10 request asks for, once its signature shows that the sender holds the key. Anyone can ask for any
 * name, or to be a CA, so hand `createCertificate` only what you have checked. The default rules are BER.
 */
export function readCertificationRequest(input: TextInput, options?: DecodeOptions): SubjectFields {
  const rules = readingOptions(options);
  const { value, sourceOf } = CertificationRequest.decodeWithSource(
    readDer(input, ['CERTIFICATE REQUEST', 'NEW CERTIFICATE REQUEST']),
    rules,
  );
  const info = value.certificationRequestInfo;
  const publicKey = sourceOf(info, 'subjectPKInfo')!;
  const data = sourceOf(value, 'certificationRequestInfo')!;
  if (!verifySignature({ algorithm: value.signatureAlgorithm, data, signature: value.signature.bytes, publicKey })) {
    throw fieldError('KEY_MISMATCH', 'signature', "it does not verify under the request's own key");
  }
  const valuesOf = (oid: string): Uint8Array[] =>
    info.attributes.flatMap(({ type, values }) => (type === oid ? values : []));
  const requested =
    [valuesOf(EXTENSION_REQUEST), valuesOf(MICROSOFT_EXTENSIONS)].find(({ length }) => length > 0) ?? [];
  const extensions = requested.flatMap((each) => inField('extensionRequest', () => Extensions.decode(each, rules)));
  return readSubject(info.subject, publicKey, extensions, rules);
}
