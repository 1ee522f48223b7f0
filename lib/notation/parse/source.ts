import { toBytes } from '../../core/bytes.js';
import { textCoders } from '../../core/text-coders.js';
import { Asn1Error, type Asn1ErrorCode } from '../../index.js';
import { escapeControls } from '../../support/errors.js';
import type { HeapGuard } from '../../support/heap-guard.js';
import { readText, type TextInput } from '../../support/text.js';

/** One file of module text. */
export interface Source {
  readonly name: string;
  readonly text: string;
  /** Whether the file has bytes that are not UTF-8, and were read as Latin-1. */
  readonly hasLatin1: boolean;
  /** Whether a row of hyphens is one mark of a comment, as its author may have thought. */
  readonly looseComments: boolean;
  /** Shared by all the sources of one compilation. */
  readonly heap: HeapGuard;
  /** What the parser had to guess at or ignore, by index. */
  readonly warnings: Map<number, Warning>;
  /** The stretches of text that are under a header such as `XER INSTRUCTIONS`. */
  readonly instructionSpans: { readonly start: number; end: number }[];
}

export interface Place {
  readonly source: Source;
  readonly index: number;
}

/** Text that was guessed at or ignored. It becomes an `Asn1Error` only if it is reported. */
export interface Warning {
  readonly at: Place;
  readonly reason: string;
  /** `UNSUPPORTED` for a correct constraint that is not enforced, and `INVALID_TEXT` for a mistake. */
  readonly code: Extract<Asn1ErrorCode, 'UNSUPPORTED' | 'INVALID_TEXT'>;
}

/** An RFC's page footer and header. */
const PAGE_FURNITURE = /^\S.{0,100}\[Page \d+\][ \t]*$|^\f?RFC \d+ {2,}\S.{0,100} \d{4}[ \t]*$/gm;

/** Page furniture becomes spaces, which keeps every line and column. */
export function toSource(name: string, text: string, heap: HeapGuard, hasLatin1 = false): Source {
  return {
    name,
    text: text.replace(PAGE_FURNITURE, (line) => ' '.repeat(line.length)),
    hasLatin1,
    looseComments: false,
    heap,
    warnings: new Map(),
    instructionSpans: [],
  };
}

const leadingOnes = (byte: number): number => Math.clz32(~(byte << 24));

/** The length of the UTF-8 sequence at `index`, or 0 if there is no valid one (RFC 3629 4). */
function sequenceLength(bytes: Uint8Array, index: number): number {
  const first = bytes[index];
  if (first < 0x80) return 1;
  if (first < 0xc2 || first > 0xf4) return 0;
  const length = leadingOnes(first);
  const second = bytes[index + 1];
  const isOverlong = (first === 0xe0 && second < 0xa0) || (first === 0xf0 && second < 0x90);
  const isNoCharacter = (first === 0xed && second > 0x9f) || (first === 0xf4 && second > 0x8f);
  if (isOverlong || isNoCharacter) return 0;
  for (let offset = 1; offset < length; offset++) {
    if ((bytes[index + offset] & 0xc0) !== 0x80) return 0;
  }
  return length;
}

/** Keeps what is UTF-8, and reads each other byte as Latin-1. Files that several editors have saved hold both. */
function decodeMixed(bytes: Uint8Array): string {
  const { TextDecoder, TextEncoder } = textCoders();
  const upperHalf = Uint8Array.from({ length: 0x80 }, (_, index) => 0x80 + index);
  const replacements = Array.from(new TextDecoder('latin1').decode(upperHalf), (each) =>
    new TextEncoder().encode(each),
  );
  const utf8 = new Uint8Array(3 * bytes.length);
  let written = 0;
  let index = 0;
  while (index < bytes.length) {
    const end = index + sequenceLength(bytes, index);
    if (end === index) {
      const replacement = replacements[bytes[index++] - 0x80];
      utf8.set(replacement, written);
      written += replacement.length;
    }
    while (index < end) utf8[written++] = bytes[index++];
  }
  return new TextDecoder().decode(utf8.subarray(0, written));
}

function decode(input: TextInput, maxLength: number): { text: string; hasLatin1: boolean } {
  try {
    return { text: readText(input, { maxLength, exact: true }), hasLatin1: false };
  } catch (error) {
    if ((error as Asn1Error).code !== 'INVALID_TEXT') throw error;
    return { text: readText(decodeMixed(toBytes(input))), hasLatin1: true };
  }
}

/** A source from a file's content, however it was saved. */
export function readSource(name: string, input: TextInput, maxLength: number, heap: HeapGuard): Source {
  try {
    const { text, hasLatin1 } = decode(input, maxLength);
    return toSource(name, text, heap, hasLatin1);
  } catch (error) {
    if (!(error instanceof Asn1Error)) throw error;
    const advice = error.code === 'TOO_LARGE' ? '; the option maxLength allows more' : '';
    throw new Asn1Error(error.code, `${escapeControls(name)}: ${error.reason}${advice}`);
  }
}

const lineStartsBySource = new WeakMap<Source, Uint32Array>();

/** A file may have thousands of faults, so its lines are found once. */
function lineStartsOf(source: Source): Uint32Array {
  const known = lineStartsBySource.get(source);
  if (known) return known;
  const { text } = source;
  let lines = 1;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lines++;
  const starts = new Uint32Array(lines);
  for (let line = 1; line < lines; line++) starts[line] = text.indexOf('\n', starts[line - 1]) + 1;
  lineStartsBySource.set(source, starts);
  return starts;
}

/** The line and the column, both counted from 1. */
export function positionOf({ source, index }: Place): { line: number; column: number } {
  const starts = lineStartsOf(source);
  let low = 0;
  let high = starts.length;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (starts[middle] <= index) low = middle;
    else high = middle;
  }
  return { line: low + 1, column: index - starts[low] + 1 };
}

/** `file:line:column` */
export function placeOf(at: Place): string {
  const { line, column } = positionOf(at);
  return `${escapeControls(at.source.name)}:${line}:${column}`;
}
