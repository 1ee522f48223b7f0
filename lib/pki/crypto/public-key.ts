import { createPublicKey, type KeyObject } from 'node:crypto';
import { equalBytes } from '../../core/bytes.js';
import { Asn1Error, t } from '../../index.js';
import { readDer } from '../../pem/index.js';
import { Certificate, RSA_ENCRYPTION, RsaPublicKey, SubjectPublicKeyInfo } from '../schemas/all.js';
import { NULL_PARAMETERS } from './algorithms.js';
import { digest } from './digests.js';
import { isText, keyObjectIn, loadPrivateKey, PRIVATE_LABELS, type PublicKeyInput, withoutWrapper } from './inputs.js';

export interface PublicKey {
  /** The SubjectPublicKeyInfo. */
  readonly der: Uint8Array;
  readonly algorithm: string;
  /** The content of the BIT STRING. */
  readonly bits: Uint8Array;
}

const LABELS = ['PUBLIC KEY', 'RSA PUBLIC KEY', 'CERTIFICATE', ...PRIVATE_LABELS];
/** What follows the first header tells the forms apart: SEQUENCE and OID for an SPKI, an INTEGER for a bare key. */
const Outline = t.sequenceOf(t.any()).size(2, Infinity);

/** Exporting a key costs more than signing with it. */
const exported = new WeakMap<KeyObject, PublicKey>();

function fromInfo(der: Uint8Array): PublicKey {
  const { algorithm, subjectPublicKey } = SubjectPublicKeyInfo.decode(der);
  return { der, algorithm: algorithm.algorithm, bits: subjectPublicKey.bytes };
}

function fromKeyObject(keyObject: KeyObject): PublicKey {
  let key = exported.get(keyObject);
  if (!key) {
    if (keyObject.type === 'secret') throw new Asn1Error('WRONG_TYPE', 'expected an asymmetric key, got a secret one');
    const publicKey = keyObject.type === 'private' ? createPublicKey(keyObject) : keyObject;
    exported.set(keyObject, (key = fromInfo(publicKey.export({ type: 'spki', format: 'der' }))));
  }
  return key;
}

function fromOtherForm(der: Uint8Array): PublicKey | undefined {
  const parts = Outline.decode(der, { rules: 'ber' });
  if (parts[0][0] === 0x30 && parts.length === 3) {
    return toPublicKey(Certificate.decode(der, { rules: 'ber' }).tbsCertificate.subjectPublicKeyInfo);
  }
  if (parts[0][0] === 2 && parts.length === 2) {
    const subjectPublicKey = { bytes: RsaPublicKey.encode(RsaPublicKey.decode(der)), unusedBits: 0 };
    return toPublicKey({ algorithm: { algorithm: RSA_ENCRYPTION, parameters: NULL_PARAMETERS }, subjectPublicKey });
  }
  const privateKey = loadPrivateKey(der);
  return privateKey && fromKeyObject(privateKey);
}

export function toPublicKey(given: PublicKeyInput): PublicKey {
  const input = withoutWrapper(given);
  if (!isText(input)) {
    const keyObject = keyObjectIn(input);
    return keyObject ? fromKeyObject(keyObject) : fromInfo(SubjectPublicKeyInfo.encode(input as SubjectPublicKeyInfo));
  }
  const der = readDer(input, LABELS);
  try {
    return fromInfo(der);
  } catch (error) {
    const key = fromOtherForm(der);
    if (!key) throw error;
    return key;
  }
}

/** A key that `node:crypto` can verify with. */
export function toKeyObject(input: PublicKeyInput): KeyObject {
  const own = keyObjectIn(input);
  if (own && own.type !== 'secret') return own;
  const { der, algorithm } = toPublicKey(input);
  try {
    return createPublicKey({ key: Buffer.from(der), format: 'der', type: 'spki' });
  } catch (cause) {
    throw new Asn1Error('UNSUPPORTED', `this runtime cannot load the key, whose algorithm is ${algorithm}`, { cause });
  }
}

export function isSameKey(publicKey: PublicKey, keyObject: KeyObject): boolean {
  const own = toPublicKey(keyObject);
  if (equalBytes(own.der, publicKey.der)) return true;
  try {
    // One key has several encodings, such as a compressed point.
    const [a, b] = [own, publicKey].map(({ der }) => toKeyObject(der));
    // On keys of two types, equals() leaves an OpenSSL error behind, which fails the next call to node:crypto.
    return a.asymmetricKeyType === b.asymmetricKeyType && a.equals(b);
  } catch {
    return false;
  }
}

/** RFC 5280 4.2.1.2, method 1. */
export function keyIdentifierOf({ bits }: PublicKey): Uint8Array {
  return digest('sha1', bits);
}
