import { Buffer } from 'node:buffer';
import { toBytes } from '../core/bytes.js';
import { within } from '../core/error.js';
import { toHex } from '../core/hex.js';
import { Asn1Error } from '../index.js';
import { bytesAt, fromHex } from '../support/bytes.js';
import { checkObject, fieldError } from '../support/errors.js';
import { readText, type TextInput } from '../support/text.js';
import type { TpmPolicy } from './schema.js';
import { uintBytes } from './wire.js';

const MAX_POLICY_TEXT_LENGTH = 2 ** 24;

const CODE_LENGTH = 4;

/** Commands in their wire form, joined. */
interface PackedCommands {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Where each command ends. */
  readonly ends: Uint32Array;
}

function* linesOf(text: string): Generator<string> {
  for (let start = 0; start < text.length;) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    yield text.slice(start, end);
    start = end + 1;
  }
}

/** Keeps nothing on the heap for a line, since a text within the limit may have millions. */
function packCommands(input: TextInput): PackedCommands {
  const text = readText(input, { maxLength: MAX_POLICY_TEXT_LENGTH });
  const bytes = new Uint8Array(text.length >> 1);
  const ends = new Uint32Array(Math.floor(bytes.length / CODE_LENGTH));
  let count = 0;
  let length = 0;
  let lineNumber = 0;
  for (const line of linesOf(text)) {
    lineNumber++;
    if (line.trim() === '') continue;
    const where = `line ${lineNumber}: `;
    const command = fromHex(line, where);
    if (command.length < CODE_LENGTH) {
      throw new Asn1Error('INVALID_TEXT', `${where}a command starts with a code of 8 hex digits`);
    }
    bytes.set(command, length);
    length += command.length;
    ends[count++] = length;
  }
  return { bytes: bytes.slice(0, length), ends: ends.subarray(0, count) };
}

/**
 * Reads the policymaker format: a line of hex for each command, its 4-byte code and then its body. The text may have
 * up to 16 MiB.
 *
 * @example
 * ```js
 * import { parsePolicy } from 'redder/tpm';
 *
 * const [authValue, commandCode] = parsePolicy('0000016b\n0000016c0000015e\n');
 * console.log(authValue.commandCode.toString(16), authValue.commandPolicy.length); // => 16b 0
 * console.log(commandCode.commandCode.toString(16), commandCode.commandPolicy.length); // => 16c 4
 * ```
 */
export function parsePolicy(text: TextInput): TpmPolicy[] {
  const { bytes, ends } = packCommands(text);
  const view = new DataView(bytes.buffer);
  // The bodies are views of one buffer, and the empty ones are one view. That halves the heap that a command takes.
  const noBody = bytes.subarray(0, 0);
  return Array.from({ length: ends.length }, (_, index) => {
    const start = index === 0 ? 0 : ends[index - 1];
    const bodyStart = start + CODE_LENGTH;
    const commandPolicy = bodyStart === ends[index] ? noBody : bytes.subarray(bodyStart, ends[index]);
    return { commandCode: view.getUint32(start), commandPolicy };
  });
}

/** Visits each command, and reports its errors under its index. */
export function forEachCommand(policy: readonly TpmPolicy[], visit: (command: TpmPolicy, index: number) => void): void {
  if (!Array.isArray(policy)) throw fieldError('WRONG_TYPE', 'policy', 'expected an array');
  for (const [index, command] of (policy as TpmPolicy[]).entries()) {
    try {
      visit(command, index);
    } catch (error) {
      throw within(error, 'policy', index);
    }
  }
}

/** Checks a command, and returns its code as the TPM has it. */
export function codeOf(command: TpmPolicy): Uint8Array {
  checkObject(command);
  bytesAt('commandPolicy', command.commandPolicy);
  return uintBytes(command.commandCode, CODE_LENGTH, 'commandCode');
}

/** A pair of hex digits for each byte, and a line feed. */
function lineLength(command: TpmPolicy): number {
  const byteCount = codeOf(command).length + toBytes(command.commandPolicy).length;
  return 2 * byteCount + 1;
}

/** Writes the policymaker format, which `parsePolicy` reads. */
export function formatPolicy(policy: readonly TpmPolicy[]): string {
  let length = 0;
  forEachCommand(policy, (command) => {
    length += lineLength(command);
  });
  // A string for each line would take more heap than the policy itself.
  const text = Buffer.alloc(length);
  let offset = 0;
  for (const command of policy) {
    offset += text.write(`${toHex(codeOf(command))}${toHex(toBytes(command.commandPolicy))}\n`, offset, 'latin1');
  }
  return text.toString('latin1');
}
