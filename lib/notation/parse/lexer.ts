import { Asn1Error, type Asn1ErrorCode } from '../../index.js';
import { escapeControls } from '../../support/errors.js';

export interface Source {
  readonly name: string;
  readonly text: string;
  /** Whether a row of hyphens is one mark of a comment, as its author may have thought. */
  readonly looseComments: boolean;
}

export interface Token {
  /** A character that starts no token is `'stray'`, and an error only where the parser meets it. */
  readonly kind: 'word' | 'number' | 'string' | 'bits' | 'symbol' | 'stray' | 'end';
  readonly text: string;
  readonly source: Source;
  readonly index: number;
}

type Place = Pick<Token, 'source' | 'index'>;

const lineStarts = new WeakMap<Source, number[]>();

/** A file may have thousands of faults, so its lines are found once. */
export function positionOf({ source, index }: Place): { line: number; column: number } {
  let starts = lineStarts.get(source);
  if (!starts) {
    lineStarts.set(source, (starts = [0]));
    for (let at = 0; (at = source.text.indexOf('\n', at) + 1) > 0;) starts.push(at);
  }
  let line = 0;
  for (let step = 2 ** 22; step >= 1; step /= 2) if (starts[line + step] <= index) line += step;
  return { line: line + 1, column: index - starts[line] + 1 };
}

export function placeOf(at: Place): string {
  const { line, column } = positionOf(at);
  return `${escapeControls(at.source.name)}:${line}:${column}`;
}

export function errorAt(at: Place, reason: string, code: Asn1ErrorCode = 'INVALID_TEXT'): Asn1Error {
  return new Asn1Error(code, `${placeOf(at)}: ${reason}`);
}

export function unsupported(at: Token, construct: string): Asn1Error {
  return errorAt(at, `${construct} are not supported`, 'UNSUPPORTED');
}

/** Whether an error is the fault of one assignment. A limit that is passed ends the whole compilation. */
export function isFault(error: unknown): error is Asn1Error {
  return error instanceof Asn1Error && error.code !== 'TOO_LARGE';
}

const MAX_TOKEN_LENGTH = 4096;

// X.680 12. A name has no two hyphens in a row, as those start a comment; the kernel's names have underscores.
// Some of the ITU's files have their single quotes doubled.
const PATTERNS = [
  ['word', /[A-Za-z](?:-?\w){0,4096}/y],
  ['symbol', /::=|\.\.\.|\.\.|[{}()[\],;:.|^<!@&]/y],
  ['number', /-?\d+(?:\.\d+)?(?:[eE]-?\d+)?/y],
  ['string', /"(?:[^"]|""){0,4096}"/y],
  ['bits', /'[^']*'[BH]|''[\dA-F]+''[BH]/y],
  ['stray', /[^]/uy],
] as const;
/**
 * White space includes what a pasted RFC brings: form feeds, and no-break and zero-width spaces. Each pair of hyphens
 * starts or ends a comment (X.680 12.6.3), and the odd one that ends a rule of them is passed over.
 */
const BLANK_OR_LINE_COMMENT = /[\s\u200b]+|--.*?(?:--(?:-(?![-\d]))?|$)/my;
const BLANK_OR_LOOSE_COMMENT = /[\s\u200b]+|--+.*?(?:--+|$)/my;
const BLOCK_COMMENT_MARK = /\/\*|\*\//g;
/** An RFC's page footer and header. */
const PAGE_FURNITURE = /^\S.{0,100}\[Page \d+\][ \t]*$|^\f?RFC \d+ {2,}\S.{0,100} \d{4}[ \t]*$/gm;

/** Page furniture becomes spaces, which keeps every line and column. */
export function toSource(name: string, text: string): Source {
  return { name, text: text.replace(PAGE_FURNITURE, (line) => ' '.repeat(line.length)), looseComments: false };
}

/** The end of a match at `index`, or 0. */
function endOfMatch(pattern: RegExp, text: string, index: number): number {
  pattern.lastIndex = index;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

/** Block comments nest (X.680 12.6.4). */
function endOfBlockComment(source: Source, index: number): number {
  BLOCK_COMMENT_MARK.lastIndex = index;
  for (let depth = 0, mark; (mark = BLOCK_COMMENT_MARK.exec(source.text));) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return BLOCK_COMMENT_MARK.lastIndex;
  }
  throw errorAt({ source, index }, 'the comment is never closed');
}

/** The first token from `index` on. Tokens come on demand, so that text past a limit is refused before the rest is read. */
export function tokenFrom(source: Source, index: number, limit: number): Token {
  const { text } = source;
  const blank = source.looseComments ? BLANK_OR_LOOSE_COMMENT : BLANK_OR_LINE_COMMENT;
  while (index < limit) {
    const skipped = text.startsWith('/*', index) ? endOfBlockComment(source, index) : endOfMatch(blank, text, index);
    if (skipped > 0) {
      index = skipped;
      continue;
    }
    for (const [kind, pattern] of PATTERNS) {
      const end = endOfMatch(pattern, text, index);
      if (end - index > MAX_TOKEN_LENGTH) {
        throw errorAt({ source, index }, `a name or value over ${MAX_TOKEN_LENGTH} characters`, 'TOO_LARGE');
      }
      if (end > 0) return { kind, text: text.slice(index, end), source, index };
    }
  }
  return { kind: 'end', text: '', source, index: limit };
}
