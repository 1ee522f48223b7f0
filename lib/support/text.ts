import { type Bytes, holdsBytes, toBytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';

/** A file's content, or text that is already decoded. */
export type TextInput = string | Bytes;

/** Half of what a JavaScript string can hold. */
export const MAX_TEXT_LENGTH = 2 ** 28;

/** UTF-16 shows by its byte order mark or, in the mostly ASCII formats read here, by the zero halves at its start. */
function encodingOf(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0 && third > 0 && fourth === 0))
    return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0 && third === 0 && fourth > 0))
    return 'utf-16be';
  return 'utf-8';
}

/**
 * Text as people save it: UTF-8 or UTF-16, with any line ends, which become `\n`. Other bytes are read as Latin-1,
 * which is harmless in comments; where they would be data, `exact` refuses them rather than guess a code page.
 */
export function readText(given: TextInput, { maxLength = MAX_TEXT_LENGTH, exact = false } = {}): string {
  if (typeof given !== 'string' && !holdsBytes(given))
    throw new Asn1Error('WRONG_TYPE', 'expected a string or a Uint8Array');
  const input = typeof given === 'string' ? given : toBytes(given);
  if (input.length > maxLength) throw new Asn1Error('TOO_LARGE', `the text is over ${maxLength / 2 ** 20} MiB`);
  let text: string;
  try {
    text = typeof input === 'string' ? input : new TextDecoder(encodingOf(input), { fatal: true }).decode(input);
  } catch {
    if (exact) throw new Asn1Error('INVALID_TEXT', 'the text is neither UTF-8 nor UTF-16; save it as UTF-8');
    text = new TextDecoder('latin1').decode(input as Uint8Array).replace(/^\xef\xbb\xbf/, '');
  }
  // A NUL or a Ctrl-Z may close a file that C or DOS wrote.
  const end = text.endsWith('\0') || text.endsWith('\x1a') ? -1 : undefined;
  text = text.slice(0, end).replace(/^\ufeff+/, '');
  if (!text.includes('\r')) return text;
  return text.replace(/\r+\n?/g, (found) => (found.endsWith('\n') ? '\n' : '\n'.repeat(found.length)));
}

/** The line and column of an index, both counted from 1. */
export function positionIn(text: string, index: number): { line: number; column: number } {
  let line = 1;
  let lineStart = 0;
  for (let at = text.indexOf('\n'); at >= 0 && at < index; at = text.indexOf('\n', at + 1)) {
    line++;
    lineStart = at + 1;
  }
  return { line, column: index - lineStart + 1 };
}
