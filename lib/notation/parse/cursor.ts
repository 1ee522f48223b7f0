import type { Asn1Error } from '../../index.js';
import { quoted } from '../../support/errors.js';
import { errorAt, HEAP_COST, isFault, takeMemory } from './faults.js';
import { type Token, tokenFrom } from './lexer.js';
import type { Source } from './source.js';
import type { Fragment } from './syntax.js';

const MAX_NESTING = 100;

/** What cannot be inside text that is stepped over, unless it closes a bracket there. The empty one is the end. */
const NOT_SKIPPED = [')', '}', '::=', ''];
const CLOSERS = new Map([
  ['(', ')'],
  ['{', '}'],
]);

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

  /** Takes the next token, which the caller may keep. */
  next(): Token {
    const token = this.skip();
    takeMemory(token, HEAP_COST.token);
    return token;
  }

  /** Steps over the next token, which nothing keeps. */
  skip(): Token {
    if (this.atEnd()) throw this.unexpected('more');
    return this.upcoming.shift()!;
  }

  atEnd(): boolean {
    return this.peek().kind === 'end';
  }

  /** Whether the next tokens are these. */
  sees(...texts: string[]): boolean {
    return texts.every((text, ahead) => this.peek(ahead).text === text);
  }

  /** Whether the next token is one of these. */
  seesAny(texts: readonly string[]): boolean {
    return texts.includes(this.peek().text);
  }

  /** Steps over the next tokens if they are these. */
  accept(...texts: string[]): boolean {
    if (!this.sees(...texts)) return false;
    takeMemory(this.peek(), HEAP_COST.token);
    this.upcoming.splice(0, texts.length);
    return true;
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
    const found = token.kind === 'end' ? 'the end of the file' : quoted(token.text);
    return errorAt(token, `expected ${expected}, got ${found}`);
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
    return items.slice(); // an array that grew has spare room, and a copy has none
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
    while (!this.seesAny(stops)) {
      if (this.seesAny(NOT_SKIPPED) || this.peek().kind === 'stray') throw this.unexpected(`"${stops[0]}"`);
      const closer = CLOSERS.get(this.skip().text);
      if (!closer) continue;
      this.nested(() => this.skipTo(closer));
      this.skip();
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
  if (!cursor.atEnd()) throw cursor.unexpected('no more');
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
