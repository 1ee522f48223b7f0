import { Asn1Error } from '../index.js';
import { checkOptions, fieldError, quoted } from '../support/errors.js';
import { fromBase64 } from './base64.js';
import { atLine } from './text.js';

/** The options of `decodePem` and `readAllDer`. */
export interface PemOptions {
  /** The most blocks to return; more get `TOO_LARGE`. The default is 1,000,000. It may be `Infinity`. */
  maxBlocks?: number;
}

/** A block that is found, but not yet decoded. */
export interface BlockPlace {
  readonly label: string;
  /** Where the BEGIN line ends. */
  readonly start: number;
  /** Where the END line starts. */
  readonly end: number;
}

const DEFAULT_MAX_BLOCKS = 1_000_000;
const OPTIONS = new Set(['maxBlocks']);
const BOUNDARY = /-----(BEGIN|END)[^\S\n](.{0,100}?)-----/y;

export function maxBlocksOf(options: PemOptions | undefined): number {
  // A function that is given to `map` gets an index or an array here.
  if (typeof options !== 'object' || options === null || Array.isArray(options)) return DEFAULT_MAX_BLOCKS;
  checkOptions(options, OPTIONS);
  const { maxBlocks = DEFAULT_MAX_BLOCKS } = options;
  if (typeof maxBlocks === 'number' && maxBlocks >= 1) return maxBlocks;
  throw fieldError('INVALID_ARGUMENT', 'maxBlocks', 'expected a number of at least 1');
}

export function tooManyBlocks(maxBlocks: number): Asn1Error {
  return new Asn1Error('TOO_LARGE', `the file has more than ${maxBlocks} PEM blocks; see maxBlocks`);
}

/** `indexOf` gets over the base64 many times as fast as the pattern would. */
function findBoundary(text: string, from: number): RegExpExecArray | null {
  for (let at = text.indexOf('-', from); at >= 0; at = text.indexOf('-', at + 1)) {
    BOUNDARY.lastIndex = at;
    const match = BOUNDARY.exec(text);
    if (match) return match;
  }
  return null;
}

const endOf = (boundary: RegExpExecArray): number => boundary.index + boundary[0].length;
const labelOf = (boundary: RegExpExecArray): string => boundary[2].trim().replace(/\s+/g, ' ');

/** Calls `visit` for each block of `text`, in order. Text around the blocks is passed over (RFC 7468 2). */
export function forEachBlock(text: string, visit: (block: BlockPlace) => void): void {
  const invalid = (index: number, why: string): Asn1Error => new Asn1Error('INVALID_TEXT', atLine(text, index) + why);
  let begin = findBoundary(text, 0);
  if (!begin) throw new Asn1Error('INVALID_TEXT', 'there is no line -----BEGIN …-----');

  let label = '';
  while (begin) {
    // Blocks of one label share its string.
    if (begin[2] !== label) label = labelOf(begin);
    if (begin[1] !== 'BEGIN') throw invalid(begin.index, `END ${quoted(label)} has no BEGIN line`);
    const start = endOf(begin);
    const end = findBoundary(text, start);
    if (end?.[1] !== 'END') throw invalid(start, `BEGIN ${quoted(label)} has no END line`);
    if (end[2] !== label && labelOf(end) !== label) {
      throw invalid(end.index, `the labels differ: BEGIN ${quoted(label)}, END ${quoted(labelOf(end))}`);
    }
    visit({ label, start, end: end.index });
    begin = findBoundary(text, endOf(end));
  }
}

/** Whether the block has the header of RFC 1421 4.6.1.1, which OpenSSL's traditional encrypted keys have. */
export function isLegacyEncrypted(text: string, { start, end }: BlockPlace): boolean {
  return /^\s*Proc-Type:\s*4,\s*ENCRYPTED/i.test(text.slice(start, end));
}

export function decodeBlock(text: string, block: BlockPlace): Uint8Array<ArrayBuffer> {
  const { start, end } = block;
  if (isLegacyEncrypted(text, block)) {
    const advice = 'decrypt it first, with openssl pkey or crypto.createPrivateKey';
    throw new Asn1Error('UNSUPPORTED', `${atLine(text, start)}the block is legacy encrypted PEM; ${advice}`);
  }
  return fromBase64(text.slice(start, end), (index) => atLine(text, start + index), true);
}
