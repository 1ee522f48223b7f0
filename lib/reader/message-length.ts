import { checkCount } from '../core/arguments.js';
import { checkBytes } from '../core/bytes.js';
import { Asn1Error } from '../core/error.js';
import { endOfValue } from '../core/framing.js';
import { MAX_MESSAGE_LENGTH } from '../core/limits.js';

/**
 * The length of the message that `prefix` starts, header included, or undefined if more bytes are needed to tell.
 * A definite length is known from the header alone, so the result may be larger than `prefix`.
 */
export function messageLength(prefix: Uint8Array, options?: { maxLength?: number }): number | undefined {
  checkBytes(prefix);
  const maxLength = checkCount('maxLength', options?.maxLength ?? MAX_MESSAGE_LENGTH);
  const end = endOfValue(prefix, 0, prefix.length);
  if (Math.abs(end) > maxLength) {
    throw new Asn1Error('TOO_LARGE', `the message is longer than ${maxLength} bytes`, { offset: 0 });
  }
  return end < 0 ? undefined : end;
}
