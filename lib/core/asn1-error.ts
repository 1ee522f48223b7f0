/** What went wrong. Codes are stable; docs/errors.md explains each. */
export type Asn1ErrorCode =
  | 'BUFFER_FULL'
  | 'WRITER_STATE'
  | 'READER_STATE'
  | 'INVALID_ARGUMENT'
  | 'INVALID_SCHEMA'
  | 'WRONG_TYPE'
  | 'INVALID_VALUE'
  | 'OUT_OF_RANGE'
  | 'MISSING_FIELD'
  | 'INVALID_CHOICE'
  | 'TOO_DEEP'
  | 'TOO_LARGE'
  | 'TRUNCATED'
  | 'MALFORMED'
  | 'UNEXPECTED_TAG'
  | 'TRAILING_DATA'
  | 'NOT_CANONICAL'
  | 'UNREPRESENTABLE'
  | 'INVALID_TEXT'
  | 'UNSUPPORTED'
  | 'KEY_MISMATCH'
  | 'UNTRUSTED';

/** Where an `Asn1Error` happened, and what led to it. */
export interface Asn1ErrorDetails {
  /** The field at fault, such as `policy[1].commandCode`. */
  path?: string;
  /** Where in the input the value at fault starts. */
  offset?: number;
  /** What was thrown underneath. */
  cause?: unknown;
}

const BRAND = /* @__PURE__ */ Symbol.for('redder.Asn1Error');

/** A longer path loses its middle in the message. */
const MAX_SHOWN_PATH = 120;
const SHOWN_PATH_END = 50;

export function formatMessage(reason: string, path: string, offset: number | undefined): string {
  const isLong = path.length > MAX_SHOWN_PATH;
  const shownPath = isLong ? `${path.slice(0, SHOWN_PATH_END)}…${path.slice(-SHOWN_PATH_END)}` : path;
  const front = path === '' ? '' : `${shownPath}: `;
  const back = offset === undefined ? '' : ` (at offset ${offset})`;
  return front + reason + back;
}

/**
 * The one error that this library throws for bad input.
 *
 * @example
 * ```js
 * import { Asn1Error, t } from 'redder';
 *
 * try {
 *   t.sequence({ id: t.integer() }).encode({ id: 1.5 });
 * } catch (error) {
 *   if (error instanceof Asn1Error) console.log(error.code, error.path); // => INVALID_VALUE id
 * }
 * ```
 */
export class Asn1Error extends Error {
  /** The kind of fault. Branch on this, since the wording of messages may change. */
  readonly code: Asn1ErrorCode;
  /** The message without the path and offset. */
  readonly reason: string;
  /** The field at fault, such as `policy[1].commandCode`; empty for the value as a whole. */
  readonly path: string;
  /** When decoding, where in the input the value at fault starts. */
  readonly offset: number | undefined;

  constructor(code: Asn1ErrorCode, reason: string, { path = '', offset, cause }: Asn1ErrorDetails = {}) {
    super(formatMessage(reason, path, offset), cause === undefined ? undefined : { cause });
    this.name = 'Asn1Error';
    this.code = code;
    this.reason = reason;
    this.path = path;
    this.offset = offset;
  }

  /** @internal */
  get [BRAND](): true {
    return true;
  }

  /** `instanceof` holds between the ESM and CommonJS copies of the package. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this === Asn1Error) return BRAND in Object(value);
    return Object.prototype.isPrototypeOf.call(this.prototype, value as object);
  }
}
