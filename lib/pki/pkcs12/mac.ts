import { equalBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { NULL_PARAMETERS } from '../crypto/algorithms.js';
import { digestWith } from '../crypto/digests.js';
import { nodeCrypto } from '../crypto/node.js';
import { type AlgorithmIdentifier, BER } from '../schemas/all.js';
import {
  availableHash,
  HASH_BLOCK_LENGTHS,
  hashOfHmac,
  parametersOf,
  pbkdf2,
  pkcs12Kdf,
  readPbkdf2,
  unsupported,
} from './key-derivation.js';
import type { PasswordEncoding } from './password.js';
import { PBMAC1, schemas } from './schemas.js';

/** A password-based MAC, with its parameters read. */
export interface Mac {
  readonly iterations: number;
  readonly passwordEncoding: PasswordEncoding;
  compute(password: Uint8Array, data: Uint8Array): Uint8Array;
}

/** A short key could be guessed with no password at all (RFC 9579 9). */
const MIN_PBMAC1_KEY_LENGTH = 20;
/** That of SHA-512. A longer key would only multiply the work. */
const MAX_PBMAC1_KEY_LENGTH = 64;

function hmac(hash: string, key: Uint8Array, data: Uint8Array): Uint8Array {
  return nodeCrypto().createHmac(hash, key).update(data).digest();
}

/** The MAC of RFC 7292 B.4, or PBMAC1, which has a salt and a count of its own. */
export function readMac(algorithm: AlgorithmIdentifier, salt: Uint8Array, iterations: number): Mac {
  if (algorithm.algorithm === PBMAC1) return readPbmac1(algorithm);
  const hash = digestWith(algorithm)?.name;
  if (!hash || !HASH_BLOCK_LENGTHS[hash]) throw unsupported('MAC algorithm', algorithm);
  if (!equalBytes(algorithm.parameters ?? NULL_PARAMETERS, NULL_PARAMETERS)) {
    throw new Asn1Error('MALFORMED', `${hash} takes no parameters`);
  }
  const derivation = { hash: availableHash(hash), salt, iterations };
  return {
    iterations,
    passwordEncoding: 'bmp',
    compute: (password, data) => hmac(hash, pkcs12Kdf(derivation, password, 'mac'), data),
  };
}

/** RFC 9579 */
function readPbmac1(algorithm: AlgorithmIdentifier): Mac {
  const { keyDerivation, scheme } = schemas().SchemeParameters.decode(parametersOf(algorithm), BER);
  const derivation = readPbkdf2(keyDerivation);
  const hash = hashOfHmac(scheme);
  const { keyLength = 0 } = derivation;
  if (keyLength < MIN_PBMAC1_KEY_LENGTH || keyLength > MAX_PBMAC1_KEY_LENGTH) {
    const range = `${MIN_PBMAC1_KEY_LENGTH} to ${MAX_PBMAC1_KEY_LENGTH}`;
    throw new Asn1Error('UNSUPPORTED', `PBMAC1 has to state a key length of ${range} bytes`);
  }
  return {
    iterations: derivation.iterations,
    passwordEncoding: 'utf8',
    compute: (password, data) => hmac(hash, pbkdf2(derivation, password, keyLength), data),
  };
}
