import { VerificationError } from '../../lib/keyring/index.js';

/** How a call to a keyring ends. Any error but a refusal fails the test. */
export function outcomeOf(action) {
  try {
    return action()?.outcome ?? 'done';
  } catch (error) {
    if (error instanceof VerificationError) return error.outcome;
    throw error;
  }
}
