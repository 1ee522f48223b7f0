import { HASHES } from '../../support/hashes.js';
import { NULL_PARAMETERS } from '../crypto/algorithms.js';
import { nodeCrypto } from '../crypto/node.js';
import type { AlgorithmIdentifier } from '../schemas/all.js';
import { AES_256_CBC, SHA1_WITH_TRIPLE_DES } from './encryption.js';
import { HMAC_WITH_SHA256 } from './key-derivation.js';
import { PBES2, PBKDF2, schemas } from './schemas.js';

/** The algorithms that a new file is protected with. Each call makes a new salt. */
export interface Profile {
  newEncryption(iterations: bigint): AlgorithmIdentifier;
  newMac(): { algorithm: AlgorithmIdentifier; salt: Uint8Array };
}

const AES_BLOCK_LENGTH = 16;
/** NIST SP 800-132 5.1 */
const MODERN_SALT_LENGTH = 16;
const LEGACY_SALT_LENGTH = 8;

const randomBytes = (length: number): Uint8Array => nodeCrypto().randomBytes(length);
const withNull = (algorithm: string): AlgorithmIdentifier => ({ algorithm, parameters: NULL_PARAMETERS });

export const PROFILES: Readonly<Record<'modern' | 'legacy', Profile>> = {
  modern: {
    newEncryption(iterations) {
      const { Octets, Pbkdf2Parameters, SchemeParameters } = schemas();
      const derivation = { salt: randomBytes(MODERN_SALT_LENGTH), iterations, prf: withNull(HMAC_WITH_SHA256) };
      const parameters = SchemeParameters.encode({
        keyDerivation: { algorithm: PBKDF2, parameters: Pbkdf2Parameters.encode(derivation) },
        scheme: { algorithm: AES_256_CBC, parameters: Octets.encode(randomBytes(AES_BLOCK_LENGTH)) },
      });
      return { algorithm: PBES2, parameters };
    },
    newMac: () => ({ algorithm: withNull(HASHES.sha256.oid), salt: randomBytes(MODERN_SALT_LENGTH) }),
  },
  legacy: {
    newEncryption(iterations) {
      const parameters = schemas().PbeParameters.encode({ salt: randomBytes(LEGACY_SALT_LENGTH), iterations });
      return { algorithm: SHA1_WITH_TRIPLE_DES, parameters };
    },
    newMac: () => ({ algorithm: withNull(HASHES.sha1.oid), salt: randomBytes(LEGACY_SALT_LENGTH) }),
  },
};
