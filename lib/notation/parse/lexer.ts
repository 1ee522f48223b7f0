import { errorAt } from './faults.js';
import type { Place, Source } from './source.js';

export interface Token extends Place {
  /** A character that starts no token is `'stray'`, and an error only where the parser meets it. */
  readonly kind: 'word' | 'number' | 'string' | 'bits' | 'symbol' | 'stray' | 'end';
  readonly text: string;
}

export const isWord = (token: Token): boolean => token.kind === 'word';
/** Whether a token is a word that starts with a capital: the name of a type, a class, a set or a module. */
export const isTypeName = (token: Token): boolean => isWord(token) && token.text[0] <= 'Z';
/** Whether a token is a word that starts in lower case: the name of a value, an object or a field. */
export const isValueName = (token: Token): boolean => isWord(token) && token.text[0] >= 'a';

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
const BLANK_OR_LINE_COMMENT = /[\s\u200b]{1,4096}|--.*?(?:--(?:-(?![-\d]))?|$)/my;
const BLANK_OR_LOOSE_COMMENT = /[\s\u200b]{1,4096}|--+.*?(?:--+|$)/my;
const BLOCK_COMMENT_MARK = /\/\*|\*\//g;

/** The end of a match at `index`, or `index` if there is none. */
function endOfMatch(pattern: RegExp, text: string, index: number): number {
  pattern.lastIndex = index;
  return pattern.test(text) ? pattern.lastIndex : index;
}

/** Block comments nest (X.680 12.6.4). */
function endOfBlockComment(source: Source, index: number): number {
  BLOCK_COMMENT_MARK.lastIndex = index;
  let depth = 0;
  do {
    const mark = BLOCK_COMMENT_MARK.exec(source.text);
    if (!mark) throw errorAt({ source, index }, 'the comment is never closed');
    depth += mark[0] === '/*' ? 1 : -1;
  } while (depth > 0);
  return BLOCK_COMMENT_MARK.lastIndex;
}

function skipBlank(source: Source, start: number, limit: number): number {
  const { text } = source;
  const blank = source.looseComments ? BLANK_OR_LOOSE_COMMENT : BLANK_OR_LINE_COMMENT;
  let index = start;
  while (index < limit) {
    const end = text.startsWith('/*', index) ? endOfBlockComment(source, index) : endOfMatch(blank, text, index);
    if (end === index) break;
    index = end;
  }
  return index;
}

/** The first token from `start` on. Tokens come on demand, so that text past a limit is refused before the rest is read. */
export function tokenFrom(source: Source, start: number, limit: number): Token {
  const { text } = source;
  const index = skipBlank(source, start, limit);
  if (index < limit) {
    for (const [kind, pattern] of PATTERNS) {
      const end = endOfMatch(pattern, text, index);
      if (end - index > MAX_TOKEN_LENGTH) {
        throw errorAt({ source, index }, `a name or value over ${MAX_TOKEN_LENGTH} characters`, 'TOO_LARGE');
      }
      if (end > index) return { kind, text: text.slice(index, end), source, index };
    }
  }
  return { kind: 'end', text: '', source, index: limit };
}
