import { Asn1Error, atOffset, quote, wrongType } from '../core/error.js';
import type { ChoiceNode, MapNode } from './node.js';

// What the generated code and the fallback both need to know about JavaScript values.

export type Struct = Record<string, unknown>;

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

/** The one name under which a CHOICE's value has anything. Else the empty name, which no alternative has. */
export function chosenName(value: Struct): string {
  let chosen: string | undefined;
  for (const name in value) if (value[name] !== undefined) chosen = chosen === undefined ? name : '';
  return chosen ?? '';
}

export function invalidChoice(node: ChoiceNode, value: Struct): Asn1Error {
  const list = (names: string[]): string => names.slice(0, 24).map(quote).join(', ') + (names.length > 24 ? ', …' : '');
  const given = Object.keys(value).filter((name) => value[name] !== undefined);
  const expected = list(node.fields.map((field) => field.name));
  return new Asn1Error('INVALID_CHOICE', `expected exactly one of ${expected}; got ${list(given) || 'none'}`);
}

/** Calls a user's `.map` function, or a limit's check, and reports whatever it throws as bad input. */
export function convert(change: MapNode['encode'], value: unknown, offset?: number): unknown {
  try {
    return change(value);
  } catch (cause) {
    if (cause instanceof Asn1Error) throw atOffset(cause, offset);
    throw new Asn1Error('INVALID_VALUE', String((cause as Error | undefined)?.message ?? cause), { offset, cause });
  }
}
