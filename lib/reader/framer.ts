import { toBytes } from '../core/bytes.js';
import { draftError } from '../core/draft-error.js';
import { type Scan, scanToEnd, truncated } from '../core/framing.js';
import { MAX_MESSAGE_LENGTH } from '../core/limits.js';
import type { Cursor } from './cursor.js';
import { finalReadError } from './failure.js';
import { type Continuation, type Expected, skipFiller } from './filler.js';
import { tooLong } from './message-length.js';

const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);
/** A header is seldom longer. */
const FIRST_STEP = 64;
const SPARE_ROOM = 1024;

/** Finds the messages in a stream's chunks. One that lies in a single chunk stays there; any other is gathered. */
export class Framer {
  /** Where in the stream the cursor's bytes start. */
  private origin = 0;
  private chunk: Uint8Array = NO_BYTES;
  /** Kept apart, since a transfer of a decoded field empties the chunk. */
  private chunkLength = 0;
  private chunkOrigin = 0;
  private at = 0;
  /** The start of a message that a later chunk ends. */
  private gathered: Uint8Array = NO_BYTES;
  private length = 0;
  /** Whether what is gathered starts with an FF that may yet turn out to be filler. */
  private mayBeFiller = false;
  private readonly scan: Scan = { at: 0, open: 0 };
  private readonly continuation: Continuation;

  constructor(
    private readonly cursor: Cursor,
    private readonly maxLength: number,
    private readonly expected: Expected,
  ) {
    this.continuation = { moreToCome: true, maxLength, afterFf: false };
  }

  push(chunk: unknown): void {
    this.chunk = toBytes(chunk);
    this.chunkLength = this.chunk.length;
    if (this.chunkLength > MAX_MESSAGE_LENGTH) throw draftError('TOO_LARGE', 'a chunk of 2 GiB or more');
  }

  /** Says that no chunk follows. `next` may still find messages. */
  close(): void {
    this.continuation.moreToCome = false;
  }

  /** Sets the cursor around the next whole message. False if that takes another chunk, or the stream is at its end. */
  next(): boolean {
    if (this.at < this.chunkLength && this.chunk.length < this.chunkLength) {
      this.origin = this.chunkOrigin;
      throw draftError('INVALID_VALUE', 'the chunk was detached or shrunk; copy a field to transfer it', this.at);
    }
    if (this.find()) return true;
    if (this.length > 0 && !this.continuation.moreToCome) throw truncated(0);
    this.chunkOrigin += this.chunkLength;
    this.chunk = NO_BYTES;
    this.chunkLength = 0;
    this.at = 0;
    this.cursor.load(NO_BYTES);
    return false;
  }

  /** What to throw for an error: the same, at its offset in the stream. */
  locate(error: unknown): unknown {
    return finalReadError(error, this.cursor, this.origin);
  }

  private find(): boolean {
    if (this.mayBeFiller) return this.judgeAgain();
    return this.length > 0 ? this.gather() : this.findInChunk();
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
    const { chunk, chunkLength, cursor, scan } = this;
    this.show(chunk, this.at, chunkLength, this.chunkOrigin);
    this.mayBeFiller = cursor.rules === 'lenient' && !skipFiller(cursor, this.expected, this.continuation);
    const start = cursor.position;
    this.at = start;
    if (start === chunkLength) return false;

    scan.at = start;
    scan.open = 0;
    const end = this.mayBeFiller ? -1 : this.measure(chunk, start, chunkLength);
    if (end > 0 && end <= chunkLength) {
      this.at = end;
      cursor.limit = end;
      return true;
    }
    scan.at -= start;
    this.origin += start;
    this.take(chunkLength - start, end - start);
    return false;
  }

  private gather(): boolean {
    for (;;) {
      const end = this.measure(this.gathered, 0, this.length);
      if (end > 0 && end <= this.length) {
        this.at -= this.length - end;
        this.show(this.gathered, 0, end, this.origin);
        this.gathered = NO_BYTES;
        this.length = 0;
        return true;
      }
      const left = this.chunkLength - this.at;
      if (left === 0) return false;
      // While the end is unknown, each step doubles, so what is taken in vain is never more than the message.
      const wanted = end > 0 ? end - this.length : Math.max(this.length, FIRST_STEP);
      this.take(Math.min(left, wanted), end);
    }
  }

  /** Joins the chunk to the bytes in doubt. Once they can be judged, they go on as one chunk. */
  private judgeAgain(): boolean {
    const { cursor } = this;
    this.take(this.chunkLength - this.at, -1);
    this.show(this.gathered, 0, this.length, this.origin);
    const isJudged = skipFiller(cursor, this.expected, this.continuation);
    if (!isJudged && cursor.position === 0) return false;
    this.push(this.gathered.subarray(0, this.length));
    this.chunkOrigin = this.origin;
    this.at = cursor.position;
    this.gathered = NO_BYTES;
    this.length = 0;
    return this.findInChunk();
  }

  private measure(bytes: Uint8Array, start: number, limit: number): number {
    const end = scanToEnd(bytes, this.scan, limit, this.cursor);
    if (Math.abs(end) - start > this.maxLength) throw tooLong(this.maxLength, start);
    return end;
  }

  /** Moves bytes from the chunk. Room follows what has come, so a claimed length costs nothing. */
  private take(count: number, end: number): void {
    const needed = this.length + count;
    if (needed > this.gathered.length) {
      const roomy = Math.min(2 * needed + SPARE_ROOM, end > 0 ? end : Infinity);
      const larger = new Uint8Array(Math.max(needed, roomy));
      larger.set(this.gathered.subarray(0, this.length));
      this.gathered = larger;
    }
    this.gathered.set(this.chunk.subarray(this.at, this.at + count), this.length);
    this.at += count;
    this.length = needed;
  }
}
