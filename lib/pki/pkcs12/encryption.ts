import { Asn1Error } from '../../index.js';
import { concat } from '../../support/bytes.js';
import { inField } from '../../support/errors.js';
import { type AlgorithmIdentifier, BER, once } from '../schemas/all.js';
import { type Cipher, DES, rc2, rc4, TRIPLE_DES, TWO_KEY_TRIPLE_DES, wideCipher } from './ciphers.js';
import {
  availableHash,
  type Derivation,
  hashRepeatedly,
  parametersOf,
  pbkdf2,
  pkcs12Kdf,
  readPbkdf2,
  unsupported,
} from './key-derivation.js';
import type { PasswordEncoding } from './password.js';
import { PBES2, schemas } from './schemas.js';

/** A password-based encryption scheme, with its parameters read. */
export interface Encryption {
  readonly cipher: Cipher;
  readonly iterations: number;
  readonly passwordEncoding: PasswordEncoding;
  derive(password: Uint8Array): { key: Uint8Array; iv: Uint8Array };
}

export const SHA1_WITH_TRIPLE_DES = '1.2.840.113549.1.12.1.3';
export const AES_256_CBC = '2.16.840.1.101.3.4.1.42';
const RC2_CBC = '1.2.840.113549.3.2';

/** PKCS #12's own schemes, all with SHA-1 (RFC 7292 C). */
const pkcs12Schemes = once((): Record<string, Cipher | undefined> => ({
  '1.2.840.113549.1.12.1.1': rc4(128),
  '1.2.840.113549.1.12.1.2': rc4(40),
  [SHA1_WITH_TRIPLE_DES]: TRIPLE_DES,
  '1.2.840.113549.1.12.1.4': TWO_KEY_TRIPLE_DES,
  '1.2.840.113549.1.12.1.5': rc2(128),
  '1.2.840.113549.1.12.1.6': rc2(40),
}));

/** RFC 8018 A.3, without MD2. */
const pbes1Schemes = once((): Record<string, { hash: string; cipher: Cipher } | undefined> => ({
  '1.2.840.113549.1.5.3': { hash: 'md5', cipher: DES },
  '1.2.840.113549.1.5.6': { hash: 'md5', cipher: rc2(64) },
  '1.2.840.113549.1.5.10': { hash: 'sha1', cipher: DES },
  '1.2.840.113549.1.5.11': { hash: 'sha1', cipher: rc2(64) },
}));

/** The ciphers of PBES2 whose parameters are just the IV (RFC 8018 B.2, RFC 3657 2.1, RFC 5794 B). */
const pbes2Ciphers = once((): Record<string, Cipher | undefined> => ({
  '1.3.14.3.2.7': DES,
  '1.2.840.113549.3.7': TRIPLE_DES,
  '2.16.840.1.101.3.4.1.2': wideCipher('aes', 128),
  '2.16.840.1.101.3.4.1.22': wideCipher('aes', 192),
  [AES_256_CBC]: wideCipher('aes', 256),
  '1.2.392.200011.61.1.1.1.2': wideCipher('camellia', 128),
  '1.2.392.200011.61.1.1.1.3': wideCipher('camellia', 192),
  '1.2.392.200011.61.1.1.1.4': wideCipher('camellia', 256),
  '1.2.410.200046.1.1.2': wideCipher('aria', 128),
  '1.2.410.200046.1.1.7': wideCipher('aria', 192),
  '1.2.410.200046.1.1.12': wideCipher('aria', 256),
}));

/** The effective key bits that RC2's "version" stands for (RFC 8018 B.2.3). */
const RC2_BITS: Readonly<Record<number, number | undefined>> = { 160: 40, 120: 64, 58: 128 };
const MAX_RC2_KEY_LENGTH = 128;

export function readEncryption(identifier: AlgorithmIdentifier): Encryption {
  if (identifier.algorithm === PBES2) return readPbes2(identifier);
  const cipher = pkcs12Schemes()[identifier.algorithm];
  if (cipher) return pkcs12Encryption(cipher, readDerivation(identifier, 'sha1'));
  const pbes1 = pbes1Schemes()[identifier.algorithm];
  if (pbes1) return pbes1Encryption(pbes1.cipher, readDerivation(identifier, pbes1.hash));
  throw unsupported('encryption scheme', identifier);
}

function readDerivation(identifier: AlgorithmIdentifier, hash: string): Derivation {
  const { salt, iterations } = schemas().PbeParameters.decode(parametersOf(identifier), BER);
  return { hash: availableHash(hash), salt, iterations: Number(iterations) };
}

function pkcs12Encryption(cipher: Cipher, derivation: Derivation): Encryption {
  return {
    cipher,
    iterations: derivation.iterations,
    passwordEncoding: 'bmp',
    derive: (password) => ({
      key: pkcs12Kdf(derivation, password, 'key', cipher.keyLength),
      iv: pkcs12Kdf(derivation, password, 'iv', cipher.blockLength),
    }),
  };
}

/** RFC 8018 6.1 */
function pbes1Encryption(cipher: Cipher, derivation: Derivation): Encryption {
  return {
    cipher,
    iterations: derivation.iterations,
    passwordEncoding: 'utf8',
    derive(password) {
      const derived = hashRepeatedly(derivation, concat([password, derivation.salt]));
      return { key: derived.subarray(0, 8), iv: derived.subarray(8, 16) };
    },
  };
}

/** RFC 8018 6.2 */
function readPbes2(identifier: AlgorithmIdentifier): Encryption {
  const { keyDerivation, scheme } = schemas().SchemeParameters.decode(parametersOf(identifier), BER);
  const derivation = readPbkdf2(keyDerivation);
  const { cipher, iv } = inField('scheme', () => readPbes2Cipher(scheme, derivation.keyLength));
  if (iv.length !== cipher.blockLength) throw new Asn1Error('MALFORMED', `the IV does not fit ${cipher.name}`);
  if ((derivation.keyLength ?? cipher.keyLength) !== cipher.keyLength) {
    throw new Asn1Error('MALFORMED', `the key length does not fit ${cipher.name}`);
  }
  return {
    cipher,
    iterations: derivation.iterations,
    passwordEncoding: 'utf8',
    derive: (password) => ({ key: pbkdf2(derivation, password, cipher.keyLength), iv }),
  };
}

function readPbes2Cipher(scheme: AlgorithmIdentifier, keyLength?: number): { cipher: Cipher; iv: Uint8Array } {
  const cipher = pbes2Ciphers()[scheme.algorithm];
  if (cipher) return { cipher, iv: schemas().Octets.decode(parametersOf(scheme), BER) };
  if (scheme.algorithm !== RC2_CBC) throw unsupported('cipher', scheme);

  const { version = 0, iv } = schemas().Rc2Parameters.decode(parametersOf(scheme), BER);
  const effectiveBits = RC2_BITS[version];
  if (!effectiveBits) throw new Asn1Error('UNSUPPORTED', 'RC2 is supported with 40, 64 or 128 effective key bits');
  keyLength ??= effectiveBits / 8;
  if (keyLength < 1 || keyLength > MAX_RC2_KEY_LENGTH) {
    throw new Asn1Error('MALFORMED', 'the key length does not fit RC2');
  }
  return { cipher: { ...rc2(8 * keyLength), effectiveBits }, iv };
}
