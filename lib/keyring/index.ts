export { Keyring, type KeyringOptions, type Trusted } from './keyring.js';
export type { Usage } from './message.js';
export { type Refusal, VerificationError } from './outcome.js';
export { readSignatureList, type SignatureList } from './signature-list.js';
export { appendModuleSignature, type ModuleSigningOptions, signModule } from './sign.js';
export { readModuleSignature, stripModuleSignature } from './trailer.js';
export { readKernelCertificates } from './vmlinux.js';
