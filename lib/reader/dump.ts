import { checkCount, checkOptionNames } from '../core/arguments.js';
import { type Bytes, toBytes } from '../core/bytes.js';
import { finalError, tooDeep } from '../core/draft-error.js';
import { Asn1Error } from '../core/error.js';
import { header, isEndOfContents, malformed, parseHeader, truncated } from '../core/framing.js';
import { toHex } from '../core/hex.js';
import { DEFAULT_MAX_DEPTH, MAX_TEXT_LENGTH } from '../core/limits.js';
import { tagName } from '../core/tag-name.js';
import {
  BIT_STRING,
  CLASS_MASK,
  ENUMERATED,
  INDEFINITE,
  INTEGER,
  OCTET_STRING,
  OID,
  RELATIVE_OID,
} from '../core/tag.js';
import { CONTENT_READERS } from './content-readers.js';
import { Cursor } from './cursor.js';

/** The text may have this many characters, and eight for each byte of input. */
const BASE_TEXT_LENGTH = 0x2000000;

/** How `dump` shows values. */
export interface DumpOptions {
  /** Names to show beside OIDs, such as `oidNames` from `redder/pki`. */
  oidNames?: Readonly<Record<string, string>>;
  /** How many bytes or characters of one value are shown. The default is 64. */
  maxValueLength?: number;
  /** Told why the input could not be read to its end. The reason is also the last line of the text. */
  onError?: (error: Asn1Error) => void;
}

/** Quotes text so that it cannot steer a terminal or forge a line. */
function escapeText(text: string): string {
  return JSON.stringify(text).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (found) => `\\u{${found.codePointAt(0)!.toString(16)}}`);
}

function showValue(content: Uint8Array, tag: number, { oidNames, maxValueLength: max = 64 }: DumpOptions): string {
  const hex = (start: number): string =>
    toHex(content, start, Math.min(content.length, start + max)) + (content.length - start > max ? '…' : '');
  const text = (value: string): string => escapeText(value.slice(0, max)) + (value.length > max ? '…' : '');
  const read = CONTENT_READERS[tag];
  if (!read || tag === OCTET_STRING) {
    const start = content.subarray(0, max + 1);
    const looksLikeText =
      (tag === OCTET_STRING || tag & CLASS_MASK) &&
      start.length > 1 &&
      start.every((byte) => byte >= 0x20 && byte < 0x7f);
    return looksLikeText ? text(start.reduce((all, byte) => all + String.fromCharCode(byte), '')) : hex(0);
  }
  try {
    const value = read(new Cursor(content, 'ber', 0), 0, content.length) as string | Date | bigint | number | boolean;
    if (tag === BIT_STRING) return hex(1) + (content[0] ? ` (${content[0]} unused bits)` : '');
    if ((tag === INTEGER || tag === ENUMERATED) && content.length > 8) return `0x${hex(0)}`;
    if (value instanceof Date) return value.toJSON();
    if (typeof value !== 'string') return Object.is(value, -0) ? '-0' : String(value ?? '');
    if (tag === OID && oidNames?.[value]) return `${value} (${oidNames[value]})`;
    return tag === OID || tag === RELATIVE_OID ? value : text(value);
  } catch (error) {
    return `${hex(0)} (${(error as Asn1Error).reason})`;
  }
}

/** An indented tree of BER or DER values: offset, content length, tag and value. Broken input is shown up to the break. */
export function dump(input: Bytes, options?: DumpOptions): string {
  const bytes = toBytes(input);
  checkOptionNames(options, ['oidNames', 'maxValueLength', 'onError']);
  checkCount('maxValueLength', options?.maxValueLength ?? 0, 2 ** 24);
  const width = Math.max(3, String(bytes.length).length);
  const maxSize = Math.min(BASE_TEXT_LENGTH + 8 * bytes.length, MAX_TEXT_LENGTH);
  // Lines are joined as they come, since each is a tree of small strings until then.
  const blocks: string[] = [];
  const lines: string[] = [];
  let size = 0;

  /** Shows the value at `start`, and returns its end. A constructed value is entered even if it is cut short. */
  function show(start: number, limit: number, depth: number): number {
    if (!parseHeader(bytes, start, limit)) throw truncated(start);
    const { tag, constructed, length, content } = header;
    if (tag === 0) throw malformed('stray end-of-contents', start);
    const end = content + length;
    const value = constructed || end > limit ? '' : showValue(bytes.subarray(content, end), tag, options ?? {});
    const columns = [start, length === INDEFINITE ? 'inf' : length].map((column) => String(column).padStart(width));
    const line = `${columns.join(' ')}  ${'  '.repeat(depth)}${tagName(tag)} ${value}`.trimEnd();
    size += line.length * (/[^ -~]/.test(value) ? 2 : 1);
    if (size > maxSize) throw new Asn1Error('TOO_LARGE', `the dump is over ${maxSize >> 20} MiB`, { offset: start });
    if (lines.push(line) === 1024) blocks.push(lines.splice(0).join('\n'));

    if (constructed) {
      if (depth >= DEFAULT_MAX_DEPTH) throw tooDeep(start);
      let at = content;
      if (length === INDEFINITE) {
        while (!isEndOfContents(bytes, at, limit)) at = show(at, limit, depth + 1);
        return at + 2;
      }
      for (const inner = Math.min(end, limit); at < inner;) at = show(at, inner, depth + 1);
    }
    if (end > limit) throw truncated(start);
    return end;
  }

  try {
    let at = 0;
    do at = show(at, bytes.length, 0);
    while (at < bytes.length);
  } catch (error) {
    if (!(error instanceof Asn1Error)) throw error;
    lines.push(`stopped: ${error.message}`);
    options?.onError?.(finalError(error) as Asn1Error);
  }
  // Concatenation makes no second copy.
  return [...blocks, ...lines].reduce((text, block) => `${text}\n${block}`);
}
