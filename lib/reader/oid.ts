import { DOT, ZERO } from '../core/alphabet.js';
import { MAX_ARC_LENGTH, MAX_OID_LENGTH } from '../core/limits.js';
import { readAscii } from './ascii.js';
import type { Cursor } from './cursor.js';
import { MAX_CACHED_LENGTH, OidCache } from './oid-cache.js';

/** An octet makes at most four characters, and the first two more. So this many fit in `characters`. */
const EVERYDAY_LENGTH = 31;
const TEXT_END = 128;
const characterBytes = /* @__PURE__ */ new Uint8Array(TEXT_END);
const characters = /* @__PURE__ */ (() => new DataView(characterBytes.buffer))();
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
  return readArcs(cursor, start, end).join('.');
}

function spellOid(cursor: Cursor, start: number, end: number): string {
  const everyday = spellEveryday(cursor.bytes, start, end);
  if (everyday !== undefined) return everyday;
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

/** Spells a short OID right to left with no string for each arc. Leaves all else, errors included, to `readArcs`. */
function spellEveryday(bytes: Uint8Array, start: number, end: number): string | undefined {
  const first = bytes[start];
  if (end - start > EVERYDAY_LENGTH || (first | bytes[end - 1]) > 0x7f) return undefined;
  let at = TEXT_END;
  let index = end - 1;
  let octet = bytes[index];
  while (index > start) {
    let arc = octet;
    index--;
    octet = bytes[index];
    // The first octet is below 0x80, so this stops there at the latest.
    for (let shift = 7; octet > 0x7f; shift += 7) {
      const isPadding = octet === 0x80 && bytes[index - 1] < 0x80;
      if (shift > 21 || isPadding) return undefined;
      arc |= (octet & 0x7f) << shift;
      index--;
      octet = bytes[index];
    }
    at = storeArc(at, arc);
  }
  const root = rootOf(first);
  at = storeArc(at, first - 40 * root) - 1;
  characters.setUint8(at, ZERO + root);
  return readAscii(characterBytes, at, TEXT_END);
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
