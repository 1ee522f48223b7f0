import { type Bytes, toBytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { MAX_TEXT_LENGTH, type TextInput } from '../support/text.js';
import { toBase64Lines } from './base64.js';
import { decodeBlock, forEachBlock, maxBlocksOf, type PemOptions, tooManyBlocks } from './blocks.js';
import { readLines } from './text.js';

/** One block of a PEM file. */
export interface PemBlock {
  /** What follows BEGIN, such as `CERTIFICATE`. */
  label: string;
  /** The content, in a buffer of its own. */
  bytes: Uint8Array<ArrayBuffer>;
}

const MAX_LABEL_LENGTH = 100;
/** Printable characters other than the hyphen, with single spaces or hyphens between them (RFC 7468 3). */
const LABEL = /^[!-,.-~]([ -]?[!-,.-~])*$/;

/**
 * One PEM block, in lines of 64 characters and with a final newline.
 *
 * @example
 * ```js
 * import { encodePem } from 'redder/pem';
 *
 * console.log(encodePem('EXAMPLE', Uint8Array.of(0x30, 3, 2, 1, 5)).trim());
 * // => -----BEGIN EXAMPLE-----
 * // => MAMCAQU=
 * // => -----END EXAMPLE-----
 * ```
 */
export function encodePem(label: string, content: Bytes): string {
  if (typeof label !== 'string' || label.length > MAX_LABEL_LENGTH || !LABEL.test(label)) {
    throw new Asn1Error('INVALID_ARGUMENT', "a PEM label is printable ASCII on one line, such as 'CERTIFICATE'");
  }
  const bytes = toBytes(content);
  if (bytes.length > MAX_TEXT_LENGTH / 2) throw new Asn1Error('TOO_LARGE', 'PEM is for up to 128 MiB');
  return `-----BEGIN ${label}-----\n${toBase64Lines(bytes)}-----END ${label}-----\n`;
}

/** Every block of a PEM file, with another limit on their number. */
export function decodePem(input: TextInput, options: PemOptions): PemBlock[];
/**
 * Every block of a PEM file, in order. Text around the blocks is passed over.
 *
 * @example
 * ```js
 * import { decodePem } from 'redder/pem';
 *
 * const file = 'A remark\r\n-----BEGIN EXAMPLE-----\r\nMAMCAQU=\r\n-----END EXAMPLE-----';
 * for (const { label, bytes } of decodePem(file)) console.log(label, bytes.length); // => EXAMPLE 5
 * ```
 */
export function decodePem(input: TextInput): PemBlock[];
export function decodePem(input: TextInput, options?: PemOptions): PemBlock[] {
  const maxBlocks = maxBlocksOf(options);
  const text = readLines(input);
  const blocks: PemBlock[] = [];
  forEachBlock(text, (block) => {
    if (blocks.length >= maxBlocks) throw tooManyBlocks(maxBlocks);
    blocks.push({ label: block.label, bytes: decodeBlock(text, block) });
  });
  return blocks;
}
