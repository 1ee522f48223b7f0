import { holdsBytes, toBytes } from '../core/bytes.js';
import { native } from '../core/native.js';
import { MAX_TEXT_LENGTH, positionIn, readText, type TextInput } from '../support/text.js';

/** Longer text is worked on in pieces, since a global `replace` takes dozens of bytes of heap for each match. */
export const PIECE_LENGTH = 2 ** 18;

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const SPACE = 0x20;
const BACKSLASH = 0x5c;
const LETTER_N = 0x6e;
const LETTER_R = 0x72;
const CTRL_Z = 0x1a;
/** Stands for any character beyond ASCII that is not white space. None of them is part of PEM, hex or base64. */
const NOT_ASCII = 0xff;

/**
 * A file's text, with `\n` for every line end. That includes the backslash and n that an environment variable or a
 * JSON string holds.
 */
export function readLines(input: TextInput): string {
  const source = holdsBytes(input) ? toBytes(input) : input;
  const isLong = source?.length > PIECE_LENGTH && source.length <= MAX_TEXT_LENGTH;
  if (isLong && typeof source === 'string') return narrow(slicesOf(source), source.length);
  if (isLong && holdsBytes(source)) return narrowBytes(source);
  const text = readText(source);
  return text.includes('\\') ? text.replace(/\\\\?r(\\\\?n)?|\\\\?n/g, '\n') : text;
}

/** The start of a message about the text at `index`. */
export function atLine(text: string, index: number): string {
  return `line ${positionIn(text, index).line}: `;
}

/** The digits in `text`, without the `separators`. Each piece but the last has whole groups of `groupLength`. */
export function* digitsOf(text: string, separators: RegExp, groupLength: number): Generator<string> {
  let leftOver = '';
  for (const slice of slicesOf(text)) {
    const digits = leftOver + slice.replace(separators, '');
    const end = digits.length - (digits.length % groupLength);
    leftOver = digits.slice(end);
    if (end > 0) yield digits.slice(0, end);
  }
  if (leftOver) yield leftOver;
}

/** UTF-16 shows by its byte order mark, or by the zero halves of its first two characters. */
export function encodingOf([first, second, third, fourth]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first > 0 && second === 0 && third > 0 && fourth === 0) return 'utf-16le';
  return first === 0 && second > 0 && third === 0 && fourth > 0 ? 'utf-16be' : 'utf-8';
}

function* slicesOf(text: string): Generator<string> {
  for (let at = 0; at < text.length; at += PIECE_LENGTH) yield text.slice(at, at + PIECE_LENGTH);
}

function* decodedPieces(bytes: Uint8Array, encoding: string): Generator<string> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  for (let at = 0; at < bytes.length; at += PIECE_LENGTH) {
    const end = at + PIECE_LENGTH;
    yield decoder.decode(bytes.subarray(at, end), { stream: end < bytes.length });
  }
}

/** As in `readText`, what is neither UTF-8 nor UTF-16 is Latin-1. */
function narrowBytes(bytes: Uint8Array): string {
  try {
    return narrow(decodedPieces(bytes, encodingOf(bytes)), bytes.length);
  } catch {
    return narrow(decodedPieces(bytes, 'latin1'), bytes.length);
  }
}

/** Joins long text in a buffer, with one byte for each character. Node keeps the string of that outside the heap. */
function narrow(pieces: Iterable<string>, capacity: number): string {
  const buffer = new Uint8Array(capacity);
  let length = 0;
  for (const piece of pieces) length = append(buffer, length, piece);
  // A NUL or a Ctrl-Z may close a file that C or DOS wrote.
  if (buffer[length - 1] === 0 || buffer[length - 1] === CTRL_Z) length--;

  const text = buffer.subarray(0, length);
  for (let at = text.indexOf(CARRIAGE_RETURN); at >= 0; at = text.indexOf(CARRIAGE_RETURN, at)) text[at] = LINE_FEED;
  return native ? native.latin1Slice.call(text, 0, length) : new TextDecoder('latin1').decode(text);
}

/** Stores `piece` at `start`, with escapes undone and CRLF as LF. Returns the new length. */
function append(buffer: Uint8Array, start: number, piece: string): number {
  const isInLineEnd = buffer[start - 1] === BACKSLASH || buffer[start - 1] === CARRIAGE_RETURN;
  if (native && !isInLineEnd && !/[\r\\\x80-\uffff]/.test(piece)) {
    return start + native.latin1Write.call(buffer, piece, start, piece.length);
  }
  let length = start;
  for (let index = 0; index < piece.length; index++) {
    let code = piece.charCodeAt(index);
    if (code > 0x7f) {
      code = /\s/.test(piece[index]) ? SPACE : NOT_ASCII;
    } else if ((code === LETTER_N || code === LETTER_R) && buffer[length - 1] === BACKSLASH) {
      length -= buffer[length - 2] === BACKSLASH ? 2 : 1;
      code = code === LETTER_N ? LINE_FEED : CARRIAGE_RETURN;
    }
    while (code === LINE_FEED && buffer[length - 1] === CARRIAGE_RETURN) length--;
    buffer[length++] = code;
  }
  return length;
}
