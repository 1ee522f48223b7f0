import { createCipheriv, createHmac, pbkdf2Sync } from 'node:crypto';
import { t } from '../../lib/index.js';
import { toUtf16 } from '../../lib/pki/pkcs12/password.js';
import { concat } from '../../lib/support/bytes.js';

// PKCS #12 files put together from their parts, for shapes that createPkcs12 never writes.

export const sequence = (...parts) => t.sequenceOf(t.any()).encode(parts.filter(Boolean));
export const oid = (text) => t.oid().encode(text);
export const octets = (data) => t.octetString().encode(data);
export const integer = (value) => t.bigint().encode(value);
const explicit = (value) => t.any().explicit(0).encode(value);
const setOf = (...parts) => t.setOf(t.any()).encode(parts);

const DATA = oid('1.2.840.113549.1.7.1');
const HMAC_WITH_SHA256 = sequence(oid('1.2.840.113549.2.9'));
const SALT = Buffer.alloc(8, 1);
const IV = Buffer.alloc(16, 2);

export const named = (name) =>
  sequence(oid('1.2.840.113549.1.9.20'), setOf(concat([[0x1e, 2 * name.length], toUtf16(name)])));
export const withId = (id) => sequence(oid('1.2.840.113549.1.9.21'), setOf(octets(Uint8Array.of(id))));

export const bag = (number, value, ...attributes) =>
  sequence(oid(`1.2.840.113549.1.12.10.1.${number}`), explicit(value), attributes.length > 0 && setOf(...attributes));
export const keyBag = (key, ...attributes) => bag(1, key.export({ type: 'pkcs8', format: 'der' }), ...attributes);
export const certificateBag = (der, ...attributes) =>
  bag(3, sequence(oid('1.2.840.113549.1.9.22.1'), explicit(octets(der))), ...attributes);

function pbkdf2Identifier(iterations, keyLength) {
  const parameters = sequence(octets(SALT), integer(iterations), keyLength && integer(keyLength), HMAC_WITH_SHA256);
  return sequence(oid('1.2.840.113549.1.5.12'), parameters);
}

/** PBES2 with AES-256. The key is made in one iteration, whatever count is `claimed`. */
function encrypted(plaintext, { password, claimed = 1, cipherOid = '2.16.840.1.101.3.4.1.42', iv = IV, keyLength }) {
  const cipher = createCipheriv('aes-256-cbc', pbkdf2Sync(password, SALT, 1, 32, 'sha256'), IV);
  const parameters = sequence(pbkdf2Identifier(claimed, keyLength), sequence(oid(cipherOid), octets(iv)));
  return [sequence(oid('1.2.840.113549.1.5.13'), parameters), concat([cipher.update(plaintext), cipher.final()])];
}

export function shroudedKeyBag(key, options, ...attributes) {
  const [algorithm, ciphertext] = encrypted(key.export({ type: 'pkcs8', format: 'der' }), options);
  return bag(2, sequence(algorithm, octets(ciphertext)), ...attributes);
}

export const contentInfo = (type, content) => sequence(oid(`1.2.840.113549.1.7.${type}`), explicit(content));
export const plainSafe = (...bags) => contentInfo(1, octets(sequence(...bags)));

export function encryptedSafe(options, ...bags) {
  const [algorithm, ciphertext] = encrypted(sequence(...bags), options);
  return contentInfo(
    6,
    sequence(integer(0), sequence(DATA, algorithm, t.octetString().implicit(0).encode(ciphertext))),
  );
}

/** A file of `safes`. With a password, it has a PBMAC1. */
export function pfxOf(safes, { password, claimed = 1, keyLength = 32, version = 3 } = {}) {
  const authenticatedSafe = sequence(...safes);
  const start = [integer(version), contentInfo(1, octets(authenticatedSafe))];
  if (password === undefined) return sequence(...start);
  const key = pbkdf2Sync(password, SALT, 1, keyLength || 32, 'sha256');
  const mac = createHmac('sha256', key).update(authenticatedSafe).digest();
  const algorithm = sequence(
    oid('1.2.840.113549.1.5.14'),
    sequence(pbkdf2Identifier(claimed, keyLength), HMAC_WITH_SHA256),
  );
  return sequence(...start, sequence(sequence(algorithm, octets(mac)), octets(SALT)));
}
