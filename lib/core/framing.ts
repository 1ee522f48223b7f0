import { Asn1Error, notCanonical, tooDeep } from './error.js';
import { MAX_MESSAGE_LENGTH, MAX_TAG_NUMBER } from './limits.js';
import {
  CLASS_MASK,
  CONSTRUCTED,
  HIGH_TAG,
  INDEFINITE,
  isAlwaysPrimitive,
  isConstructedType,
  isPrimitiveType,
  packTag,
} from './tag.js';

/** The header that `parseHeader` last read. One object is reused, so that walking values allocates nothing. */
export const header = { tag: 0, constructed: false, length: 0, minimal: true, content: 0 };

export function malformed(reason: string, offset: number): Asn1Error {
  return new Asn1Error('MALFORMED', reason, { offset });
}

export function truncated(offset: number): Asn1Error {
  return new Asn1Error('TRUNCATED', 'the value runs past the end of its input', { offset });
}

/** Reads the identifier and length octets at `start` into `header` (X.690 8.1). False if `limit` comes first. */
export function parseHeader(bytes: Uint8Array, start: number, limit: number): boolean {
  if (start + 2 > limit) return false;
  let at = start;
  const first = bytes[at++];
  let number = first & HIGH_TAG;
  if (number === HIGH_TAG) {
    number = 0;
    do {
      if (at + 2 > limit) return false;
      number = number * 128 + (bytes[at] & 0x7f);
      if (number > MAX_TAG_NUMBER) throw new Asn1Error('TOO_LARGE', 'tag number over 2^31 - 1', { offset: start });
    } while (bytes[at++] & 0x80 && number > 0);
    if (number < HIGH_TAG) throw malformed('padded tag number', start); // 8.1.2.2, 8.1.2.4.2 c
  }
  header.tag = packTag(first & CLASS_MASK, number);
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
    if (length > MAX_MESSAGE_LENGTH) throw new Asn1Error('TOO_LARGE', 'length of 2 GiB or more', { offset: start });
    length |= 0;
    header.minimal = !padded && length > 0x7f;
  }
  header.length = length;
  header.content = at;
  return true;
}

/** Like `parseHeader`, for a value that has to lie whole before `limit`. */
export function requireHeader(bytes: Uint8Array, start: number, limit: number): void {
  if (!parseHeader(bytes, start, limit) || header.length > limit - header.content) throw truncated(start);
  if (header.tag === 0) throw malformed('stray end-of-contents', start);
}

export function requireDerLength(start: number): void {
  if (header.length === INDEFINITE) throw notCanonical('indefinite length', start);
  if (!header.minimal) throw notCanonical('length not in its shortest form', start);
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
export function scanToEnd(bytes: Uint8Array, scan: Scan, limit: number): number {
  for (;;) {
    const { at } = scan;
    if (!parseHeader(bytes, at, limit)) return -Math.max(at + 2, limit + 1);
    if (header.tag === 0 && (scan.open === 0 || !isEndOfContents(bytes, at, limit))) {
      throw malformed('stray end-of-contents', at);
    }
    const open = scan.open + (header.tag === 0 ? -1 : header.length === INDEFINITE ? 1 : 0);
    const next = header.content + Math.max(header.length, 0);
    if (open === 0) return next;
    scan.at = next;
    scan.open = open;
  }
}

/** `scanToEnd` for the value at `start`. */
export function endOfValue(bytes: Uint8Array, start: number, limit: number): number {
  return scanToEnd(bytes, { at: start, open: 0 }, limit);
}

/** Checks the tags and lengths of one value of unknown type, all the way down, and returns its end. */
export function checkFraming(bytes: Uint8Array, start: number, limit: number, rules: string, depth: number): number {
  requireHeader(bytes, start, limit);
  const { tag, length, constructed } = header;
  if (rules === 'der' || (rules === 'cer' && length !== INDEFINITE)) requireDerLength(start);
  if (constructed && rules === 'der' && isPrimitiveType(tag) && !isAlwaysPrimitive(tag)) {
    throw notCanonical('constructed form of a primitive type', start);
  }
  if (constructed ? isAlwaysPrimitive(tag) : isConstructedType(tag)) {
    throw malformed(`expected the ${constructed ? 'primitive' : 'constructed'} form`, start);
  }
  let at = header.content;
  if (!constructed) return at + length;
  if (depth <= 0) throw tooDeep(start);
  if (length === INDEFINITE) {
    while (!isEndOfContents(bytes, at, limit)) at = checkFraming(bytes, at, limit, rules, depth - 1);
    return at + 2;
  }
  for (const end = at + length; at < end;) at = checkFraming(bytes, at, end, rules, depth - 1);
  return at;
}
