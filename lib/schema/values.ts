import { asDraft, type DraftError, draftError, redact, SECRET_REASON, wrongValue } from '../core/draft-error.js';
import { Asn1Error } from '../core/error.js';
import type { Sink } from '../writer/sink.js';

// What the generated code and the fallback both need to know about JavaScript values.

export type Struct = Record<string, unknown>;

/** What an encoder needs of an `Encoded`. `type` is the node of the field. */
export interface PreEncoded {
  writeRedderEncoding(sink: Sink, used: number, type: object, depth: number): number;
  /** The value that it has in that field, with no `.map` function run. */
  unmappedIn(type: object): unknown;
}

/** Goes by the method's name, so that the ESM and CommonJS copies of the package know each other's values. */
export function isEncoded(value: unknown): value is PreEncoded {
  // Looking for a missing name is slow on a typed array.
  const mayBe = typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
  return mayBe && typeof (value as PreEncoded).writeRedderEncoding === 'function';
}

export function checkStruct(value: unknown): asserts value is Struct {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || ArrayBuffer.isView(value)) {
    throw wrongValue('an object', value);
  }
}

export function checkList(value: unknown): asserts value is unknown[] {
  if (!Array.isArray(value)) throw wrongValue('an array', value);
}

/** Every object inherits names such as `constructor` and `__proto__`; a field of that name counts only as its own. */
export function isInherited(name: string): boolean {
  return name in Object.prototype;
}

export function getOwn(struct: Struct, name: string): unknown {
  return Object.hasOwn(struct, name) ? struct[name] : undefined;
}

export function setOwn(struct: Struct, name: string, value: unknown): void {
  Object.defineProperty(struct, name, { value, writable: true, enumerable: true, configurable: true });
}

export function loadField(struct: Struct, name: string): unknown {
  return isInherited(name) ? getOwn(struct, name) : struct[name];
}

export function storeField(struct: Struct, name: string, value: unknown): void {
  if (isInherited(name)) setOwn(struct, name, value);
  else struct[name] = value;
}

export function missingField(offset?: number): DraftError {
  return draftError('MISSING_FIELD', 'expected a value for this field, got none', offset);
}

function asBadInput(thrown: unknown): DraftError {
  if (thrown instanceof Asn1Error) {
    const draft = asDraft(thrown);
    if (draft !== thrown) draft.discreetReason = SECRET_REASON; // the user's own words may quote the value
    return draft;
  }
  const draft = draftError('INVALID_VALUE', String((thrown as Error | undefined)?.message ?? thrown));
  draft.cause = thrown;
  return draft;
}

/** Calls a user's `.map` function, or a limit's check, and reports whatever it throws as bad input. */
export function convert(change: (value: unknown) => unknown, value: unknown, offset?: number, secret = false): unknown {
  try {
    return change(value);
  } catch (thrown) {
    const draft = asBadInput(thrown);
    draft.offset = offset;
    throw secret ? redact(draft) : draft;
  }
}
