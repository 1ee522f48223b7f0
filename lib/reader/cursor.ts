import { getBuffer, getByteOffset } from '../core/bytes.js';
import { Asn1Error, type Asn1ErrorCode, notCanonical, tooDeep, within } from '../core/error.js';
import { checkFraming, header, isEndOfContents, requireDerLength, requireHeader, truncated } from '../core/framing.js';
import { DEFAULT_ITEMS, type DecodeRules } from '../core/limits.js';
import type { Scope } from '../core/scope.js';
import { tagName } from '../core/tag-name.js';
import { CONSTRUCTED, END, HIGH_TAG, INDEFINITE } from '../core/tag.js';
import { readAscii, type ReadAscii } from './ascii.js';

/** Turns the content octets of one value, from `start` to `end` in the cursor's bytes, into a JavaScript value. */
export type ReadContent = (cursor: Cursor, start: number, end: number) => unknown;

/** Reads one whole value. */
export type Decode = (cursor: Cursor) => unknown;

/** Who is told of slips, and the path of the value that is being read. */
export interface Slips {
  readonly report: (error: Asn1Error) => void;
  readonly steps: (string | number)[];
  /** What to add to an offset, in a stream. */
  origin: number;
}

/** Goes forwards through encoded values, and applies the rules for tags and lengths. */
export class Cursor {
  position = 0;
  /** Where the value that was last begun starts: the offset for errors. */
  start = 0;
  /** The end of the innermost definite-length value. */
  limit: number;
  /** Whether the innermost open value ends with end-of-contents octets. */
  indefinite = false;
  /** DER and CER allow one encoding for each value (X.690 11). */
  readonly canonical: boolean;
  /** How many more fields and list items may be built. Call `checkItems` once it is negative. */
  items = DEFAULT_ITEMS;
  /** The default limit grows with the input, which is counted from here. */
  countedTo = 0;
  /** The bytes copied to join strings in chunks, beyond those paid for; and while one is read, its offset. */
  joined = 0;
  joinedAt = -1;
  scope: Scope | undefined = undefined;
  slips: Slips | undefined = undefined;
  /** Where fields and list items came from, if the caller asked. See `sources.ts`. */
  sources: unknown[] | undefined = undefined;
  ascii: ReadAscii = readAscii;
  private buffer: ArrayBufferLike | undefined = undefined;
  private byteOffset = 0;

  constructor(
    public bytes: Uint8Array,
    readonly rules: DecodeRules,
    /** How many more levels may be entered. */
    public depth: number,
    readonly maxItems?: number,
  ) {
    this.limit = bytes.length;
    this.canonical = rules === 'der' || rules === 'cer';
    if (maxItems !== undefined) this.items = maxItems;
  }

  /** Starts the limits anew, for the message at `position`. */
  beginMessage(): void {
    this.items = this.maxItems ?? DEFAULT_ITEMS;
    this.countedTo = this.position;
    this.joined = 0;
  }

  /** Turns to other bytes. The caller sets the position and the limit. */
  load(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.buffer = undefined;
  }

  checkItems(): void {
    if (this.maxItems === undefined && this.position > this.countedTo) {
      const earned = (this.position - this.countedTo) >> 2;
      this.items += earned;
      this.countedTo += 4 * earned;
    }
    if (this.items >= 0) return;
    throw new Asn1Error('TOO_LARGE', 'more fields and items than maxItems allows', { offset: this.position });
  }

  count(items: number): void {
    if ((this.items -= items) < 0) this.checkItems();
  }

  /** Notes a fault that only lenient rules take. */
  slip(code: Asn1ErrorCode, reason: string, offset: number = this.start, field?: string): void {
    if (this.rules !== 'lenient') throw new Asn1Error(code, reason, { offset });
    if (this.slips === undefined) return;
    const { report, steps, origin } = this.slips;
    const error = new Asn1Error(code, reason, {
      path: field,
      offset: origin + (this.joinedAt < 0 ? offset : this.joinedAt),
    });
    report(within(error, ...steps) as Asn1Error);
  }

  error(code: Asn1ErrorCode, reason: string): Asn1Error {
    return new Asn1Error(code, reason, { offset: this.start });
  }

  /** Notes an encoding that only BER allows. */
  irregular(what: string): void {
    if (this.canonical) throw notCanonical(what, this.start);
  }

  view(start: number, end: number): Uint8Array {
    if (this.buffer === undefined) {
      this.buffer = getBuffer.call(this.bytes);
      this.byteOffset = getByteOffset.call(this.bytes);
    }
    return new Uint8Array(this.buffer, this.byteOffset + start, end - start);
  }

  /** The tag of the next value, or END. */
  peek(): number {
    const { bytes, position, limit } = this;
    if (position < limit) {
      const tag = bytes[position] & ~CONSTRUCTED;
      if (tag !== 0 && (tag & HIGH_TAG) !== HIGH_TAG) return tag;
    } else if (!this.indefinite) {
      return END;
    }
    if (this.indefinite && isEndOfContents(bytes, position, limit)) return END;
    requireHeader(bytes, position, limit);
    return header.tag;
  }

  /** The error for a next value that is not the `expected` one. */
  unexpected(expected: string): Asn1Error {
    if (this.bytes.length === 0) return truncated(0);
    const tag = this.peek();
    this.start = this.position;
    return tag === END
      ? this.error('MISSING_FIELD', `expected ${expected}, got the end of the enclosing value`)
      : this.error('UNEXPECTED_TAG', `expected ${expected}, got ${tagName(tag)}`);
  }

  /** Steps over a primitive value and returns where its content starts. At a constructed one, stays and returns -1. */
  primitive(tag: number): number {
    const end = this.shortEnd(tag);
    if (end > 0) {
      this.position = end;
      return this.start + 2;
    }
    this.readHeader(tag);
    if (header.constructed) return -1;
    this.position = header.content + header.length;
    return header.content;
  }

  /** Steps into a constructed value. Returns the outer state, for `leave`. */
  enter(tag: number): number {
    const outer = this.indefinite ? ~this.limit : this.limit;
    const end = this.rules === 'cer' || this.depth <= 0 ? 0 : this.shortEnd(tag + CONSTRUCTED);
    if (end > 0) {
      this.depth--;
      this.position += 2;
      this.indefinite = false;
      this.limit = end;
      return outer;
    }
    this.readHeader(tag);
    if (!header.constructed) throw this.error('MALFORMED', `expected ${tagName(tag)} in constructed form`);
    if (--this.depth < 0) throw tooDeep(this.start);
    this.position = header.content;
    this.indefinite = header.length === INDEFINITE;
    if (!this.indefinite) this.limit = header.content + header.length;
    return outer;
  }

  leave(outer: number): void {
    if (this.indefinite || this.position < this.limit) {
      if (this.peek() !== END) throw this.unexpected('no more fields');
      this.position += 2;
    }
    this.indefinite = outer < 0;
    this.limit = outer < 0 ? ~outer : outer;
    this.depth++;
  }

  /** Steps over one value of any type. */
  skip(): void {
    if (this.peek() === END) throw this.unexpected('a value');
    this.position = checkFraming(this.bytes, this.position, this.limit, this.rules, this.depth);
  }

  /**
   * Steps over the padding that files and fixed records have. FF also starts a `[PRIVATE 31]` or above, and if
   * `mayBeTag`, it is filler only before more filler or at the end, which is not yet in sight if `moreToCome`.
   */
  skipFiller(mayBeTag = false, moreToCome = false): void {
    const { bytes, position, limit } = this;
    let at = position;
    for (; at < limit && (bytes[at] === 0 || bytes[at] === 0xff); at++) {
      if (mayBeTag && bytes[at] === 0xff && (at + 1 < limit ? bytes[at + 1] % 0xff !== 0 : moreToCome)) break;
    }
    if (at > position) this.slip('TRAILING_DATA', `${at - position} byte(s) of filler`, position);
    this.position = at;
  }

  /** Checks that the one value which the input should hold was all of it. */
  finish(): void {
    if (this.position >= this.limit) return;
    if (this.rules === 'lenient') this.skipFiller();
    this.start = this.position;
    if (this.position < this.limit)
      throw this.error('TRAILING_DATA', `${this.limit - this.position} byte(s) after the value`);
  }

  /** The end of the next value if it has this identifier octet and a length below 128, as most do; else 0. */
  private shortEnd(identifier: number): number {
    const { bytes, position, limit } = this;
    if (position + 2 > limit || bytes[position] !== identifier) return 0;
    const length = bytes[position + 1];
    if (length > 0x7f || position + 2 + length > limit) return 0;
    this.start = position;
    return position + 2 + length;
  }

  private readHeader(tag: number): void {
    if (this.peek() !== tag) throw this.unexpected(tagName(tag));
    this.start = this.position;
    requireHeader(this.bytes, this.start, this.limit);
    if (this.rules === 'cer' && header.constructed) {
      if (header.length !== INDEFINITE) this.irregular('definite length of a constructed value'); // X.690 9.1
    } else if (this.canonical) {
      requireDerLength(this.start);
    }
  }
}
