export { Keyring, type KeyringOptions, type Trusted } from './trust/keyring.js';
export type { Usage } from './message.js';
export { type Refusal, VerificationError } from './outcome.js';
export { readSignatureList, type SignatureList } from './files/signature-list.js';
export { appendModuleSignature, type ModuleSigningOptions, signModule } from './files/module/sign.js';
export { readModuleSignature, stripModuleSignature } from './files/module/trailer.js';
export { readKernelCertificates } from './files/vmlinux/certificates.js';
