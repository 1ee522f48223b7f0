import { checkCount, checkOptionNames } from '../core/arguments.js';
import { type Bytes, toBytes } from '../core/bytes.js';
import { type DraftError, draftError, finalError } from '../core/draft-error.js';
import { ANY_FRAMING, BER_FRAMING, type Scan, scanToEnd } from '../core/framing.js';
import { type DecodeRules, MAX_MESSAGE_LENGTH } from '../core/limits.js';

/** The options of `messageLength`. */
export interface LengthOptions {
  /** A longer message is `TOO_LARGE`, as soon as that shows. Set it for a peer that you do not trust. */
  maxLength?: number;
  /** An empty object, the same for each call on one growing message: an indefinite length is then scanned only once. */
  progress?: object;
  /** `'lenient'` also takes card tags. Under the other rules, any form of length is measured. */
  rules?: DecodeRules;
}

const scans = /* @__PURE__ */ new WeakMap<object, Scan>();

export function tooLong(maxLength: number, offset: number): DraftError {
  return draftError('TOO_LARGE', `the message is longer than ${maxLength} bytes`, offset);
}

/**
 * The length of the message that `prefix` starts, header included, or undefined if more bytes are needed to tell.
 * A definite length is known from the header alone, so the result may be larger than `prefix`.
 *
 * @example
 * ```js
 * import { messageLength } from 'redder';
 *
 * console.log(messageLength(Uint8Array.of(0x30, 0x82, 0x01, 0x00))); // => 260
 * ```
 */
export function messageLength(prefix: Bytes, options?: LengthOptions): number | undefined {
  const bytes = toBytes(prefix);
  checkOptionNames(options, ['maxLength', 'progress', 'rules']);
  const maxLength = checkCount('maxLength', options?.maxLength ?? MAX_MESSAGE_LENGTH);
  const progress = typeof options?.progress === 'object' ? options.progress : undefined;
  const scan = (progress && scans.get(progress)) || { at: 0, open: 0 };
  if (progress) scans.delete(progress);
  try {
    const end = scanToEnd(bytes, scan, bytes.length, options?.rules === 'lenient' ? ANY_FRAMING : BER_FRAMING);
    if (Math.abs(end) > maxLength) throw tooLong(maxLength, 0);
    if (end >= 0) return end;
  } catch (error) {
    throw finalError(error);
  }
  if (progress) scans.set(progress, scan);
  return undefined;
}
