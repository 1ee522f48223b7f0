import { toBytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { Command } from './commands.js';
import { digestOf, hashTraits, type TpmHashName } from './hash.js';
import { readPcrBody } from './pcr.js';
import { codeOf, forEachCommand } from './policy-text.js';
import { objectName } from './public-area.js';
import type { TpmPolicy } from './schema.js';
import { hexCode, uintBytes, WireReader } from './wire.js';

// The rules are those of part 3 of the TPM 2.0 library specification.

/** The digest with which a policy session starts. */
export function initialDigest(hash: TpmHashName): Uint8Array {
  return new Uint8Array(hashTraits(hash).length);
}

function checkLength(body: Uint8Array, length: number): void {
  const wire = new WireReader(body);
  wire.take(length);
  wire.finish();
}

function checkLeastLength(body: Uint8Array, length: number): void {
  new WireReader(body).take(length);
}

function pcrArguments(body: Uint8Array, digestLength: number): Uint8Array[] {
  const { selection, digest } = readPcrBody(body);
  if (digest.length === digestLength) return [selection, digest];
  if (digest.length === 0) {
    throw new Asn1Error('MISSING_FIELD', 'PolicyPCR leaves its PCR digest for the TPM to fill in');
  }
  const reason = `the PCR digest has ${digest.length} bytes, and the policy's hash ${digestLength}`;
  throw new Asn1Error('INVALID_VALUE', reason);
}

function readSecretBody(body: Uint8Array): { name: Uint8Array; policyRef: Uint8Array } {
  const wire = new WireReader(body);
  wire.take(4); // the handle is only a hint
  const name = wire.sized();
  // tpm2genkey leaves an empty policyRef out altogether.
  const policyRef = wire.remaining > 0 ? wire.sized() : new Uint8Array(0);
  wire.finish();
  return { name, policyRef };
}

function readAuthorizeBody(body: Uint8Array): { name: Uint8Array; policyRef: Uint8Array } {
  const wire = new WireReader(body);
  return { name: objectName(wire.sized()), policyRef: wire.sized() };
}

/** The digests of a PolicyOR. They come one at a time, since a damaged body may list millions. */
export function* branchesOf(body: Uint8Array): Generator<Uint8Array> {
  const wire = new WireReader(body);
  for (let count = wire.uint(4); count > 0; count--) yield wire.sized();
  wire.finish();
}

function* orParts(code: Uint8Array, body: Uint8Array, hash: TpmHashName): Generator<Uint8Array> {
  yield initialDigest(hash);
  yield code;
  yield* branchesOf(body);
}

/** The digest after one more command. */
export function extend(digest: Uint8Array, command: TpmPolicy, hash: TpmHashName): Uint8Array {
  const code = codeOf(command);
  const body = toBytes(command.commandPolicy);
  const hashOf = (...parts: Uint8Array[]): Uint8Array => digestOf(hash, parts);

  switch (command.commandCode) {
    case Command.authValue:
    case Command.password:
      checkLength(body, 0);
      return hashOf(digest, uintBytes(Command.authValue, 4));
    case Command.commandCode:
      checkLength(body, 4);
      return hashOf(digest, code, body);
    case Command.locality:
    case Command.nvWritten:
      checkLength(body, 1);
      return hashOf(digest, code, body);
    case Command.counterTimer:
      checkLeastLength(body, 4); // the offset and the operation
      return hashOf(digest, code, hashOf(body));
    case Command.nv:
      checkLeastLength(body, digest.length + 2); // the hashed operands, then the index's name
      return hashOf(digest, code, body);
    case Command.pcr:
      return hashOf(digest, code, ...pcrArguments(body, digest.length));
    case Command.secret: {
      const { name, policyRef } = readSecretBody(body);
      return hashOf(hashOf(digest, code, name), policyRef);
    }
    case Command.authorize: {
      const { name, policyRef } = readAuthorizeBody(body);
      return hashOf(hashOf(initialDigest(hash), code, name), policyRef);
    }
    case Command.or:
      return digestOf(hash, orParts(code, body, hash));
    default:
      throw new Asn1Error('UNSUPPORTED', `the digest of the command ${hexCode(command.commandCode)} is not known`);
  }
}

/** The digest of the commands from the index `first` on. */
export function digestFrom(first: number, policy: readonly TpmPolicy[], hash: TpmHashName): Uint8Array {
  let digest = initialDigest(hash);
  forEachCommand(policy, (command, index) => {
    if (index >= first) digest = extend(digest, command, hash);
  });
  return digest;
}

/**
 * The digest that a TPM arrives at after these commands. `hash` is the key's name hash.
 *
 * @example
 * ```js
 * import { policyAuthValue, policyDigest } from 'redder/tpm';
 *
 * const digest = policyDigest([policyAuthValue()], 'sha256');
 * console.log(Buffer.from(digest).toString('hex'));
 * // => 8fcd2169ab92694e0c633f1ab772842b8241bbc20288981fc7ac1eddc1fddb0e
 * ```
 */
export function policyDigest(policy: readonly TpmPolicy[], hash: TpmHashName): Uint8Array {
  return digestFrom(0, policy, hash);
}
