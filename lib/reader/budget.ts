import { type DraftError, draftError } from '../core/draft-error.js';
import { HeapWatch, VALUE_SHARE } from '../core/heap-watch.js';

// Two bytes of input can decode to a hundred bytes of heap, and an absent DEFAULT to some with no input at all. So a
// cursor counts what it builds, and now and then has a `Budget` judge the count.

/** How many fields and list items a cursor builds between two checks. */
export const ITEMS_PER_CHECK = 0x2000;
/** How many bytes of long text and numbers it builds between two checks. */
export const BYTES_PER_CHECK = 0x100000;

/** By default a message may have these items, and one more for every four bytes, whatever they are. */
const FREE_ITEMS = 0x80000;
/** It may have more, as long as they could fit in this many words of eight bytes: 256 MiB. */
const FREE_WORDS = 0x2000000;

/** The least heap that a value takes in V8, in words, beside the one that points to it. */
export const VIEW_WORDS = 11;
export const DATE_WORDS = 11;
export const OBJECT_WORDS = 3;
export const ARRAY_WORDS = 4;

/** What a cursor has built since the last check. */
export interface Tally {
  /** Counts down, and the check is due once it is negative. */
  items: number;
  words: number;
}

export function firstAllowance(maxItems: number | undefined): number {
  return maxItems === undefined || maxItems > ITEMS_PER_CHECK ? ITEMS_PER_CHECK : maxItems;
}

function tooLarge(reason: string, offset: number): DraftError {
  return draftError('TOO_LARGE', reason, offset);
}

/** The limits on what one message decodes to. */
export class Budget {
  private items = 0;
  private words = 0;
  private allowance: number;
  private readonly heap = new HeapWatch(VALUE_SHARE);

  constructor(private readonly maxItems: number | undefined) {
    this.allowance = firstAllowance(maxItems);
  }

  /**
   * Takes over the tally, and starts it anew. `bytesRead` is how much of the message has been read, and `textSize` the
   * heap that a text is about to take.
   */
  check(tally: Tally, bytesRead: number, listLength: number, offset: number, textSize: number): void {
    const items = this.allowance - tally.items;
    this.items += items;
    this.words += items + tally.words;
    const { maxItems } = this;
    const isOverDefault = this.items > FREE_ITEMS + bytesRead / 4 && this.words > FREE_WORDS;
    if (maxItems === undefined ? isOverDefault : this.items > maxItems) {
      throw tooLarge('more fields and items than maxItems allows', offset);
    }
    this.heap.noteText(textSize);
    if (this.heap.isNearlyFull(listLength, textSize > BYTES_PER_CHECK ? textSize : 0)) {
      throw tooLarge('the value does not fit in the heap; read it in parts, or raise --max-old-space-size', offset);
    }
    this.allowance = firstAllowance(maxItems === undefined ? undefined : maxItems - this.items);
    tally.items = this.allowance;
    tally.words = 0;
  }
}
