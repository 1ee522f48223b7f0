import { type Bytes } from '../core/bytes.js';
import { utf8Of } from '../core/text-coders.js';
import { bytesAt } from '../support/bytes.js';
import { checkOptions, fieldError, inField } from '../support/errors.js';
import { readParent, wrapSensitive } from './duplicate.js';
import { NAME_HASH, toExternalKey } from './external-key.js';
import { hashTraits } from './hash.js';
import { createTpmKey, isPermanent, OWNER_HIERARCHY } from './key.js';
import { toPrivateKey, type TpmPrivateKeyInput } from './private-key.js';
import { objectName } from './public-area.js';
import type { TpmKey } from './schema.js';
import { sizedBytes } from './wire.js';

/** The options of `createImportableTpmKey`. */
export interface ImportableTpmKeyOptions {
  /** The RSA or EC private key to wrap. For an encrypted file, give `{ key, passphrase }`. */
  key: TpmPrivateKeyInput;
  /** The parent's TPM2B_PUBLIC, as `tpm2_readpublic -o` writes it. Whoever has that key's private part can unwrap. */
  parentPublic: Bytes;
  /** The parent's handle. The default is 0x40000001, which means the standard primary key of the owner hierarchy. */
  parent?: number;
  /** What the TPM will ask for before it uses the key: up to 32 bytes. Text is taken as UTF-8. */
  password?: string | Bytes;
  /** A note to store with the key. */
  description?: string;
}

const OPTIONS = new Set<keyof ImportableTpmKeyOptions>(['key', 'parentPublic', 'parent', 'password', 'description']);

/** A TPM refuses a password that is longer than the key's name hash. */
function passwordBytes(password: string | Bytes): Uint8Array {
  const bytes = typeof password === 'string' ? utf8Of(password) : bytesAt('password', password);
  const maxLength = hashTraits(NAME_HASH).length;
  if (bytes.length > maxLength) throw fieldError('OUT_OF_RANGE', 'password', `a TPM takes at most ${maxLength} bytes`);
  return bytes;
}

/**
 * Wraps a private key so that only one TPM can import it. No TPM is needed for this. The result's `pubkey`, `privkey`
 * and `secret` are the three blobs that `tpm2_import` takes.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { createImportableTpmKey, TpmKeyType } from 'redder/tpm';
 *
 * // What tpm2_readpublic -c 0x81000001 -o parent.pub wrote, on the machine that is to use the key.
 * const parentPublic = Buffer.from(
 *   'AFoAIwALAAMEcgAAAAYAgABDABAAAwAQACDyRcELTQxoN4KY15nsPks8RMI3+H' +
 *     '1floER+DmpN93ncQAge2PjWGJpjTRdzcOKb7dZjP3yhJNMysyogpV9X+KPq04=',
 *   'base64',
 * );
 * const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
 * const key = createImportableTpmKey({ key: privateKey, parentPublic, parent: 0x81000001, password: 'secret' });
 * console.log(key.type === TpmKeyType.importable, key.emptyAuth); // => true false
 * ```
 */
export function createImportableTpmKey(options: ImportableTpmKeyOptions): TpmKey & { secret: Uint8Array } {
  checkOptions(options, OPTIONS);
  const { parent: handle = OWNER_HIERARCHY, description } = options;
  const parent = inField('parentPublic', () => readParent(options.parentPublic));
  const password = passwordBytes(options.password === undefined ? '' : options.password);
  const { publicArea, sensitive } = inField('key', () => toExternalKey(toPrivateKey(options.key), password));
  try {
    const wrapped = inField('parentPublic', () => wrapSensitive(sensitive, objectName(publicArea), parent));
    const key = createTpmKey({
      // Always written, since readers disagree on what its absence means.
      emptyAuth: password.length === 0,
      ...(description !== undefined && { description }),
      rsaParent: parent.algorithm === 'rsa' && typeof handle === 'number' && isPermanent(handle),
      parent: handle,
      pubkey: sizedBytes(publicArea),
      privkey: wrapped.duplicate,
      secret: wrapped.encryptedSeed,
    });
    return { ...key, secret: wrapped.encryptedSeed };
  } finally {
    sensitive.fill(0);
  }
}
