import * as crypto from 'node:crypto';
import { types } from 'node:util';
import { isBytes } from '../core/bytes.js';
import { Asn1Error, t } from '../index.js';
import { readDer } from '../pem/index.js';
import { SubjectPublicKeyInfo } from './x509.js';

/** A KeyObject, or a SubjectPublicKeyInfo as a decoded value, DER or PEM. */
export type PublicKeyInput = crypto.KeyObject | SubjectPublicKeyInfo | Uint8Array | string;

export interface PublicKey {
  readonly der: Uint8Array;
  /** The content of the BIT STRING. */
  readonly bits: Uint8Array;
}

/** Only the bits are needed, so the algorithm is checked but not turned into values. */
const KeyBits = t.sequence({ algorithm: t.sequenceOf(t.any()).size(1, 2), subjectPublicKey: t.bitString() });

/** Exporting a key costs more than signing with it. */
const exported = new WeakMap<crypto.KeyObject, PublicKey>();

export function digest(hash: string, data: Uint8Array): Uint8Array {
  // crypto.hash is the faster, but came only with Node 20.12. Text spares it a new ArrayBuffer.
  return Buffer.from(crypto.hash?.(hash, data, 'hex') ?? crypto.createHash(hash).update(data).digest('hex'), 'hex');
}

function fromDer(der: Uint8Array): PublicKey {
  return { der, bits: KeyBits.decode(der).subjectPublicKey.bytes };
}

export function toPublicKey(input: PublicKeyInput): PublicKey {
  if (typeof input === 'string' || isBytes(input)) return fromDer(readDer(input, 'PUBLIC KEY'));
  if (!types.isKeyObject(input)) return fromDer(SubjectPublicKeyInfo.encode(input));
  let key = exported.get(input);
  if (!key) {
    if (input.type === 'secret') throw new Asn1Error('WRONG_TYPE', 'expected an asymmetric key, got a secret one');
    const publicKey = input.type === 'private' ? crypto.createPublicKey(input) : input;
    exported.set(input, (key = fromDer(publicKey.export({ type: 'spki', format: 'der' }))));
  }
  return key;
}

/** RFC 5280 4.2.1.2, method 1. */
export function keyIdentifierOf({ bits }: PublicKey): Uint8Array {
  return digest('sha1', bits);
}
