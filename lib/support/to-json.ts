import { isBytes, isMarkedNotText } from '../core/bytes.js';
import { toHex } from '../core/hex.js';
import { escapeControls, iterableAt } from './errors.js';

function stringify(value: unknown, indent: number): string {
  // A Buffer's own toJSON runs before a replacer does, so the original is taken from its holder.
  function replace(this: Record<string, unknown>, key: string, item: unknown): unknown {
    const original = this[key];
    // Where a string would be taken for text, the decoder has marked the bytes.
    if (isBytes(original)) return isMarkedNotText(original) ? { hex: toHex(original) } : toHex(original);
    if (typeof item === 'bigint') return Number.isSafeInteger(Number(item)) ? Number(item) : String(item);
    if (Object.is(item, -0)) return '-0';
    return typeof item === 'number' && !Number.isFinite(item) ? String(item) : item;
  }
  return `${JSON.stringify(value ?? null, replace, indent).replace(/[^\n -~]+/g, escapeControls)}\n`;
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
  return stringify(value, 2);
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
  return Array.from(iterableAt('', values), (value) => stringify(value, 0)).join('');
}
