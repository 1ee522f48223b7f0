import { Asn1Error } from '../index.js';

/** Every way in which verification can end, but for success. */
export type Refusal = 'unsigned' | 'no-trusted-key' | 'rejected' | 'blacklisted' | 'unsupported' | 'malformed';

/**
 * A refusal is thrown and not returned, so that code which forgets to look at the result cannot take it for success.
 *
 * @example
 * ```js
 * import { Keyring, VerificationError } from 'redder/keyring';
 *
 * try {
 *   new Keyring().verifyModule(Buffer.from('a module'));
 * } catch (error) {
 *   if (error instanceof VerificationError) console.log(error.outcome); // => unsigned
 * }
 * ```
 */
export class VerificationError extends Asn1Error {
  constructor(
    /** Why it was refused. */
    readonly outcome: Refusal,
    reason: string,
    cause?: unknown,
  ) {
    super('UNTRUSTED', `${outcome}: ${reason}`, { cause });
  }
}

function outcomeOf({ code }: Asn1Error): Refusal {
  if (code === 'UNSUPPORTED') return 'unsupported';
  return code === 'UNTRUSTED' ? 'rejected' : 'malformed';
}

/** Runs a step that reads untrusted bytes, and turns its errors into outcomes. */
export function reading<Result>(what: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof Asn1Error) || error instanceof VerificationError) throw error;
    throw new VerificationError(outcomeOf(error), `${what}: ${error.message}`, error);
  }
}

export const reasonOf = ({ message, outcome }: VerificationError): string => message.replace(`${outcome}: `, '');
