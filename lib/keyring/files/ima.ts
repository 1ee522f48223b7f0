import { type KeyObject, privateEncrypt } from 'node:crypto';
import type { Bytes } from '../../core/bytes.js';
import { toHex } from '../../core/hex.js';
import { Asn1Error } from '../../index.js';
import type { CertificateInput } from '../../pki/crypto/inputs.js';
import { isRemote, type Signed, type Signer, type SigningKey, signThen } from '../../pki/crypto/signer.js';
import { bytesAt, concat, fromHex } from '../../support/bytes.js';
import { fieldError } from '../../support/errors.js';
import { HASH_NAMES, HASHES, type HashName } from '../../support/hashes.js';
import { encodeDigestInfo } from '../kernel/digest-info.js';
import { withKernelSigner } from '../kernel/usable.js';
import { VerificationError } from '../outcome.js';
import { asBuffer } from './fields.js';

// The value of security.ima is a struct signature_v2_hdr, and then a signature of the file's content alone.

/** What an IMA signature covers. Give one of the two. */
export interface ImaContent {
  /** The file's content. */
  content?: Bytes;
  /** The content's digest. It will do for an RSA key only. */
  digest?: Bytes;
}

/** The options of `createImaSignature`. */
export interface ImaSigningOptions<Key extends SigningKey = SigningKey> extends ImaContent {
  /** An RSA or ECDSA key. */
  key: Key;
  /** The certificate of `key`. The end of its subjectKeyIdentifier names the key. */
  certificate: CertificateInput;
  /** The default is SHA-256. */
  hash?: HashName;
}

export interface ImaSignature {
  readonly hash: HashName;
  /** The last four bytes of the key's ID, in hex. */
  readonly keyId: string;
  readonly signature: Uint8Array;
}

const HEADER = { type: 0, version: 1, hash: 2, keyId: 3, signatureLength: 7, length: 9 };
const KEY_ID_DIGITS = 8;
const EVM_IMA_XATTR_DIGSIG = 3;
/** IMA_XATTR_DIGEST and IMA_XATTR_DIGEST_NG */
const BARE_DIGEST_TYPES = [1, 4];
const VERSION = 2;
/** enum hash_algo */
const HASH_NUMBERS: Record<HashName, number> = {
  sha1: 2,
  sha256: 4,
  sha384: 5,
  sha512: 6,
  sha224: 7,
  'sha3-256': 20,
  'sha3-384': 21,
  'sha3-512': 22,
};
const OPTIONS = new Set(['key', 'certificate', 'hash', 'content', 'digest']);

/** The one of `content` and `digest` that was given. */
export function readImaContent({ content, digest }: ImaContent): { data: Uint8Array; isDigest: boolean } {
  if ((content === undefined) === (digest === undefined)) {
    throw new Asn1Error('INVALID_ARGUMENT', 'give either "content" or "digest"');
  }
  if (digest === undefined) return { data: bytesAt('content', content), isDigest: false };
  return { data: bytesAt('digest', digest), isDigest: true };
}

export function checkDigestLength(digest: Uint8Array, hash: HashName): void {
  const { length } = HASHES[hash];
  if (digest.length === length) return;
  throw fieldError('INVALID_VALUE', 'digest', `a digest under ${hash} has ${length} bytes, not ${digest.length}`);
}

export function readImaSignature(bytes: Uint8Array): ImaSignature {
  const value = asBuffer(bytes);
  const type = value[HEADER.type];
  if (value.length === 0) throw new VerificationError('unsigned', 'the value is empty');
  if (BARE_DIGEST_TYPES.includes(type)) {
    throw new VerificationError('unsigned', 'the value is a digest, not a signature');
  }
  if (value.length <= HEADER.length) throw new VerificationError('malformed', 'the value is too short for a signature');
  if (type !== EVM_IMA_XATTR_DIGSIG || value[HEADER.version] !== VERSION) {
    const found = `type ${type} and version ${value[HEADER.version]}`;
    throw new VerificationError('unsupported', `an IMA signature has type 3 and version 2, not ${found}`);
  }
  const signature = value.subarray(HEADER.length);
  if (value.readUInt16BE(HEADER.signatureLength) !== signature.length) {
    throw new VerificationError('malformed', 'the length in the header is not that of the signature');
  }
  const hash = HASH_NAMES.find((name) => HASH_NUMBERS[name] === value[HEADER.hash]);
  if (!hash) throw new VerificationError('unsupported', `the hash algorithm with the number ${value[HEADER.hash]}`);
  return { hash, keyId: toHex(value.subarray(HEADER.keyId, HEADER.signatureLength)), signature };
}

function writeImaSignature({ hash, keyId, signature }: ImaSignature): Uint8Array<ArrayBuffer> {
  const header = Buffer.alloc(HEADER.length);
  header[HEADER.type] = EVM_IMA_XATTR_DIGSIG;
  header[HEADER.version] = VERSION;
  header[HEADER.hash] = HASH_NUMBERS[hash];
  header.set(fromHex(keyId), HEADER.keyId);
  header.writeUInt16BE(signature.length, HEADER.signatureLength);
  return concat([header, signature]);
}

function rsaKeyOf({ key, keyObject, scheme }: Signer): KeyObject {
  if (isRemote(key)) throw fieldError('UNSUPPORTED', 'digest', 'a sign callback takes the content, not its digest');
  if (scheme.name === 'ECDSA') throw fieldError('UNSUPPORTED', 'digest', 'node:crypto signs no digest with ECDSA');
  return keyObject;
}

function signDigest(key: KeyObject, hash: HashName, digest: Uint8Array): Uint8Array {
  checkDigestLength(digest, hash);
  try {
    return privateEncrypt(key, encodeDigestInfo(hash, digest));
  } catch (cause) {
    throw new Asn1Error('UNSUPPORTED', `it cannot sign a digest under ${hash}`, { path: 'key', cause });
  }
}

/**
 * An IMA signature of version 2: the value of the attribute `security.ima`, or the content of a `.sig` file.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { createImaSignature, Keyring } from 'redder/keyring';
 * import { createCertificate } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ec', { namedCurve: 'P-384' }).privateKey;
 * const certificate = createCertificate({ key, subject: 'CN=Build', notAfter: new Date('2099-01-01') });
 * const content = Buffer.from('#!/bin/sh');
 * const signature = createImaSignature({ key, certificate, content });
 * console.log(new Keyring({ builtIn: [certificate] }).verifyIma(signature, { content }).signer); // => CN=Build
 * ```
 */
export function createImaSignature<Key extends SigningKey>(options: ImaSigningOptions<Key>): Signed<Key> {
  return withKernelSigner(options, OPTIONS, 'take the signature', (signer, { keyIdentifier = '' }) => {
    const { hash } = signer.scheme;
    const { data, isDigest } = readImaContent(options);
    if (keyIdentifier.length < KEY_ID_DIGITS) {
      throw fieldError('MISSING_FIELD', 'certificate', 'it needs a subjectKeyIdentifier of four bytes or more');
    }
    const keyId = keyIdentifier.slice(-KEY_ID_DIGITS);
    const complete = (signature: Uint8Array): Uint8Array<ArrayBuffer> => writeImaSignature({ hash, keyId, signature });
    if (isDigest) return complete(signDigest(rsaKeyOf(signer), hash, data));
    // The caller may reuse the buffer while a remote key signs.
    const content = isRemote(signer.key) ? new Uint8Array(data) : (data as Uint8Array<ArrayBuffer>);
    return signThen(signer, content, complete);
  });
}
