import { getBuffer, getByteOffset } from '../core/bytes.js';
import { Asn1Error, type Asn1ErrorCode, notCanonical, tooDeep } from '../core/error.js';
import { checkFraming, header, isEndOfContents, requireDerLength, requireHeader, truncated } from '../core/framing.js';
import type { Rules } from '../core/limits.js';
import { tagName } from '../core/tag-name.js';
import { CONSTRUCTED, END, HIGH_TAG, INDEFINITE } from '../core/tag.js';
import { readAscii, type ReadAscii } from './ascii.js';

/** Turns the content octets of one value, from `start` to `end` in the reader's bytes, into a JavaScript value. */
export type ReadContent = (reader: Reader, start: number, end: number) => unknown;

/** A cursor that goes forwards through encoded values, and applies the rules for tags and lengths. */
export class Reader {
  position = 0;
  /** Where the value that was last begun starts: the offset for errors. */
  start = 0;
  /** The end of the innermost definite-length value. */
  limit: number;
  /** Whether the innermost open value ends with end-of-contents octets. */
  indefinite = false;
  /** DER and CER allow one encoding for each value (X.690 11). */
  readonly canonical: boolean;
  /** Told the original bytes of each field and list item, if the caller asked for them. */
  record: ((parent: object, key: string | number, bytes: Uint8Array) => void) | undefined = undefined;
  ascii: ReadAscii = readAscii;
  private buffer: ArrayBufferLike | undefined = undefined;
  private byteOffset = 0;

  constructor(
    readonly bytes: Uint8Array,
    readonly rules: Rules,
    /** How many more levels may be entered. */
    public depth: number,
  ) {
    this.limit = bytes.length;
    this.canonical = rules !== 'ber';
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
    this.readHeader(tag);
    if (header.constructed) return -1;
    this.position = header.content + header.length;
    return header.content;
  }

  /** Steps into a constructed value. Returns the outer state, for `leave`. */
  enter(tag: number): number {
    const outer = this.indefinite ? ~this.limit : this.limit;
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
    this.position = checkFraming(this.bytes, this.position, this.limit, this.rules === 'der', this.depth);
  }

  /** Checks that the one value which the input should hold was all of it. */
  finish(): void {
    if (this.position < this.limit) {
      this.start = this.position;
      throw this.error('TRAILING_DATA', `${this.limit - this.position} byte(s) after the value`);
    }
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
