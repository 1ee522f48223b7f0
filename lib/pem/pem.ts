import { type Bytes, toBytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { quoted } from '../support/errors.js';
import { MAX_TEXT_LENGTH, positionIn, readText, type TextInput } from '../support/text.js';
import { fromBase64, toBase64Lines } from './base64.js';

/** One block of a PEM file. */
export interface PemBlock {
  /** What follows BEGIN, such as `CERTIFICATE`. */
  label: string;
  /** The content, in a buffer of its own. */
  bytes: Uint8Array<ArrayBuffer>;
}

const MAX_LABEL_LENGTH = 100;
/** RFC 7468 3 */
const LABEL = /^[!-,.-~]([ -]?[!-,.-~])*$/;

/** One PEM block, in lines of 64 characters and with a final newline. */
export function encodePem(label: string, content: Bytes): string {
  if (typeof label !== 'string' || label.length > MAX_LABEL_LENGTH || !LABEL.test(label)) {
    throw new Asn1Error('INVALID_ARGUMENT', "a PEM label is printable ASCII on one line, such as 'CERTIFICATE'");
  }
  const bytes = toBytes(content);
  if (bytes.length > MAX_TEXT_LENGTH / 2) throw new Asn1Error('TOO_LARGE', 'PEM is for up to 128 MiB');
  return `-----BEGIN ${label}-----\n${toBase64Lines(bytes)}-----END ${label}-----\n`;
}

const BOUNDARY = /-----(BEGIN|END)[^\S\n](.{0,100}?)-----/y;

/** `indexOf` gets over the base64 many times as fast as the pattern would. */
function findBoundary(text: string, from: number): RegExpExecArray | null {
  for (let at = text.indexOf('-', from); at >= 0; at = text.indexOf('-', at + 1)) {
    BOUNDARY.lastIndex = at;
    const match = BOUNDARY.exec(text);
    if (match) return match;
  }
  return null;
}

/** Every block of a PEM file, in order. Text around the blocks is passed over. */
export function decodePem(input: TextInput): PemBlock[] {
  const text = unescapeNewlines(readText(input));
  const invalid = (index: number, why: string): Asn1Error => new Asn1Error('INVALID_TEXT', atLine(text, index) + why);

  const blocks: PemBlock[] = [];
  let open: { label: string; start: number } | undefined;
  for (let match = findBoundary(text, 0); match; match = findBoundary(text, match.index + match[0].length)) {
    const label = match[2].trim().replace(/\s+/g, ' ');
    if (match[1] === 'BEGIN') {
      if (open) break;
      open = { label, start: match.index + match[0].length };
      continue;
    }
    if (!open) throw invalid(match.index, `END ${quoted(label)} has no BEGIN line`);
    if (label !== open.label) {
      throw invalid(match.index, `the labels differ: BEGIN ${quoted(open.label)}, END ${quoted(label)}`);
    }
    const { start } = open;
    const body = text.slice(start, match.index);
    if (/^\s*Proc-Type:\s*4,\s*ENCRYPTED/i.test(body)) {
      const advice = 'decrypt it first, with openssl pkey or crypto.createPrivateKey';
      throw new Asn1Error('UNSUPPORTED', `${atLine(text, start)}the block is legacy encrypted PEM; ${advice}`);
    }
    blocks.push({ label, bytes: fromBase64(body, (index) => atLine(text, start + index), true) });
    open = undefined;
  }
  if (open) throw invalid(open.start, `BEGIN ${quoted(open.label)} has no END line`);
  if (blocks.length === 0) throw new Asn1Error('INVALID_TEXT', 'there is no line -----BEGIN …-----');
  return blocks;
}

/** The start of a message about the text at `index`. */
export function atLine(text: string, index: number): string {
  return `line ${positionIn(text, index).line}: `;
}

/** An environment variable or a JSON string holds a backslash and an n for each line end. */
export function unescapeNewlines(text: string): string {
  return !text.includes('\\') ? text : text.replace(/\\\\?r(\\\\?n)?|\\\\?n/g, '\n');
}
