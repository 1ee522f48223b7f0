import { isBytes } from '../core/bytes.js';
import { toHex } from '../core/hex.js';
import { escapeControls, iterableAt } from './errors.js';

function stringify(value: unknown, indent: number): string {
  // A Buffer's own toJSON runs before a replacer does, so the original is taken from its holder.
  function replace(this: Record<string, unknown>, key: string, item: unknown): unknown {
    const original = this[key];
    if (isBytes(original)) return toHex(original);
    if (typeof item === 'bigint') return Number.isSafeInteger(Number(item)) ? Number(item) : String(item);
    if (Object.is(item, -0)) return '-0';
    return typeof item === 'number' && !Number.isFinite(item) ? String(item) : item;
  }
  return `${JSON.stringify(value ?? null, replace, indent).replace(/[^\n -~]+/g, escapeControls)}\n`;
}

/** A decoded value as JSON: bytes as hex, times as ISO 8601, and as strings the numbers that JSON readers would change. */
export function toJson(value: unknown): string {
  return stringify(value, 2);
}

/** Several values as JSON Lines: each as `toJson` has it, on one line. */
export function toJsonLines(values: Iterable<unknown>): string {
  return Array.from(iterableAt('', values), (value) => stringify(value, 0)).join('');
}
