import { Asn1Error, atOffset, wrongType } from '../core/error.js';
import type { Sink } from '../writer/sink.js';
import type { Node } from './node.js';

// What the generated code and the fallback both need to know about JavaScript values.

export type Struct = Record<string, unknown>;

/** What an encoder needs of an `Encoded`. */
export interface PreEncoded {
  writeRedderEncoding(sink: Sink, used: number, type: Node, depth: number): number;
  /** As `Node.identify`. */
  identify(): unknown;
}

/** Goes by the method's name, so that the ESM and CommonJS copies of the package know each other's values. */
export function isEncoded(value: unknown): value is PreEncoded {
  // Looking for a missing name is slow on a typed array.
  const mayBe = typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
  return mayBe && typeof (value as PreEncoded).writeRedderEncoding === 'function';
}

/** As `Node.identify`, for a value that may be pre-encoded. */
export function idOf(node: Node, value: unknown, mapped: boolean): unknown {
  return isEncoded(value) ? value.identify() : node.identify(value, mapped);
}

export function checkStruct(value: unknown): asserts value is Struct {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || ArrayBuffer.isView(value)) {
    throw wrongType('an object', value);
  }
}

export function checkList(value: unknown): asserts value is unknown[] {
  if (!Array.isArray(value)) throw wrongType('an array', value);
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

export function missingField(offset?: number): Asn1Error {
  return new Asn1Error('MISSING_FIELD', 'expected a value for this field, got none', { offset });
}

/** Calls a user's `.map` function, or a limit's check, and reports whatever it throws as bad input. */
export function convert(change: (value: unknown) => unknown, value: unknown, offset?: number): unknown {
  try {
    return change(value);
  } catch (cause) {
    if (cause instanceof Asn1Error) throw atOffset(cause, offset);
    throw new Asn1Error('INVALID_VALUE', String((cause as Error | undefined)?.message ?? cause), { offset, cause });
  }
}
