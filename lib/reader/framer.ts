import { toBytes } from '../core/bytes.js';
import { Asn1Error, atOffset } from '../core/error.js';
import { type Scan, scanToEnd, truncated } from '../core/framing.js';
import { MAX_MESSAGE_LENGTH } from '../core/limits.js';
import type { Cursor } from './cursor.js';
import { tooLong } from './message-length.js';

const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);
/** A header is seldom longer. */
const FIRST_STEP = 64;

/** Finds the messages in a stream's chunks. One that lies in a single chunk stays there; any other is gathered. */
export class Framer {
  /** Where in the stream the cursor's bytes start. */
  origin = 0;
  private chunk: Uint8Array = NO_BYTES;
  private chunkOrigin = 0;
  private at = 0;
  /** The start of a message that a later chunk ends. */
  private gathered: Uint8Array = NO_BYTES;
  private length = 0;
  private readonly scan: Scan = { at: 0, open: 0 };

  constructor(
    private readonly cursor: Cursor,
    private readonly maxLength: number,
    /** Whether FF can start a message, and so need not be filler. */
    private readonly mayStartWithFf: boolean,
  ) {}

  push(chunk: unknown): void {
    this.chunk = toBytes(chunk);
    if (this.chunk.length > MAX_MESSAGE_LENGTH) throw new Asn1Error('TOO_LARGE', 'a chunk of 2 GiB or more');
  }

  /** Sets the cursor around the next whole message. False if that takes another chunk. */
  next(): boolean {
    const found = this.length > 0 ? this.gather() : this.findInChunk();
    if (!found) {
      this.chunkOrigin += this.chunk.length;
      this.at = 0;
      this.cursor.load((this.chunk = NO_BYTES));
    }
    return found;
  }

  end(): void {
    if (this.length > 0 && !this.dropFiller(0)) throw truncated(0);
  }

  /** An error at its offset in the stream. */
  locate(error: unknown): unknown {
    return error instanceof Asn1Error ? atOffset(error, this.origin + (error.offset ?? 0)) : error;
  }

  private show(bytes: Uint8Array, start: number, end: number, origin: number): void {
    const { cursor } = this;
    if (cursor.bytes !== bytes) cursor.load(bytes);
    cursor.position = start;
    cursor.limit = end;
    this.origin = origin;
    if (cursor.slips) cursor.slips.origin = origin;
  }

  private findInChunk(): boolean {
    const { chunk, cursor, scan } = this;
    this.show(chunk, this.at, chunk.length, this.chunkOrigin);
    if (cursor.rules === 'lenient') cursor.skipFiller(this.mayStartWithFf, true);
    const start = (scan.at = this.at = cursor.position);
    if (start === chunk.length) return false;
    scan.open = 0;
    const end = this.measure(chunk, start, chunk.length);
    if (end > 0 && end <= chunk.length) {
      this.at = cursor.limit = end;
      return true;
    }
    scan.at -= start;
    this.origin += start;
    this.take(chunk.length - start, end - start);
    return false;
  }

  private gather(): boolean {
    if (this.dropFiller(this.chunk[this.at])) return this.findInChunk();
    for (;;) {
      const end = this.measure(this.gathered, 0, this.length);
      if (end > 0 && end <= this.length) {
        this.at -= this.length - end;
        this.show(this.gathered, 0, end, this.origin);
        this.gathered = NO_BYTES;
        this.length = 0;
        return true;
      }
      const left = this.chunk.length - this.at;
      if (left === 0) return false;
      // While the end is unknown, each step doubles, so what is taken in vain is never more than the message.
      this.take(Math.min(left, end > 0 ? end - this.length : Math.max(this.length, FIRST_STEP)), end);
    }
  }

  /** An FF that ended a chunk is filler, if the byte after it is. */
  private dropFiller(next: number | undefined): boolean {
    const { cursor, gathered } = this;
    if (cursor.rules !== 'lenient' || this.length > 1 || gathered[0] !== 0xff || (next !== 0 && next !== 0xff))
      return false;
    this.show(gathered, 0, 1, this.origin);
    cursor.skipFiller();
    this.length = 0;
    return true;
  }

  private measure(bytes: Uint8Array, start: number, limit: number): number {
    const end = scanToEnd(bytes, this.scan, limit);
    if (Math.abs(end) - start > this.maxLength) throw tooLong(this.maxLength, start);
    return end;
  }

  /** Moves bytes from the chunk. Room follows what has come, so a claimed length costs nothing. */
  private take(count: number, end: number): void {
    const needed = this.length + count;
    if (needed > this.gathered.length) {
      const larger = new Uint8Array(Math.max(needed, Math.min(2 * needed + 1024, end > 0 ? end : Infinity)));
      larger.set(this.gathered.subarray(0, this.length));
      this.gathered = larger;
    }
    this.gathered.set(this.chunk.subarray(this.at, (this.at += count)), this.length);
    this.length = needed;
  }
}
