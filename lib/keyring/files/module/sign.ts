import type { Bytes } from '../../../core/bytes.js';
import { certificateDer } from '../../../pki/crypto/inputs.js';
import { type CmsSignatureOptions, createCmsSignature, type Signed, type SigningKey } from '../../../pki/index.js';
import { bytesAt } from '../../../support/bytes.js';
import { fieldError } from '../../../support/errors.js';
import { readKernelSigners } from '../../kernel/message.js';
import { checkForKernel, checkUsableByKernel } from '../../kernel/usable.js';
import { readMessage } from '../../message.js';
import { withSignature } from './trailer.js';

/** The options of `signModule`, which mean what they do for `createCmsSignature`. */
export type ModuleSigningOptions<Key extends SigningKey = SigningKey> = Pick<
  CmsSignatureOptions<Key>,
  'key' | 'certificate' | 'hash' | 'identifyBy'
>;

const PURPOSE = 'load the module';

/**
 * Appends a signature as the kernel's `sign-file` does. A signature that is already there stays, as part of the content.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { Keyring, signModule } from 'redder/keyring';
 * import { createCertificate } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ec', { namedCurve: 'P-384' }).privateKey;
 * const certificate = createCertificate({ key, subject: 'CN=Build', notAfter: new Date('2099-01-01') });
 * const signed = signModule(Buffer.from('a module'), { key, certificate });
 * console.log(new Keyring({ builtIn: [certificate] }).verifyModule(signed).signer); // => CN=Build
 * ```
 */
export function signModule<Key extends SigningKey>(module: Bytes, options: ModuleSigningOptions<Key>): Signed<Key> {
  const content = new Uint8Array(bytesAt('module', module)); // the caller may reuse the buffer while a remote key signs
  // The kernel does not look at the keyUsage of a module's signer.
  const form = { content, detached: true, signedAttributes: false, certificates: [], checkKeyUsage: false };
  const signing: Signed<SigningKey> = createCmsSignature({ ...options, ...form });
  const append = (signature: Uint8Array): Uint8Array => {
    checkUsableByKernel(certificateDer(options.certificate), PURPOSE);
    checkForKernel('key', PURPOSE, () => readKernelSigners(readMessage(signature, content, 'module')));
    if (content.length === 0) throw fieldError('INVALID_VALUE', 'module', 'it is empty');
    return withSignature(content, signature);
  };
  return ('then' in signing ? signing.then(append) : append(signing)) as Signed<Key>;
}
