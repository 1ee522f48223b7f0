import { type DraftError, draftError, notCanonical, tooDeep } from './draft-error.js';
import { type DecodeRules, MAX_MESSAGE_LENGTH, MAX_TAG_NUMBER } from './limits.js';
import {
  CLASS_MASK,
  CONSTRUCTED,
  END,
  HIGH_TAG,
  INDEFINITE,
  isAlwaysPrimitive,
  isCardTag,
  isConstructedType,
  isPrimitiveType,
  packCardTag,
  packTag,
} from './tag.js';

/** The header that `parseHeader` last read. One object is reused, so that walking values allocates nothing. */
export const header = { tag: 0, constructed: false, length: 0, minimal: true, content: 0 };

/** The rules by which tags and lengths are judged. A cursor and a sink are each one. */
export interface Framing {
  readonly rules: DecodeRules;
  /** Whether tags as ISO 7816 spells them are expected. Lenient rules take them even if not. */
  readonly cardTags: boolean;
  /** Told of a card tag that only lenient rules take. */
  unexpectedCardTag?(offset: number): void;
}

export const BER_FRAMING: Framing = { rules: 'ber', cardTags: false };
export const ANY_FRAMING: Framing = { rules: 'ber', cardTags: true };

/** ISO 7816 has tags of up to three octets, and some cards use four. */
const MAX_CARD_TAG_LENGTH = 4;
export const PADDED_TAG = 'padded tag number'; // X.690 8.1.2.2, 8.1.2.4.2 c

export function malformed(reason: string, offset: number): DraftError {
  return draftError('MALFORMED', reason, offset);
}

export function truncated(offset: number): DraftError {
  return draftError('TRUNCATED', 'the value runs past the end of its input', offset);
}

/** Reads a tag of several octets into `header`, and returns its end. -1 if `limit` leaves no room for a length. */
function parseLongTag(bytes: Uint8Array, start: number, limit: number): number {
  const isCard = bytes[start + 1] < HIGH_TAG || bytes[start + 1] === 0x80;
  let at = start + 1;
  let number = 0;
  let octet: number;
  do {
    if (at + 2 > limit) return -1;
    if (isCard && at - start === MAX_CARD_TAG_LENGTH) throw malformed(PADDED_TAG, start);
    octet = bytes[at++];
    number = isCard ? number * 256 + octet : number * 128 + (octet & 0x7f);
    if (number > MAX_TAG_NUMBER) throw draftError('TOO_LARGE', 'tag number over 2^31 - 1', start);
  } while (octet > 0x7f);
  header.tag = isCard ? packCardTag(bytes[start], number) : packTag(bytes[start] & CLASS_MASK, number);
  return at;
}

/**
 * Reads the identifier and length octets at `start` into `header` (X.690 8.1). False if `limit` comes first.
 * It takes card tags, which the caller has to judge.
 */
export function parseHeader(bytes: Uint8Array, start: number, limit: number): boolean {
  if (start + 2 > limit) return false;
  const first = bytes[start];
  let at = start + 1;
  if ((first & HIGH_TAG) === HIGH_TAG) {
    at = parseLongTag(bytes, start, limit);
    if (at < 0) return false;
  } else {
    header.tag = first & ~CONSTRUCTED;
  }
  header.constructed = (first & CONSTRUCTED) !== 0;
  header.minimal = true;

  let length = bytes[at++];
  if (length === 0xff || (length === 0x80 && !header.constructed)) throw malformed('illegal length octet', start);
  if (length === 0x80) {
    length = INDEFINITE;
  } else if (length > 0x80) {
    const end = at + length - 0x80;
    if (end > limit) return false;
    const padded = bytes[at] === 0;
    for (length = 0; at < end; at++) length = length * 256 + bytes[at];
    if (length > MAX_MESSAGE_LENGTH) throw draftError('TOO_LARGE', 'length of 2 GiB or more', start);
    length |= 0;
    header.minimal = !padded && length > 0x7f;
  }
  header.length = length;
  header.content = at;
  return true;
}

/** `parseHeader`, which refuses a card tag unless `framing` takes it. */
function parseJudgedHeader(bytes: Uint8Array, start: number, limit: number, framing: Framing): boolean {
  const isLong = start + 2 < limit && (bytes[start] & HIGH_TAG) === HIGH_TAG;
  const isCard = isLong && (bytes[start + 1] < HIGH_TAG || bytes[start + 1] === 0x80);
  if (isCard && !framing.cardTags && framing.rules !== 'lenient') throw malformed(PADDED_TAG, start);
  return parseHeader(bytes, start, limit);
}

/** Like `parseHeader`, for a value that has to lie whole before `limit`. */
export function requireHeader(bytes: Uint8Array, start: number, limit: number, framing: Framing = BER_FRAMING): void {
  if (!parseJudgedHeader(bytes, start, limit, framing)) throw truncated(start);
  if (header.length > limit - header.content) throw truncated(start);
  if (header.tag === END) throw malformed('stray end-of-contents', start);
}

export function requireDerLength(start: number): void {
  if (header.length === INDEFINITE) throw notCanonical('indefinite length', start);
  if (!header.minimal) throw notCanonical('length not in its shortest form', start);
}

/** Checks the length in `header`, for a value of unknown type. */
export function requireLengthOf(rules: DecodeRules, start: number): void {
  if (rules === 'der' || (rules === 'cer' && header.length !== INDEFINITE)) requireDerLength(start);
}

export function isEndOfContents(bytes: Uint8Array, at: number, limit: number): boolean {
  return at + 2 <= limit && bytes[at] === 0 && bytes[at + 1] === 0;
}

/** How far the search for a value's end has come, so that it can go on when more bytes arrive. */
export interface Scan {
  /** The next header. */
  at: number;
  /** How many values of indefinite length are open there. */
  open: number;
}

/** Where the scanned value ends, which may be past `limit`. If that is not known yet, minus the earliest end. */
export function scanToEnd(bytes: Uint8Array, scan: Scan, limit: number, framing: Framing = BER_FRAMING): number {
  for (;;) {
    const { at } = scan;
    if (!parseJudgedHeader(bytes, at, limit, framing)) return -Math.max(at + 2, limit + 1);
    let { open } = scan;
    if (header.tag === END) {
      if (open === 0 || !isEndOfContents(bytes, at, limit)) throw malformed('stray end-of-contents', at);
      open--;
    } else if (header.length === INDEFINITE) {
      open++;
    }
    const next = header.content + Math.max(header.length, 0);
    if (open === 0) return next;
    scan.at = next;
    scan.open = open;
  }
}

/** `scanToEnd` for the value at `start`. */
export function endOfValue(bytes: Uint8Array, start: number, limit: number, framing: Framing = BER_FRAMING): number {
  return scanToEnd(bytes, { at: start, open: 0 }, limit, framing);
}

function checkForm(rules: DecodeRules, start: number): void {
  const { tag, constructed } = header;
  if (!constructed) {
    if (isConstructedType(tag)) throw malformed('expected the constructed form', start);
  } else if (isAlwaysPrimitive(tag)) {
    throw malformed('expected the primitive form', start);
  } else if (rules === 'der' && isPrimitiveType(tag)) {
    throw notCanonical('constructed form of a primitive type', start);
  }
}

/** Checks the tags and lengths of one value of unknown type, all the way down, and returns its end. */
export function checkFraming(bytes: Uint8Array, start: number, limit: number, framing: Framing, depth: number): number {
  requireHeader(bytes, start, limit, framing);
  requireLengthOf(framing.rules, start);
  checkForm(framing.rules, start);
  const { tag, length, constructed, content } = header;
  if (isCardTag(tag) && !framing.cardTags) framing.unexpectedCardTag?.(start);
  if (!constructed) return content + length;
  if (depth <= 0) throw tooDeep(start);

  let at = content;
  if (length === INDEFINITE) {
    while (!isEndOfContents(bytes, at, limit)) at = checkFraming(bytes, at, limit, framing, depth - 1);
    return at + 2;
  }
  const end = content + length;
  while (at < end) at = checkFraming(bytes, at, end, framing, depth - 1);
  return end;
}
