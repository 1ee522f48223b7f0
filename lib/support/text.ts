import { type Bytes, holdsBytes, toBytes } from '../core/bytes.js';
import { textCoders } from '../core/text-coders.js';
import { Asn1Error } from '../index.js';

/** A file's content, or text that is already decoded. */
export type TextInput = string | Bytes;

export interface TextOptions {
  /** In bytes, or in the characters of a string. */
  maxLength?: number;
  /** Refuses bytes that are neither UTF-8 nor UTF-16, rather than guess their code page. */
  exact?: boolean;
}

/** Half of what a JavaScript string can hold. */
export const MAX_TEXT_LENGTH = 2 ** 28;
/** Longer text is worked on in pieces, since a global `replace` takes dozens of bytes of heap for each match. */
export const PIECE_LENGTH = 2 ** 18;

/** UTF-16 shows by its byte order mark or, in the mostly ASCII formats read here, by the zero halves at its start. */
export function encodingOf(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first > 0 && second === 0 && third > 0 && fourth === 0) return 'utf-16le';
  if (first === 0 && second > 0 && third === 0 && fourth > 0) return 'utf-16be';
  return 'utf-8';
}

function decodeBytes(bytes: Uint8Array, exact: boolean): string {
  const { TextDecoder } = textCoders();
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    if (exact) throw new Asn1Error('INVALID_TEXT', 'the text is neither UTF-8 nor UTF-16; save it as UTF-8');
    return new TextDecoder('latin1').decode(bytes).replace(/^\xef\xbb\xbf/, '');
  }
}

/**
 * Text as people save it, UTF-8 or UTF-16, with its line ends as they are. Other bytes are read as Latin-1, which is
 * harmless in comments.
 */
export function decodeText(given: TextInput, { maxLength = MAX_TEXT_LENGTH, exact = false }: TextOptions = {}): string {
  if (typeof given !== 'string' && !holdsBytes(given)) {
    throw new Asn1Error('WRONG_TYPE', 'expected a string or a Uint8Array');
  }
  const input = typeof given === 'string' ? given : toBytes(given);
  if (input.length > maxLength) throw new Asn1Error('TOO_LARGE', `the text is over ${maxLength / 2 ** 20} MiB`);
  const text = typeof input === 'string' ? input : decodeBytes(input, exact);
  // A NUL or a Ctrl-Z may close a file that C or DOS wrote.
  const end = text.endsWith('\0') || text.endsWith('\x1a') ? -1 : undefined;
  return text.slice(0, end).replace(/^\ufeff+/, '');
}

/** Like `decodeText`, with `\n` for every line end. */
export function readText(given: TextInput, options?: TextOptions): string {
  const text = decodeText(given, options);
  if (!text.includes('\r')) return text;

  const toLineFeeds = (found: string): string => (found.endsWith('\n') ? '\n' : '\n'.repeat(found.length));
  const pieces: string[] = [];
  let start = 0;
  while (start < text.length) {
    let end = start + PIECE_LENGTH;
    while (text[end - 1] === '\r') end++; // no line end is cut in two
    pieces.push(text.slice(start, end).replace(/\r+\n?/g, toLineFeeds));
    start = end;
  }
  return pieces.join('');
}

export function* piecesOf(text: string): Generator<string> {
  for (let at = 0; at < text.length; at += PIECE_LENGTH) yield text.slice(at, at + PIECE_LENGTH);
}

/** The digits in `text`, without the `separators`. Each piece but the last has whole groups of `groupLength`. */
export function* digitsOf(text: string, separators: RegExp, groupLength: number): Generator<string> {
  let leftOver = '';
  for (const piece of piecesOf(text)) {
    const digits = leftOver + piece.replace(separators, '');
    const end = digits.length - (digits.length % groupLength);
    leftOver = digits.slice(end);
    if (end > 0) yield digits.slice(0, end);
  }
  if (leftOver) yield leftOver;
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
