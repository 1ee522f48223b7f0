import { createHash, createPublicKey, sign } from 'node:crypto';
import { t } from '../../lib/index.js';
import { HASHES } from '../../lib/support/hashes.js';
import { newKey } from './authority.js';

// Certificates and messages from loose parts, so that each can break one rule.

export const raw = (hex) => Buffer.from(hex, 'hex');
export const oid = (text) => t.oid().encode(text);

export function tlv(tag, ...parts) {
  const content = Buffer.concat(
    parts
      .flat()
      .filter(Boolean)
      .map((part) => Buffer.from(part)),
  );
  const { length } = content;
  return Buffer.concat([
    Buffer.of(tag, ...(length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255])),
    content,
  ]);
}

export const sequence = (...parts) => tlv(0x30, ...parts);
export const nameOf = (text, tag = 0x0c) => sequence(tlv(0x31, sequence(oid('2.5.4.3'), tlv(tag, text))));
export const time = (text) => tlv(text.length > 13 ? 0x18 : 0x17, text);
export const extension = (arc, value) => sequence(oid(`2.5.29.${arc}`), tlv(4, value));
export const attribute = (type, ...values) => sequence(oid(type), tlv(0x31, values));
export const authority = ({ keyId, issuerName, serial }) =>
  sequence(keyId && tlv(0x80, keyId), serial && [tlv(0xa1, tlv(0xa4, issuerName)), tlv(0x82, serial)]);

const isEdwards = (key) => key.asymmetricKeyType === 'ed25519';
const signWith = (key, hash, data) => sign(isEdwards(key) ? null : hash, data, key);
const algorithmOf = (key, hash) =>
  sequence(
    oid(isEdwards(key) ? '1.3.101.112' : HASHES[hash][key.asymmetricKeyType === 'ec' ? 'withEcdsa' : 'withRsa']),
  );
export const spoil = (signature) => signature.with(-1, signature.at(-1) ^ 1);

let count = 0;

/** A key and its certificate, which is self-signed unless there is an `issuer`. Any part can be given. */
export function party(parts = {}) {
  const number = ++count;
  const {
    key = newKey(),
    name = nameOf(`Party ${number}`),
    serial = Buffer.of(1, number >> 8, number & 255),
    hash = 'sha256',
  } = parts;
  const {
    keyId = createHash('sha1').update(serial).digest(),
    issuer = { key, name, keyId },
    issuerName = issuer.name,
  } = parts;
  const {
    algorithm = algorithmOf(issuer.key, hash),
    validity = [time('200101000000Z'), time('400101000000Z')],
    publicKey = createPublicKey(key).export({ type: 'spki', format: 'der' }),
    ownId = extension(14, tlv(4, keyId)),
    authorityId = authority({ keyId: issuer.keyId }),
    extensions = [],
    tail = tlv(0xa3, sequence(ownId, authorityId && extension(35, authorityId), extensions)),
    version = raw('a003020102'),
    signature = (valid) => valid,
    unusedBits = 0,
  } = parts;
  const tbs = sequence(version, tlv(2, serial), algorithm, issuerName, sequence(validity), name, publicKey, tail);
  const certificate = sequence(
    tbs,
    parts.outerAlgorithm ?? algorithm,
    tlv(3, Buffer.of(unusedBits), signature(signWith(issuer.key, hash, tbs))),
  );
  return { key, name, serial, keyId, issuerName, tbs, certificate };
}

export const DATA = '1.2.840.113549.1.7.1';
export const requiredAttributes = (content) => [
  attribute('1.2.840.113549.1.9.3', oid(DATA)),
  attribute('1.2.840.113549.1.9.4', tlv(4, createHash('sha256').update(content).digest())),
];

export function signerInfo(content, { key, issuerName, serial, keyId }, parts = {}) {
  const {
    byKeyId = false,
    version = byKeyId ? 3 : 1,
    hash = 'sha256',
    attributes,
    unsigned,
    signature = (valid) => valid,
  } = parts;
  const { id = byKeyId ? tlv(0x80, keyId) : sequence(issuerName, tlv(2, serial)) } = parts;
  const {
    algorithm = key.asymmetricKeyType === 'rsa' ? sequence(oid('1.2.840.113549.1.1.1')) : algorithmOf(key, hash),
  } = parts;
  const value = signature(signWith(key, hash, attributes ? tlv(0x31, attributes) : content));
  const digest = sequence(oid(parts.digest ?? HASHES[hash].oid));
  return sequence(
    Buffer.of(2, 1, version),
    id,
    digest,
    attributes && tlv(0xa0, attributes),
    algorithm,
    parts.wrap?.(value) ?? tlv(4, value),
    unsigned && tlv(0xa1, unsigned),
  );
}

export function message(signers, parts = {}) {
  const {
    version = 1,
    digests = [sequence(oid(HASHES.sha256.oid))],
    type = DATA,
    attached,
    carried,
    crls,
    wrap = tlv,
  } = parts;
  const content = sequence(oid(type), attached && tlv(0xa0, tlv(4, attached)));
  const certificates =
    carried &&
    tlv(
      0xa0,
      carried.map(({ certificate }) => certificate),
    );
  const signedData = wrap(
    0x30,
    Buffer.of(2, 1, version),
    tlv(0x31, digests),
    content,
    certificates,
    crls && tlv(0xa1, crls),
    tlv(0x31, signers),
  );
  return wrap(0x30, oid('1.2.840.113549.1.7.2'), wrap(0xa0, signedData));
}

export function signedModule(content, signature) {
  const descriptor = raw('000002000000000000000000');
  descriptor.writeUInt32BE(signature.length, 8);
  return Buffer.concat([content, signature, descriptor, Buffer.from('~Module signature appended~\n')]);
}
