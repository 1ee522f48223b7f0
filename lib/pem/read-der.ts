import { holdsBytes, toBytes } from '../core/bytes.js';
import { describe } from '../core/error.js';
import { Asn1Error } from '../index.js';
import { quoted } from '../support/errors.js';
import type { TextInput } from '../support/text.js';
import { fromBase64 } from './base64.js';
import { firstValueLength, textOf } from './binary.js';
import { decodeBlock, forEachBlock, isLegacyEncrypted, maxBlocksOf, type PemOptions, tooManyBlocks } from './blocks.js';
import { fromHexText } from './hex.js';
import { atLine, readLines } from './text.js';

/** One label, or several that will do. */
export type Labels = string | readonly string[];

type Der = Uint8Array<ArrayBuffer>;

/** OpenSSL's label for a certificate that is followed by trust settings. */
const TRUSTED_CERTIFICATE = 'TRUSTED CERTIFICATE';
/** The other labels that certificates are found under (RFC 7468 5.1). */
const CERTIFICATE_ALIASES = ['X509 CERTIFICATE', 'X.509 CERTIFICATE', TRUSTED_CERTIFICATE];
const MAX_LABELS_SHOWN = 5;

/**
 * The bytes in a file that is binary, PEM, hex or bare base64. Of PEM, the first block with one of the `labels`.
 *
 * @example
 * ```js
 * import { readDer } from 'redder/pem';
 *
 * for (const file of ['30:03:02:01:05', 'MAMCAQU=']) console.log(readDer(file).join(' '));
 * // => 48 3 2 1 5
 * // => 48 3 2 1 5
 * ```
 */
export function readDer(input: TextInput, labels?: Labels): Uint8Array<ArrayBuffer> {
  return readFile(input, labels, 'first')[0];
}

/**
 * Like `readDer`, for all the blocks of a PEM file that have one of the `labels`.
 *
 * @example
 * ```js
 * import { encodePem, readAllDer } from 'redder/pem';
 *
 * const file = ['A', 'B', 'A'].map((label) => encodePem(label, Uint8Array.of(5, 0))).join('');
 * console.log(readAllDer(file, 'A').length); // => 2
 * ```
 */
export function readAllDer(input: TextInput, labels?: Labels, options?: PemOptions): Uint8Array<ArrayBuffer>[] {
  return readFile(input, labels, maxBlocksOf(options));
}

function readFile(input: TextInput, labels: Labels | undefined, limit: number | 'first'): Der[] {
  const text = holdsBytes(input) ? textOf(toBytes(input)) : readLines(input);
  if (text === undefined) return [unshared(toBytes(input))];
  if (/-----(BEGIN|END)/.test(text)) return readBlocks(text, listOf(labels), limit);
  if (text.trim() === '') throw new Asn1Error('INVALID_TEXT', 'the input is empty');
  if (/^content-type:\s*(multipart\/signed|application\/(x-)?pkcs7)/im.test(text)) {
    throw new Asn1Error('INVALID_TEXT', 'this is S/MIME mail; convert it with openssl cms -cmsout -outform DER');
  }
  const where = (index: number): string => `${atLine(text, index)}not DER, PEM or hex, and `;
  return [fromHexText(text) ?? fromBase64(text, where, false)];
}

/** WebCrypto takes no view of a SharedArrayBuffer. */
function unshared(bytes: Uint8Array): Der {
  const { buffer } = bytes;
  const isShared = !(buffer instanceof ArrayBuffer) && describe(buffer) === 'SharedArrayBuffer';
  return isShared ? new Uint8Array(bytes) : (bytes as Der);
}

function listOf(labels: Labels | undefined): readonly string[] | undefined {
  if (labels === undefined) return undefined;
  return Array.isArray(labels) ? (labels as string[]) : [labels as string];
}

/** The blocks with a `wanted` label. The others are decoded too, so that a damaged file never gives an answer. */
function readBlocks(text: string, wanted: readonly string[] | undefined, limit: number | 'first'): Der[] {
  const found: Der[] = [];
  const otherLabels: string[] = [];
  forEachBlock(text, (block) => {
    const { label } = block;
    const isNamed = wanted?.includes(label) ?? true;
    const isAlias = !isNamed && wanted!.includes('CERTIFICATE') && CERTIFICATE_ALIASES.includes(label);
    const isDone = limit === 'first' && found.length > 0;
    if (isDone || !(isNamed || isAlias)) {
      if (otherLabels.length < MAX_LABELS_SHOWN && !otherLabels.includes(label)) otherLabels.push(label);
      if (!isLegacyEncrypted(text, block)) decodeBlock(text, block);
      return;
    }
    if (limit !== 'first' && found.length >= limit) throw tooManyBlocks(limit);
    const bytes = decodeBlock(text, block);
    found.push(isAlias && label === TRUSTED_CERTIFICATE ? withoutTrustSettings(bytes) : bytes);
  });
  if (found.length > 0) return found;
  const shown = otherLabels.map(quoted).join(', ');
  throw new Asn1Error('INVALID_TEXT', `expected a PEM block ${quoted(wanted?.[0] ?? '')}, found ${shown}`);
}

/** The settings are one value after the certificate. Anything else is left for the decoder to refuse. */
function withoutTrustSettings(bytes: Der): Der {
  const length = firstValueLength(bytes) ?? bytes.length;
  const settings = bytes.subarray(length);
  return firstValueLength(settings) === settings.length ? bytes.slice(0, length) : bytes;
}
