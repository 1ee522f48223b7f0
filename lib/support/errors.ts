import { optionMeant } from '../core/arguments.js';
import { quote, within } from '../core/error.js';
import { Asn1Error, type Asn1ErrorCode } from '../index.js';

/** An error about the option or field at `path`. */
export function fieldError(code: Asn1ErrorCode, path: string, reason: string): Asn1Error {
  return new Asn1Error(code, reason, { path });
}

/** Runs `action`, and reports its errors under `path`. */
export function inField<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw within(error, path);
  }
}

/** Maps a list, and reports each item's errors under its index. */
export function mapItems<Item, Result>(
  path: string,
  items: readonly Item[],
  convert: (item: Item) => Result,
): Result[] {
  if (!Array.isArray(items)) throw fieldError('WRONG_TYPE', path, 'expected an array');
  const results: Result[] = [];
  try {
    for (const item of items as Item[]) results.push(convert(item));
  } catch (error) {
    throw within(error, path, results.length);
  }
  return results;
}

export function checkObject(value: unknown): asserts value is object {
  if (typeof value !== 'object' || value === null) throw new Asn1Error('WRONG_TYPE', 'expected an object');
}

export function iterableAt<Item>(path: string, items: Iterable<Item>): Iterable<Item> {
  if (typeof items === 'object' && typeof items?.[Symbol.iterator] === 'function') return items;
  throw fieldError('WRONG_TYPE', path, 'expected an array, or another iterable');
}

export function checkString(value: unknown): asserts value is string {
  if (typeof value !== 'string') throw new Asn1Error('WRONG_TYPE', `expected a string, got ${typeof value}`);
}

/** Refuses an option that is not `known`, since a misspelt one would silently be left out of the result. */
export function checkOptions(options: unknown, known: ReadonlySet<string>): void {
  checkObject(options);
  for (const name in options) {
    if (known.has(name)) continue;
    const meant = optionMeant(name, [...known]);
    throw new Asn1Error('INVALID_ARGUMENT', `there is no option ${quoted(name)}${meant ? `; is it ${meant}?` : ''}`);
  }
}

/** The entry that a user's `name` stands for. */
export function lookUp<Entry>(table: Readonly<Record<string, Entry>>, name: unknown, path = ''): Entry {
  if (typeof name === 'string' && Object.hasOwn(table, name)) return table[name];
  throw fieldError(
    'INVALID_VALUE',
    path,
    `expected one of ${Object.keys(table).join(', ')}; got ${quoted(String(name))}`,
  );
}

/** Escapes what could steer a terminal or forge a line, in a way that JSON reads back. */
export function escapeControls(text: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (found) => found.split('').map(escape).join(''));
}

/** Users' text for a message: short, and on one line. */
export function quoted(text: string): string {
  return escapeControls(quote(text));
}
