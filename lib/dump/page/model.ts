import { type BlockRange, Column, COLUMN_COUNT, Flag, SEPARATOR } from '../page-format.js';
import { byId } from './dom.js';

/** No line. */
export const NONE = -1;

export type Part = 'tag' | 'length' | 'content';

export interface LineText {
  readonly name: string;
  readonly type: string;
  readonly value: string;
}

function unpack(id: string): Response {
  const holder = byId(`data-${id}`);
  const binary = atob(holder.textContent ?? '');
  holder.remove();
  const packed = new Uint8Array(binary.length);
  for (let index = 0; index < packed.length; index++) packed[index] = binary.charCodeAt(index);
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip')));
}

/** The last index below `count` whose key is at most `wanted`, where keys never fall; else NONE. */
function lastAtMost(count: number, keyOf: (index: number) => number, wanted: number): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyOf(middle) <= wanted) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The bytes, and the lines as a tree. A line is its index, since millions of objects would be slow to make. */
export class Model {
  readonly count: number;
  readonly parents: Int32Array;
  /** For each line, the first one after it that is not inside it. */
  readonly afters: Int32Array;
  readonly childCounts: Int32Array;
  /** The lines that report a misfit or a fault. */
  readonly problems: number[] = [];
  private readonly textStarts: Int32Array;

  static async load(): Promise<Model> {
    const [bytes, numbers, text, blocks] = await Promise.all([
      unpack('bytes').arrayBuffer(),
      unpack('numbers').arrayBuffer(),
      unpack('text').text(),
      unpack('blocks').json() as Promise<BlockRange[]>,
    ]);
    return new Model(new Uint8Array(bytes), new Int32Array(numbers), text, blocks);
  }

  private constructor(
    readonly bytes: Uint8Array,
    private readonly numbers: Int32Array,
    private readonly allText: string,
    readonly blocks: readonly BlockRange[],
  ) {
    const count = numbers.length / COLUMN_COUNT;
    this.count = count;
    this.parents = new Int32Array(count);
    this.afters = new Int32Array(count).fill(count);
    this.childCounts = new Int32Array(count);
    this.textStarts = new Int32Array(count + 1);

    const open: number[] = [];
    for (let line = 0; line < count; line++) {
      if (line > 0) numbers[line * COLUMN_COUNT + Column.start] += this.start(line - 1);
      while (open.length > this.depth(line)) this.afters[open.pop()!] = line;
      const parent = open.at(-1) ?? NONE;
      this.parents[line] = parent;
      if (parent !== NONE) this.childCounts[parent]++;
      open.push(line);
      this.textStarts[line + 1] = allText.indexOf('\n', this.textStarts[line]) + 1;
      if (this.isProblem(line)) this.problems.push(line);
    }
  }

  start(line: number): number {
    return this.number(line, Column.start);
  }

  lengthStart(line: number): number {
    return this.start(line) + this.number(line, Column.tagLength);
  }

  contentStart(line: number): number {
    return this.start(line) + this.number(line, Column.headerLength);
  }

  end(line: number): number {
    return this.start(line) + this.number(line, Column.size);
  }

  depth(line: number): number {
    return this.number(line, Column.depth);
  }

  has(line: number, flags: number): boolean {
    return (this.number(line, Column.flags) & flags) !== 0;
  }

  isProblem(line: number): boolean {
    return this.has(line, Flag.misfit | Flag.fault);
  }

  text(line: number): LineText {
    const [name, type, value] = this.allText
      .slice(this.textStarts[line], this.textStarts[line + 1] - 1)
      .split(SEPARATOR);
    return { name, type, value };
  }

  /** The lines around a line, outermost first, and then itself. */
  pathTo(line: number): number[] {
    const path = [];
    for (let step = line; step !== NONE; step = this.parents[step]) path.unshift(step);
    return path;
  }

  /** The innermost line that has the byte at `position`. */
  lineAt(position: number): number {
    let line = lastAtMost(this.count, (index) => this.start(index), position);
    while (line !== NONE && this.end(line) <= position) line = this.parents[line];
    return line;
  }

  /** Which part of a line the byte at `position` is, if any. */
  partAt(line: number, position: number): Part | undefined {
    if (line === NONE || position < this.start(line) || position >= this.end(line)) return undefined;
    if (position < this.lengthStart(line)) return 'tag';
    if (position < this.contentStart(line)) return 'length';
    // End-of-contents octets do the work of a length.
    const isEndMark = this.has(line, Flag.indefinite) && this.lineAt(position) === line;
    return isEndMark ? 'length' : 'content';
  }

  blockIndexAt(position: number): number {
    return lastAtMost(this.blocks.length, (index) => this.blocks[index].start, position);
  }

  /** A position among the page's bytes as an offset in its block. */
  offsetOf(position: number): number {
    return position - this.blocks[this.blockIndexAt(position)].start;
  }

  /** The next line after `from`, or the one before it, whose text matches. The search goes round the end. */
  find(pattern: RegExp, from: number, backwards: boolean): number {
    const { allText, textStarts } = this;
    const lineOf = (index: number): number => lastAtMost(this.count, (line) => textStarts[line], index);
    const searchFrom = (index: number): number => {
      pattern.lastIndex = index;
      return pattern.exec(allText)?.index ?? NONE;
    };
    if (!backwards) {
      const later = searchFrom(textStarts[from + 1]);
      return lineOf(later === NONE ? searchFrom(0) : later);
    }
    for (let step = 1; step <= this.count; step++) {
      const line = (from - step + this.count) % this.count;
      if (allText.slice(textStarts[line], textStarts[line + 1]).search(pattern) >= 0) return line;
    }
    return NONE;
  }

  private number(line: number, column: number): number {
    return this.numbers[line * COLUMN_COUNT + column];
  }
}
