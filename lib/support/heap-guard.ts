import { HeapWatch } from '../core/heap-watch.js';

/** What to say when the heap is too small for `subject`. */
export const outOfHeap = (subject: string): string =>
  `${subject} would fill the heap; node --max-old-space-size makes it larger`;

/**
 * V8 gives up when it collects often in a heap that is over four fifths full, and the compiler makes it do so. The rest
 * is also the room for a large Map to double in one step.
 */
const COMPILER_SHARE = 0.8;
const BYTES_PER_LOOK = 2 ** 20;

/** V8 gives each character two bytes in a string that has any beyond Latin-1. */
export const widthOf = (text: string): number => (/[\u0100-\uffff]/.test(text) ? 2 : 1);

/** Looks at the heap once for each megabyte or so that a call takes, so that the call can stop before the process does. */
export class HeapGuard {
  private readonly watch: HeapWatch;
  private unseen = 0;

  /** `share` is the part of the heap that may be filled. */
  constructor(share = COMPILER_SHARE) {
    this.watch = new HeapWatch(share);
  }

  /**
   * Whether there is room for `bytes`, a rough estimate of what is about to be taken. `listLength` is that of an array
   * which is being filled.
   */
  allows(bytes: number, listLength = 0): boolean {
    this.unseen += bytes;
    if (this.unseen < BYTES_PER_LOOK) return true;
    this.unseen = 0;
    return !this.watch.isNearlyFull(listLength, bytes);
  }

  /** Whether there is room for a string of this size. */
  allowsText(bytes: number): boolean {
    this.watch.noteText(bytes);
    return this.allows(bytes);
  }
}
