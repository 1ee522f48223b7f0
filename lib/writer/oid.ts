import { DOT, ZERO } from '../core/alphabet.js';
import { type DraftError, draftError, wrongValue } from '../core/draft-error.js';
import { quote } from '../core/error.js';
import { writeByte, writeHeader } from './header.js';
import type { Sink } from './sink.js';

export function writeOid(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'string') throw wrongValue('a dotted string', value);
  let after = writeEverydayArcs(sink, used, value);
  if (after < 0) after = writeArcs(sink, used, value, false);
  return writeHeader(sink, after, tag, after - used);
}

export function writeRelativeOid(sink: Sink, used: number, value: unknown, tag: number): number {
  if (typeof value !== 'string') throw wrongValue('a dotted string', value);
  const after = writeArcs(sink, used, value, true);
  return writeHeader(sink, after, tag, after - used);
}

/** The first two arcs share one subidentifier: the root times this, plus the second arc (X.690 8.19.4). */
const ARCS_PER_ROOT = 40;
const LAST_ROOT = 2;
/** The weight of the ninth digit. An arc with more may not fit in 31 bits. */
const MAX_EVERYDAY_SCALE = 1e8;
/** A number holds any arc of this many digits exactly. */
const MAX_EXACT_DIGITS = 15;
/** Set in each octet of a subidentifier but the last (X.690 8.19.2). */
const MORE = 0x80;

function isUpTo(number: number, max: number): boolean {
  return number >= 0 && number <= max;
}

/**
 * Parses right to left, straight into the buffer. Returns -1, for `writeArcs` to take over, at an arc of ten digits
 * or more, at anything malformed, and when room is short.
 */
function writeEverydayArcs(sink: Sink, used: number, oid: string): number {
  const { view, end } = sink;
  let at = end - used;
  let index = oid.length - 1;
  // No arc has more octets than digits, so this one check covers every store.
  if (index < 2 || at <= index) return -1;
  const root = oid.charCodeAt(0) - ZERO;
  if (root < 0 || root > LAST_ROOT || oid.charCodeAt(1) !== DOT) return -1;

  while (index > 1) {
    let arc = oid.charCodeAt(index) - ZERO;
    if (arc < 0 || arc > 9) return -1;
    index--;
    let code = oid.charCodeAt(index);
    if (code !== DOT) {
      let scale = 1;
      let digit: number;
      do {
        digit = code - ZERO;
        if (digit < 0 || digit > 9 || scale === MAX_EVERYDAY_SCALE) return -1;
        scale = Math.imul(scale, 10);
        arc = (arc + Math.imul(digit, scale)) | 0;
        index--;
        code = oid.charCodeAt(index);
      } while (code !== DOT);
      if (digit === 0) return -1;
    }
    index--;
    if (index === 0) {
      if (root < LAST_ROOT && arc >= ARCS_PER_ROOT) return -1;
      arc += ARCS_PER_ROOT * root;
    }
    at--;
    view.setUint8(at, arc & 0x7f);
    for (arc >>= 7; arc > 0; arc >>= 7) {
      at--;
      view.setUint8(at, arc | MORE);
    }
  }
  return index === 0 ? end - at : -1;
}

function notAnOid(oid: string, why: string): DraftError {
  return draftError('INVALID_VALUE', `${quote(oid)} is no OID: ${why}`);
}

/** Where the arc that ends at `end` starts. */
function startOfArc(oid: string, end: number): number {
  let start = end;
  while (start > 0 && isUpTo(oid.charCodeAt(start - 1) - ZERO, 9)) start--;
  const hasLeadingZero = oid[start] === '0' && end - start > 1;
  if (start === end || hasLeadingZero || (start > 0 && oid[start - 1] !== '.')) {
    throw notAnOid(oid, 'expected numbers without leading zeros, between single dots');
  }
  return start;
}

/** What the root adds to the second arc, which lies from `start` to `end`. */
function shareOfRoot(oid: string, start: number, end: number): number {
  const root = oid.charCodeAt(0) - ZERO;
  const fits = root === LAST_ROOT || (isUpTo(root, LAST_ROOT) && Number(oid.slice(start, end)) < ARCS_PER_ROOT);
  if (start === 2 && fits) return ARCS_PER_ROOT * root;
  throw notAnOid(oid, 'it starts with 0.0 to 0.39, 1.0 to 1.39, or 2 and another arc');
}

function writeArcs(sink: Sink, used: number, oid: string, relative: boolean): number {
  for (let end = oid.length; ;) {
    const start = startOfArc(oid, end);
    if (!relative && start <= 2) return writeArc(sink, used, oid, start, end, shareOfRoot(oid, start, end));
    used = writeArc(sink, used, oid, start, end, 0);
    if (start === 0) return used;
    end = start - 1;
  }
}

function writeArc(sink: Sink, used: number, oid: string, start: number, end: number, addend: number): number {
  if (end - start > MAX_EXACT_DIGITS) return writeHugeArc(sink, used, BigInt(oid.slice(start, end)) + BigInt(addend));
  let arc = 0;
  for (let index = start; index < end; index++) arc = 10 * arc + (oid.charCodeAt(index) - ZERO);
  return writeSeptets(sink, used, arc + addend, 0, 1);
}

/** Writes `number` in base 128, in `minLength` octets at least. `more` is the top bit of the last. */
function writeSeptets(sink: Sink, used: number, number: number, more: number, minLength: number): number {
  const minUsed = used + minLength;
  while (number > 0 || used < minUsed) {
    used = writeByte(sink, used, (number & 0x7f) | more);
    number = Math.floor(number / 128);
    more = MORE;
  }
  return used;
}

/** Seven hex digits are 28 bits, and so four septets. */
const GROUP_DIGITS = 7;
const GROUP_SEPTETS = 4;

function writeHugeArc(sink: Sink, used: number, arc: bigint): number {
  const hex = arc.toString(16);
  for (let end = hex.length; end > 0; end -= GROUP_DIGITS) {
    const group = parseInt(hex.substring(end - GROUP_DIGITS, end), 16);
    const more = end < hex.length ? MORE : 0;
    const minLength = end > GROUP_DIGITS ? GROUP_SEPTETS : 1;
    used = writeSeptets(sink, used, group, more, minLength);
  }
  return used;
}
