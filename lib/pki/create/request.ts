import { t } from '../../index.js';
import { toPublicKey } from '../crypto/public-key.js';
import { type Signed, SIGNING_OPTIONS, type SigningKey, type SigningOptions } from '../crypto/signer.js';
import { Attribute, EXTENSION_REQUEST } from '../schemas/all.js';
import { createSigned, HEADROOM, signedSequence } from './sign-in-place.js';
import { describeSubject, SUBJECT_OPTIONS, type SubjectOptions } from './subject.js';

/** The options of `createCertificationRequest`. */
export type RequestOptions<Key extends SigningKey = SigningKey> = SigningOptions<Key> & SubjectOptions;

const OPTIONS = new Set([...SIGNING_OPTIONS, ...SUBJECT_OPTIONS]);

const RequestInfo = t.sequence({
  version: t.integer(),
  subject: t.any(),
  subjectPKInfo: t.any(),
  attributes: t.setOf(Attribute).implicit(0),
});

/** A PKCS #10 request for the public half of `key`, as DER. */
export function createCertificationRequest<Key extends SigningKey>(options: RequestOptions<Key>): Signed<Key> {
  return createSigned(options, OPTIONS, (signer) => {
    const { der, algorithm } = toPublicKey(signer.keyObject);
    const { name, list } = describeSubject(options, algorithm, false);
    const requested = list.encode();
    const attributes = list.length > 0 ? [{ type: EXTENSION_REQUEST, values: [requested] }] : [];
    return signedSequence(HEADROOM + name.length + der.length + requested.length, (writer) =>
      RequestInfo.write(writer, { version: 0, subject: name, subjectPKInfo: der, attributes }),
    );
  });
}
