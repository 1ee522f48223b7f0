import { storeHex } from '../core/hex.js';
import { Asn1Error } from '../index.js';
import { concat } from '../support/bytes.js';
import { atLine, digitsOf } from './text.js';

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
  const start = /^[\s:]*0x/i.exec(text)?.[0].length ?? 0;
  const body = text.slice(start);
  const strays = findStrays(body);
  if (strays.length > 0) {
    if (strays.length > MAX_TYPING_ERRORS || text.trim().length < MIN_DAMAGED_LENGTH) return undefined;
    if (start > 0 && strays.length === MAX_TYPING_ERRORS) return undefined; // the x is one more
    throw new Asn1Error('INVALID_TEXT', `${atLine(text, start + strays[0])}a character is not a hex digit`);
  }

  const parts: Uint8Array[] = [];
  let digitCount = 0;
  for (const digits of digitsOf(body, /[\s:]+/g, 2)) {
    digitCount += digits.length;
    if (digitCount % 2 > 0) {
      const place = atLine(text, text.trimEnd().length);
      throw new Asn1Error('INVALID_TEXT', `${place}odd number of hex digits (${digitCount})`);
    }
    const part = new Uint8Array(digits.length / 2);
    storeHex(part, 0, digits);
    parts.push(part);
  }
  return concat(parts);
}
