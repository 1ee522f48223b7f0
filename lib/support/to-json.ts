import { holdsBytes, isBytes, isMarkedNotText, toBytes } from '../core/bytes.js';
import { describe, isOverflow } from '../core/error.js';
import { toHex } from '../core/hex.js';
import { Asn1Error } from '../index.js';
import { escapeControls, iterableAt } from './errors.js';
import { JsonSize, UNSAFE_CHARACTER } from './json-size.js';

/** A short line takes several times its length while it is a string of its own. */
const LINES_PER_BATCH = 256;

/** JSON.stringify writes `{}` for an object whose contents are no properties, such as a Map or an iterator. */
function standInForInstance(item: object): unknown {
  if (holdsBytes(item)) return toHex(toBytes(item));
  const hasContents = Symbol.iterator in item || 'then' in item;
  if (Symbol.asyncIterator in item || (hasContents && Object.keys(item).length === 0)) {
    throw new Asn1Error('WRONG_TYPE', `${describe(item)} has no JSON form; for several values, use toJsonLines`);
  }
  return item;
}

/** What JSON has in the place of a value. `item` is what the value's own `toJSON` gave. */
function standIn(original: unknown, item: unknown): unknown {
  // Where a string would be taken for text, the decoder has marked the bytes.
  if (isBytes(original)) return isMarkedNotText(original) ? { hex: toHex(original) } : toHex(original);
  if (item === null && original instanceof Date)
    throw new Asn1Error('INVALID_VALUE', 'an invalid Date has no JSON form');
  if (typeof item === 'object' && item !== null) {
    const isPlain = Array.isArray(item) || Object.getPrototypeOf(item) === Object.prototype;
    return isPlain ? item : standInForInstance(item);
  }
  if (typeof item === 'bigint') return Number.isSafeInteger(Number(item)) ? Number(item) : String(item);
  if (Object.is(item, -0)) return '-0';
  return typeof item === 'number' && !Number.isFinite(item) ? String(item) : item;
}

function stringify(value: unknown, size: JsonSize): string {
  function replace(this: Record<string, unknown>, key: string, item: unknown): unknown {
    // A Buffer's own toJSON runs before a replacer does, so the original is taken from its holder.
    const written = standIn(this[key], item);
    size.add(this, key, written);
    return written;
  }
  return `${JSON.stringify(value ?? null, replace, size.indent).replace(UNSAFE_CHARACTER, escapeControls)}\n`;
}

function stringifyEach(values: Iterable<unknown>): string {
  const size = new JsonSize(0);
  const batches: string[] = [];
  const lines: string[] = [];
  for (const value of values) {
    lines.push(stringify(value, size));
    if (lines.length === LINES_PER_BATCH) batches.push(lines.splice(0).join(''));
  }
  return batches.concat(lines).join('');
}

/** How V8, Firefox and Safari start their errors. The longest string is about 512 MiB in V8. */
const CYCLE_ERROR = /^(Converting circular structure|cyclic object value|JSON\.stringify cannot serialize cyclic)/;
const LENGTH_ERROR = /^(Invalid string length|Cannot create a string longer)/;

/** Turns the engine's own refusals into ours. An error from the caller's generator or getter passes as it is. */
function withClearErrors(makeJson: () => string): string {
  try {
    return makeJson();
  } catch (error) {
    const message = error instanceof Asn1Error ? '' : (error as Error)?.message;
    if (isOverflow(error) || CYCLE_ERROR.test(message)) {
      throw new Asn1Error('TOO_DEEP', 'the value is cyclic, or nested deeper than the call stack allows');
    }
    if (LENGTH_ERROR.test(message)) {
      throw new Asn1Error('TOO_LARGE', 'the JSON is longer than a string can be');
    }
    throw error;
  }
}

/**
 * A decoded value as JSON. Bytes become hex and times become ISO 8601. A number that JSON readers would change becomes
 * a string.
 *
 * @example
 * ```js
 * import { toJson } from 'redder/notation';
 *
 * const json = toJson({ key: Uint8Array.of(1, 255), serial: 2n ** 64n });
 * console.log(JSON.parse(json)); // => { key: '01ff', serial: '18446744073709551616' }
 * ```
 */
export function toJson(value: unknown): string {
  return withClearErrors(() => stringify(value, new JsonSize(2)));
}

/**
 * Several values as JSON Lines: each as `toJson` has it, on one line.
 *
 * @example
 * ```js
 * import { toJsonLines } from 'redder/notation';
 *
 * const lines = toJsonLines([{ id: 1 }, { id: 2 }]);
 * console.log(lines.split('\n')); // => [ '{"id":1}', '{"id":2}', '' ]
 * ```
 */
export function toJsonLines(values: Iterable<unknown>): string {
  return withClearErrors(() => stringifyEach(iterableAt('', values)));
}
