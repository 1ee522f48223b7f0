import { asDraft, finalError, withOffset } from '../core/draft-error.js';
import { Asn1Error, type Asn1ErrorCode } from '../core/error.js';
import { Cursor, type Decode } from './cursor.js';

/** The codes that a slip can have. */
const SLIP_CODES: readonly Asn1ErrorCode[] = [
  'MALFORMED',
  'OUT_OF_RANGE',
  'INVALID_VALUE',
  'UNEXPECTED_TAG',
  'MISSING_FIELD',
  'TRAILING_DATA',
];

/** Where a read began. */
export interface Outset {
  readonly position: number;
  readonly limit: number;
  readonly indefinite: boolean;
  readonly depth: number;
}

function lenientTakes(failed: Cursor, outset: Outset, retry: Decode): boolean {
  const cursor = new Cursor(failed.bytes, 'lenient', outset.depth, failed.maxItems);
  cursor.position = outset.position;
  cursor.limit = outset.limit;
  cursor.indefinite = outset.indefinite;
  cursor.beginMessage();
  try {
    retry(cursor);
    return cursor.slipped;
  } catch {
    return false;
  }
}

/** Adds a hint to the error of a failed read if `retry`, run under lenient rules, takes the input. */
export function withLenientHint(error: unknown, failed: Cursor, outset: Outset, retry: Decode): unknown {
  if (failed.rules === 'lenient' || !(error instanceof Asn1Error) || !SLIP_CODES.includes(error.code)) return error;
  const draft = asDraft(error);
  if (lenientTakes(failed, outset, retry)) draft.reason += "; rules: 'lenient' takes this";
  return draft;
}

/** What a public call throws for a failed read. `origin` is where the cursor's bytes start in a stream. */
export function finalReadError(error: unknown, cursor: Cursor, origin?: number): unknown {
  const refusal = cursor.slips?.refusal;
  if (refusal) return refusal;
  if (origin === undefined || !(error instanceof Asn1Error)) return finalError(error, (origin ?? 0) + cursor.position);
  return finalError(withOffset(error, origin + (error.offset ?? 0)));
}
