import { collectGarbage, readHeap } from './heap.js';

// A process ends when its heap is full, and nothing can catch that. Node tells how full it is, so work that takes
// memory in proportion to its input can stop in time.

/** The part of the heap that a value may fill while it is read. V8 gives up a little before the limit. */
export const VALUE_SHARE = 0.93;
/** Once a collection has shown what is live, what the work is about to take may pass its share by this much. */
const GROWTH_MARGIN = 0.03;
/**
 * V8 starts to collect garbage before three quarters of the free room is gone. So if more than that has gone since the
 * lowest reading, what fills the heap is unlikely to be garbage.
 */
const LIKELY_LIVE = 0.8;
/** Work in a heap that others have filled may pass its share, but by no more than this. */
const TOLERANCE = 0.1;
/** One piece of work asks for no more collections than this, so that it stays quick. */
const MAX_COLLECTIONS = 32;
/** V8 ends the process after four collections in a row in a crowded heap. So we force at most one there. */
const CROWDED = 0.75;
/** A string may not span two pages of the heap. From this length on, the room that it leaves in a page counts. */
const LONG_TEXT = 4096;
const BYTES_PER_SLOT = 8;
/** A full array moves to a new room that is this many times as large. */
const ARRAY_GROWTH = 1.5;
/** While a list is filled, a change of less than one byte for this many of its items is noise. */
const ITEMS_PER_BYTE_OF_NOISE = 256;

/** Whether `bytes` fit with so much to spare that a closer estimate is not worth making. */
export function fitsWithEase(bytes: number): boolean {
  const heap = readHeap(false);
  return heap === undefined || heap.used + bytes < CROWDED * heap.limit;
}

/** Watches the heap during one piece of work. Where the runtime does not tell, the heap never seems full. */
export class HeapWatch {
  private lowest = Infinity;
  private last = Infinity;
  /** How many readings in a row have shown that the work allocates. */
  private changes = 0;
  private collections = 0;
  private hasLongTexts = false;

  /** `share` is the part of the heap that may be filled with live values. */
  constructor(private readonly share: number) {}

  /** Notes that the work makes a string of this length. */
  noteText(length: number): void {
    this.hasLongTexts ||= length >= LONG_TEXT;
  }

  /**
   * Ask after each megabyte or so that the work allocates. `listLength` is that of an array which it is filling, since
   * a full array takes half as much again in one step. `comingBytes` is what it is about to take besides.
   */
  isNearlyFull(listLength: number, comingBytes = 0): boolean {
    const heap = readHeap(this.hasLongTexts);
    if (heap === undefined) return false;
    const { used, limit } = heap;
    // An array that grows leaves its old room as garbage, and then allocates nothing for a long time.
    // A fall counts too: in a crowded heap, the young generation is emptied between most readings.
    const hasChanged = Math.abs(used - this.last) > listLength / ITEMS_PER_BYTE_OF_NOISE;
    this.changes = hasChanged ? this.changes + 1 : 0;
    this.last = used;
    this.lowest = Math.min(this.lowest, used);

    const listBytes = BYTES_PER_SLOT * listLength;
    if (ARRAY_GROWTH * listBytes > this.share * limit) return true;
    const growth = (ARRAY_GROWTH - 1) * listBytes + comingBytes;
    const isAllocating = this.changes > 1 || comingBytes > 0;
    const seemsFull = isAllocating && used + growth > this.ceiling(limit);
    return seemsFull && this.isFullOfLiveValues(limit, growth);
  }

  /**
   * Whether a result of this size fits. The work will free everything else that it took, so only the result is added to
   * the lowest reading.
   */
  canHoldResult(bytes: number): boolean {
    const heap = readHeap(this.hasLongTexts);
    if (heap === undefined) return true;
    this.lowest = Math.min(this.lowest, heap.used);
    const fits = (): boolean => this.lowest + bytes <= this.share * heap.limit;
    return fits() || (this.collect(heap.limit) && fits());
  }

  /** How full this work may make the heap: its share, or somewhat more if it began in a crowded one. */
  private ceiling(limit: number): number {
    const full = this.share * limit;
    const likelyLive = this.lowest + LIKELY_LIVE * (limit - this.lowest);
    return Math.max(full, Math.min(likelyLive, full + TOLERANCE * limit));
  }

  /** How much garbage is left depends on timing, and a refusal should not. */
  private isFullOfLiveValues(limit: number, growth: number): boolean {
    const fits = (used: number): boolean => {
      const ceiling = this.ceiling(limit);
      return used <= ceiling && used + growth <= Math.min(ceiling + GROWTH_MARGIN * limit, limit);
    };
    if (this.collections > 0 && fits(this.last)) return false;
    return !this.collect(limit) || !fits(this.last);
  }

  /** Forces a collection and takes a new reading, if that is still allowed. */
  private collect(limit: number): boolean {
    if (this.collections >= MAX_COLLECTIONS || !collectGarbage()) return false;
    this.last = readHeap(this.hasLongTexts)!.used;
    this.lowest = Math.min(this.lowest, this.last);
    this.collections = this.last > CROWDED * limit ? MAX_COLLECTIONS : this.collections + 1;
    return true;
  }
}
