import { DOT, ZERO } from '../core/alphabet.js';
import { MAX_ARC_LENGTH, MAX_OID_LENGTH } from '../core/limits.js';
import { native } from '../core/native.js';
import { readAscii } from './ascii.js';
import type { Cursor } from './cursor.js';
import { MAX_CACHED_LENGTH, OidCache } from './oid-cache.js';

/** An octet makes at most four characters, and the first two more. So this many fit in `characters`. */
const EVERYDAY_LENGTH = 127;
const TEXT_END = 512;
const characterBytes = /* @__PURE__ */ new Uint8Array(TEXT_END);
const characters = /* @__PURE__ */ (() => new DataView(characterBytes.buffer))();
const NOT_EVERYDAY = -1;
/** The text of an OID up to this long is too small to count against the heap budget. */
const UNCOUNTED_LENGTH = 31;
/** A number holds this many septets exactly. */
const SAFE_SEPTETS = 7;

/** Makes what reads the OIDs of one field. */
export function oidReader(): (cursor: Cursor, start: number, end: number) => string {
  const cache = new OidCache<Cursor>(spellOid);
  return (cursor, start, end) => {
    if (end - start > MAX_CACHED_LENGTH) return spellOid(cursor, start, end);
    if (end > start) return cache.textOf(cursor, start, end);
    // SNMP agents send this for "no OID", and net-snmp reads it as zeroDotZero.
    cursor.slip('MALFORMED', 'empty OID');
    return '0.0';
  };
}

export const readOid = /* @__PURE__ */ oidReader();

export function readRelativeOid(cursor: Cursor, start: number, end: number): string {
  // `storeArcsAfter` starts behind an octet that is below 0x80. Here that is the last octet of the length.
  const isEveryday = end > start && start > 0 && cursor.bytes[start - 1] < 0x80;
  const at = isEveryday ? storeArcsAfter(cursor.bytes, start - 1, end) : NOT_EVERYDAY;
  if (at === NOT_EVERYDAY) return readArcs(cursor, start, end).join('.');
  cursor.spend(end - start);
  return storedText(at + 1);
}

function spellOid(cursor: Cursor, start: number, end: number): string {
  const first = cursor.bytes[start];
  const rest = first < 0x80 ? storeArcsAfter(cursor.bytes, start, end) : NOT_EVERYDAY;
  if (rest === NOT_EVERYDAY) return spellUnusualOid(cursor, start, end);
  if (end - start > UNCOUNTED_LENGTH) cursor.spend(end - start);
  const root = rootOf(first);
  const at = storeArc(rest, first - 40 * root) - 1;
  characters.setUint8(at, ZERO + root);
  return storedText(at);
}

function spellUnusualOid(cursor: Cursor, start: number, end: number): string {
  const arcs = readArcs(cursor, start, end);
  const [first] = arcs;
  const root = rootOf(Number(first));
  arcs[0] = typeof first === 'bigint' ? first - BigInt(40 * root) : first - 40 * root;
  arcs.unshift(root);
  // Joined in one step, since text that is added up arc by arc stays in as many pieces.
  return arcs.join('.');
}

/** The first two arcs share one number (X.690 8.19.4). */
function rootOf(first: number): number {
  if (first < 40) return 0;
  return first < 80 ? 1 : 2;
}

function storedText(at: number): string {
  const short = readAscii(characterBytes, at, TEXT_END);
  if (short !== undefined) return short;
  if (native) return native.latin1Slice.call(characterBytes, at, TEXT_END);
  return String.fromCharCode(...characterBytes.subarray(at));
}

/** Puts a dot and `arc` in front of `at`, and returns where they start. */
function storeArc(at: number, arc: number): number {
  const text = characters;
  while (arc > 9) {
    const rest = ((arc >>> 0) / 10) >>> 0;
    at = (at - 1) | 0;
    text.setUint8(at, ZERO + arc - Math.imul(rest, 10));
    arc = rest;
  }
  at = (at - 2) | 0;
  text.setUint16(at, (DOT << 8) | (ZERO + arc));
  return at;
}

/**
 * Spells the arcs that follow the octet at `start`, which is below 0x80. It goes right to left, with no string for each
 * arc, and returns where the text starts. It leaves all that is unusual, errors included, to `readArcs`.
 */
function storeArcsAfter(bytes: Uint8Array, start: number, end: number): number {
  if (end - start > EVERYDAY_LENGTH || bytes[end - 1] > 0x7f) return NOT_EVERYDAY;
  let at = TEXT_END;
  let index = end - 1;
  let octet = bytes[index];
  while (index > start) {
    let arc = octet;
    index--;
    octet = bytes[index];
    // This stops at `start` at the latest.
    for (let shift = 7; octet > 0x7f; shift += 7) {
      const isPadding = octet === 0x80 && bytes[index - 1] < 0x80;
      if (shift > 21 || isPadding) return NOT_EVERYDAY;
      arc |= (octet & 0x7f) << shift;
      index--;
      octet = bytes[index];
    }
    at = storeArc(at, arc);
  }
  return at;
}

function readArcs(cursor: Cursor, start: number, end: number): (number | bigint)[] {
  const { bytes } = cursor;
  if (end === start || bytes[end - 1] > 0x7f) throw cursor.error('MALFORMED', 'empty or unfinished OID');
  if (end - start > MAX_OID_LENGTH) throw cursor.error('TOO_LARGE', `OID over ${MAX_OID_LENGTH} bytes`);
  cursor.spend(end - start);
  const arcs: (number | bigint)[] = [];
  for (let at = start; at < end;) {
    if (bytes[at] === 0x80) throw cursor.error('MALFORMED', 'padded OID arc'); // X.690 8.19.2
    let arcEnd = at + 1;
    while (bytes[arcEnd - 1] > 0x7f) arcEnd++;
    if (arcEnd - at > MAX_ARC_LENGTH) throw cursor.error('TOO_LARGE', `OID arc over ${MAX_ARC_LENGTH} bytes`);
    arcs.push(arcEnd - at > SAFE_SEPTETS ? readHugeArc(bytes, at, arcEnd) : readSeptets(bytes, at, arcEnd));
    at = arcEnd;
  }
  return arcs;
}

function readSeptets(bytes: Uint8Array, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) number = number * 128 + (bytes[at] & 0x7f);
  return number;
}

function readHugeArc(bytes: Uint8Array, start: number, end: number): bigint {
  let arc = 0n;
  for (let at = start; at < end; at += SAFE_SEPTETS) {
    const count = Math.min(SAFE_SEPTETS, end - at);
    arc = (arc << BigInt(7 * count)) | BigInt(readSeptets(bytes, at, at + count));
  }
  return arc;
}
