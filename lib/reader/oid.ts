import { DOT, ZERO } from '../core/alphabet.js';
import { MAX_ARC_LENGTH, MAX_OID_LENGTH } from '../core/limits.js';
import type { Reader } from './reader.js';
import { shortAscii } from './strings.js';

/** An octet makes at most four characters, and the first two more. */
const EVERYDAY_LENGTH = 31;
const TEXT_END = 128;
const characterBytes = /* @__PURE__ */ new Uint8Array(TEXT_END);
const characters = /* @__PURE__ */ (() => new DataView(characterBytes.buffer))();

export function readOid(reader: Reader, start: number, end: number): string {
  return readEverydayArcs(reader.bytes, start, end) ?? readArcs(reader, start, end, false);
}

export function readRelativeOid(reader: Reader, start: number, end: number): string {
  return readArcs(reader, start, end, true);
}

/** Spells a short OID right to left with no string for each arc. Leaves all else, errors included, to `readArcs`. */
function readEverydayArcs(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (end === start || end - start > EVERYDAY_LENGTH || bytes[end - 1] > 0x7f) return undefined;
  const text = characters;
  let at = TEXT_END;
  for (let first = false; !first;) {
    let arc = bytes[--end];
    for (let shift = 7; !(first = end === start) && bytes[end - 1] > 0x7f; shift += 7) {
      arc |= (bytes[--end] & 0x7f) << shift;
      if (shift > 21 || (bytes[end] === 0x80 && (end === start || bytes[end - 1] < 0x80))) return undefined;
    }
    let root = 0;
    if (first) arc -= 40 * (root = arc < 40 ? 0 : arc < 80 ? 1 : 2); // X.690 8.19.4
    while (arc > 9) {
      const rest = ((arc >>> 0) / 10) >>> 0;
      text.setUint8(--at, ZERO + arc - Math.imul(rest, 10));
      arc = rest;
    }
    text.setUint16((at -= 2), (DOT << 8) | (ZERO + arc));
    if (first) text.setUint8(--at, ZERO + root);
  }
  return shortAscii(characterBytes, at, TEXT_END);
}

function readArcs(reader: Reader, start: number, end: number, relative: boolean): string {
  const { bytes } = reader;
  if (end === start || bytes[end - 1] > 0x7f) throw reader.error('MALFORMED', 'empty or unfinished OID');
  const tooLarge = `OID over ${MAX_OID_LENGTH} bytes, or with an arc over ${MAX_ARC_LENGTH}`;
  if (end - start > MAX_OID_LENGTH) throw reader.error('TOO_LARGE', tooLarge);
  const arcs: bigint[] = [];
  for (let at = start; at < end;) {
    if (bytes[at] === 0x80) throw reader.error('MALFORMED', 'padded OID arc'); // X.690 8.19.2
    const limit = at + MAX_ARC_LENGTH;
    let arc = 0n;
    do {
      if (at === limit) throw reader.error('TOO_LARGE', tooLarge);
      arc = (arc << 7n) | BigInt(bytes[at] & 0x7f);
    } while (bytes[at++] > 0x7f);
    arcs.push(arc);
  }
  if (relative) return arcs.join('.');
  const root = arcs[0] < 80n ? arcs[0] / 40n : 2n;
  arcs[0] -= 40n * root;
  return `${root}.${arcs.join('.')}`;
}
