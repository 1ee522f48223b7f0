import { checkCount, checkOptionNames, CODING_OPTIONS, depthOf } from '../core/arguments.js';
import { Asn1Error } from '../core/error.js';
import { DEFAULT_MAX_DEPTH, type DecodeRules, MAX_MESSAGE_LENGTH } from '../core/limits.js';
import { Cursor } from './cursor.js';
import { Slips } from './slips.js';

/** How to read: the options of `decode`, `decodeAll` and a `Reader`. */
export interface DecodeOptions {
  /** The default is `'der'`. */
  rules?: DecodeRules;
  /** How deep values may nest. The default is 256. */
  maxDepth?: number;
  /**
   * How many fields and list items one message may have. The default allows as many as fit in 256 MiB, and at least
   * 524,288 and one more for every four bytes.
   */
  maxItems?: number;
  /** Under `rules: 'lenient'`, told of each slip, with its path and offset. Throw to refuse it. */
  onSlip?: (slip: Asn1Error) => void;
}

export function decodeRulesOf(options: { rules?: DecodeRules } | undefined): DecodeRules {
  const rules = options?.rules ?? 'der';
  if (rules === 'der' || rules === 'ber' || rules === 'cer' || rules === 'lenient') return rules;
  throw new Asn1Error('INVALID_ARGUMENT', "rules must be 'der', 'ber', 'cer' or 'lenient'");
}

/** A cursor at the start of `bytes`, once the options are checked. */
export function cursorOver(bytes: Uint8Array, options: DecodeOptions | undefined): Cursor {
  if (bytes.length > MAX_MESSAGE_LENGTH) throw new Asn1Error('TOO_LARGE', 'input of 2 GiB or more', { offset: 0 });
  if (options === undefined || options === null) return new Cursor(bytes, 'der', DEFAULT_MAX_DEPTH);
  return withOptions(bytes, options);
}

function withOptions(bytes: Uint8Array, options: DecodeOptions): Cursor {
  checkOptionNames(options, CODING_OPTIONS);
  const { maxItems, onSlip } = options;
  if (maxItems !== undefined) checkCount('maxItems', maxItems);
  const cursor = new Cursor(bytes, decodeRulesOf(options), depthOf(options), maxItems);
  if (onSlip === undefined) return cursor;
  if (typeof onSlip !== 'function') throw new Asn1Error('INVALID_ARGUMENT', 'onSlip must be a function');
  if (cursor.rules === 'lenient') cursor.slips = new Slips(onSlip);
  return cursor;
}
