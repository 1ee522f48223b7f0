import type { KeyObject } from 'node:crypto';
import { Asn1Error } from '../../index.js';
import { fieldError, inField } from '../../support/errors.js';
import { nodeCrypto } from '../crypto/node.js';
import { BER, PrivateKeyInfo } from '../schemas/all.js';
import { decrypt } from './ciphers.js';
import { type Bag, type Container, type KeyBag, type Locked, readBags, readSafes } from './container.js';
import type { Password } from './password.js';
import { schemas } from './schemas.js';

/** The most that node:crypto takes. */
export const MAX_ITERATION_COUNT = 2 ** 31 - 1;

const isLocked = (part: Bag[] | Uint8Array | Locked): part is Locked => 'ciphertext' in part;

/** Does all that needs the password of one file, and keeps count of the work that the file asks for. */
export class Unlocker {
  private readonly password: Password;
  private readonly maxIterations: number;
  private iterations = 0;
  private hasMatchedMac = false;

  constructor(password: Password, maxIterations: number) {
    this.password = password;
    this.maxIterations = maxIterations;
  }

  /** All the bags of the file, once its MAC is checked. The keys in them are still encrypted. */
  openBags(container: Container): Bag[] {
    this.count(container.integrity?.mac.iterations ?? 0);
    const safes = readSafes(container);
    for (const safe of safes) {
      if (isLocked(safe)) this.count(safe.encryption.iterations);
      else this.countKeys(safe);
    }
    this.checkMac(container);
    return safes.flatMap((safe, index) => (isLocked(safe) ? this.openSafe(safe, `authSafe[${index}]`) : safe));
  }

  openKey({ content }: KeyBag): KeyObject {
    if (!isLocked(content)) return loadKey(content);
    const der = this.decryptAs(content, (plaintext) => {
      PrivateKeyInfo.decode(plaintext, BER);
      return plaintext;
    });
    try {
      return loadKey(der);
    } finally {
      der.fill(0);
    }
  }

  private count(iterations: number): void {
    this.iterations += iterations;
    const limit = Math.min(this.maxIterations, MAX_ITERATION_COUNT);
    if (this.iterations <= limit) return;
    throw new Asn1Error('TOO_LARGE', `the file's iteration counts add up to more than ${limit}; see maxIterations`);
  }

  private countKeys(bags: readonly Bag[]): void {
    for (const { content } of bags) if (isLocked(content)) this.count(content.encryption.iterations);
  }

  private checkMac({ authenticatedSafe, integrity }: Container): void {
    if (!integrity) return;
    const { mac, digest } = integrity;
    const match = this.password.tryForms(mac.passwordEncoding, (form) => {
      const computed = mac.compute(form, authenticatedSafe);
      const isEqual = computed.length === digest.length && nodeCrypto().timingSafeEqual(computed, digest);
      return isEqual ? form : undefined;
    });
    if (!match) throw this.password.wrong();
    this.hasMatchedMac = true;
  }

  private openSafe(safe: Locked, path: string): Bag[] {
    const safeBags = this.decryptAs(safe, (plaintext) => schemas().SafeContents.decode(plaintext, BER));
    const bags = inField(path, () => readBags(safeBags));
    this.countKeys(bags);
    return bags;
  }

  /** Padding is right by chance under one wrong key in 256, so a password fits only if `decode` takes the plaintext. */
  private decryptAs<Value>({ encryption, ciphertext }: Locked, decode: (plaintext: Uint8Array) => Value): Value {
    const value = this.password.tryForms(encryption.passwordEncoding, (form) => {
      const { key, iv } = encryption.derive(form);
      const plaintext = decrypt(encryption.cipher, key, iv, ciphertext);
      try {
        return plaintext && decode(plaintext);
      } catch (error) {
        if (error instanceof Asn1Error) return undefined;
        throw error;
      }
    });
    if (value !== undefined) return value;
    if (!this.hasMatchedMac) throw this.password.wrong();
    const reason = 'it is right for the MAC, but a part of the file is encrypted under another password, or damaged';
    throw fieldError('KEY_MISMATCH', 'password', reason);
  }
}

function loadKey(der: Uint8Array): KeyObject {
  const { algorithm } = inField('key', () => PrivateKeyInfo.decode(der, BER)).privateKeyAlgorithm;
  try {
    const key = Buffer.from(der.buffer, der.byteOffset, der.length);
    return nodeCrypto().createPrivateKey({ key, format: 'der', type: 'pkcs8' });
  } catch (cause) {
    const reason = `the key is damaged, or this runtime does not have its algorithm, ${algorithm}`;
    throw new Asn1Error('UNSUPPORTED', reason, { cause });
  }
}
