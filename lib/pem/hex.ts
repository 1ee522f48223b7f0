import { Asn1Error } from '../index.js';
import { fromHex, HEX_PREFIX } from '../support/bytes.js';
import { atLine } from './text.js';

/** Base64 of this many characters is never nearly all hex digits, so such text is hex with a typing error. */
const MIN_DAMAGED_LENGTH = 32;
const MAX_TYPING_ERRORS = 2;

/** Where the first characters are that have no place in hex, up to one more than typing errors would explain. */
function findStrays(text: string): number[] {
  const strays: number[] = [];
  for (const { index } of text.matchAll(/[^\da-f\s:]/gi)) {
    strays.push(index);
    if (strays.length > MAX_TYPING_ERRORS) break;
  }
  return strays;
}

/** Decodes hex, which white space or colons may break up. Text that is not meant as hex gives undefined. */
export function fromHexText(text: string): Uint8Array<ArrayBuffer> | undefined {
  if (findStrays(text.replace(HEX_PREFIX, '')).length === 0) return fromHex(text, atLine(text, text.trimEnd().length));
  const strays = findStrays(text);
  const isDamagedHex = strays.length <= MAX_TYPING_ERRORS && text.trim().length >= MIN_DAMAGED_LENGTH;
  if (!isDamagedHex) return undefined;
  throw new Asn1Error('INVALID_TEXT', `${atLine(text, strays[strays.length - 1])}a character is not a hex digit`);
}
