import { isBytes } from '../../core/bytes.js';
import { ExactTime } from '../../index.js';
import { escapeControls } from '../../support/errors.js';

/** Notes that the file imports a name from the library, and returns it. */
export type Use = (name: string) => string;

export function stringLiteral(text: string): string {
  return /^[\w .:-]*$/.test(text) ? `'${text}'` : escapeControls(JSON.stringify(text));
}

/** ASN.1 names start with a letter, so none is `__proto__`. */
export function key(name: string): string {
  return /^([A-Za-z]\w*|\d{1,15})$/.test(name) ? name : stringLiteral(name);
}

export function literal(value: unknown, use?: Use): string {
  if (typeof value === 'string') return stringLiteral(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (isBytes(value)) return `Uint8Array.of(${value.join(', ')})`;
  if (value instanceof ExactTime) return `new ${use!('ExactTime')}(${stringLiteral(value.toJSON())})`;
  if (value instanceof Date) return `new Date(${stringLiteral(value.toJSON())})`;
  if (Array.isArray(value)) return `[${value.map((item) => literal(item, use)).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
  const entries = Object.entries(value).map(([name, item]) => `${key(name)}: ${literal(item, use)}`);
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}';
}
