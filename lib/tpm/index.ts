export type { TpmHashName } from './hash.js';
export { readTpmKey, writeTpmKey, type WriteTpmKeyOptions } from './key-file.js';
export { createTpmKey, type TpmKeyOptions } from './key.js';
export { type PcrOptions, type PcrValue, policyPcr, policyPcrInfo } from './pcr.js';
export { policyAuthValue, policyCounterTimer, policyExpiry, policyPassword } from './policy-builders.js';
export { checkPolicy, type PolicyCheck, policyDigest } from './policy-digest.js';
export { formatPolicy, parsePolicy } from './policy-text.js';
export { type PublicArea, readPublicArea, type TpmAttribute } from './public-area.js';
export { TpmKey, TpmKeyType, TpmPolicy } from './schema.js';
