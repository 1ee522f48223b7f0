import { holdsBytes, toBytes } from '../core/bytes.js';
import { native } from '../core/native.js';
import { textCoders } from '../core/text-coders.js';
import {
  encodingOf,
  MAX_TEXT_LENGTH,
  PIECE_LENGTH,
  piecesOf,
  positionIn,
  readText,
  type TextInput,
} from '../support/text.js';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const LAST_ASCII = 0x7f;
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
  if (isLong && typeof source === 'string') return narrow(piecesOf(source), source.length);
  if (isLong && holdsBytes(source)) return narrowBytes(source);
  const text = readText(source);
  return text.includes('\\') ? text.replace(/\\\\?r(\\\\?n)?|\\\\?n/g, '\n') : text;
}

/** The start of a message about the text at `index`. */
export function atLine(text: string, index: number): string {
  return `line ${positionIn(text, index).line}: `;
}

function* decodedPieces(bytes: Uint8Array, encoding: string): Generator<string> {
  const decoder = new (textCoders().TextDecoder)(encoding, { fatal: true });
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
  return native ? native.latin1Slice.call(text, 0, length) : new (textCoders().TextDecoder)('latin1').decode(text);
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
    if (code > LAST_ASCII) {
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
