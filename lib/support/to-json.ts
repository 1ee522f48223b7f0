import { isBytes, isMarkedNotText } from '../core/bytes.js';
import { toHex } from '../core/hex.js';
import { Asn1Error } from '../index.js';
import { escapeControls, iterableAt } from './errors.js';
import { JsonSize, UNSAFE_CHARACTER } from './json-size.js';

/** A short line takes several times its length while it is a string of its own. */
const LINES_PER_BATCH = 256;

/** What JSON has in the place of a value. `item` is what the value's own `toJSON` gave. */
function standIn(original: unknown, item: unknown): unknown {
  // Where a string would be taken for text, the decoder has marked the bytes.
  if (isBytes(original)) return isMarkedNotText(original) ? { hex: toHex(original) } : toHex(original);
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

/** Runs a step that makes one string. An engine has a longest string, which is about 512 MiB in V8. */
function asOneString(make: () => string): string {
  try {
    return make();
  } catch (error) {
    if (!/Invalid string length|Cannot create a string longer/.test((error as Error)?.message)) throw error;
    throw new Asn1Error('TOO_LARGE', 'the JSON is longer than a string can be');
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
  return asOneString(() => stringify(value, new JsonSize(2)));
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
  return asOneString(() => stringifyEach(iterableAt('', values)));
}
