import { equalBytes, toBytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { checkObject, inField } from '../support/errors.js';
import { Command } from './commands.js';
import type { TpmHashName } from './hash.js';
import { branchesOf, digestFrom, extend, initialDigest } from './policy-digest.js';
import { readPublicArea } from './public-area.js';
import type { TpmKey, TpmPolicy } from './schema.js';

/** What `checkPolicy` gives. */
export interface PolicyCheck {
  /** `'none'`: the key has neither a digest nor a policy. `'unknown'`: the file does not hold enough to tell. */
  result: 'match' | 'mismatch' | 'none' | 'unknown';
  /** The same in a sentence. */
  reason: string;
}

/** The digest so far, or the reason why it is not known. */
type Progress = Uint8Array | Asn1Error;

/** Part 3 of the TPM 2.0 library specification, 23.6 */
const MIN_BRANCHES = 2;
const MAX_BRANCHES = 8;

/** PolicyOR and PolicyAuthorize start the digest afresh, so what comes before the last of them does not enter it. */
function restartsDigest({ commandCode }: TpmPolicy): boolean {
  return commandCode === Command.or || commandCode === Command.authorize;
}

function lastRestart(policy: readonly TpmPolicy[]): number {
  let index = policy.length - 1;
  while (index >= 0 && !restartsDigest(policy[index])) index--;
  return index;
}

/** The branches of a PolicyOR; undefined if a TPM would refuse their number. */
function acceptedBranches({ commandPolicy }: TpmPolicy): Uint8Array[] | undefined {
  const branches: Uint8Array[] = [];
  for (const branch of branchesOf(toBytes(commandPolicy))) {
    if (branches.length === MAX_BRANCHES) return undefined;
    branches.push(branch);
  }
  return branches.length < MIN_BRANCHES ? undefined : branches;
}

function advance(progress: Progress, command: TpmPolicy, hash: TpmHashName): Progress {
  const before = restartsDigest(command) ? initialDigest(hash) : progress;
  if (before instanceof Asn1Error) return before;
  try {
    return extend(before, command, hash);
  } catch (error) {
    if (error instanceof Asn1Error) return error;
    throw error;
  }
}

/** A TPM runs a PolicyOR only if the digest so far is one of its branches. This throws if it cannot tell. */
function hasStrayBranch(policy: readonly TpmPolicy[], hash: TpmHashName): boolean {
  let progress: Progress = initialDigest(hash);
  let unchecked: Asn1Error | undefined;
  for (const command of policy) {
    const reached: Progress = progress;
    if (command.commandCode === Command.authorize) unchecked = undefined;
    if (command.commandCode === Command.or) {
      const branches = acceptedBranches(command);
      if (!branches) return true;
      if (reached instanceof Asn1Error) unchecked = reached;
      else if (!branches.some((branch) => equalBytes(branch, reached))) return true;
    }
    progress = advance(reached, command, hash);
  }
  if (unchecked) throw unchecked;
  return false;
}

function policyOf(key: TpmKey): TpmPolicy[] | undefined {
  if (key.policy?.length) return key.policy;
  // pcr-oracle writes signed policies only. Each ends in the PolicyAuthorize that the key was made with.
  return key.authPolicy?.find(({ policy }) => policy.some(restartsDigest))?.policy;
}

function compare(policy: readonly TpmPolicy[], hash: TpmHashName, expected: Uint8Array): PolicyCheck {
  const digest = digestFrom(lastRestart(policy), policy, hash);
  if (!equalBytes(digest, expected)) {
    return { result: 'mismatch', reason: 'the policy leads to another digest than the one in the public area' };
  }
  if (hasStrayBranch(policy, hash)) {
    return { result: 'mismatch', reason: 'the commands before a PolicyOR lead to none of its two to eight branches' };
  }
  return { result: 'match', reason: 'the policy leads to the digest in the public area' };
}

/**
 * Whether a key's policy leads to the digest in its public area.
 *
 * @example
 * ```js
 * import { checkPolicy, createTpmKey, policyAuthValue } from 'redder/tpm';
 *
 * const pubkey = Buffer.from('000e0008000b00000012000000100000', 'hex'); // from tpm2_create -u
 * const privkey = Buffer.from('0002aabb', 'hex'); // from tpm2_create -r
 * const { result, reason } = checkPolicy(createTpmKey({ pubkey, privkey, policy: [policyAuthValue()] }));
 * console.log(result); // => mismatch
 * console.log(reason); // => the file has a policy, but the public area has no digest
 * ```
 */
export function checkPolicy(key: TpmKey): PolicyCheck {
  checkObject(key);
  const { nameHash, policyDigest } = inField('pubkey', () => readPublicArea(key.pubkey));
  const policy = policyOf(key);
  const hasDigest = policyDigest.length > 0;
  if (!policy && !hasDigest) return { result: 'none', reason: 'the key has no policy' };
  if (!policy) return { result: 'unknown', reason: 'the public area has a digest, but the file has no policy' };
  if (!hasDigest) return { result: 'mismatch', reason: 'the file has a policy, but the public area has no digest' };
  try {
    return compare(policy, nameHash, policyDigest);
  } catch (error) {
    if (!(error instanceof Asn1Error)) throw error;
    return { result: 'unknown', reason: error.message };
  }
}
