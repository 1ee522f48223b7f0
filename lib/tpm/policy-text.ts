import { toBytes } from '../core/bytes.js';
import { toHex } from '../core/hex.js';
import { Asn1Error } from '../index.js';
import { bytesAt, fromHex } from '../support/bytes.js';
import { checkObject, mapItems } from '../support/errors.js';
import { readText, type TextInput } from '../support/text.js';
import type { TpmPolicy } from './schema.js';
import { uintBytes, WireReader } from './wire.js';

const MAX_POLICY_TEXT_LENGTH = 2 ** 24;

/** Reads the policymaker format: a line of hex for each command, its 4-byte code and then its body. */
export function parsePolicy(text: TextInput): TpmPolicy[] {
  const policy: TpmPolicy[] = [];
  readText(text, { maxLength: MAX_POLICY_TEXT_LENGTH })
    .split('\n')
    .forEach((line, index) => {
      if (line.trim() === '') return;
      const where = `line ${index + 1}: `;
      const wire = new WireReader(fromHex(line, where));
      if (wire.remaining < 4)
        throw new Asn1Error('INVALID_TEXT', `${where}a command starts with a code of 8 hex digits`);
      policy.push({ commandCode: wire.uint(4), commandPolicy: wire.take(wire.remaining) });
    });
  return policy;
}

/** Checks a command, and returns its code as the TPM has it. */
export function codeOf(command: TpmPolicy): Uint8Array {
  checkObject(command);
  bytesAt('commandPolicy', command.commandPolicy);
  return uintBytes(command.commandCode, 4, 'commandCode');
}

/** The inverse of `parsePolicy`. */
export function formatPolicy(policy: readonly TpmPolicy[]): string {
  return mapItems(
    'policy',
    policy,
    (command) => `${toHex(codeOf(command))}${toHex(toBytes(command.commandPolicy))}\n`,
  ).join('');
}
