import { checkCount, checkOptionNames, CODING_OPTIONS, depthOf } from '../core/arguments.js';
import { Asn1Error, explainOverflow } from '../core/error.js';
import { DEFAULT_MAX_DEPTH, type DecodeRules, MAX_MESSAGE_LENGTH } from '../core/limits.js';
import { Cursor, type Decode } from './cursor.js';

/** How to read: the options of `decode`, `decodeAll` and a `Reader`. */
export interface DecodeOptions {
  /** The default is `'der'`. */
  rules?: DecodeRules;
  /** How deep values may nest. The default is 256. */
  maxDepth?: number;
  /** How many fields and list items one message may have. The default is 524,288, and one more for every four bytes. */
  maxItems?: number;
  /** Under `rules: 'lenient'`, told of each slip, with its path and offset. Throw to refuse it. */
  onSlip?: (slip: Asn1Error) => void;
}

/** A cursor at the start of `bytes`, once the options are checked. */
export function cursorOver(bytes: Uint8Array, options: DecodeOptions | undefined): Cursor {
  if (bytes.length > MAX_MESSAGE_LENGTH) throw new Asn1Error('TOO_LARGE', 'input of 2 GiB or more', { offset: 0 });
  return options === undefined || options === null
    ? new Cursor(bytes, 'der', DEFAULT_MAX_DEPTH)
    : withOptions(bytes, options);
}

function withOptions(bytes: Uint8Array, options: DecodeOptions): Cursor {
  checkOptionNames(options, CODING_OPTIONS);
  const { maxItems, onSlip } = options;
  const rules = options.rules ?? 'der';
  if (rules !== 'der' && rules !== 'ber' && rules !== 'cer' && rules !== 'lenient') {
    throw new Asn1Error('INVALID_ARGUMENT', "rules must be 'der', 'ber', 'cer' or 'lenient'");
  }
  const cursor = new Cursor(
    bytes,
    rules,
    depthOf(options),
    maxItems === undefined ? maxItems : checkCount('maxItems', maxItems),
  );
  if (onSlip !== undefined) {
    if (typeof onSlip !== 'function') throw new Asn1Error('INVALID_ARGUMENT', 'onSlip must be a function');
    cursor.slips = { report: onSlip, steps: [], origin: 0 };
  }
  return cursor;
}

/** The codes that a slip can have. */
const SLIP_CODES = ['MALFORMED', 'OUT_OF_RANGE', 'INVALID_VALUE', 'UNEXPECTED_TAG', 'MISSING_FIELD', 'TRAILING_DATA'];

/** Where a read began. */
export interface Outset {
  readonly position: number;
  readonly limit: number;
  readonly indefinite: boolean;
  readonly depth: number;
}

/** The error to throw for a failed read. It says so if `retry`, run under lenient rules, takes the input. */
export function explainFailure(thrown: unknown, failed: Cursor, outset: Outset, retry: Decode): unknown {
  const error = explainOverflow(thrown, failed.position);
  if (failed.rules === 'lenient' || !(error instanceof Asn1Error) || !SLIP_CODES.includes(error.code)) return error;
  const cursor = Object.assign(new Cursor(failed.bytes, 'lenient', 0, failed.maxItems), outset);
  let slipped = false;
  cursor.beginMessage();
  // After the first slip, nobody need be told of more.
  cursor.slips = { steps: [], origin: 0, report: () => void ([slipped, cursor.slips] = [true, undefined]) };
  try {
    retry(cursor);
  } catch {
    return error;
  }
  return slipped ? new Asn1Error(error.code, `${error.reason}; rules: 'lenient' takes this`, error) : error;
}
