import type { Bytes } from '../core/bytes.js';
import { type CertificateInput, withoutWrapper } from '../pki/crypto/inputs.js';
import { messageDer } from '../pki/verify/signed-data.js';
import { bytesAt } from '../support/bytes.js';
import type { TextInput } from '../support/text.js';
import { withSignature } from './files/module/trailer.js';
import { Keyring } from './keyring.js';
import { reading } from './outcome.js';

/**
 * Appends a signature that was made elsewhere, as `sign-file -s` does.
 * It throws unless a kernel with `certificate` would trust the result.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { appendModuleSignature, Keyring } from 'redder/keyring';
 * import { createCertificate, createCmsSignature } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ec', { namedCurve: 'P-384' }).privateKey;
 * const certificate = createCertificate({ key, subject: 'CN=Build', notAfter: new Date('2099-01-01') });
 * const content = Buffer.from('a module');
 * const signature = createCmsSignature({ key, certificate, content, detached: true, signedAttributes: false });
 *
 * const signed = appendModuleSignature(content, signature, certificate);
 * console.log(new Keyring({ builtIn: [certificate] }).verifyModule(signed).outcome); // => trusted
 * ```
 */
export function appendModuleSignature(
  module: Bytes,
  signature: TextInput,
  certificate: CertificateInput,
): Uint8Array<ArrayBuffer> {
  const content = bytesAt('module', module);
  const message = reading('message', () => messageDer(signature));
  const signed = withSignature(content, message);
  new Keyring({ builtIn: [withoutWrapper(certificate)] }).verifyModule(signed);
  return signed;
}
