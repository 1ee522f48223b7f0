import { Asn1Error } from '../index.js';

/** Every way in which verification can end, but for success. */
export type Refusal = 'unsigned' | 'no-trusted-key' | 'rejected' | 'blacklisted' | 'unsupported' | 'malformed';

/** A refusal is thrown and not returned, so that code which forgets to look at the result cannot take it for success. */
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

/** Runs a step that reads untrusted bytes, and turns its errors into outcomes. */
export function reading<Result>(what: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof Asn1Error) || error instanceof VerificationError) throw error;
    const outcome =
      error.code === 'UNSUPPORTED' ? 'unsupported' : error.code === 'UNTRUSTED' ? 'rejected' : 'malformed';
    throw new VerificationError(outcome, `${what}: ${error.message}`, error);
  }
}

export const reasonOf = ({ message, outcome }: VerificationError): string => message.replace(`${outcome}: `, '');

export const noTrustedKey = (): VerificationError =>
  new VerificationError('no-trusted-key', 'no key in the keyring made the signature, or vouches for one that did');
