import { concat } from '../support/bytes.js';
import { checkObject, lookUp } from '../support/errors.js';
import { Command } from './commands.js';
import type { TpmPolicy } from './schema.js';
import { checkUint, uintBytes } from './wire.js';

/** The offset and width of each field of TPMS_TIME_INFO. */
const COUNTERS = {
  time: { offset: 0, width: 8 },
  clock: { offset: 8, width: 8 },
  resets: { offset: 16, width: 4 },
  restarts: { offset: 20, width: 4 },
  safe: { offset: 24, width: 1 },
} as const;
/** TPM_EO. The comparisons are the unsigned ones, as the counters are unsigned. */
const OPERATIONS = { '==': 0, '!=': 1, '>': 3, '<': 5, '>=': 7, '<=': 9, bitsSet: 10, bitsClear: 11 } as const;

/** The key's password has to be proved by HMAC. */
export function policyAuthValue(): TpmPolicy {
  return { commandCode: Command.authValue, commandPolicy: new Uint8Array(0) };
}

/** The key's password has to be given in clear. The digest is that of `policyAuthValue`. */
export function policyPassword(): TpmPolicy {
  return { commandCode: Command.password, commandPolicy: new Uint8Array(0) };
}

/** Holds while the comparison does: `policyCounterTimer('resets', '==', 3)`. Times are in milliseconds. */
export function policyCounterTimer(
  counter: keyof typeof COUNTERS,
  operation: keyof typeof OPERATIONS,
  operand: number | bigint,
): TpmPolicy {
  const { offset, width } = lookUp<{ offset: number; width: 1 | 4 | 8 }>(COUNTERS, counter, 'counter');
  const code = lookUp<number>(OPERATIONS, operation, 'operation');
  const commandPolicy = concat([uintBytes(operand, width, 'operand'), uintBytes(offset, 2), uintBytes(code, 2)]);
  return { commandCode: Command.counterTimer, commandPolicy };
}

/** Holds for `lifetime` milliseconds from the TPM's present `clock`, which runs only while the TPM is powered. */
export function policyExpiry(expiry: { clock: number | bigint; lifetime: number | bigint }): TpmPolicy {
  checkObject(expiry);
  checkUint(expiry.clock, 8, 'clock');
  checkUint(expiry.lifetime, 8, 'lifetime');
  return policyCounterTimer('clock', '<=', BigInt(expiry.clock) + BigInt(expiry.lifetime));
}
