import { Asn1Error } from '../../index.js';
import { concat } from '../../support/bytes.js';
import { nodeCrypto } from '../crypto/node.js';
import { decryptRc2 } from './rc2.js';
import { decryptRc4 } from './rc4.js';

/** A block cipher in CBC mode, or RC4. */
export interface Cipher {
  /** Its name in `node:crypto`, or `rc2` or `rc4`. */
  readonly name: string;
  readonly keyLength: number;
  /** Also the length of its IV. It is 0 for RC4. */
  readonly blockLength: number;
  /** For RC2, if they are not all the bits of the key. */
  readonly effectiveBits?: number;
}

export const TRIPLE_DES: Cipher = { name: 'des-ede3-cbc', keyLength: 24, blockLength: 8 };
export const TWO_KEY_TRIPLE_DES: Cipher = { ...TRIPLE_DES, keyLength: 16 };
export const DES: Cipher = { ...TRIPLE_DES, keyLength: 8 };

export const rc2 = (bits: number): Cipher => ({ name: 'rc2', keyLength: bits / 8, blockLength: 8 });
export const rc4 = (bits: number): Cipher => ({ name: 'rc4', keyLength: bits / 8, blockLength: 0 });

/** AES, and the ciphers that have its sizes. */
export function wideCipher(family: 'aes' | 'aria' | 'camellia', bits: number): Cipher {
  return { name: `${family}-${bits}-cbc`, keyLength: bits / 8, blockLength: 16 };
}

export function encrypt(cipher: Cipher, key: Uint8Array, iv: Uint8Array, plaintext: Uint8Array): Uint8Array {
  const encryptor = nodeCrypto().createCipheriv(cipher.name, key, iv);
  return concat([encryptor.update(plaintext), encryptor.final()]);
}

/** The plaintext, or undefined if its padding is wrong, as it mostly is under a wrong key. */
export function decrypt(
  cipher: Cipher,
  key: Uint8Array,
  iv: Uint8Array,
  ciphertext: Uint8Array,
): Uint8Array | undefined {
  if (cipher.name === 'rc4') return decryptRc4(key, ciphertext);
  if (ciphertext.length === 0 || ciphertext.length % cipher.blockLength > 0) {
    throw new Asn1Error('MALFORMED', 'the encrypted data is not a whole number of blocks');
  }
  const padded =
    cipher.name === 'rc2'
      ? decryptRc2(key, cipher.effectiveBits ?? 8 * key.length, iv, ciphertext)
      : decryptNatively(cipher.name, key, iv, ciphertext);
  return withoutPadding(padded, cipher.blockLength);
}

function decryptNatively(name: string, key: Uint8Array, iv: Uint8Array, ciphertext: Uint8Array): Uint8Array {
  // Triple DES under one key three times is DES, which Node has only with its legacy provider.
  const fullKey = name === TRIPLE_DES.name ? Buffer.alloc(TRIPLE_DES.keyLength, key) : key;
  try {
    const decryptor = nodeCrypto().createDecipheriv(name, fullKey, iv).setAutoPadding(false);
    const plaintext = decryptor.update(ciphertext);
    const rest = decryptor.final();
    return rest.length === 0 ? plaintext : concat([plaintext, rest]);
  } catch (cause) {
    throw new Asn1Error('UNSUPPORTED', `this runtime does not have the cipher ${name}`, { cause });
  }
}

/** Each byte of the padding is its length (RFC 8018 6.1.1). */
function withoutPadding(padded: Uint8Array, blockLength: number): Uint8Array | undefined {
  const length = padded[padded.length - 1];
  if (length < 1 || length > blockLength) return undefined;
  const isPadding = padded.subarray(-length).every((byte) => byte === length);
  return isPadding ? padded.subarray(0, -length) : undefined;
}
