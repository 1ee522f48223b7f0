import { HeapWatch } from '../core/heap.js';
import { Asn1Error } from '../index.js';

export const MIB = 2 ** 20;

/** The value of an option that is a limit: a whole number, or Infinity for none. */
export function limitOf(name: string, given: number | undefined, byDefault: number): number {
  if (given === undefined) return byDefault;
  if (given === Infinity || (Number.isInteger(given) && given >= 0)) return given;
  throw new Asn1Error('INVALID_ARGUMENT', `${name} is a whole number, or Infinity`);
}

/** What to say when the heap is too small for `subject`. */
export const outOfHeap = (subject: string): string =>
  `${subject} would fill the heap; node --max-old-space-size makes it larger`;

/**
 * V8 gives up when it collects often in a heap that is over four fifths full, and the compiler makes it do so. The rest
 * is also the room for a large Map to double in one step.
 */
const COMPILER_SHARE = 0.8;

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
    if (this.unseen < MIB) return true;
    this.unseen = 0;
    return !this.watch.isNearlyFull(listLength, bytes);
  }
}
