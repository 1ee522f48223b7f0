import { textCoders } from '../core/text-coders.js';
import { messageLength } from '../index.js';
import { encodingOf, PIECE_LENGTH } from '../support/text.js';
import { readLines } from './text.js';

// eslint-disable-next-line no-control-regex -- these are what tells binary from text
const CONTROL_CHARACTER = /[\0-\x08\x0e-\x1f\x7f]/;
/** Text can pass for one value by chance, if its second character is its length. Longer text cannot. */
const MAX_AMBIGUOUS_LENGTH = 256;
/** The first bytes of the byte order marks that can also be read as a header. */
const BYTE_ORDER_MARK_STARTS = [0xff, 0xef];

/** The length of the value that `bytes` start with, if they start with one. */
export function firstValueLength(bytes: Uint8Array): number | undefined {
  try {
    return messageLength(bytes);
  } catch {
    return undefined;
  }
}

function hasControlByte(bytes: Uint8Array): boolean {
  return bytes.some((byte) => CONTROL_CHARACTER.test(String.fromCharCode(byte)));
}

/** A long binary file shows at its start, so it need not be decoded whole. */
function startsAsBinary(bytes: Uint8Array): boolean {
  const start = new (textCoders().TextDecoder)(encodingOf(bytes)).decode(bytes.subarray(0, PIECE_LENGTH));
  return CONTROL_CHARACTER.test(start.slice(0, -1));
}

/** The text in `bytes`, or undefined if they are binary. */
export function textOf(bytes: Uint8Array): string | undefined {
  const isOneValue = firstValueLength(bytes) === bytes.length;
  // This comes first, since DER may carry PEM text inside it.
  if (isOneValue && !BYTE_ORDER_MARK_STARTS.includes(bytes[0])) {
    if (bytes.length > MAX_AMBIGUOUS_LENGTH || hasControlByte(bytes)) return undefined;
  }
  if (bytes.length > PIECE_LENGTH && startsAsBinary(bytes)) return undefined;

  const text = readLines(bytes);
  if (CONTROL_CHARACTER.test(text)) return undefined;
  if (text.includes('-----BEGIN')) return text;
  // What could be a value has to look like hex or base64 to count as text. Anything else only has to be ASCII.
  const foreignCharacter = isOneValue ? /[^\w\s+/=:]/ : /[^\s -~]/;
  if (foreignCharacter.test(text)) return undefined;
  return text;
}
