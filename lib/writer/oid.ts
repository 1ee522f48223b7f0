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
  if (root >>> 0 > 2 || oid.charCodeAt(1) !== DOT) return -1;

  while (index > 1) {
    let arc = oid.charCodeAt(index) - ZERO;
    if (arc >>> 0 > 9) return -1;
    let code = oid.charCodeAt(--index);
    if (code !== DOT) {
      let scale = 1;
      let digit: number;
      do {
        digit = code - ZERO;
        if (digit >>> 0 > 9 || scale === 1e8) return -1;
        scale = Math.imul(scale, 10);
        arc = (arc + Math.imul(digit, scale)) | 0;
        code = oid.charCodeAt(--index);
      } while (code !== DOT);
      if (digit === 0) return -1;
    }
    if (--index === 0) {
      if (root < 2 && arc > 39) return -1;
      arc += 40 * root; // X.690 8.19.4
    }
    view.setUint8(--at, arc & 0x7f);
    while ((arc >>= 7) > 0) view.setUint8(--at, arc | 0x80);
  }
  return index === 0 ? end - at : -1;
}

function writeArcs(sink: Sink, used: number, oid: string, relative: boolean): number {
  const invalid = (why: string): DraftError => draftError('INVALID_VALUE', `${quote(oid)} is no OID: ${why}`);
  const wrongRoot = 'it starts with 0.0 to 0.39, 1.0 to 1.39, or 2 and another arc';
  for (let end = oid.length; end >= 0;) {
    let start = end;
    let arc = 0;
    for (
      let scale = 1, digit;
      start > 0 && (digit = oid.charCodeAt(start - 1) - ZERO) >>> 0 < 10;
      start--, scale *= 10
    ) {
      arc += digit * scale;
    }
    if (start === end || (start > 0 && oid[start - 1] !== '.') || (oid[start] === '0' && end - start > 1)) {
      throw invalid('expected numbers without leading zeros, between single dots');
    }
    const root = !relative && start === 2 ? oid.charCodeAt(0) - ZERO : -1;
    if (!relative && start <= 2 && (root >>> 0 > 2 || (root < 2 && !(arc <= 39)))) throw invalid(wrongRoot);
    const extra = 40 * Math.max(root, 0); // X.690 8.19.4
    used =
      end - start > 15
        ? writeHugeArc(sink, used, BigInt(oid.slice(start, end)) + BigInt(extra))
        : writeSeptets(sink, used, arc + extra, 0, 1);
    end = root < 0 ? start - 1 : -1;
  }
  return used;
}

/** Writes `number` in base 128, in `count` octets at least. `more` is the top bit of the last. */
function writeSeptets(sink: Sink, used: number, number: number, more: number, count: number): number {
  for (; number > 0 || count > 0; number = Math.floor(number / 128), more = 0x80, count--) {
    used = writeByte(sink, used, (number & 0x7f) | more);
  }
  return used;
}

/** Seven hex digits are four septets. */
function writeHugeArc(sink: Sink, used: number, arc: bigint): number {
  const hex = arc.toString(16);
  for (let end = hex.length; end > 0; end -= 7) {
    used = writeSeptets(
      sink,
      used,
      parseInt(hex.substring(end - 7, end), 16),
      end < hex.length ? 0x80 : 0,
      end > 7 ? 4 : 1,
    );
  }
  return used;
}
