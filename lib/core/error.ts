/** What went wrong. Codes are stable; docs/errors.md explains each. */
export type Asn1ErrorCode =
  | 'BUFFER_FULL'
  | 'WRITER_STATE'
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

export interface Asn1ErrorDetails {
  path?: string;
  offset?: number;
  cause?: unknown;
}

const BRAND = /* @__PURE__ */ Symbol.for('redder.Asn1Error');

/** The one error that this library throws for bad input. */
export class Asn1Error extends Error {
  readonly code: Asn1ErrorCode;
  /** The message without the path and offset. */
  readonly reason: string;
  /** The field at fault, such as `policy[1].commandCode`; empty for the value as a whole. */
  readonly path: string;
  /** When decoding, where in the input the value at fault starts. */
  readonly offset: number | undefined;

  constructor(code: Asn1ErrorCode, reason: string, { path = '', offset, cause }: Asn1ErrorDetails = {}) {
    const shownPath = path.length > 120 ? `${path.slice(0, 50)}…${path.slice(-50)}` : path;
    super(
      (path && `${shownPath}: `) + reason + (offset === undefined ? '' : ` (at offset ${offset})`),
      cause === undefined ? undefined : { cause },
    );
    this.name = 'Asn1Error';
    this.code = code;
    this.reason = reason;
    this.path = path;
    this.offset = offset;
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** `instanceof` holds between the ESM and CommonJS copies of the package. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === Asn1Error
      ? BRAND in Object(value)
      : Object.prototype.isPrototypeOf.call(this.prototype, value as object);
  }
}

/** Names a value's type and never its content, which may be key material. */
export function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  return typeof value === 'object' ? Object.prototype.toString.call(value).slice(8, -1) : typeof value;
}

/** Quotes a name or an OID for a message, shortened and escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function wrongType(expected: string, value: unknown): Asn1Error {
  return new Asn1Error('WRONG_TYPE', `expected ${expected}, got ${describe(value)}`);
}

export function tooDeep(offset?: number): Asn1Error {
  return new Asn1Error('TOO_DEEP', 'nested deeper than maxDepth, or cyclic', { offset });
}

export function notCanonical(what: string, offset: number): Asn1Error {
  return new Asn1Error('NOT_CANONICAL', `${what}; BER allows this, with rules: 'ber'`, { offset });
}

export function atOffset({ code, reason, path, cause }: Asn1Error, offset: number | undefined): Asn1Error {
  return new Asn1Error(code, reason, { path, offset, cause });
}

/** Puts field names and list indexes in front of an error's path, as the error travels outwards. */
export function within(error: unknown, ...steps: (string | number)[]): unknown {
  if (!(error instanceof Asn1Error) || steps.length === 0) return error;
  const outer = steps.map((step, index) => (typeof step === 'number' ? `[${step}]` : index ? `.${step}` : step));
  const path = outer.join('') + (error.path && error.path[0] !== '[' ? '.' : '') + error.path;
  return new Asn1Error(error.code, error.reason, { path, offset: error.offset, cause: error.cause });
}
