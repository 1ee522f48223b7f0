import { Asn1Error, type Asn1ErrorCode, formatMessage } from './asn1-error.js';
import { describe, isOverflow, joinPath, type Step } from './error.js';

// An Error takes several microseconds to make, for its stack. So the encoders and decoders throw drafts, which gather
// their path on the way out, and each public call makes one Error of its draft with `finalError`.

/** An `Asn1Error` with no stack, whose fields can still change. */
export interface DraftError extends Asn1Error {
  readonly isDraft: true;
  reason: string;
  path: string;
  offset: number | undefined;
  /** The reason with nothing in it that came from a value, for a secret. */
  discreetReason: string | undefined;
}

const DRAFT_PROTOTYPE = /* @__PURE__ */ (() =>
  Object.create(Asn1Error.prototype, {
    isDraft: { value: true },
    name: { value: 'Asn1Error' },
    message: {
      get(this: DraftError): string {
        return formatMessage(this.reason, this.path, this.offset);
      },
    },
  }) as object)();

export function draftError(code: Asn1ErrorCode, reason: string, offset?: number): DraftError {
  const draft = Object.create(DRAFT_PROTOTYPE) as { -readonly [Name in keyof DraftError]: DraftError[Name] };
  draft.code = code;
  draft.reason = reason;
  draft.path = '';
  draft.offset = offset;
  draft.cause = undefined;
  draft.discreetReason = undefined;
  return draft;
}

/** An `OUT_OF_RANGE` whose last words, which tell the value, are left out for a secret. */
export function outOfRange(expected: string, got: string | number, offset?: number): DraftError {
  const draft = draftError('OUT_OF_RANGE', `expected ${expected}, got ${got}`, offset);
  draft.discreetReason = `expected ${expected}`;
  return draft;
}

export function wrongValue(expected: string, value: unknown): DraftError {
  return draftError('WRONG_TYPE', `expected ${expected}, got ${describe(value)}`);
}

export function tooDeep(offset?: number): DraftError {
  return draftError('TOO_DEEP', 'nested deeper than maxDepth, or cyclic', offset);
}

export function notCanonical(what: string, offset: number): DraftError {
  return draftError('NOT_CANONICAL', `${what}; BER allows this, with rules: 'ber'`, offset);
}

function isDraft(error: unknown): error is DraftError {
  return (error as DraftError | undefined)?.isDraft === true;
}

/** The draft itself, or a draft of a finished error, which may be the caller's and so must not change. */
export function asDraft(error: Asn1Error): DraftError {
  if (isDraft(error)) return error;
  const draft = draftError(error.code, error.reason, error.offset);
  draft.path = error.path;
  draft.cause = error.cause;
  return draft;
}

/** Puts field names and list indexes in front of an error's path, as the error travels outwards. */
export function prefixPath(error: unknown, ...steps: Step[]): unknown {
  if (steps.length === 0 || !(isDraft(error) || error instanceof Asn1Error)) return error;
  const draft = asDraft(error);
  draft.path = joinPath(steps, draft.path);
  return draft;
}

export function withOffset(error: unknown, offset: number | undefined): unknown {
  if (!(error instanceof Asn1Error)) return error;
  const draft = asDraft(error);
  draft.offset = offset;
  return draft;
}

/** What a public call throws. Input or a value can nest past the call stack, and that too becomes an `Asn1Error`. */
export function finalError(error: unknown, overflowOffset?: number): unknown {
  if (isDraft(error)) return new Asn1Error(error.code, error.reason, error);
  return isOverflow(error) ? finalError(tooDeep(overflowOffset)) : error;
}

/** The codes whose reasons may quote a value. */
const QUOTING_CODES: readonly Asn1ErrorCode[] = ['INVALID_VALUE', 'UNREPRESENTABLE', 'OUT_OF_RANGE'];
export const SECRET_REASON = 'the type cannot hold this value, which is secret and so not shown';

/** The same error, with nothing in its message that came from a value. */
export function redact(error: unknown): unknown {
  if (!(error instanceof Asn1Error)) return error;
  const draft = asDraft(error);
  if (QUOTING_CODES.includes(draft.code)) draft.discreetReason ??= SECRET_REASON;
  draft.reason = draft.discreetReason ?? draft.reason;
  return draft;
}
