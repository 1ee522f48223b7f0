import type { Bytes } from '../../../core/bytes.js';
import { Asn1Error } from '../../../index.js';
import { type CertificateInput, certificateDer, withoutWrapper } from '../../../pki/crypto/inputs.js';
import { type CmsSignatureOptions, createCmsSignature, type Signed, type SigningKey } from '../../../pki/index.js';
import { messageDer } from '../../../pki/verify/signed-data.js';
import { bytesAt } from '../../../support/bytes.js';
import { fieldError } from '../../../support/errors.js';
import type { TextInput } from '../../../support/text.js';
import { load } from '../../kernel/certificate.js';
import { readKernelSigners } from '../../kernel/message.js';
import { Key } from '../../key.js';
import { Keyring } from '../../trust/keyring.js';
import { readMessage } from '../../message.js';
import { reading, reasonOf, VerificationError } from '../../outcome.js';
import { withSignature } from './trailer.js';

/** The options of `signModule`, which mean what they do for `createCmsSignature`. */
export type ModuleSigningOptions<Key extends SigningKey = SigningKey> = Pick<
  CmsSignatureOptions<Key>,
  'key' | 'certificate' | 'hash' | 'identifyBy'
>;

function checkForKernel(path: string, check: () => void): void {
  try {
    check();
  } catch (cause) {
    if (!(cause instanceof VerificationError)) throw cause;
    throw new Asn1Error('UNSUPPORTED', `no kernel would load the module: ${reasonOf(cause)}`, { path, cause });
  }
}

/** Appends a signature as the kernel's `sign-file` does. A signature that is already there stays, as part of the content. */
export function signModule<Key extends SigningKey>(module: Bytes, options: ModuleSigningOptions<Key>): Signed<Key> {
  const content = new Uint8Array(bytesAt('module', module)); // the caller may reuse the buffer while a remote key signs
  // The kernel does not look at the keyUsage of a module's signer.
  const form = { content, detached: true, signedAttributes: false, certificates: [], checkKeyUsage: false };
  const signing: Signed<SigningKey> = createCmsSignature({ ...options, ...form });
  const append = (signature: Uint8Array): Uint8Array => {
    checkForKernel('certificate', () => load(new Key(certificateDer(options.certificate))).checkUsable());
    checkForKernel('key', () => readKernelSigners(readMessage(signature, content, 'module')));
    if (content.length === 0) throw fieldError('INVALID_VALUE', 'module', 'it is empty');
    return withSignature(content, signature);
  };
  return ('then' in signing ? signing.then(append) : append(signing)) as Signed<Key>;
}

/** Appends a signature that was made elsewhere, as `sign-file -s` does. It throws unless a kernel with `certificate` would trust the result. */
export function appendModuleSignature(
  module: Bytes,
  signature: TextInput,
  certificate: CertificateInput,
): Uint8Array<ArrayBuffer> {
  const signed = withSignature(
    bytesAt('module', module),
    reading('message', () => messageDer(signature)),
  );
  new Keyring({ builtIn: [withoutWrapper(certificate)] }).verifyModule(signed);
  return signed;
}
