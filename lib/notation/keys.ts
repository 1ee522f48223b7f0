import { isBytes } from '../core/bytes.js';
import { toHex } from '../core/hex.js';
import { bare, type OpenType, type Struct, type Type } from './model.js';

// Which type the key of an open type picks, for values that are read from JSON or from a DEFAULT.

/** Gives the id in each key around a value: an OID or an integer, after `alternative:` for each CHOICE that it is in. */
export type Keys = (key: string) => string | undefined;

export const NO_KEYS: Keys = () => undefined;

function memberOf(value: unknown, name: string): unknown {
  const holder = Object(value) as Record<string, unknown>;
  return Object.hasOwn(holder, name) ? holder[name] : undefined;
}

function idOf(ofType: Type, value: unknown): string | undefined {
  const type = bare(ofType);
  if (type.kind === 'choice') {
    const chosen = type.fields.find(({ name }) => memberOf(value, name) !== undefined);
    return chosen && `${chosen.name}:${idOf(chosen.type, memberOf(value, chosen.name)) ?? ''}`;
  }
  if (type.kind === 'leaf' && type.form === 'unsigned' && isBytes(value)) return String(BigInt(`0x0${toHex(value)}`));
  if (value === undefined || typeof value === 'object') return undefined;
  const number = 'numbers' in type ? type.numbers?.get(value as string) : undefined;
  return String(number ?? (value as string));
}

function idAt(ofType: Type, value: unknown, [name, ...rest]: readonly string[]): string | undefined {
  if (name === undefined) return idOf(ofType, value);
  const type = bare(ofType);
  const field = 'fields' in type ? type.fields.find((each) => each.name === name) : undefined;
  if (!field || value === undefined) return undefined;
  return idAt(field.type, memberOf(value, name) ?? field.default, rest);
}

/** The keys for the fields of a SEQUENCE or a SET. `valueOf` gives a field's value, or undefined if it is absent. */
export function keysInside({ kind, fields }: Struct, valueOf: (name: string) => unknown, outer: Keys): Keys {
  if (kind === 'choice') return outer;
  return (key) => {
    const [name, ...path] = key.split('.');
    const field = fields.find((each) => each.name === name);
    return field ? idAt(field.type, valueOf(name) ?? field.default, path) : outer(key);
  };
}

/** The type that is picked; undefined if the key is not listed. */
export function pickedType({ key, cases }: OpenType, keys: Keys): Type | undefined {
  const id = keys(key);
  if (id === undefined) return undefined;
  const withoutAlternatives = id.slice(id.lastIndexOf(':') + 1);
  return cases.get(id) ?? cases.get(withoutAlternatives);
}
