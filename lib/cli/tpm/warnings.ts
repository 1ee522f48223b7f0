import { policyAuthValue, policyPassword, readPublicArea, type TpmKey, TpmKeyType } from '../../tpm/index.js';

// Why a key file that is valid may still fail where it is used.

const PERSISTENT = 0x81;
/** MAX_BLOB_SIZE in Linux's trusted-type.h */
const MAX_LINUX_LENGTH = 512;
/** Linux's tpm2key.asn1 has none of these. */
const UNKNOWN_TO_LINUX = ['policy', 'secret', 'description', 'rsaParent'] as const;

export function policyWarnings({ policy, emptyAuth, pubkey }: TpmKey): string[] {
  if (!policy) {
    const hasDigest = readPublicArea(pubkey).policyDigest.length > 0;
    return hasDigest ? ['the key has a policy digest, but without --policy the file cannot satisfy it'] : [];
  }
  const passwordCodes = [policyAuthValue().commandCode, policyPassword().commandCode];
  const asksForPassword = policy.some(({ commandCode }) => passwordCodes.includes(commandCode));
  if (!asksForPassword || !emptyAuth) return [];
  return ['the policy asks for the password, but without --password the file says that there is none'];
}

/** For a file in hex, which is meant for keyctl. `length` is that of its DER. */
export function linuxWarnings(key: TpmKey, length: number): string[] {
  const warnings: string[] = [];
  if (key.parent >>> 24 !== PERSISTENT) {
    warnings.push('Linux loads a key only under a persistent parent, such as --parent 0x81000001');
  }
  if (key.type !== TpmKeyType.sealedData) warnings.push('Linux loads only sealed data, and this key has another type');
  const unknownFields = UNKNOWN_TO_LINUX.filter((field) => key[field] !== undefined);
  for (const field of unknownFields) warnings.push(`Linux does not load a file that has the field ${field}`);
  if (length > MAX_LINUX_LENGTH) {
    warnings.push(`Linux loads at most ${MAX_LINUX_LENGTH} bytes, and this key has ${length}`);
  }
  return warnings;
}
