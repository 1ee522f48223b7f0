import { checkCount, checkOptionNames } from '../core/arguments.js';
import { type Bytes, type ByteView, holdsBytes, toBytes } from '../core/bytes.js';
import { finalError, tooDeep } from '../core/draft-error.js';
import { Asn1Error, describe } from '../core/error.js';
import { DEFAULT_MAX_DEPTH, MAX_MESSAGE_LENGTH, MAX_NAMED_BIT, type Rules } from '../core/limits.js';
import { checkTag, Tag } from '../core/make-tag.js';
import { Specimen } from '../core/specimen.js';
import { BIT_STRING, CONSTRUCTED } from '../core/tag.js';
import { type BitString, writeBitString, writeNamedBits } from './bits.js';
import { writeByte, writeEndOfContents, writeHeader, writeIndefiniteHeader } from './header.js';
import { writeBigint, writeBoolean, writeInteger, writeUnsigned } from './integers.js';
import { writeAny, writeNull, writeOctetString } from './octets.js';
import { writeOid, writeRelativeOid } from './oid.js';
import { writeReal } from './real.js';
import { copyBytes, interleave, referTo } from './references.js';
import { type Encode, grownCapacity, OVERHANG, Sink, type WriteValue } from './sink.js';
import { byEncoding, byTag, type Order, sortValues } from './sort.js';
import * as strings from './strings.js';
import { writeGeneralizedTime, writeUtcTime } from './time.js';
import { writeUtf8String } from './utf8.js';

/** The limits of a `Writer`. */
export interface WriterOptions {
  /** Lets a writer that owns its buffer grow, up to this many bytes. */
  maxCapacity?: number;
  /** How many values may be open at once. The default is 256. */
  maxDepth?: number;
}

/** What `close` does with the content, where the tag does not say. */
export type CloseAs = 'set' | 'setOf' | 'unsorted' | 'containing';

function windowOf(target: unknown): Uint8Array {
  if (typeof target === 'number') return new Uint8Array(checkCount('the capacity', target));
  if (!holdsBytes(target)) {
    throw new Asn1Error(
      'INVALID_ARGUMENT',
      `expected a capacity, an ArrayBuffer or a Uint8Array, got ${describe(target)}`,
    );
  }
  // A plain view, since a Buffer's methods differ. Its length is fixed even if the buffer can be resized.
  const { buffer, byteOffset, length } = toBytes(target);
  return new Uint8Array(buffer, byteOffset, checkCount('the capacity', length));
}

/** A `Reader` takes the tag in `open`, and JavaScript would let the same call pass here and write a SEQUENCE. */
function refuseTag(tag: unknown): void {
  if (tag === undefined || tag === Tag.sequence) return;
  throw new Asn1Error('INVALID_ARGUMENT', 'a Writer goes back to front, so the tag goes to close(), not to open()');
}

function defaultCloseAs(tag: Tag, indefinite: boolean): CloseAs {
  if (tag === Tag.set) return 'set';
  return isStringTag(tag) && !indefinite ? 'containing' : 'unsorted';
}

function isStringTag(tag: Tag): boolean {
  return tag === Tag.octetString || tag === Tag.bitString;
}

const writeBitNumbers: WriteValue = (sink, used, value, tag) =>
  writeNamedBits(sink, used, value, tag, (bit) => checkCount('a bit number', bit, MAX_NAMED_BIT));

const specimen = /* @__PURE__ */ new Specimen(() => new Writer(0));

/**
 * Writes DER from the end of a buffer towards its start: each call puts its value in front of those before it.
 * Every value method takes an optional tag, for IMPLICIT tagging. After a failure, calls throw until `reset()`.
 *
 * @example
 * ```js
 * import { Tag, Writer } from 'redder';
 *
 * const w = new Writer(64);
 * w.open();
 * w.boolean(true); // the last field comes first
 * w.integer(5);
 * w.close(Tag.sequence);
 * console.log(Buffer.from(w.finish()).toString('hex')); // => 30060201050101ff
 * ```
 */
export class Writer<Backing extends ArrayBufferLike = ArrayBuffer> {
  private readonly sink: Sink;
  private readonly maxDepth: number;
  /** For each open value, the bytes used when it was opened; inverted if its length is indefinite. */
  private readonly marks: number[] = [];
  private depth = 0;
  private used = 0;
  /** Set for the length of each call, so that one that throws leaves it set. */
  private failed = false;
  /** How far from the end of the buffer earlier messages reached, for `wipe`. */
  private dirty = 0;
  /** Bytes at the end of the message that `unreserve` may still take back. */
  private returnable = 0;
  private resets = 0;

  /** A writer with a buffer of its own. */
  constructor(capacity: number, options?: WriterOptions);
  /** A writer that fills the caller's buffer, or a window of one, and changes no byte outside it. */
  constructor(buffer: Backing | Uint8Array<Backing> | DataView<Backing>, options?: Omit<WriterOptions, 'maxCapacity'>);
  constructor(target: number | Backing | Uint8Array<Backing> | DataView<Backing>, options?: WriterOptions) {
    specimen.keep();
    checkOptionNames(options, ['maxCapacity', 'maxDepth']);
    const bytes = windowOf(target);
    const maxCapacity = checkCount('maxCapacity', options?.maxCapacity ?? bytes.length);
    if (typeof target === 'number' ? maxCapacity < target : options?.maxCapacity !== undefined) {
      throw new Asn1Error('INVALID_ARGUMENT', 'maxCapacity goes with a capacity no larger than itself');
    }
    this.maxDepth = checkCount('maxDepth', options?.maxDepth ?? DEFAULT_MAX_DEPTH);
    this.sink = new Sink(bytes, maxCapacity, (needed, used) => {
      return new Uint8Array(Math.min(grownCapacity(needed, used), maxCapacity));
    });
  }

  /** The number of bytes written. */
  get length(): number {
    return this.used;
  }

  /** A BOOLEAN. */
  boolean(value: boolean, tag: Tag = Tag.boolean): void {
    this.put(writeBoolean, value, tag);
  }

  /** A NULL. */
  null(tag: Tag = Tag.null): void {
    this.put(writeNull, null, tag);
  }

  /** A REAL, in base 2. Infinities, NaN and -0 have their special forms. */
  real(value: number, tag: Tag = Tag.real): void {
    this.put(writeReal, value, tag);
  }

  /** An INTEGER from a safe integer. */
  integer(value: number, tag: Tag = Tag.integer): void {
    this.put(writeInteger, value, tag);
  }

  /** An INTEGER of any size. */
  bigint(value: bigint | number, tag: Tag = Tag.integer): void {
    this.put(writeBigint, value, tag);
  }

  /** An INTEGER from its big-endian magnitude. Leading zeros are dropped, and a sign octet is added if needed. */
  unsigned(magnitude: Bytes, tag: Tag = Tag.integer): void {
    this.put(writeUnsigned, magnitude, tag);
  }

  /** An ENUMERATED, by its number. */
  enumerated(value: number, tag: Tag = Tag.enumerated): void {
    this.put(writeInteger, value, tag);
  }

  /** An OBJECT IDENTIFIER from dotted text, such as `'2.5.4.3'`. */
  oid(value: string, tag: Tag = Tag.oid): void {
    this.put(writeOid, value, tag);
  }

  /** A RELATIVE-OID from dotted text. */
  relativeOid(value: string, tag: Tag = Tag.relativeOid): void {
    this.put(writeRelativeOid, value, tag);
  }

  /** An OCTET STRING. The bytes are copied; see `reference` for large ones. */
  octetString(value: Bytes, tag: Tag = Tag.octetString): void {
    this.put(writeOctetString, value, tag);
  }

  /** Text as UTF-8 in an OCTET STRING. */
  utf8Octets(value: string, tag: Tag = Tag.octetString): void {
    this.put(writeUtf8String, value, tag);
  }

  /** A BIT STRING. Its unused bits are written as zeros. */
  bitString(value: BitString<Bytes>, tag: Tag = Tag.bitString): void {
    this.put(writeBitString, value, tag);
  }

  /** A BIT STRING in which the bits with these numbers are set, without trailing zero bits. */
  namedBits(bits: readonly number[], tag: Tag = Tag.bitString): void {
    this.put(writeBitNumbers, bits, tag);
  }

  /** A UTF8String. A lone surrogate is an error. */
  utf8String(value: string, tag: Tag = Tag.utf8String): void {
    this.put(writeUtf8String, value, tag);
  }

  /** A PrintableString: letters, digits, the space and `'()+,-./:=?`. */
  printableString(value: string, tag: Tag = Tag.printableString): void {
    this.put(strings.writePrintableString, value, tag);
  }

  /** An IA5String: ASCII. */
  ia5String(value: string, tag: Tag = Tag.ia5String): void {
    this.put(strings.writeIa5String, value, tag);
  }

  /** A NumericString: digits and the space. */
  numericString(value: string, tag: Tag = Tag.numericString): void {
    this.put(strings.writeNumericString, value, tag);
  }

  /** A VisibleString: ASCII with no control characters. */
  visibleString(value: string, tag: Tag = Tag.visibleString): void {
    this.put(strings.writeVisibleString, value, tag);
  }

  /** A TeletexString, as Latin-1. */
  teletexString(value: string, tag: Tag = Tag.teletexString): void {
    this.put(strings.writeLatin1String, value, tag);
  }

  /** A GeneralString, as Latin-1. For UTF-8, use `utf8String(value, Tag.generalString)`. */
  generalString(value: string, tag: Tag = Tag.generalString): void {
    this.put(strings.writeLatin1String, value, tag);
  }

  /** A GraphicString, as Latin-1. */
  graphicString(value: string, tag: Tag = Tag.graphicString): void {
    this.put(strings.writeLatin1String, value, tag);
  }

  /** A VideotexString, as Latin-1. */
  videotexString(value: string, tag: Tag = Tag.videotexString): void {
    this.put(strings.writeLatin1String, value, tag);
  }

  /** An ObjectDescriptor, as Latin-1. */
  objectDescriptor(value: string, tag: Tag = Tag.objectDescriptor): void {
    this.put(strings.writeLatin1String, value, tag);
  }

  /** A BMPString: two octets to a character, so none beyond U+FFFF. */
  bmpString(value: string, tag: Tag = Tag.bmpString): void {
    this.put(strings.writeBmpString, value, tag);
  }

  /** A UniversalString: four octets to a character. */
  universalString(value: string, tag: Tag = Tag.universalString): void {
    this.put(strings.writeUniversalString, value, tag);
  }

  /** A UTCTime, from 1950 to 2049. Milliseconds are dropped. */
  utcTime(value: Date, tag: Tag = Tag.utcTime): void {
    this.put(writeUtcTime, value, tag);
  }

  /** A GeneralizedTime, from the year 0 to 9999, with its fraction. */
  generalizedTime(value: Date, tag: Tag = Tag.generalizedTime): void {
    this.put(writeGeneralizedTime, value, tag);
  }

  /** Exactly one DER value, whose tags and lengths are checked. */
  any(encoded: Bytes): void {
    this.run(writeAny, encoded, 'der');
  }

  /** Bytes as they are, unchecked: values encoded elsewhere, or a frame's prefix. */
  raw(bytes: Bytes): void {
    this.commit(copyBytes(this.sink, this.begin(), toBytes(bytes)));
  }

  /** Like `raw`, but the bytes stay where they are and take no room. Leave them unchanged until the chunks are sent. */
  reference(bytes: Bytes): void {
    const used = this.begin();
    const source = toBytes(bytes);
    this.commit(source.length > 0 ? referTo(this.sink, used, source) : used);
  }

  /** Zeroed bytes to fill in place. If the writer may grow, fill them before the next write, or find them with `peek`. */
  reserve(length: number): Uint8Array<Backing> {
    const used = this.begin();
    this.sink.claim(used, checkCount('the length', length));
    if (used === 0) this.returnable = length;
    this.commit(used + length);
    return this.front(length).fill(0);
  }

  /** Drops the last `length` bytes of a `reserve` that was the first write, before any value around it is closed. */
  unreserve(length: number): void {
    const used = this.begin();
    this.returnable -= checkCount('the length', length, this.returnable);
    for (let level = 0; level < this.depth; level++) {
      const mark = this.marks[level];
      this.marks[level] = mark < 0 ? mark + length : Math.max(mark - length, 0);
    }
    for (const reference of this.sink.references) reference.used -= length;
    this.sink.end -= length;
    this.commit(used - length);
  }

  /** Starts a constructed value, at its end. Write its fields last to first, then call `close`. */
  open(): void;
  open(tag?: unknown): void {
    const used = this.begin();
    refuseTag(tag);
    this.push(used);
    this.commit(this.used);
  }

  /** Like `open`, for a value of indefinite length. That is BER, not DER. */
  openIndefinite(): void;
  openIndefinite(tag?: unknown): void {
    const used = writeEndOfContents(this.sink, this.begin());
    refuseTag(tag);
    this.push(~used);
    this.commit(used);
  }

  /**
   * Puts the header in front of the innermost open value. `Tag.set` sorts the content, and `Tag.octetString` and
   * `Tag.bitString` wrap it as a primitive string; `as` asks for the same under another tag.
   */
  close(tag: Tag = Tag.sequence, as?: CloseAs): void {
    const { sink } = this;
    let used = this.begin();
    if (this.depth === 0) throw new Asn1Error('WRITER_STATE', 'close() without open()');
    this.depth--;
    const indefinite = this.marks[this.depth] < 0;
    const mark = indefinite ? ~this.marks[this.depth] : this.marks[this.depth];
    as ??= defaultCloseAs(tag, indefinite);

    if (as === 'set' || as === 'setOf') {
      this.sort(used, mark, as === 'set' ? byTag : byEncoding);
    } else if (as !== 'unsorted' && (as !== 'containing' || indefinite)) {
      throw new Asn1Error('INVALID_ARGUMENT', "close as 'set', 'setOf', 'unsorted' or, after open(), 'containing'");
    }
    if (mark < this.returnable) this.returnable = 0;
    if (indefinite) {
      used = writeIndefiniteHeader(sink, used, isStringTag(tag) ? tag : checkTag(tag, false));
    } else if (as === 'containing') {
      if (tag === BIT_STRING) used = writeByte(sink, used, 0);
      used = writeHeader(sink, used, checkTag(tag, true), used - mark);
    } else {
      used = writeHeader(sink, used, checkTag(tag, false) + CONSTRUCTED, used - mark);
    }
    this.commit(used);
  }

  /** A view of what is written so far, even while values are open: the part to sign, say. */
  peek(): Uint8Array<Backing> {
    this.commit(this.begin());
    if (this.sink.referenced > 0) throw new Asn1Error('WRITER_STATE', 'the message has references; use finishChunks()');
    return this.front(this.used);
  }

  /** The message, as a view of the buffer. It is valid until `reset()`, `wipe()` or growth. */
  finish(): Uint8Array<Backing> {
    this.requireClosed();
    return this.peek();
  }

  /** The message in wire order: what `reference` was given, and views of the buffer between. Valid as for `finish`. */
  finishChunks(): ByteView[] {
    this.requireClosed();
    const { references, referenced } = this.sink;
    return interleave(this.front(this.used - referenced), references, this.used);
  }

  /** Empties the writer and clears a failure. The old bytes stay in the buffer until they are overwritten. */
  reset(): void {
    const { sink } = this;
    const { length } = sink.bytes;
    // A failed call may have written anywhere in front of the message.
    const reach = length - sink.end + Math.max(this.used + OVERHANG, sink.reach + sink.referenced);
    this.dirty = this.failed ? MAX_MESSAGE_LENGTH : Math.max(this.dirty, reach);
    sink.forgetReferences();
    sink.reach = 0;
    sink.scope = undefined;
    sink.rules = 'der';
    if (sink.outgrown) sink.wipeOutgrown();
    if (length > 0) sink.end = length;
    this.used = 0;
    this.depth = 0;
    this.returnable = 0;
    this.failed = false;
    this.resets = (this.resets + 1) | 0;
  }

  /** Zeroes every byte that was used, by this message or an earlier one, and resets the writer. */
  wipe(): void {
    this.reset();
    const { bytes } = this.sink;
    if (this.dirty > 0 && bytes.length > 0) bytes.fill(0, -this.dirty);
    this.dirty = 0;
  }

  /** @internal The way in for schemas. */
  run(encode: Encode, value: unknown, rules: Rules, maxDepth: number = this.maxDepth): void {
    const { sink, resets } = this;
    let used = this.begin();
    sink.rules = rules;
    try {
      used = encode(sink, used, value, maxDepth - this.depth);
    } catch (error) {
      throw finalError(error);
    }
    sink.rules = 'der';
    if (resets !== this.resets) throw new Asn1Error('WRITER_STATE', 'reset() during a write');
    this.commit(used);
  }

  /** @internal */
  fail(): void {
    this.failed = true;
  }

  private put(write: WriteValue, value: unknown, tag: number): void {
    try {
      this.commit(write(this.sink, this.begin(), value, checkTag(tag, true)));
    } catch (error) {
      throw finalError(error);
    }
  }

  private sort(used: number, mark: number, order: Order): void {
    try {
      sortValues(this.sink, used, mark, order);
    } catch (error) {
      throw finalError(error);
    }
  }

  private requireClosed(): void {
    const used = this.begin();
    if (this.depth > 0) throw new Asn1Error('WRITER_STATE', `finish() with ${this.depth} value(s) still open`);
    this.commit(used);
  }

  private push(mark: number): void {
    if (this.depth >= this.maxDepth) throw finalError(tooDeep());
    this.marks[this.depth++] = mark;
  }

  private begin(): number {
    if (this.failed) throw new Asn1Error('WRITER_STATE', 'an earlier call failed or is still running; call reset()');
    this.failed = true;
    if (this.sink.bytes.length < this.sink.end - this.sink.referenced)
      throw new Asn1Error('WRITER_STATE', 'the buffer was detached or shrunk');
    return this.used;
  }

  private commit(used: number): void {
    if (this.sink.outgrown) this.sink.wipeOutgrown();
    this.used = used;
    this.failed = false;
  }

  /** The first `length` bytes of the message. */
  private front(length: number): Uint8Array<Backing> {
    const { buffer, byteOffset, end } = this.sink;
    return new Uint8Array(buffer as Backing, byteOffset + end - this.used, length);
  }
}
