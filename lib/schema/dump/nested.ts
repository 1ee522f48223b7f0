// Encodings inside an OCTET STRING or a BIT STRING.
import { Asn1Error } from '../../core/error.js';
import { ANY_FRAMING, checkFraming, header, isEndOfContents, parseHeader } from '../../core/framing.js';
import { DEFAULT_MAX_DEPTH } from '../../core/limits.js';
import { BIT_STRING, CONSTRUCTED, OCTET_STRING, SEQUENCE, SET } from '../../core/tag.js';
import { CONTENT_READERS } from '../../reader/content-readers.js';
import type { Node } from '../node.js';

export function isString(tag: number): boolean {
  return tag === OCTET_STRING || tag === BIT_STRING;
}

/** The type of the string that a `t.containing` is, whatever its tag. */
export function stringTagOf(node: Node): number {
  return 'bitString' in node && node.bitString ? BIT_STRING : OCTET_STRING;
}

/** Why the bytes from `start` to `end` are not exactly one value that can be shown at `depth`; else undefined. */
export function whyNotOneValue(bytes: Uint8Array, start: number, end: number, depth: number): string | undefined {
  if (depth >= DEFAULT_MAX_DEPTH) return 'it is nested too deep';
  try {
    const left = end - checkFraming(bytes, start, end, ANY_FRAMING, DEFAULT_MAX_DEPTH - depth);
    return left === 0 ? undefined : `${left} byte(s) follow the value`;
  } catch (error) {
    if (!(error instanceof Asn1Error)) throw error;
    return error.reason;
  }
}

/** Where the end-of-contents octets are that follow the values from `start` on. */
export function endOfValues(bytes: Uint8Array, start: number, limit: number, depth: number): number {
  let at = start;
  while (!isEndOfContents(bytes, at, limit))
    at = checkFraming(bytes, at, limit, ANY_FRAMING, DEFAULT_MAX_DEPTH - depth);
  return at;
}

/** Whether bytes of no known type seem to be an encoding. Only universal types count, so random bytes seldom do. */
export function looksEncoded(bytes: Uint8Array, start: number, end: number, depth: number): boolean {
  const first = bytes[start];
  const isUniversal = first === SEQUENCE + CONSTRUCTED || first === SET + CONSTRUCTED || first in CONTENT_READERS;
  if (!isUniversal) return false;
  try {
    if (!parseHeader(bytes, start, end) || header.content + header.length > end) return false;
  } catch {
    return false;
  }
  return whyNotOneValue(bytes, start, end, depth) === undefined;
}
