import type { KeyObject, PublicKeyInput as NodePublicKeyInput } from 'node:crypto';
import { equalBytes } from '../../core/bytes.js';
import { Asn1Error, t } from '../../index.js';
import { readDer } from '../../pem/index.js';
import type { TextInput } from '../../support/text.js';
import { readingFile } from '../files/wrong-kind.js';
import { BER, Certificate, once, RSA_ENCRYPTION, RsaPublicKey, SubjectPublicKeyInfo } from '../schemas/all.js';
import { NULL_PARAMETERS } from './algorithms.js';
import { digest } from './digests.js';
import {
  isKeyWithOptions,
  isText,
  keyObjectIn,
  type KeyWithOptions,
  loadPrivateKey,
  PRIVATE_LABELS,
  privateKeyIn,
  type PublicKeyInput,
  withoutWrapper,
} from './inputs.js';
import { nodeCrypto } from './node.js';

export interface PublicKey {
  /** The SubjectPublicKeyInfo. */
  readonly der: Uint8Array;
  readonly algorithm: string;
  /** The content of the BIT STRING. */
  readonly bits: Uint8Array;
}

const PUBLIC_LABELS = ['PUBLIC KEY', 'RSA PUBLIC KEY', 'CERTIFICATE'];
const INTEGER = 0x02;
const SEQUENCE = 0x30;
const outline = once(() => t.sequenceOf(t.any()).size(2, Infinity));

/** Exporting a key costs more than signing with it. */
const exported = new WeakMap<KeyObject, PublicKey>();

function fromInfo(der: Uint8Array): PublicKey {
  const { algorithm, subjectPublicKey } = SubjectPublicKeyInfo.decode(der);
  return { der, algorithm: algorithm.algorithm, bits: subjectPublicKey.bytes };
}

function fromKeyObject(keyObject: KeyObject): PublicKey {
  const known = exported.get(keyObject);
  if (known) return known;
  if (keyObject.type === 'secret') throw new Asn1Error('WRONG_TYPE', 'expected an asymmetric key, got a secret one');
  const publicKey = keyObject.type === 'private' ? nodeCrypto().createPublicKey(keyObject) : keyObject;
  const key = fromInfo(publicKey.export({ type: 'spki', format: 'der' }));
  exported.set(keyObject, key);
  return key;
}

/** A certificate, a bare RSA public key or a private key. Their outermost fields tell them apart. */
function fromOtherForm(der: Uint8Array): PublicKey | undefined {
  const fields = outline().decode(der, BER);
  const [firstTag] = fields[0];
  if (firstTag === SEQUENCE && fields.length === 3) {
    return toPublicKey(Certificate.decode(der, BER).tbsCertificate.subjectPublicKeyInfo);
  }
  if (firstTag === INTEGER && fields.length === 2) {
    const subjectPublicKey = { bytes: RsaPublicKey.encode(RsaPublicKey.decode(der)), unusedBits: 0 };
    return toPublicKey({ algorithm: { algorithm: RSA_ENCRYPTION, parameters: NULL_PARAMETERS }, subjectPublicKey });
  }
  const privateKey = loadPrivateKey(der);
  return privateKey && fromKeyObject(privateKey);
}

function fromBlock(der: Uint8Array): PublicKey {
  try {
    return fromInfo(der);
  } catch (error) {
    const key = fromOtherForm(der);
    if (!key) throw error;
    return key;
  }
}

function fromFile(file: TextInput): PublicKey {
  return readingFile(file, ['publicKey', 'privateKey', 'certificate'], () => {
    try {
      return fromBlock(readDer(file, [...PUBLIC_LABELS, ...PRIVATE_LABELS]));
    } catch (error) {
      // The first block may be an encrypted key, with its certificate after it.
      try {
        return fromBlock(readDer(file, PUBLIC_LABELS));
      } catch {
        throw error;
      }
    }
  });
}

function fromOptions(options: KeyWithOptions): PublicKey {
  try {
    return fromKeyObject(nodeCrypto().createPublicKey(options as NodePublicKeyInput));
  } catch {
    const { key, passphrase } = options;
    return isText(key) && passphrase === undefined ? fromFile(key) : fromKeyObject(privateKeyIn(options));
  }
}

export function toPublicKey(given: PublicKeyInput): PublicKey {
  const input = withoutWrapper(given);
  if (isText(input)) return fromFile(input);
  if (isKeyWithOptions(input)) return fromOptions(input);
  const keyObject = keyObjectIn(input);
  return keyObject ? fromKeyObject(keyObject) : fromInfo(SubjectPublicKeyInfo.encode(input as SubjectPublicKeyInfo));
}

function load({ der, algorithm }: PublicKey): KeyObject {
  try {
    return nodeCrypto().createPublicKey({ key: Buffer.from(der), format: 'der', type: 'spki' });
  } catch (cause) {
    throw new Asn1Error('UNSUPPORTED', `this runtime cannot load the key, whose algorithm is ${algorithm}`, { cause });
  }
}

/** A key that `node:crypto` can verify with. */
export function toKeyObject(input: PublicKeyInput): KeyObject {
  const own = keyObjectIn(input);
  return own && own.type !== 'secret' ? own : load(toPublicKey(input));
}

/** Loading a key costs as much as verifying with it. */
const loaded = new WeakMap<PublicKey, KeyObject>();

/** `toKeyObject` for a key that may be needed again, such as a CA's. */
export function keyObjectOf(key: PublicKey): KeyObject {
  if (!loaded.has(key)) loaded.set(key, load(key));
  return loaded.get(key)!;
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
