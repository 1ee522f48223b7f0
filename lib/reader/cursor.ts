import { getBuffer, getByteOffset } from '../core/bytes.js';
import { type DraftError, draftError, notCanonical, tooDeep } from '../core/draft-error.js';
import type { Asn1ErrorCode } from '../core/error.js';
import {
  ANY_FRAMING,
  checkFraming,
  endOfValue,
  header,
  isEndOfContents,
  PADDED_TAG,
  requireDerLength,
  requireHeader,
  requireLengthOf,
  truncated,
} from '../core/framing.js';
import type { DecodeRules } from '../core/limits.js';
import type { Scope } from '../core/scope.js';
import { tagName } from '../core/tag-name.js';
import { CONSTRUCTED, END, HIGH_TAG, INDEFINITE, isCardTag } from '../core/tag.js';
import { Budget, BYTES_PER_CHECK, firstAllowance } from './budget.js';
import type { Slips } from './slips.js';

/** Turns the content octets of one value, from `start` to `end` in the cursor's bytes, into a JavaScript value. */
export type ReadContent = (cursor: Cursor, start: number, end: number) => unknown;

/** Reads one whole value. */
export type Decode = (cursor: Cursor) => unknown;

const INDEFINITE_OCTET = 0x80;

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
  /** Whether the schema has card tags, so that values of unknown type may have them too. */
  cardTags = false;
  /** How many more fields and list items may be built before `checkBudget`, and the heap that they have taken. */
  items: number;
  words = 0;
  /** Where the message starts, since its default budget grows with its length. */
  messageStart = 0;
  /** The bytes copied to join strings in chunks, beyond those paid for; and while one is read, its offset. */
  joined = 0;
  joinedAt = -1;
  scope: Scope | undefined = undefined;
  slipped = false;
  slips: Slips | undefined = undefined;
  /** Where fields and list items came from, if the caller asked. See `sources.ts`. */
  sources: unknown[] | undefined = undefined;
  private budget: Budget | undefined = undefined;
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
    this.items = firstAllowance(maxItems);
  }

  /** Starts the limits anew, for the message at `position`. */
  beginMessage(): void {
    this.items = firstAllowance(this.maxItems);
    this.words = 0;
    this.budget = undefined;
    this.messageStart = this.position;
    this.joined = 0;
  }

  /** Turns to other bytes. The caller sets the position and the limit. */
  load(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.buffer = undefined;
  }

  /** Counts fields or list items that were built, and the words of heap that their values take. */
  count(items: number, words: number, listLength = 0): void {
    this.words += words;
    this.items -= items;
    if (this.items < 0) this.checkBudget(listLength);
  }

  /** Counts the bytes of a long text or number that is about to be built. */
  spend(bytes: number): void {
    this.words += bytes >> 3;
    if (this.words > BYTES_PER_CHECK >> 3) this.checkBudget(0, Math.min(bytes, BYTES_PER_CHECK));
  }

  /** `textSize` is the heap that a text is about to take. */
  checkBudget(listLength: number, textSize = 0): void {
    this.budget ??= new Budget(this.maxItems);
    this.budget.check(this, this.position - this.messageStart, listLength, this.position, textSize);
  }

  /** Notes an error that only lenient rules take. */
  slip(code: Asn1ErrorCode, reason: string, offset: number = this.start, field = ''): void {
    if (this.rules !== 'lenient') throw draftError(code, reason, offset);
    this.slipped = true;
    if (this.slips === undefined) return;
    const draft = draftError(code, reason, this.joinedAt < 0 ? offset : this.joinedAt);
    draft.path = field;
    this.slips.report(draft);
  }

  unexpectedCardTag(offset: number): void {
    this.slip('MALFORMED', PADDED_TAG, offset);
  }

  error(code: Asn1ErrorCode, reason: string): DraftError {
    return draftError(code, reason, this.start);
  }

  /** Notes an encoding that only BER allows. */
  notCanonical(what: string): void {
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
      if (tag !== END && (tag & HIGH_TAG) !== HIGH_TAG) return tag;
    } else if (!this.indefinite) {
      return END;
    }
    if (this.indefinite && isEndOfContents(bytes, position, limit)) return END;
    requireHeader(bytes, position, limit, this);
    return header.tag;
  }

  /** The error for a next value that is not the `expected` one. */
  unexpected(expected: string): DraftError {
    if (this.bytes.length === 0) return truncated(0);
    const tag = this.peek();
    this.start = this.position;
    if (tag === END) return this.error('MISSING_FIELD', `expected ${expected}, got the end of the enclosing value`);
    const constructed = (this.bytes[this.position] & CONSTRUCTED) !== 0;
    return this.error('UNEXPECTED_TAG', `expected ${expected}, got ${tagName(tag, constructed)}`);
  }

  /** Steps over a primitive value and returns where its content starts. At a constructed one, stays and returns -1. */
  primitive(tag: number): number {
    const end = this.shortEnd(tag);
    if (end > 0) {
      this.position = end;
      return this.start + 2;
    }
    this.readHeader(tag, false);
    if (header.constructed) return -1;
    this.position = header.content + header.length;
    return header.content;
  }

  /** Steps into a constructed value. Returns the outer limit, inverted if that value is indefinite, for `leave`. */
  enter(tag: number): number {
    const outer = this.indefinite ? ~this.limit : this.limit;
    if (this.depth <= 0 || !this.enterShort(tag + CONSTRUCTED)) this.enterAny(tag);
    return outer;
  }

  leave(outer: number): void {
    if (this.indefinite || this.position < this.limit) this.passEndOfContents();
    this.indefinite = outer < 0;
    this.limit = outer < 0 ? ~outer : outer;
    this.depth++;
  }

  /** Ends a value that has not reached its limit. */
  passEndOfContents(): void {
    const isThere = this.indefinite && isEndOfContents(this.bytes, this.position, this.limit);
    if (!isThere) throw this.unexpected('no more fields');
    this.position += 2;
  }

  /** Steps over one value of any type, and checks all the tags and lengths in it. */
  skip(): void {
    if (this.peek() === END) throw this.unexpected('a value');
    this.position = checkFraming(this.bytes, this.position, this.limit, this, this.depth);
  }

  /** Steps over one value, and looks at no more of it than it takes to find its end. */
  skipUnchecked(): void {
    const { bytes, position, limit } = this;
    if (this.peek() === END) throw this.unexpected('a value');
    requireHeader(bytes, position, limit, this);
    requireLengthOf(this.rules, position);
    const isIndefinite = header.length === INDEFINITE;
    const end = isIndefinite ? endOfValue(bytes, position, limit, this) : header.content + header.length;
    if (end < 0 || end > limit) throw truncated(position);
    this.position = end;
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

  /** Enters a value whose header is two octets, if the rules allow that header. */
  private enterShort(identifier: number): boolean {
    const { bytes, position, limit } = this;
    if (position + 2 > limit || bytes[position] !== identifier) return false;
    const length = bytes[position + 1];
    if (length === INDEFINITE_OCTET) {
      if (this.rules === 'der') return false;
      this.indefinite = true;
    } else {
      if (length > 0x7f || position + 2 + length > limit || this.rules === 'cer') return false;
      this.indefinite = false;
      this.limit = position + 2 + length;
    }
    this.start = position;
    this.position = position + 2;
    this.depth--;
    return true;
  }

  private enterAny(tag: number): void {
    this.readHeader(tag, true);
    if (!header.constructed) throw this.error('MALFORMED', `expected ${tagName(tag, true)} in constructed form`);
    this.depth--;
    if (this.depth < 0) throw tooDeep(this.start);
    this.position = header.content;
    this.indefinite = header.length === INDEFINITE;
    if (!this.indefinite) this.limit = header.content + header.length;
  }

  private readHeader(tag: number, constructed: boolean): void {
    // A card tag that is asked for by name is expected, whatever the rules.
    const { cardTags } = this;
    this.cardTags ||= isCardTag(tag);
    if (this.peek() !== tag) throw this.unexpected(tagName(tag, constructed));
    this.cardTags = cardTags;
    this.start = this.position;
    requireHeader(this.bytes, this.start, this.limit, ANY_FRAMING);
    if (this.rules === 'cer' && header.constructed) {
      if (header.length !== INDEFINITE) this.notCanonical('definite length of a constructed value'); // X.690 9.1
    } else if (this.canonical) {
      requireDerLength(this.start);
    }
  }
}
