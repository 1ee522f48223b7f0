import { checkCount, checkOptionNames, CODING_OPTIONS, depthOf } from '../core/arguments.js';
import { type Bytes, type ByteView, toBytes } from '../core/bytes.js';
import { wrongType } from '../core/error.js';
import { DEFAULT_STREAM_LENGTH } from '../core/limits.js';
import { makeTag, parseCardTag, type TagClass } from '../core/make-tag.js';
import { Framer } from '../reader/framer.js';
import { cursorOver, type DecodeOptions, decodeRulesOf } from '../reader/options.js';
import type { Reader } from '../reader/reader.js';
import { MessageStream } from '../reader/stream.js';
import type { Encode } from '../writer/sink.js';
import type { Writer } from '../writer/writer.js';
import { Encoded } from './encoded.js';
import { Coder, rulesOf } from './engine/coder.js';
import { Explicit } from './kinds/explicit.js';
import { Mapped } from './kinds/map.js';
import { Secret } from './kinds/secret.js';
import { type Interval, Limit } from './limit.js';
import { invalidSchema, type Node, withLimit } from './node.js';
import type { ChunkOptions, EncodeOptions, Presence, StreamOptions } from './options.js';
import { encodeAlone } from './output/scratch.js';
import { arrayEncoder, DEFAULT_MIN_LENGTH, encodeInChunks, iterableEncoder } from './output/several.js';
import type { Converted, Decoded, KeptByDefault, OverArrayBuffer, UnsharedBytes } from './results.js';
import { settings } from './settings.js';
import { sourceFinder } from './sources.js';
import { declaring } from './verify.js';

/**
 * An ASN.1 type, made with `t`. It decodes to `Output` and encodes from `Input`. Modifiers return a new schema.
 * `P` says whether a field of it may be absent, and `Open` how a `t.definedBy` in it goes by its key.
 */
export class Schema<out Output, in Input = Output, out P extends Presence = 'required', out Open = unknown> {
  /** For the type checker alone. */
  declare protected readonly types: (input: Input) => [Output, P, Open];
  private coder: Coder | undefined = undefined;

  /** @internal */
  constructor(
    /** @internal */ readonly node: Node,
    /** @internal */ readonly presence: Presence = 'required',
    /** @internal */ readonly defaultValue?: unknown,
  ) {}

  /**
   * The encoding of `value`, valid for good. It may share its `.buffer` with other results, unless it is secret.
   *
   * @example
   * ```js
   * import { t } from 'redder';
   *
   * console.log(Buffer.from(t.sequenceOf(t.integer()).encode([5])).toString('hex')); // => 3003020105
   * ```
   */
  encode(value: Input | Encoded<Output>, options?: EncodeOptions): Uint8Array<ArrayBuffer> {
    const rules = rulesOf(options);
    const coder = this.currentCoder();
    return coder.output(coder.encoder(rules, options?.unknownKeys), value, rules, depthOf(options));
  }

  /**
   * The encoding in pieces, for `writev`, a `Blob` or a hash. A long byte field is not copied: its piece is a view of
   * your bytes, which have to stay unchanged until the pieces are sent.
   *
   * @example
   * ```js
   * import { t } from 'redder';
   *
   * const chunks = t.octetString().encodeChunks(new Uint8Array(5000));
   * console.log(chunks.map((chunk) => chunk.length)); // => [ 4, 5000 ]
   * ```
   */
  encodeChunks(value: Input | Encoded<Output>, options?: ChunkOptions): ByteView[] {
    const rules = rulesOf(options);
    const coder = this.currentCoder();
    const minLength = checkCount('minLength', options?.minLength ?? DEFAULT_MIN_LENGTH);
    const run = (encode: Encode): Uint8Array => coder.output(encode, value, rules, depthOf(options));
    return encodeInChunks(coder.encoder(rules, options?.unknownKeys), minLength, run);
  }

  /** The encodings of several values one after another, first to last, in one view. */
  encodeAll(values: Iterable<Input | Encoded<Output>>, options?: EncodeOptions): Uint8Array<ArrayBuffer> {
    const rules = rulesOf(options);
    const coder = this.currentCoder().warmUp();
    if (typeof values !== 'object' || typeof values?.[Symbol.iterator] !== 'function') {
      throw wrongType('an iterable', values);
    }
    const encode = coder.encoder(rules, options?.unknownKeys);
    const encodeAll = Array.isArray(values) ? arrayEncoder(encode) : iterableEncoder(encode);
    return coder.output(encodeAll, values, rules, depthOf(options));
  }

  /** Writes `value` in front of what `writer` holds. */
  write(writer: Writer<ArrayBufferLike>, value: Input | Encoded<Output>, options?: EncodeOptions): void {
    if (typeof writer?.run !== 'function' || typeof writer.wipe !== 'function') throw wrongType('a Writer', writer);
    try {
      const rules = rulesOf(options);
      const maxDepth = options?.maxDepth === undefined ? undefined : depthOf(options);
      writer.run(this.currentCoder().encoder(rules, options?.unknownKeys), value, rules, maxDepth);
    } catch (error) {
      writer.fail();
      throw error;
    }
  }

  /**
   * Decodes exactly one value. Byte fields are views of `bytes`, which WebCrypto and `Blob` take as they are.
   *
   * @example
   * ```js
   * import { t } from 'redder';
   *
   * console.log(t.sequenceOf(t.integer()).decode(Buffer.from('3003020105', 'hex'))); // => [ 5 ]
   * ```
   */
  decode<Value = Output>(
    this: Schema<Value, never, Presence>,
    bytes: UnsharedBytes,
    options?: DecodeOptions,
  ): OverArrayBuffer<Value>;
  /** Decodes exactly one value. Byte fields are views of `bytes`. */
  decode(bytes: Bytes, options?: DecodeOptions): Output;
  decode(bytes: Bytes, options?: DecodeOptions): unknown {
    const input = toBytes(bytes);
    return this.currentCoder().decodeWhole(cursorOver(input, options));
  }

  /** Like `decode`, and also tells which bytes each field came from: what a signature covers. */
  decodeWithSource<Value = Output>(
    this: Schema<Value, never, Presence>,
    bytes: UnsharedBytes,
    options?: DecodeOptions,
  ): Decoded<OverArrayBuffer<Value>, Uint8Array<ArrayBuffer>>;
  /** Like `decode`, and also tells which bytes each field came from: what a signature covers. */
  decodeWithSource(bytes: Bytes, options?: DecodeOptions): Decoded<Output>;
  decodeWithSource(bytes: Bytes, options?: DecodeOptions): Decoded<unknown> {
    const cursor = cursorOver(toBytes(bytes), options);
    const log: unknown[] = [];
    cursor.sources = log;
    return { value: this.currentCoder().decodeWhole(cursor), sourceOf: sourceFinder(log) };
  }

  /** Decodes values that follow one another, each when it is asked for. Those before a fault are delivered. */
  decodeAll<Value = Output>(
    this: Schema<Value, never, Presence>,
    bytes: UnsharedBytes,
    options?: DecodeOptions,
  ): IterableIterator<OverArrayBuffer<Value>>;
  /** Decodes values that follow one another, each when it is asked for. Those before a fault are delivered. */
  decodeAll(bytes: Bytes, options?: DecodeOptions): IterableIterator<Output>;
  decodeAll(bytes: Bytes, options?: DecodeOptions): IterableIterator<unknown> {
    return this.currentCoder().decodeEach(cursorOver(toBytes(bytes), options));
  }

  /**
   * Decodes the messages of a socket, a file or any other source of chunks, which may be cut at any byte. A chunk is
   * pulled only when no whole message is left. Byte fields may be views of a chunk. Leaving the loop closes the source.
   *
   * @example
   * ```js
   * import { t } from 'redder';
   *
   * const chunks = [Uint8Array.of(2, 1), Uint8Array.of(7)];
   * for await (const number of t.integer().decodeStream(chunks)) console.log(number); // => 7
   * ```
   */
  decodeStream(source: AsyncIterable<Bytes> | Iterable<Bytes>, options?: StreamOptions): AsyncIterableIterator<Output> {
    const coder = this.currentCoder().warmUp();
    const cursor = cursorOver(new Uint8Array(0), options);
    const maxLength = checkCount('maxLength', options?.maxLength ?? DEFAULT_STREAM_LENGTH);
    coder.decoder(cursor); // the framer needs to know of card tags from the first header on
    return new MessageStream(source, new Framer(cursor, maxLength, coder.expected()), () => {
      cursor.beginMessage();
      return coder.decodeWhole(cursor, true) as Output;
    });
  }

  /** Decodes the next value of `reader`, by that reader's rules. */
  read<Value = Output>(this: Schema<Value, never, Presence>, reader: Reader<ArrayBuffer>): OverArrayBuffer<Value>;
  /** Decodes the next value of `reader`, by that reader's rules. */
  read(reader: Reader): Output;
  read(reader: Reader): unknown {
    if (typeof reader?.run !== 'function' || typeof reader.skip !== 'function') throw wrongType('a Reader', reader);
    try {
      const coder = this.currentCoder();
      return reader.run(coder.read, coder.retry, coder.expected());
    } catch (error) {
      reader.fail();
      throw error;
    }
  }

  /**
   * Makes the encoder and the decoder of every part of the type now, and tells which engine they run on. Call it at
   * start-up, so that no request pays for it. Give it the options of later calls if they have `rules` or `unknownKeys`.
   *
   * @example
   * ```js
   * import { t } from 'redder';
   *
   * console.log(t.sequence({ id: t.integer() }).prepare()); // => generated
   * ```
   */
  prepare(options?: DecodeOptions & Pick<EncodeOptions, 'unknownKeys'>): 'generated' | 'fallback' {
    checkOptionNames(options, CODING_OPTIONS);
    const isGenerated = declaring(() => this.currentCoder().prepare(decodeRulesOf(options), options?.unknownKeys));
    return isGenerated ? 'generated' : 'fallback';
  }

  /**
   * Encodes `value` now, so that later messages only copy its bytes.
   *
   * @example
   * ```js
   * import { t } from 'redder';
   *
   * const id = t.oid().preencode('1.3.101.112');
   * console.log(Buffer.from(t.sequence({ id: t.oid() }).encode({ id })).toString('hex')); // => 300506032b6570
   * ```
   */
  preencode(value: Input | Encoded<Output>): Encoded<Output>;
  /** Encodes `value` now, with these options. */
  preencode(value: Input | Encoded<Output>, options: Omit<EncodeOptions, 'rules'>): Encoded<Output>;
  preencode(value: Input | Encoded<Output>, given?: unknown): Encoded<Output> {
    const options = optionsIn<EncodeOptions>(given);
    const coder = this.currentCoder();
    const encode = coder.encoder('der', options?.unknownKeys);
    let { secret } = coder;
    const watching: Encode = (sink, ...rest) => {
      const used = encode(sink, ...rest);
      secret ||= sink.secret;
      return used;
    };
    const der = encodeAlone(watching, value, 'der', depthOf(options));
    return new Encoded(this.node, der, secret, depthOf(options));
  }

  /** Like `preencode`, from DER that was made elsewhere. The bytes are checked and copied, and written as they are. */
  embed(der: Bytes): Encoded<Output>;
  /** Like `preencode`, from DER that is checked within these limits. */
  embed(der: Bytes, options: Pick<DecodeOptions, 'maxDepth' | 'maxItems'>): Encoded<Output>;
  embed(der: Bytes, given?: unknown): Encoded<Output> {
    const options = optionsIn<DecodeOptions>(given);
    const copy = new Uint8Array(toBytes(der));
    this.decode(copy.slice(), { maxDepth: options?.maxDepth, maxItems: options?.maxItems });
    return new Encoded(this.node, copy, this.currentCoder().secret, depthOf(options));
  }

  /** A field that may be absent: `undefined` when encoding, and with no key when decoding. */
  optional(): Schema<Output, Input, 'optional', Open> {
    return new Schema(this.node, 'optional');
  }

  /** A field equal to `value` is left out of the encoding, and an absent one decodes to it. */
  default(value: Input): Schema<Output, Input, 'default', KeptByDefault<Open>> {
    return new Schema(this.node, 'default', value);
  }

  /**
   * Wraps the value in a tag: `[n] EXPLICIT`.
   *
   * @example
   * ```js
   * import { t } from 'redder';
   *
   * console.log(Buffer.from(t.integer().explicit(0).encode(2)).toString('hex')); // => a003020102
   * ```
   */
  explicit(number: number, tagClass: TagClass = 'context'): Schema<Output, Input, P, Open> {
    return this.derive(() => new Explicit(makeTag(number, tagClass), this.node));
  }

  /**
   * Replaces the value's tag: `[n] IMPLICIT`.
   *
   * @example
   * ```js
   * import { t } from 'redder';
   *
   * console.log(Buffer.from(t.integer().implicit(1, 'application').encode(2)).toString('hex')); // => 410102
   * ```
   */
  implicit(number: number, tagClass: TagClass = 'context'): Schema<Output, Input, P, Open> {
    const tag = makeTag(number, tagClass);
    return this.derive(() => this.node.rewrite((node) => node.retagged(tag)));
  }

  /**
   * Replaces the value's tag with one as ISO 7816 and EMV spell it, such as `0x9f02`. It is written as it is given.
   *
   * @example
   * ```js
   * import { t } from 'redder';
   *
   * console.log(Buffer.from(t.octetString().cardTag(0x9f02).encode(Uint8Array.of(1))).toString('hex')); // => 9f020101
   * ```
   */
  cardTag(spelling: number): Schema<Output, Input, P, Open> {
    const { tag, constructed } = parseCardTag(spelling);
    return this.derive(() =>
      this.node.rewrite((node) => node.retagged(tag, constructed ? 'constructed' : 'primitive')),
    );
  }

  /** Limits the count of items, characters, bytes or bits. One argument is an exact size; the maximum may be Infinity. */
  size(min: number, max?: number): Schema<Output, Input, P, Open>;
  /** Limits the size to any one of several intervals. */
  size(...intervals: Interval<number>[]): Schema<Output, Input, P, Open>;
  size(...limits: unknown[]): Schema<Output, Input, P, Open> {
    return this.derive(() => withLimit(this.node, new Limit('size', limits)));
  }

  /** Limits a number or a bigint. Both ends are included, and either may be infinite. */
  range(min: number | bigint, max: number | bigint): Schema<Output, Input, P, Open>;
  /** Limits the value to any one of several intervals. */
  range(...intervals: Interval[]): Schema<Output, Input, P, Open>;
  range(...limits: unknown[]): Schema<Output, Input, P, Open> {
    return this.derive(() => withLimit(this.node, new Limit('range', limits)));
  }

  /**
   * Gives the type a JavaScript value of your own. What the functions throw is reported with the field's path.
   *
   * @example
   * ```js
   * import { t } from 'redder';
   *
   * const Link = t.ia5String().map({ encode: (url) => url.href, decode: (text) => new URL(text) });
   * console.log(Link.decode(Link.encode(new URL('https://example.org'))).host); // => example.org
   * ```
   */
  map<NewOutput, NewInput = NewOutput>(conversion: {
    encode: (value: NewInput) => Input | Encoded<unknown>;
    decode: (value: Output) => NewOutput;
  }): Schema<NewOutput, NewInput, P, Converted> {
    if (this.presence === 'default') throw invalidSchema('.default() goes after .map()');
    if (typeof conversion?.encode !== 'function' || typeof conversion.decode !== 'function') {
      throw invalidSchema('.map() takes { encode, decode }');
    }
    const { encode, decode } = conversion as Record<'encode' | 'decode', (value: unknown) => unknown>;
    return new Schema(new Mapped(this.node, encode, decode), this.presence);
  }

  /** Keeps every message that has this type in it out of the shared slab, and its values out of error messages. */
  secret(): Schema<Output, Input, P, Open> {
    return this.derive(() => new Secret(this.node));
  }

  private derive(make: () => Node): Schema<Output, Input, P, Open> {
    return new Schema(declaring(make), this.presence, this.defaultValue);
  }

  private currentCoder(): Coder {
    if (this.coder === undefined || this.coder.revision !== settings.revision) this.coder = new Coder(this.node);
    return this.coder;
  }
}

/** The options of a call that is also handed to `Array.map`, which passes an index in their place. */
function optionsIn<Options>(given: unknown): Options | undefined {
  if (typeof given !== 'object' || given === null) return undefined;
  checkOptionNames(given, CODING_OPTIONS);
  return given as Options;
}
