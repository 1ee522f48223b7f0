import { Asn1Error, type Asn1ErrorCode } from '../../index.js';
import { type HeapGuard, outOfHeap, widthOf } from '../../support/heap-guard.js';

// JSON.parse rounds large integers, keeps the last of two equal keys, names no line on Node 20, and builds a whole
// tree that would then be converted. This reader hands over one piece at a time.

export type JsonKind = 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null';

const BLANK = /\s*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
// eslint-disable-next-line no-control-regex -- JSON allows none in a string
const UNESCAPED = /[^"\\\0-\x1f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/** A place in JSON text. Each method reads what comes next, and steps over the white space after it. */
export class JsonReader {
  index = 0;
  depth = 0;

  constructor(
    private readonly text: string,
    private readonly maxDepth: number,
    private readonly heap: HeapGuard,
  ) {
    this.advanceTo(0);
  }

  /** Goes to a value whose `index` and `depth` were noted. */
  goTo(index: number, depth: number): void {
    this.index = index;
    this.depth = depth;
  }

  atEnd(): boolean {
    return this.index >= this.text.length;
  }

  error(reason: string, code: Asn1ErrorCode = 'INVALID_TEXT'): Asn1Error {
    const { text, index } = this;
    let line = 1;
    let lineStart = 0;
    for (let at = 0; at < index; at++) {
      const endsLine = text[at] === '\n' || (text[at] === '\r' && !/[\r\n]/.test(text[at + 1]));
      if (!endsLine) continue;
      line++;
      lineStart = at + 1;
    }
    return new Asn1Error(code, `JSON line ${line}, column ${index - lineStart + 1}: ${reason}`);
  }

  /** The kind of the next value. */
  kind(): JsonKind {
    const { text, index } = this;
    const first = text[index];
    if (first === '{') return 'object';
    if (first === '[') return 'array';
    if (first === '"') return 'string';
    if (first === '-' || (first >= '0' && first <= '9')) return 'number';
    if (text.startsWith('true', index) || text.startsWith('false', index)) return 'boolean';
    if (text.startsWith('null', index)) return 'null';
    throw this.error('expected a value');
  }

  boolean(): boolean {
    return this.accept('true') || !this.accept('false');
  }

  null(): null {
    this.accept('null');
    return null;
  }

  /** A number as it is written. */
  number(): string {
    const start = this.index;
    const end = this.endOf(NUMBER, start);
    if (end === start) throw this.error('expected a value');
    this.advanceTo(end);
    return this.text.slice(start, end);
  }

  string(): string {
    const start = this.index;
    const end = this.skipString();
    const content = this.text.slice(start + 1, end - 1);
    if (!content.includes('\\')) return content;
    // A string with escapes is a copy, where any other is a slice of the text.
    if (!this.heap.allowsText(widthOf(content) * content.length)) throw this.error(outOfHeap('the value'), 'TOO_LARGE');
    return JSON.parse(this.text.slice(start, end)) as string;
  }

  /** Reads an array. `readItem` reads each value in it. */
  array(readItem: () => void): void {
    this.bracketed(']', readItem);
  }

  /** Reads an object. `readMember` reads the value that follows each name. */
  object(readMember: (name: string) => void): void {
    this.bracketed('}', () => {
      const first = this.text[this.index];
      if (first !== '"') throw this.error(`expected a name in ${/[“”'‘]/.test(first) ? 'straight ' : ''}double quotes`);
      const name = this.string();
      if (!this.accept(':')) throw this.error('expected ":"');
      readMember(name);
    });
  }

  /** Steps over a value, and checks only that it is JSON. */
  skip(): void {
    const kind = this.kind();
    if (kind === 'object' || kind === 'array') this[kind](() => this.skip());
    else if (kind === 'string') this.skipString();
    else this[kind]();
  }

  private bracketed(closer: string, readEntry: () => void): void {
    this.advanceTo(this.index + 1);
    if (this.accept(closer)) return;
    this.depth++;
    if (this.depth > this.maxDepth) {
      throw this.error(`nested over ${this.maxDepth} deep; the option maxDepth (--max-depth) allows more`, 'TOO_DEEP');
    }
    readEntry();
    while (this.accept(',')) {
      if (this.text[this.index] === closer) throw this.error(`JSON allows no trailing comma before "${closer}"`);
      readEntry();
    }
    if (!this.accept(closer)) throw this.error(`expected "," or "${closer}"`);
    this.depth--;
  }

  /** Returns the index after the closing quote. */
  private skipString(): number {
    let end = this.endOf(UNESCAPED, this.index + 1);
    while (this.text[end] !== '"') {
      const afterEscape = this.endOf(ESCAPE, end);
      if (afterEscape === end) throw this.error('the string is not closed, or has a bad escape or a control character');
      end = this.endOf(UNESCAPED, afterEscape);
    }
    this.advanceTo(end + 1);
    return end + 1;
  }

  private accept(token: string): boolean {
    if (!this.text.startsWith(token, this.index)) return false;
    this.advanceTo(this.index + token.length);
    return true;
  }

  private endOf(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    return pattern.test(this.text) ? pattern.lastIndex : start;
  }

  private advanceTo(index: number): void {
    const { text } = this;
    const isVisibleAscii = text[index] > ' ' && text[index] <= '~';
    this.index = isVisibleAscii ? index : this.endOf(BLANK, index);
    const next = text[this.index];
    if (next === '#' || (next === '/' && '/*'.includes(text[this.index + 1]))) throw this.error('JSON has no comments');
  }
}
