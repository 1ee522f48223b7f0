import { Asn1Error } from '../core/error.js';
import { MAX_MESSAGE_LENGTH, type Rules } from '../core/limits.js';
import type { Scope } from '../core/scope.js';

/** Picks the buffer that a full sink moves to. It must have at least `needed` bytes. */
export type Allocate = (needed: number, used: number, secret: boolean) => Uint8Array;

/** Bytes that belong to the message, and stay in the caller's memory. */
export interface Reference {
  readonly bytes: Uint8Array;
  /** How many bytes of the message follow them. */
  used: number;
}

/** Stands for "never" as a sink's `minReference`, and is still a small integer to V8. */
export const NO_REFERENCES = 0x3fffffff;

/** Stores of whole words may reach this far in front of a value. */
export const OVERHANG = 12;

export function bufferFull(needed: number, limit: number): Asn1Error {
  return new Asn1Error('BUFFER_FULL', `needs ${needed} bytes or more, but the limit is ${limit}`);
}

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
  /** `end - used` is the front of the message. A reference adds its length to both, so that this stays true. */
  end = 0;
  rules: Rules = 'der';
  /** Whether the schema has card tags, so that values of unknown type may have them too. */
  cardTags = false;
  /** Outgrown buffers. They are wiped only after the write, whose input may be a view of one of them. */
  outgrown: Uint8Array[] | undefined = undefined;
  /** How far from the end a write has used the free bytes as scratch space. */
  reach = 0;
  /** Byte fields of this length or more become references. */
  minReference = NO_REFERENCES;
  /** Last in the message first. */
  references: Reference[] = [];
  /** The sum of their lengths. */
  referenced = 0;
  scope: Scope | undefined = undefined;
  /** Whether others can see the buffer, and whether the message has turned out to hold key material. */
  shared = false;
  secret = false;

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
    this.end = bytes.length + this.referenced;
  }

  /** The index of `size` free bytes in front of the `used` ones. Read `bytes` and `view` after the call. */
  claim(used: number, size: number): number {
    const at = this.end - used - size;
    return at >= 0 ? at : this.grow(used, size);
  }

  /** Comes before key material is written, and moves the message out of a shared buffer. */
  conceal(used: number): void {
    if (this.secret) return;
    this.secret = true;
    if (this.shared) this.grow(used, 0);
  }

  forgetReferences(): void {
    if (this.referenced === 0) return;
    this.end -= this.referenced;
    this.referenced = 0;
    this.references = [];
  }

  wipeOutgrown(): void {
    for (const bytes of this.outgrown ?? []) bytes.fill(0);
    this.outgrown = undefined;
  }

  private grow(used: number, size: number): number {
    const { bytes, referenced } = this;
    const end = this.end - referenced;
    const held = used - referenced;
    if (held + size > this.maxCapacity) throw bufferFull(held + size, this.maxCapacity);
    const larger = this.allocate(held + size, held, this.secret);
    if (larger.length + referenced > MAX_MESSAGE_LENGTH)
      throw bufferFull(larger.length + referenced, MAX_MESSAGE_LENGTH);
    this.adopt(larger);
    this.bytes.set(bytes.subarray(end - held, end), this.end - used);
    this.outgrown ??= [];
    this.outgrown.push(bytes.subarray(0, end));
    return this.end - used - size;
  }
}

/** Doubles what is written, and leaves room in front of one huge value so that it is not copied a second time. */
export function grownCapacity(needed: number, used: number): number {
  return needed + Math.max(used, needed >>> 6, 256);
}

/** Writes `value` as one encoded value with the given tag, and returns the new count of used bytes. */
export type WriteValue = (sink: Sink, used: number, value: unknown, tag: number) => number;

/** Writes a whole value, nested at most `depth` deep, and returns the new count of used bytes. */
export type Encode = (sink: Sink, used: number, value: unknown, depth: number) => number;
