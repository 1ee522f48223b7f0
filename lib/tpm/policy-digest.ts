import { equalBytes, toBytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { checkObject, inField, mapItems } from '../support/errors.js';
import { Command } from './commands.js';
import { digestOf, hashTraits, type TpmHashName } from './hash.js';
import { readPcrBody } from './pcr.js';
import { codeOf } from './policy-text.js';
import { objectName, readPublicArea } from './public-area.js';
import type { TpmKey, TpmPolicy } from './schema.js';
import { hexCode, uintBytes, WireReader } from './wire.js';

/** What `checkPolicy` gives. */
export interface PolicyCheck {
  /** `'none'`: the key has neither a digest nor a policy. `'unknown'`: the file does not hold enough to tell. */
  result: 'match' | 'mismatch' | 'none' | 'unknown';
  /** The same in a sentence. */
  reason: string;
}

/** The digest after one more command, by the rules of part 3 of the TPM 2.0 library specification. */
function extend(digest: Uint8Array, command: TpmPolicy, hash: TpmHashName): Uint8Array {
  const code = codeOf(command);
  const body = toBytes(command.commandPolicy);
  const wire = new WireReader(body);
  const zeros = new Uint8Array(digest.length);
  const H = (...parts: Uint8Array[]): Uint8Array => digestOf(hash, parts);
  /** The last field of the body. */
  const last = (field: Uint8Array): Uint8Array => (wire.finish(), field);

  switch (command.commandCode) {
    case Command.authValue:
    case Command.password:
      wire.finish();
      return H(digest, uintBytes(Command.authValue, 4));
    case Command.commandCode:
      return H(digest, code, last(wire.take(4)));
    case Command.locality:
    case Command.nvWritten:
      return H(digest, code, last(wire.take(1)));
    case Command.counterTimer:
      wire.take(4); // offset and operation, at the least
      return H(digest, code, H(body));
    case Command.nv:
      wire.take(digest.length + 2); // the hashed operands, then the index's name
      return H(digest, code, body);
    case Command.pcr:
      return H(digest, code, ...pcrArguments(body, digest.length));
    case Command.secret: {
      wire.take(4); // the handle is only a hint
      const name = wire.sized();
      // tpm2genkey leaves an empty policyRef out altogether.
      return H(H(digest, code, name), wire.remaining > 0 ? last(wire.sized()) : body.subarray(0, 0));
    }
    case Command.authorize:
      return H(H(zeros, code, objectName(wire.sized())), wire.sized());
    case Command.or:
      return digestOf(hash, [zeros, code, ...branchesOf(body)]);
    default:
      throw new Asn1Error('UNSUPPORTED', `the digest of the command ${hexCode(command.commandCode)} is not known`);
  }
}

function branchesOf(body: Uint8Array): Uint8Array[] {
  const wire = new WireReader(body);
  const branches: Uint8Array[] = [];
  for (let count = wire.uint(4); count > 0; count--) branches.push(wire.sized());
  wire.finish();
  return branches;
}

function pcrArguments(body: Uint8Array, digestLength: number): Uint8Array[] {
  const { selection, digest } = readPcrBody(body);
  if (digest.length === digestLength) return [selection, digest];
  throw digest.length === 0
    ? new Asn1Error('MISSING_FIELD', 'PolicyPCR leaves its PCR digest for the TPM to fill in')
    : new Asn1Error(
        'INVALID_VALUE',
        `the PCR digest has ${digest.length} bytes, and the policy's hash ${digestLength}`,
      );
}

function digestFrom(first: number, policy: readonly TpmPolicy[], hash: TpmHashName): Uint8Array {
  let digest: Uint8Array = new Uint8Array(hashTraits(hash).length);
  let index = 0;
  mapItems('policy', policy, (command) => {
    if (index++ >= first) digest = extend(digest, command, hash);
  });
  return digest;
}

/** The digest that a TPM arrives at after these commands. `hash` is the key's name hash. */
export function policyDigest(policy: readonly TpmPolicy[], hash: TpmHashName): Uint8Array {
  return digestFrom(0, policy, hash);
}

/** PolicyOR and PolicyAuthorize start the digest afresh, so what comes before the last of them does not enter it. */
function lastRestart(policy: readonly TpmPolicy[]): number {
  return policy
    .map(({ commandCode }) => commandCode === Command.or || commandCode === Command.authorize)
    .lastIndexOf(true);
}

/** A TPM runs a PolicyOR only if the digest so far is one of its two to eight branches (part 3, 23.6). */
function hasStrayBranch(policy: readonly TpmPolicy[], hash: TpmHashName): boolean {
  let digest: Uint8Array | Asn1Error = new Uint8Array(hashTraits(hash).length);
  let unchecked: Asn1Error | undefined;
  for (const command of policy) {
    const reached: Uint8Array | Asn1Error = digest;
    if (command.commandCode === Command.authorize) unchecked = undefined;
    if (command.commandCode === Command.or) {
      const branches = branchesOf(toBytes(command.commandPolicy));
      if (branches.length < 2 || branches.length > 8) return true;
      if (reached instanceof Asn1Error) unchecked = reached;
      else if (!branches.some((branch) => equalBytes(branch, reached))) return true;
    }
    if (reached instanceof Asn1Error && lastRestart([command]) < 0) continue;
    try {
      digest = extend(reached instanceof Asn1Error ? new Uint8Array(hashTraits(hash).length) : reached, command, hash);
    } catch (error) {
      if (!(error instanceof Asn1Error)) throw error;
      digest = error;
    }
  }
  if (unchecked) throw unchecked;
  return false;
}

/** Whether a key's policy leads to the digest in its public area. */
export function checkPolicy(key: TpmKey): PolicyCheck {
  checkObject(key);
  const { nameHash, policyDigest: expected } = inField('pubkey', () => readPublicArea(key.pubkey));
  // pcr-oracle writes signed policies only. Each ends in the PolicyAuthorize that the key was made with.
  const signed = key.authPolicy?.map(({ policy }) => policy).find((policy) => lastRestart(policy) >= 0);
  const policy = key.policy?.length ? key.policy : signed;
  if (expected.length === 0) {
    return policy
      ? { result: 'mismatch', reason: 'the file has a policy, but the public area has no digest' }
      : { result: 'none', reason: 'the key has no policy' };
  }
  if (!policy) return { result: 'unknown', reason: 'the public area has a digest, but the file has no policy' };
  try {
    if (!equalBytes(digestFrom(lastRestart(policy), policy, nameHash), expected)) {
      return { result: 'mismatch', reason: 'the policy leads to another digest than the one in the public area' };
    }
    return hasStrayBranch(policy, nameHash)
      ? { result: 'mismatch', reason: 'the commands before a PolicyOR lead to none of its two to eight branches' }
      : { result: 'match', reason: 'the policy leads to the digest in the public area' };
  } catch (error) {
    if (!(error instanceof Asn1Error)) throw error;
    return { result: 'unknown', reason: error.message };
  }
}
