import { toBytes } from '../core/bytes.js';
import { tooDeep, withOffset } from '../core/draft-error.js';
import { Asn1Error } from '../core/error.js';
import { checkTag, Tag } from '../core/make-tag.js';
import { Specimen } from '../core/specimen.js';
import * as tags from '../core/tag.js';
import { firstWholeOctet, readBitString, readNamedBits } from './bits.js';
import { readPrimitive } from './chunks.js';
import { CONTENT_READERS } from './content-readers.js';
import type { Cursor, Decode, ReadContent } from './cursor.js';
import { finalReadError, type Outset, withLenientHint } from './failure.js';
import { ANYTHING, type Expected, requireEnd, skipFiller } from './filler.js';
import { readInteger, readUnsigned } from './integers.js';
import { readAny, readOctetString } from './octets.js';
import { readOid } from './oid.js';
import { cursorOver, type DecodeOptions } from './options.js';
import { readUtf8String } from './strings.js';

/** What `close` goes back to after a string that `open` entered. */
interface Container {
  readonly bytes: Uint8Array;
  readonly position: number;
  readonly limit: number;
  readonly indefinite: boolean;
  readonly joinedAt: number;
}

const readBitNumbers: ReadContent = (cursor, start, end) => {
  cursor.beginMessage(); // the limit on items is for each value
  return readNamedBits(cursor, start, end, (bit) => bit);
};
const readRange: ReadContent = ({ bytes }, start, end) => ({ bytes, start, end });

function retryOf(tag: number, chunkTag: number, read: ReadContent): Decode {
  return (cursor) => readPrimitive(cursor, tag, chunkTag, read);
}

const skipValue: Decode = (cursor) => cursor.skipUnchecked();

const specimen = /* @__PURE__ */ new Specimen(() => new Reader(new Uint8Array(0)));

/**
 * Reads encoded values first to last, with the names that `Writer` has. Every value method takes an optional tag, for
 * IMPLICIT tagging, and bytes come back as views of the input. After a failure, calls throw until `reset()`.
 *
 * @example
 * ```js
 * import { Reader } from 'redder';
 *
 * const r = new Reader(Buffer.from('30060201050101ff', 'hex'));
 * r.open();
 * console.log(r.integer(), r.boolean()); // => 5 true
 * r.close();
 * ```
 */
export class Reader<Backing extends ArrayBufferLike = ArrayBufferLike> {
  private input: Uint8Array;
  private cursor: Cursor;
  /** For each open value, what `close` needs. */
  private outers: (number | Container)[] = [];
  /** Set for the length of each call, so that one that throws leaves it set. */
  private failed = false;

  /** A reader at the start of `bytes`, which may hold several values one after another. */
  constructor(
    bytes: Backing | Uint8Array<Backing> | DataView<Backing>,
    private readonly options?: DecodeOptions,
  ) {
    specimen.keep();
    this.input = toBytes(bytes);
    this.cursor = cursorOver(this.input, options);
  }

  /** Where the next value starts in the input. Inside a string that came in chunks, where that string does. */
  get offset(): number {
    return this.cursor.joinedAt < 0 ? this.cursor.position : this.cursor.joinedAt;
  }

  /** The tag of the next value, or undefined at the end of the innermost open value or of the input. */
  peek(): Tag | undefined {
    const cursor = this.begin();
    try {
      const tag = cursor.peek();
      this.failed = false;
      return tag === tags.END ? undefined : (tag as Tag);
    } catch (error) {
      throw this.locate(error);
    }
  }

  /** Whether the next value has others inside, so that `open` takes it. For data that has no schema. */
  isConstructed(): boolean {
    return this.peek() !== undefined && (this.cursor.bytes[this.cursor.position] & tags.CONSTRUCTED) !== 0;
  }

  /**
   * Steps into the next value: a SEQUENCE, unless another tag is given. `Tag.octetString` and `Tag.bitString` open a
   * string that holds encoded values, and `'containing'` asks for the same under another tag. `'constructed'` gives
   * the chunks of such a string one by one.
   */
  open(tag: Tag = Tag.sequence, as?: 'containing' | 'constructed'): void {
    const cursor = this.begin();
    try {
      if (as !== undefined && as !== 'containing' && as !== 'constructed') {
        throw new Asn1Error('INVALID_ARGUMENT', "open as 'containing' or 'constructed'");
      }
      if (tag !== Tag.sequence) checkTag(tag);
      if (cursor.rules === 'lenient') this.skipFillerBefore(tag);
      const contains = as ? as === 'containing' : tag === Tag.octetString || tag === Tag.bitString;
      this.outers.push(contains ? this.enterString(tag) : this.enter(cursor, tag));
      this.failed = false;
    } catch (error) {
      throw this.locate(error);
    }
  }

  /** Steps out of the innermost open value. Anything left in it is an error, so `skip` what you do not need. */
  close(): void {
    const cursor = this.begin();
    const outer = this.outers.pop();
    if (outer === undefined) throw new Asn1Error('READER_STATE', 'close() without open()');
    try {
      if (typeof outer === 'number') cursor.leave(outer);
      else this.leaveString(outer);
      this.failed = false;
    } catch (error) {
      throw this.locate(error);
    }
    if (cursor.rules === 'lenient') this.skipFiller();
  }

  /** Steps over the next value and looks at nothing in it. Over a definite length, that takes constant time. */
  skip(): void {
    this.run(skipValue);
  }

  /** The next value as it is encoded, header included. Its tags and lengths are checked. */
  any(): Uint8Array<Backing> {
    return this.run(readAny) as Uint8Array<Backing>;
  }

  /** Checks that every value is closed, and that the input is at its end. */
  finish(): void {
    const cursor = this.begin();
    if (this.outers.length > 0)
      throw new Asn1Error('READER_STATE', `finish() with ${this.outers.length} value(s) still open`);
    const { position, limit, indefinite, depth } = cursor;
    try {
      requireEnd(cursor);
    } catch (error) {
      throw this.explain(error, { position, limit, indefinite, depth }, (lenient) => requireEnd(lenient));
    }
    this.failed = false;
  }

  /** Clears a failure, and goes back to the start: of `bytes`, if they are given. */
  reset(bytes?: Backing | Uint8Array<Backing> | DataView<Backing>): void {
    this.failed = true;
    this.input = toBytes(bytes ?? this.input);
    this.cursor = cursorOver(this.input, this.options);
    this.outers = [];
    this.failed = false;
  }

  /** A BOOLEAN. */
  boolean(tag: Tag = Tag.boolean): boolean {
    return this.take(tag, tags.BOOLEAN, 0);
  }

  /** A NULL. */
  null(tag: Tag = Tag.null): null {
    return this.take(tag, tags.NULL, 0);
  }

  /** A REAL that a number holds exactly. */
  real(tag: Tag = Tag.real): number {
    return this.take(tag, tags.REAL, 0);
  }

  /** An INTEGER that is a safe integer. */
  integer(tag: Tag = Tag.integer): number {
    return this.take(tag, tags.INTEGER, 0, readInteger);
  }

  /** An INTEGER of up to 65,536 bytes. */
  bigint(tag: Tag = Tag.integer): bigint {
    return this.take(tag, tags.INTEGER, 0);
  }

  /** An INTEGER that is not negative, as its big-endian magnitude. */
  unsigned(tag: Tag = Tag.integer): Uint8Array<Backing> {
    return this.take(tag, tags.INTEGER, 0, readUnsigned);
  }

  /** An ENUMERATED, as its number. */
  enumerated(tag: Tag = Tag.enumerated): number {
    return this.take(tag, tags.ENUMERATED, 0, readInteger);
  }

  /** An OBJECT IDENTIFIER, as dotted text. */
  oid(tag: Tag = Tag.oid): string {
    return this.take(tag, tags.OID, 0, readOid);
  }

  /** A RELATIVE-OID, as dotted text. */
  relativeOid(tag: Tag = Tag.relativeOid): string {
    return this.take(tag, tags.RELATIVE_OID, 0);
  }

  /** An OCTET STRING. With a tag, the content of any primitive value. */
  octetString(tag: Tag = Tag.octetString): Uint8Array<Backing> {
    return this.take(tag, tags.OCTET_STRING, tags.OCTET_STRING, readOctetString);
  }

  /** Text as UTF-8 in an OCTET STRING. */
  utf8Octets(tag: Tag = Tag.octetString): string {
    return this.take(tag, tags.OCTET_STRING, tags.OCTET_STRING, readUtf8String);
  }

  /** A BIT STRING. */
  bitString(tag: Tag = Tag.bitString): { bytes: Uint8Array<Backing>; unusedBits: number } {
    return this.take(tag, tags.BIT_STRING, tags.BIT_STRING, readBitString);
  }

  /** A BIT STRING, as the numbers of the bits that are set. */
  namedBits(tag: Tag = Tag.bitString): number[] {
    return this.take(tag, tags.BIT_STRING, tags.BIT_STRING, readBitNumbers);
  }

  /** A UTF8String. Bytes that are not UTF-8 are an error. */
  utf8String(tag: Tag = Tag.utf8String): string {
    return this.take(tag, tags.UTF8_STRING, tags.OCTET_STRING, readUtf8String);
  }

  /** A PrintableString, with its alphabet checked. */
  printableString(tag: Tag = Tag.printableString): string {
    return this.take(tag, tags.PRINTABLE_STRING, tags.OCTET_STRING);
  }

  /** An IA5String, with its alphabet checked. */
  ia5String(tag: Tag = Tag.ia5String): string {
    return this.take(tag, tags.IA5_STRING, tags.OCTET_STRING);
  }

  /** A NumericString, with its alphabet checked. */
  numericString(tag: Tag = Tag.numericString): string {
    return this.take(tag, tags.NUMERIC_STRING, tags.OCTET_STRING);
  }

  /** A VisibleString, with its alphabet checked. */
  visibleString(tag: Tag = Tag.visibleString): string {
    return this.take(tag, tags.VISIBLE_STRING, tags.OCTET_STRING);
  }

  /** A TeletexString, as Latin-1. For UTF-8, use `utf8String(Tag.teletexString)`. */
  teletexString(tag: Tag = Tag.teletexString): string {
    return this.take(tag, tags.TELETEX_STRING, tags.OCTET_STRING);
  }

  /** A GeneralString, as Latin-1. For UTF-8, use `utf8String(Tag.generalString)`. */
  generalString(tag: Tag = Tag.generalString): string {
    return this.take(tag, tags.GENERAL_STRING, tags.OCTET_STRING);
  }

  /** A GraphicString, as Latin-1. For UTF-8, use `utf8String(Tag.graphicString)`. */
  graphicString(tag: Tag = Tag.graphicString): string {
    return this.take(tag, tags.GRAPHIC_STRING, tags.OCTET_STRING);
  }

  /** A VideotexString, as Latin-1. For UTF-8, use `utf8String(Tag.videotexString)`. */
  videotexString(tag: Tag = Tag.videotexString): string {
    return this.take(tag, tags.VIDEOTEX_STRING, tags.OCTET_STRING);
  }

  /** An ObjectDescriptor, as Latin-1. */
  objectDescriptor(tag: Tag = Tag.objectDescriptor): string {
    return this.take(tag, tags.OBJECT_DESCRIPTOR, tags.OCTET_STRING);
  }

  /** A BMPString: two octets to a character. */
  bmpString(tag: Tag = Tag.bmpString): string {
    return this.take(tag, tags.BMP_STRING, tags.OCTET_STRING);
  }

  /** A UniversalString: four octets to a character. */
  universalString(tag: Tag = Tag.universalString): string {
    return this.take(tag, tags.UNIVERSAL_STRING, tags.OCTET_STRING);
  }

  /** A UTCTime, from 1950 to 2049. */
  utcTime(tag: Tag = Tag.utcTime): Date {
    return this.take(tag, tags.UTC_TIME, tags.OCTET_STRING);
  }

  /** A GeneralizedTime. One that a Date cannot hold is an `ExactTime`. */
  generalizedTime(tag: Tag = Tag.generalizedTime): Date {
    return this.take(tag, tags.GENERALIZED_TIME, tags.OCTET_STRING);
  }

  /** @internal The way in for schemas. `retry` is the same read with no side effects. */
  run(decode: Decode, retry: Decode = decode, expected: Expected = ANYTHING): unknown {
    const cursor = this.begin();
    const { position, limit, indefinite, depth } = cursor;
    let value: unknown;
    try {
      if (cursor.rules === 'lenient' && this.mayBeAtFiller()) skipFiller(cursor, expected);
      cursor.beginMessage();
      value = decode(cursor);
      cursor.cardTags = false;
    } catch (error) {
      throw this.explain(error, { position, limit, indefinite, depth }, retry);
    }
    if (cursor !== this.cursor) throw new Asn1Error('READER_STATE', 'reset() during a read');
    this.failed = false;
    if (cursor.rules === 'lenient') this.skipFiller();
    return value;
  }

  /** @internal */
  fail(): void {
    this.failed = true;
  }

  private take<Value>(
    tag: number,
    universal: number,
    chunkTag: number,
    read: ReadContent = CONTENT_READERS[universal]!,
  ): Value {
    const cursor = this.begin();
    const { position, limit, indefinite, depth } = cursor;
    let value: unknown;
    try {
      if (cursor.rules === 'lenient') this.skipFillerBefore(tag);
      value = readPrimitive(cursor, tag === universal ? tag : checkTag(tag, true), chunkTag, read);
    } catch (error) {
      throw this.explain(error, { position, limit, indefinite, depth }, retryOf(tag, chunkTag, read));
    }
    this.failed = false;
    if (cursor.rules === 'lenient') this.skipFiller();
    return value as Value;
  }

  /** Comes after a value. It stops at an FF that starts a valid encoding, which a later call may know better about. */
  private skipFiller(): void {
    if (this.outers.length > 0) return;
    const cursor = this.begin();
    try {
      skipFiller(cursor, ANYTHING);
    } catch (error) {
      throw this.locate(error);
    }
    this.failed = false;
  }

  private mayBeAtFiller(): boolean {
    const { bytes, position } = this.cursor;
    return this.outers.length === 0 && position > 0 && bytes[position] === 0xff;
  }

  private skipFillerBefore(tag: number): void {
    if (this.mayBeAtFiller()) skipFiller(this.cursor, { tags: [tag], any: false });
  }

  private enter(cursor: Cursor, tag: number): number {
    const outer = cursor.enter(tag);
    if (tags.isAlwaysPrimitive(tag)) throw cursor.error('MALFORMED', 'expected the primitive form');
    if (cursor.rules === 'der' && tags.isPrimitiveType(tag)) cursor.notCanonical('string in chunks');
    return outer;
  }

  private enterString(tag: number): Container {
    const { cursor } = this;
    const offset = cursor.position;
    const isBits = tag === tags.BIT_STRING;
    const range = readPrimitive(cursor, checkTag(tag, true), isBits ? tag : tags.OCTET_STRING, readRange);
    const content = range as { bytes: Uint8Array; start: number; end: number };
    cursor.start = offset;
    const start = isBits ? firstWholeOctet(cursor, content.bytes, content.start, content.end) : content.start;
    cursor.depth--;
    if (cursor.depth < 0) throw tooDeep(offset);
    const { bytes, position, limit, indefinite, joinedAt } = cursor;
    if (content.bytes !== bytes && joinedAt < 0) cursor.joinedAt = offset;
    cursor.load(content.bytes);
    cursor.position = start;
    cursor.limit = content.end;
    cursor.indefinite = false;
    return { bytes, position, limit, indefinite, joinedAt };
  }

  private leaveString(outer: Container): void {
    const { cursor } = this;
    requireEnd(cursor);
    cursor.load(outer.bytes);
    Object.assign(cursor, outer);
    cursor.depth++;
  }

  private explain(error: unknown, outset: Outset, retry: Decode): unknown {
    return this.locate(withLenientHint(error, this.cursor, outset, retry));
  }

  /** An offset in a joined copy would mean nothing to the caller. */
  private locate(error: unknown): unknown {
    const { cursor } = this;
    return finalReadError(cursor.joinedAt < 0 ? error : withOffset(error, cursor.joinedAt), cursor);
  }

  private begin(): Cursor {
    if (this.failed) throw new Asn1Error('READER_STATE', 'an earlier call failed or is still running; call reset()');
    this.failed = true;
    const { cursor } = this;
    if (cursor.bytes.length < cursor.limit) throw new Asn1Error('READER_STATE', 'the input was detached or shrunk');
    return cursor;
  }
}
