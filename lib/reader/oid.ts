import { DOT, ZERO } from '../core/alphabet.js';
import { MAX_ARC_LENGTH, MAX_OID_LENGTH } from '../core/limits.js';
import type { Cursor } from './cursor.js';

/** An octet makes at most four characters, and the first two more. */
const EVERYDAY_LENGTH = 31;
const TEXT_END = 128;
const characterBytes = /* @__PURE__ */ new Uint8Array(128);
const characters = /* @__PURE__ */ (() => new DataView(characterBytes.buffer))();

/** The OIDs of algorithms and attributes are few and short, and come again and again. Each has one of 256 slots. */
const RECENT_LENGTH = 9;
const recentOctets = /* @__PURE__ */ new Float64Array(512);
const recentTexts = /* @__PURE__ */ Array<string>(256);

export function readOid(cursor: Cursor, start: number, end: number): string {
  if (end - start > RECENT_LENGTH) return readEverydayArcs(cursor, start, end) ?? readArcs(cursor, start, end, false);
  // The octets as two numbers, behind a 1 that tells their count.
  let high = 0;
  let low = 1;
  for (let at = start; at < end; at++) {
    high = high * 256 + (low >>> 24);
    low = (low << 8) | cursor.bytes[at];
  }
  const slot = Math.imul(low ^ high, 0x9e3779b1) >>> 24;
  if (recentOctets[2 * slot] !== high || recentOctets[2 * slot + 1] !== low) {
    recentTexts[slot] = readEverydayArcs(cursor, start, end) ?? readArcs(cursor, start, end, false);
    recentOctets[2 * slot] = high;
    recentOctets[2 * slot + 1] = low;
  }
  return recentTexts[slot];
}

export function readRelativeOid(cursor: Cursor, start: number, end: number): string {
  return readArcs(cursor, start, end, true);
}

/** Spells a short OID right to left with no string for each arc. Leaves all else, errors included, to `readArcs`. */
function readEverydayArcs(cursor: Cursor, start: number, end: number): string | undefined {
  const { bytes } = cursor;
  const first = bytes[start];
  if (end === start || end - start > EVERYDAY_LENGTH || (first | bytes[end - 1]) > 0x7f) return undefined;
  const text = characters;
  const root = first < 40 ? 0 : first < 80 ? 1 : 2; // X.690 8.19.4
  let at = TEXT_END;
  let octet = bytes[--end];
  for (;;) {
    let arc = octet;
    if (end > start) {
      // The first octet is below 0x80, so this stops there at the latest.
      for (let shift = 7; (octet = bytes[--end]) > 0x7f; shift += 7) {
        if (shift > 21 || (octet === 0x80 && bytes[end - 1] < 0x80)) return undefined;
        arc |= (octet & 0x7f) << shift;
      }
    } else {
      arc -= 40 * root;
      end = -1;
    }
    while (arc > 9) {
      const rest = ((arc >>> 0) / 10) >>> 0;
      text.setUint8((at = (at - 1) | 0), ZERO + arc - Math.imul(rest, 10));
      arc = rest;
    }
    text.setUint16((at = (at - 2) | 0), (arc << 8) | (ZERO << 8) | DOT, true);
    if (end < 0) break;
  }
  text.setUint8(--at, ZERO + root);
  return cursor.ascii(characterBytes, at, TEXT_END);
}

function readArcs(cursor: Cursor, start: number, end: number, relative: boolean): string {
  const { bytes } = cursor;
  if (end === start || bytes[end - 1] > 0x7f) throw cursor.error('MALFORMED', 'empty or unfinished OID');
  if (end - start > MAX_OID_LENGTH) throw cursor.error('TOO_LARGE', `OID over ${MAX_OID_LENGTH} bytes`);
  let text = '';
  for (let at = start; at < end;) {
    if (bytes[at] === 0x80) throw cursor.error('MALFORMED', 'padded OID arc'); // X.690 8.19.2
    const first = at;
    // Seven septets fit a number, and a longer arc gathers those in a bigint.
    let huge: bigint | undefined;
    let arc = 0;
    let septets = 0;
    do {
      if (at - first === MAX_ARC_LENGTH) throw cursor.error('TOO_LARGE', `OID arc over ${MAX_ARC_LENGTH} bytes`);
      if (septets === 7) [huge, arc, septets] = [((huge ?? 0n) << 49n) | BigInt(arc), 0, 0];
      arc = arc * 128 + (bytes[at] & 0x7f);
      septets++;
    } while (bytes[at++] > 0x7f);
    const root = relative || first > start ? 0 : huge || arc >= 80 ? 2 : arc >= 40 ? 1 : 0; // X.690 8.19.4
    text += first > start ? '.' : relative ? '' : `${root}.`;
    text += huge ? (huge << BigInt(7 * septets)) + BigInt(arc - 40 * root) : arc - 40 * root;
  }
  return text;
}
