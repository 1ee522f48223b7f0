import { Asn1Error } from '../index.js';
import type { DumpLine } from '../schema/dump/line.js';
import { type BlockRange, BYTES_PER_ROW, Column, COLUMN_COUNT, Flag, SEPARATOR } from './page-format.js';

/** A browser holds all of the page in memory. */
export const MAX_PAGE_INPUT = 2 ** 26;
const MAX_LINES = 5_000_000;
const MAX_TEXT_LENGTH = 2 ** 28;
const LINES_PER_PIECE = 1024;

function flagsOf(line: DumpLine): number {
  let flags = line.isHidden ? Flag.hidden : 0;
  if (line.kind === 'misfit') flags += Flag.misfit;
  if (line.kind === 'fault') flags += Flag.fault;
  if (line.length === undefined) flags += Flag.indefinite;
  else if (line.contentStart + line.length > line.end) flags += Flag.cutShort;
  return flags;
}

/** Gathers the bytes and the lines of a page. Secret bytes are erased here, so the page never has them. */
export class PageData {
  readonly blocks: BlockRange[] = [];
  lineCount = 0;
  hasHidden = false;
  private readonly blockBytes: Uint8Array[] = [];
  private numbers = new Int32Array(LINES_PER_PIECE * COLUMN_COUNT);
  private readonly pieces: Buffer[] = [];
  private piece = '';
  private textLength = 0;
  private lastStart = 0;
  /** The lines of indefinite length whose end is not known yet, outermost first. */
  private readonly open: { line: DumpLine; index: number }[] = [];

  /** Starts a block, which the next lines belong to. */
  addBlock(bytes: Uint8Array): void {
    const start = (this.blocks.at(-1)?.start ?? 0) + (this.blockBytes.at(-1)?.length ?? 0);
    if (start + bytes.length > MAX_PAGE_INPUT) throw pageTooLarge();
    const padded = new Uint8Array(Math.ceil(bytes.length / BYTES_PER_ROW) * BYTES_PER_ROW);
    padded.set(bytes);
    this.blockBytes.push(padded);
    this.blocks.push({ start, end: start + bytes.length });
  }

  /** Adds a line of the record that starts at `origin` in its block. */
  addLine(line: DumpLine, origin: number): void {
    this.closeFrom(line.depth);
    const block = this.blocks.at(-1)!;
    const isFault = line.kind === 'fault';
    // A fault stands for all that was not read, the later records included.
    const start = origin + (isFault ? line.contentStart : line.start);
    const end = isFault ? block.end - block.start : origin + line.end;
    const contentStart = origin + line.contentStart;
    const isHidden = line.isHidden || (isFault && this.hasHidden);
    if (isHidden) {
      this.blockBytes.at(-1)!.fill(0, contentStart, end);
      this.hasHidden = true;
    }

    const row = this.newRow();
    row[Column.start] = block.start + start - this.lastStart;
    this.lastStart = block.start + start;
    row[Column.tagLength] = isFault ? 0 : line.lengthStart - line.start;
    row[Column.headerLength] = contentStart - start;
    row[Column.size] = end - start;
    row[Column.depth] = line.depth;
    row[Column.flags] = flagsOf(line) | (isHidden ? Flag.hidden : 0);
    if (line.length === undefined) this.open.push({ line, index: this.lineCount - 1 });

    const value = isFault ? `stopped: ${line.value} (at offset ${origin + line.start})` : line.value;
    this.addText([line.name, line.type, value].join(SEPARATOR));
  }

  /** The three parts of the data, once all lines are there. */
  finish(): { bytes: Uint8Array; numbers: Uint8Array; text: Uint8Array } {
    this.closeFrom(0);
    return {
      bytes: Buffer.concat(this.blockBytes),
      numbers: new Uint8Array(this.numbers.buffer, 0, this.lineCount * COLUMN_COUNT * Int32Array.BYTES_PER_ELEMENT),
      text: Buffer.concat([...this.pieces, Buffer.from(this.piece)]),
    };
  }

  private closeFrom(depth: number): void {
    while (this.open.length > 0 && this.open.at(-1)!.line.depth >= depth) {
      const { line, index } = this.open.pop()!;
      this.numbers[index * COLUMN_COUNT + Column.size] = line.end - line.start;
    }
  }

  private newRow(): Int32Array {
    if (this.lineCount >= MAX_LINES) throw pageTooLarge(`${MAX_LINES / 1e6} million values`);
    const start = this.lineCount * COLUMN_COUNT;
    if (start === this.numbers.length) {
      const larger = new Int32Array(2 * start);
      larger.set(this.numbers);
      this.numbers = larger;
    }
    this.lineCount++;
    return this.numbers.subarray(start, start + COLUMN_COUNT);
  }

  private addText(text: string): void {
    this.textLength += text.length + 1;
    if (this.textLength > MAX_TEXT_LENGTH) throw pageTooLarge(`${MAX_TEXT_LENGTH / 2 ** 20} MiB of text`);
    this.piece += `${text}\n`;
    if (this.lineCount % LINES_PER_PIECE > 0) return;
    this.pieces.push(Buffer.from(this.piece));
    this.piece = '';
  }
}

export function pageTooLarge(limit = `${MAX_PAGE_INPUT / 2 ** 20} MiB`): Asn1Error {
  return new Asn1Error('TOO_LARGE', `a page holds up to ${limit}; leave out --html, since text has no such limit`);
}
