import type { Asn1Error } from '../../index.js';
import { quoted } from '../../support/errors.js';
import { errorAt, isFault, type Source, type Token, tokenFrom } from './lexer.js';
import type { Fragment } from './syntax.js';

const MAX_NESTING = 100;

export const isWord = (token: Token): boolean => token.kind === 'word';
export const isTypeName = (token: Token): boolean => token.kind === 'word' && token.text[0] <= 'Z';
export const isValueName = (token: Token): boolean => token.kind === 'word' && token.text[0] >= 'a';

/** The parser's place in a stream of tokens. */
export class Cursor {
  private readonly upcoming: Token[] = [];
  private nesting = 0;

  constructor(
    private readonly source: Source,
    /** Where the text after the upcoming tokens starts. */
    private index = 0,
    private readonly limit: number = source.text.length,
  ) {}

  peek(ahead = 0): Token {
    while (this.upcoming.length <= ahead) {
      const token = tokenFrom(this.source, this.index, this.limit);
      this.index = token.index + token.text.length;
      this.upcoming.push(token);
    }
    return this.upcoming[ahead];
  }

  /** Goes back, so that `token` is next. */
  goTo(token: Token): void {
    this.upcoming.length = 0;
    this.index = token.index;
  }

  /** What `rule` gives; or undefined, with the cursor where it was. */
  attempt<Result>(rule: () => Result): Result | undefined {
    const start = this.peek();
    try {
      return rule();
    } catch (error) {
      if (!isFault(error) || error.code === 'TOO_DEEP') throw error;
      this.goTo(start);
      return undefined;
    }
  }

  next(): Token {
    if (this.peek().kind === 'end') throw this.unexpected('more');
    return this.upcoming.shift()!;
  }

  /** Whether the next tokens are these. */
  sees(...texts: string[]): boolean {
    for (let ahead = 0; ahead < texts.length; ahead++) if (this.peek(ahead).text !== texts[ahead]) return false;
    return true;
  }

  /** Steps over the next tokens if they are these. */
  accept(...texts: string[]): boolean {
    const seen = this.sees(...texts);
    if (seen) this.upcoming.splice(0, texts.length);
    return seen;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(`"${text}"`);
  }

  /** The next token, which has to pass `test`. */
  take(test: (token: Token) => boolean, expected: string): Token {
    if (!test(this.peek())) throw this.unexpected(expected);
    return this.next();
  }

  unexpected(expected: string): Asn1Error {
    const token = this.peek();
    if (token.kind === 'stray') return errorAt(token, `unexpected character ${quoted(token.text)}`);
    return errorAt(
      token,
      `expected ${expected}, got ${token.kind === 'end' ? 'the end of the file' : quoted(token.text)}`,
    );
  }

  /** Runs one level of a recursive rule. */
  nested<Result>(rule: () => Result): Result {
    if (this.nesting >= MAX_NESTING) throw errorAt(this.peek(), `nested over ${MAX_NESTING} deep`, 'TOO_DEEP');
    this.nesting++;
    try {
      return rule();
    } finally {
      this.nesting--;
    }
  }

  /** Items between braces, with commas between them. */
  braced<Item>(item: () => Item): Item[] {
    this.expect('{');
    const items: Item[] = [];
    if (this.accept('}')) return items;
    do items.push(item());
    while (this.accept(','));
    if (!this.accept('}')) throw this.unexpected('"," or "}"');
    return items;
  }

  /** One part, or several with an operator between them that is written as any of `marks`. */
  joined<Kind extends string, Part>(
    kind: Kind,
    marks: readonly string[],
    part: () => Part,
  ): Part | { kind: Kind; parts: Part[] } {
    const parts = [part()];
    while (marks.some((mark) => this.accept(mark))) parts.push(part());
    return parts.length > 1 ? { kind, parts } : parts[0];
  }

  /** Steps over tokens, and whole bracketed groups, up to one of `stops`. */
  skipTo(...stops: string[]): void {
    while (!stops.includes(this.peek().text)) {
      if ([')', '}', '', '::='].includes(this.peek().text) || this.peek().kind === 'stray')
        throw this.unexpected(`"${stops[0]}"`);
      const closer = this.sees('(') ? ')' : this.sees('{') ? '}' : undefined;
      this.next();
      if (!closer) continue;
      this.nested(() => this.skipTo(closer));
      this.next();
    }
  }

  /** The same, and returns what it stepped over. */
  fragmentTo(...stops: string[]): Fragment {
    const at = this.peek();
    this.skipTo(...stops);
    return { at, end: this.peek().index };
  }
}

export function cursorIn({ at, end }: Fragment): Cursor {
  return new Cursor(at.source, at.index, end);
}

/** Parses all of a fragment by `rule`. */
export function parseWhole<Result>(fragment: Fragment, rule: (cursor: Cursor) => Result): Result {
  const cursor = cursorIn(fragment);
  const result = rule(cursor);
  if (!cursor.sees('')) throw cursor.unexpected('no more');
  return result;
}

/** A fragment in a parameterized type is needed for each instance. */
export function parsedOnce<Rest extends unknown[], Result>(
  parse: (fragment: Fragment, ...rest: Rest) => Result,
): (fragment: Fragment, ...rest: Rest) => Result {
  const results = new WeakMap<Fragment, Result>();
  return (fragment, ...rest) => {
    if (!results.has(fragment)) results.set(fragment, parse(fragment, ...rest));
    return results.get(fragment)!;
  };
}
