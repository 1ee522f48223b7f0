import { holdsBytes, toBytes } from '../core/bytes.js';
import { Asn1Error, messageLength } from '../index.js';
import { fromHex } from '../support/bytes.js';
import { quoted } from '../support/errors.js';
import { MAX_TEXT_LENGTH, readText, type TextInput } from '../support/text.js';
import { fromBase64 } from './base64.js';
import { atLine, decodePem, unescapeNewlines } from './pem.js';

/** One label, or several that will do. */
export type Labels = string | readonly string[];

// eslint-disable-next-line no-control-regex -- these are what tells binary from text
const CONTROL_CHARACTER = /[\0-\x08\x0e-\x1f\x7f]/;

function isOneValue(bytes: Uint8Array): boolean {
  try {
    return messageLength(bytes) === bytes.length;
  } catch {
    return false;
  }
}

/** The text in `bytes`, or undefined if they are binary. */
function textOf(bytes: Uint8Array): string | undefined {
  if (bytes.length > MAX_TEXT_LENGTH) return undefined;
  const oneValue = isOneValue(bytes);
  // DER may carry PEM text inside it. Short text can pass for one value by chance, but has no control characters.
  if (oneValue && (bytes.length > 256 || bytes.some((byte) => CONTROL_CHARACTER.test(String.fromCharCode(byte))))) {
    if (bytes[0] !== 0xff && bytes[0] !== 0xef) return undefined;
  }
  const text = readText(bytes);
  if (CONTROL_CHARACTER.test(text)) return undefined;
  if (text.includes('-----BEGIN')) return text;
  return (oneValue ? /[^\w\s+/=:]/ : /[^\s -~]/).test(text) ? undefined : text;
}

/** Like `readDer`, for all the blocks of a PEM file. */
export function readAllDer(input: TextInput, labels?: Labels): Uint8Array[] {
  const decoded = holdsBytes(input) ? textOf(toBytes(input)) : readText(input);
  if (decoded === undefined) return [toBytes(input)];
  if (/-----(BEGIN|END)/.test(decoded)) return labelledBlocks(decoded, labels);

  const text = unescapeNewlines(decoded);
  if (text.trim() === '') throw new Asn1Error('INVALID_TEXT', 'the input is empty');
  if (!/[^\da-f\s:]/i.test(text.replace(/^\s*0x/i, ''))) return [fromHex(text, atLine(text, text.trimEnd().length))];
  // Base64 of more than a few bytes is never nearly all hex digits, so this is hex with a slip in it.
  const notHex = text.replace(/[\da-f\s:]+/gi, '').length;
  if (text.trim().length >= 32 && notHex <= 2) return [fromHex(text, atLine(text, text.search(/[^\da-f\s:]/i)))];
  return [fromBase64(text, (index) => `${atLine(text, index)}not DER, PEM or hex, and `, false)];
}

function labelledBlocks(text: string, labels: Labels | undefined): Uint8Array[] {
  const blocks = decodePem(text);
  const wanted = labels === undefined || Array.isArray(labels) ? (labels as string[] | undefined) : [labels as string];
  const matching = blocks.filter(({ label }) => wanted?.includes(label) ?? true);
  if (matching.length > 0) return matching.map(({ bytes }) => bytes);
  const found = [...new Set(blocks.map(({ label }) => quoted(label)))].slice(0, 5).join(', ');
  throw new Asn1Error('INVALID_TEXT', `expected a PEM block ${quoted(wanted?.[0] ?? '')}, found ${found}`);
}

/** The bytes in a file that is binary, PEM, hex or bare base64. Of PEM, the first block with one of the `labels`. */
export function readDer(input: TextInput, labels?: Labels): Uint8Array {
  return readAllDer(input, labels)[0];
}
