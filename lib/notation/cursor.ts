import type { Asn1Error } from '../index.js';
import { quoted } from '../support/errors.js';
import { errorAt, type Token } from './lexer.js';

const MAX_NESTING = 100;

export const isTypeName = (token: Token): boolean => token.kind === 'word' && token.text[0] <= 'Z';
export const isValueName = (token: Token): boolean => token.kind === 'word' && token.text[0] >= 'a';

/** The parser's place in a stream of tokens. */
export class Cursor {
  private readonly upcoming: Token[] = [];
  private nesting = 0;

  constructor(private readonly tokens: Iterator<Token, never>) {}

  peek(ahead = 0): Token {
    while (this.upcoming.length <= ahead) this.upcoming.push(this.tokens.next().value);
    return this.upcoming[ahead];
  }

  next(): Token {
    if (this.peek().kind === 'end') throw this.unexpected('more');
    return this.upcoming.shift()!;
  }

  /** Whether the next tokens are these. */
  sees(...texts: string[]): boolean {
    return texts.every((text, ahead) => this.peek(ahead).text === text);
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
    return errorAt(
      token,
      `expected ${expected}, got ${token.kind === 'end' ? 'the end of the file' : quoted(token.text)}`,
    );
  }

  /** Runs one level of a recursive rule. */
  nested<Result>(rule: () => Result): Result {
    if (++this.nesting > MAX_NESTING) throw errorAt(this.peek(), `nested over ${MAX_NESTING} deep`, 'TOO_DEEP');
    const result = rule();
    this.nesting--;
    return result;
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

  /** Steps over tokens, and whole bracketed groups, up to one of `stops`. */
  skipTo(...stops: string[]): void {
    while (!stops.includes(this.peek().text)) {
      if (this.sees(')') || this.sees('}') || this.peek().kind === 'end') throw this.unexpected(`"${stops[0]}"`);
      const closer = this.sees('(') ? ')' : this.sees('{') ? '}' : undefined;
      this.next();
      if (!closer) continue;
      this.nested(() => this.skipTo(closer));
      this.next();
    }
  }
}
