import { Asn1Error } from './asn1-error.js';

export { Asn1Error, type Asn1ErrorCode } from './asn1-error.js';

/** A step of a path: a field's name, or the index of a list item. */
export type Step = string | number;

const MAX_QUOTED_LENGTH = 60;

/** Names a value's type and never its content, which may be key material. */
export function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value !== 'object') return typeof value;
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** Quotes a name or an OID for a message, shortened and escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text);
}

export function wrongType(expected: string, value: unknown): Asn1Error {
  return new Asn1Error('WRONG_TYPE', `expected ${expected}, got ${describe(value)}`);
}

export function atOffset({ code, reason, path, cause }: Asn1Error, offset: number | undefined): Asn1Error {
  return new Asn1Error(code, reason, { path, offset, cause });
}

/** `path` with `steps` in front, as in `policy[1].commandCode`. */
export function joinPath(steps: readonly Step[], path: string): string {
  let outer = '';
  for (const step of steps) {
    if (typeof step === 'number') outer += `[${step}]`;
    else outer += outer === '' ? step : `.${step}`;
  }
  const needsDot = outer !== '' && path !== '' && !path.startsWith('[');
  return needsDot ? `${outer}.${path}` : outer + path;
}

/** A new error, with field names and list indexes in front of the path. */
export function within(error: unknown, ...steps: Step[]): unknown {
  if (!(error instanceof Asn1Error) || steps.join('') === '') return error;
  const { code, reason, path, offset, cause } = error;
  return new Asn1Error(code, reason, { path: joinPath(steps, path), offset, cause });
}

/** Whether it is the engine's own error for a call stack that is full. */
export function isOverflow(error: unknown): boolean {
  return !(error instanceof Asn1Error) && /call stack|too much recursion/.test((error as Error)?.message ?? '');
}
