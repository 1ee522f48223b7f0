import { Asn1Error, type Asn1ErrorCode } from '../index.js';
import { escapeControls, quoted } from '../support/errors.js';
import { positionIn } from '../support/text.js';

export interface Source {
  readonly name: string;
  readonly text: string;
}

export interface Token {
  readonly kind: 'word' | 'number' | 'string' | 'bits' | 'symbol' | 'end';
  readonly text: string;
  readonly source: Source;
  readonly index: number;
}

export function errorAt(
  at: Pick<Token, 'source' | 'index'>,
  reason: string,
  code: Asn1ErrorCode = 'INVALID_TEXT',
): Asn1Error {
  const { line, column } = positionIn(at.source.text, at.index);
  return new Asn1Error(code, `${escapeControls(at.source.name)}:${line}:${column}: ${reason}`);
}

export function unsupported(at: Token, construct: string): Asn1Error {
  return errorAt(at, `${construct} are not supported`, 'UNSUPPORTED');
}

const MAX_TOKEN_LENGTH = 4096;

// X.680 12. A name has no two hyphens in a row, as those start a comment; the kernel's names have underscores.
const PATTERNS = [
  ['word', /[A-Za-z](?:-?\w){0,4096}/y],
  ['number', /-?\d+(?:\.\d+)?(?:[eE]-?\d+)?/y],
  ['string', /"(?:[^"]|""){0,4096}"/y],
  ['bits', /'[^']*'[BH]/y],
  ['symbol', /::=|\.\.\.|\.\.|[{}()[\],;:.|^<!@&]/y],
] as const;
/** White space includes what a pasted RFC brings: form feeds, and no-break and zero-width spaces. */
const BLANK_OR_LINE_COMMENT = /[\s\u200b]+|--+.*?(?:--+|$)/my;
const BLOCK_COMMENT_MARK = /\/\*|\*\//g;
/** An RFC's page footer and header. */
const PAGE_FURNITURE = /^\S.{0,100}\[Page \d+\][ \t]*$|^\f?RFC \d+ {2,}\S.{0,100} \d{4}[ \t]*$/gm;

/** Page furniture becomes spaces, which keeps every line and column. */
export function toSource(name: string, text: string): Source {
  return { name, text: text.replace(PAGE_FURNITURE, (line) => ' '.repeat(line.length)) };
}

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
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

function tokenAt(source: Source, index: number): Token {
  const { text } = source;
  for (const [kind, pattern] of PATTERNS) {
    const found = matchAt(pattern, text, index);
    if (found === undefined) continue;
    if (found.length > MAX_TOKEN_LENGTH)
      throw errorAt({ source, index }, `a name or value over ${MAX_TOKEN_LENGTH} characters`, 'TOO_LARGE');
    return { kind, text: found, source, index };
  }
  throw errorAt({ source, index }, `unexpected character ${quoted(String.fromCodePoint(text.codePointAt(index)!))}`);
}

/** Tokens come on demand, so that text past a limit is refused before the rest is read. The last repeats for ever. */
export function* tokenize(source: Source): Generator<Token, never> {
  const { text } = source;
  for (let index = 0; index < text.length;) {
    const skipped = matchAt(BLANK_OR_LINE_COMMENT, text, index);
    if (skipped) {
      index += skipped.length;
    } else if (text.startsWith('/*', index)) {
      index = endOfBlockComment(source, index);
    } else {
      const token = tokenAt(source, index);
      yield token;
      index += token.text.length;
    }
  }
  for (;;) yield { kind: 'end', text: '', source, index: text.length };
}
