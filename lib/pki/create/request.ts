import { Asn1Error, t } from '../../index.js';
import { inField, mapItems } from '../../support/errors.js';
import { toPublicKey } from '../crypto/public-key.js';
import { type Signed, SIGNING_OPTIONS, type SigningKey, type SigningOptions } from '../crypto/signer.js';
import {
  Attribute,
  Attributes,
  CHALLENGE_PASSWORD,
  EXTENSION_REQUEST,
  MICROSOFT_EXTENSION_REQUEST,
  once,
} from '../schemas/all.js';
import { createSigned, HEADROOM, signedSequence } from './sign-in-place.js';
import { describeSubject, SUBJECT_OPTIONS, type SubjectOptions } from './subject.js';

/** The options of `createCertificationRequest`. */
export interface RequestOptions<Key extends SigningKey = SigningKey> extends SigningOptions<Key>, SubjectOptions {
  /** The secret by which SCEP and EST let a sender prove who it is: 1 to 255 characters. It is not encrypted. */
  challengePassword?: string;
  /** Any other attributes, each with its values encoded. */
  attributes?: readonly Attribute[];
}

const OPTIONS = new Set([...SIGNING_OPTIONS, ...SUBJECT_OPTIONS]);
const MAX_PASSWORD_LENGTH = 255;
const PRINTABLE = /^[A-Za-z\d '()+,\-./:=?]*$/;

const requestAttributes = once(() => Attributes.implicit(0));
const printablePassword = once(() => t.printableString().size(1, MAX_PASSWORD_LENGTH).secret());
const utf8Password = once(() => t.utf8String().size(1, MAX_PASSWORD_LENGTH).secret());

/** A PrintableString wherever that can hold it (RFC 2985 5.4.1). */
function encodePassword(password: string): Uint8Array {
  const schema = PRINTABLE.test(password) ? printablePassword() : utf8Password();
  return inField('challengePassword', () => schema.encode(password));
}

function attributesOf({ challengePassword, attributes = [] }: RequestOptions): Attribute[] {
  const all: Attribute[] = [];
  if (challengePassword !== undefined) {
    all.push({ type: CHALLENGE_PASSWORD, values: [encodePassword(challengePassword)] });
  }
  mapItems('attributes', attributes, (attribute) => {
    Attribute.encode(attribute); // checks its shape
    const { type, values } = attribute;
    const invalid = (reason: string): Asn1Error => new Asn1Error('INVALID_VALUE', `the attribute ${type} ${reason}`);
    if (type === EXTENSION_REQUEST || type === MICROSOFT_EXTENSION_REQUEST) {
      throw invalid('holds extensions; give them as "extensions"');
    }
    if (values.length === 0) throw invalid('has no value');
    const isSecondPassword = type === CHALLENGE_PASSWORD && values.length > 1;
    if (isSecondPassword || all.some((each) => each.type === type)) throw invalid('is there twice');
    all.push(attribute);
  });
  return all;
}

/**
 * A PKCS #10 request for the public half of `key`, as DER.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { encodePem } from 'redder/pem';
 * import { createCertificationRequest } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const request = createCertificationRequest({ key, dnsNames: ['example.org'] });
 * console.log(encodePem('CERTIFICATE REQUEST', request).split('\n')[0]); // => -----BEGIN CERTIFICATE REQUEST-----
 * ```
 */
export function createCertificationRequest<Key extends SigningKey>(options: RequestOptions<Key>): Signed<Key> {
  return createSigned(options, OPTIONS, (signer) => {
    const { der, algorithm } = toPublicKey(signer.keyObject);
    const { name, list } = describeSubject(options, algorithm, false);
    const attributes = attributesOf(options);
    if (list.length > 0) attributes.push({ type: EXTENSION_REQUEST, values: [list.encode()] });
    const encodedAttributes = requestAttributes().encode(attributes);

    return signedSequence(HEADROOM + name.length + der.length + encodedAttributes.length, (writer) => {
      writer.open();
      writer.raw(encodedAttributes);
      writer.raw(der);
      writer.raw(name);
      writer.integer(0); // version
      writer.close();
    });
  });
}
