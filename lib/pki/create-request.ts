import { t } from '../index.js';
import { encodeExtensions, mergeExtensions } from './profile.js';
import { toPublicKey } from './public-key.js';
import { createSigned, HEADROOM, signedSequence } from './sign-in-place.js';
import { type Signed, SIGNING_OPTIONS, type SigningKey, type SigningOptions } from './signer.js';
import { describeSubject, SUBJECT_OPTIONS, type SubjectOptions } from './subject.js';
import { Attribute } from './x509.js';

export type RequestOptions<Key extends SigningKey = SigningKey> = SigningOptions<Key> & SubjectOptions;

const OPTIONS = new Set([...SIGNING_OPTIONS, ...SUBJECT_OPTIONS]);
/** RFC 2985 5.4.2 */
export const EXTENSION_REQUEST = '1.2.840.113549.1.9.14';

const RequestInfo = t.sequence({
  version: t.integer(),
  subject: t.any(),
  subjectPKInfo: t.any(),
  attributes: t.setOf(Attribute).implicit(0),
});

/** A PKCS #10 request for the public half of `key`, as DER. */
export function createCertificationRequest<Key extends SigningKey>(options: RequestOptions<Key>): Signed<Key> {
  return createSigned(options, OPTIONS, (signer) => {
    const { name, extensions: made } = describeSubject(options);
    const extensions = mergeExtensions(made, options.extensions);
    const requested = encodeExtensions(extensions);
    const attributes = extensions.length > 0 ? [{ type: EXTENSION_REQUEST, values: [requested] }] : [];
    const { der } = toPublicKey(signer.keyObject);
    return signedSequence(HEADROOM + name.length + der.length + requested.length, (writer) =>
      RequestInfo.write(writer, { version: 0, subject: name, subjectPKInfo: der, attributes }),
    );
  });
}
