import { Asn1Error } from './asn1-error.js';

export { Asn1Error, type Asn1ErrorCode } from './asn1-error.js';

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
  if (!(error instanceof Asn1Error) || steps.join('') === '') return error;
  const outer = steps.map((step, index) => (typeof step === 'number' ? `[${step}]` : index ? `.${step}` : step));
  const path = outer.join('') + (error.path && error.path[0] !== '[' ? '.' : '') + error.path;
  return new Asn1Error(error.code, error.reason, { path, offset: error.offset, cause: error.cause });
}

/** Input or a schema can nest past the call stack; that too is reported as an `Asn1Error`. */
export function explainOverflow(error: unknown, offset?: number): unknown {
  return isOverflow(error) ? tooDeep(offset) : error;
}

export function isOverflow(error: unknown): boolean {
  return !(error instanceof Asn1Error) && /call stack|too much recursion/.test((error as Error)?.message ?? '');
}
