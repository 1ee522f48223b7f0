import { HeapWatch, VALUE_SHARE } from '../core/heap-watch.js';
import { Asn1Error } from '../index.js';
import { outOfHeap, widthOf } from './heap-guard.js';

/** What could steer a terminal or forge a line, and JSON.stringify does not escape. */
export const UNSAFE_CHARACTER = /[\x7f-\x9f\p{Cf}\p{Zl}\p{Zp}]/gu;
// eslint-disable-next-line no-control-regex -- these are what JSON escapes
const ESCAPED_CHARACTER = /[\0-\x1f"\\]/g;

/** The longest escape has six characters in the place of one. */
const EXTRA_FOR_ESCAPED = 5;
/** We escape an unsafe character ourselves, which also takes a match and a short string for a while. */
const EXTRA_FOR_UNSAFE = 16;
/** Two quotes, a colon and a space. */
const AROUND_KEY = 4;
/** About the length of `true`, `false`, `null` or two brackets. */
const WORD = 4;
const CHARACTERS_PER_LOOK = 2 ** 19;

function countMatches(pattern: RegExp, text: string): number {
  let count = 0;
  pattern.lastIndex = 0;
  while (pattern.test(text)) count++;
  return count;
}

/** Estimates JSON while it is written, and refuses it before it fills the heap. It can be a hundred times the DER. */
export class JsonSize {
  private readonly heap = new HeapWatch(VALUE_SHARE);
  /** The objects and arrays that are open. */
  private readonly holders: unknown[] = [];
  private length = 0;
  private lengthAtLook = 0;
  private width = 1;

  constructor(readonly indent: number) {}

  /** Counts a member that is about to be written. */
  add(holder: unknown, key: string, item: unknown): void {
    const { holders } = this;
    while (holders.length > 0 && holders.at(-1) !== holder) holders.pop();
    const lineStart = this.indent > 0 ? 1 + this.indent * holders.length : 0;
    this.length += lineStart + ','.length + (Array.isArray(holder) ? 0 : key.length + AROUND_KEY);
    if (typeof item === 'string') this.addText(item);
    else this.length += typeof item === 'number' ? String(item).length : WORD;
    if (typeof item === 'object' && item !== null) {
      holders.push(item);
      this.length += lineStart; // that of the closing bracket
    }
    if (this.length - this.lengthAtLook >= CHARACTERS_PER_LOOK) this.look();
  }

  private addText(text: string): void {
    this.length += text.length + '""'.length;
    if (/^[\w .:-]*$/.test(text)) return;
    this.width = Math.max(this.width, widthOf(text));
    this.length += EXTRA_FOR_ESCAPED * countMatches(ESCAPED_CHARACTER, text);
    this.length += EXTRA_FOR_UNSAFE * countMatches(UNSAFE_CHARACTER, text);
  }

  /**
   * Two things have to fit. What was counted since the last look may be one huge string, which is copied twice. And the
   * finished JSON has to fit once its pieces are gone.
   */
  private look(): void {
    const { heap } = this;
    const unwritten = this.width * (this.length - this.lengthAtLook);
    this.lengthAtLook = this.length;
    heap.noteText(unwritten);
    if (heap.isNearlyFull(0, 2 * unwritten) || !heap.canHoldResult(this.width * this.length)) {
      throw new Asn1Error('TOO_LARGE', outOfHeap('the JSON'));
    }
  }
}
