import { Asn1Error } from '../core/error.js';
import type { Rules } from '../core/limits.js';

/** Picks the buffer that a full sink moves to. It must have at least `needed` bytes. */
export type Allocate = (needed: number, used: number) => Uint8Array;

/**
 * A buffer that fills from its end. The position is not kept here: each write function takes `used`, the count of
 * bytes written so far, and returns the new count. It stays in a register, a length is the difference of two counts,
 * and counts stay right when the bytes move to a larger buffer.
 */
export class Sink {
  bytes!: Uint8Array;
  view!: DataView;
  // Kept here because the getters of a typed array are slow.
  buffer!: ArrayBufferLike;
  byteOffset = 0;
  /** The index at which the message ends. */
  end = 0;
  rules: Rules = 'der';
  /** Outgrown buffers. They are wiped only after the write, whose input may be a view of one of them. */
  outgrown: Uint8Array[] | undefined = undefined;

  constructor(
    bytes: Uint8Array,
    readonly maxCapacity: number,
    readonly allocate: Allocate,
  ) {
    this.adopt(bytes);
  }

  adopt(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.buffer = bytes.buffer;
    this.byteOffset = bytes.byteOffset;
    this.view = new DataView(this.buffer, this.byteOffset, bytes.length);
    this.end = bytes.length;
  }

  /** The index of `size` free bytes in front of the `used` ones. Read `bytes` and `view` after the call. */
  claim(used: number, size: number): number {
    const at = this.end - used - size;
    return at >= 0 ? at : this.grow(used, size);
  }

  wipeOutgrown(): void {
    for (const bytes of this.outgrown ?? []) bytes.fill(0);
    this.outgrown = undefined;
  }

  private grow(used: number, size: number): number {
    const { bytes, end, maxCapacity } = this;
    const needed = used + size;
    if (needed > maxCapacity) {
      throw new Asn1Error('BUFFER_FULL', `needs ${needed} bytes or more, but the limit is ${maxCapacity}`);
    }
    this.adopt(this.allocate(needed, used));
    this.bytes.set(bytes.subarray(end - used, end), this.end - used);
    (this.outgrown ??= []).push(bytes.subarray(0, end));
    return this.end - needed;
  }
}

/** Doubles what is written, and leaves room in front of one huge value so that it is not copied a second time. */
export function grownCapacity(needed: number, used: number): number {
  return needed + Math.max(used, needed >>> 3, 256);
}

/** Writes `value` as one encoded value with the given tag, and returns the new count of used bytes. */
export type WriteValue = (sink: Sink, used: number, value: unknown, tag: number) => number;
