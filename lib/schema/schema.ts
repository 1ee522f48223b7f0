import { checkCount, depthOf } from '../core/arguments.js';
import { type Bytes, toBytes } from '../core/bytes.js';
import { wrongType } from '../core/error.js';
import { DEFAULT_MAX_DEPTH, DEFAULT_STREAM_LENGTH } from '../core/limits.js';
import { makeTag, type TagClass } from '../core/make-tag.js';
import { Framer } from '../reader/framer.js';
import { cursorOver, type DecodeOptions } from '../reader/options.js';
import type { Reader } from '../reader/reader.js';
import { MessageStream } from '../reader/stream.js';
import type { Encode } from '../writer/sink.js';
import type { Writer } from '../writer/writer.js';
import { Coder, rulesOf } from './engine/coder.js';
import { Encoded } from './encoded.js';
import { Explicit } from './kinds/explicit.js';
import { Mapped } from './kinds/map.js';
import { Secret } from './kinds/secret.js';
import { type Interval, Limit } from './limit.js';
import { invalidSchema, type Node, withLimit } from './node.js';
import { encodeAlone } from './output/scratch.js';
import { DEFAULT_MIN_LENGTH, encodeInChunks, oneAfterAnother } from './output/several.js';
import { settings } from './settings.js';
import { sourceFinder } from './sources.js';
import type {
  ChunkOptions,
  Decoded,
  EncodeOptions,
  OverArrayBuffer,
  Presence,
  StreamOptions,
  UnsharedBytes,
} from './types.js';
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

  /** The encoding of `value`, valid for good. It may share its `.buffer` with other results, unless it is secret. */
  encode(value: Input | Encoded<Output>, options?: EncodeOptions): Uint8Array<ArrayBuffer> {
    const rules = rulesOf(options);
    const coder = this.prepared();
    return coder.output(coder.encoder(rules, options?.unknownKeys), value, rules, depthOf(options));
  }

  /**
   * The encoding in pieces, for `writev`, a `Blob` or a hash. A long byte field is not copied: its piece is a view of
   * your bytes, which have to stay unchanged until the pieces are sent.
   */
  encodeChunks(value: Input | Encoded<Output>, options?: ChunkOptions): Uint8Array[] {
    const rules = rulesOf(options);
    const coder = this.prepared();
    const minLength = checkCount('minLength', options?.minLength ?? DEFAULT_MIN_LENGTH);
    const run = (encode: Encode): Uint8Array => coder.output(encode, value, rules, depthOf(options));
    return encodeInChunks(coder.encoder(rules, options?.unknownKeys), minLength, run);
  }

  /** The encodings of several values one after another, first to last, in one view. */
  encodeAll(values: Iterable<Input | Encoded<Output>>, options?: EncodeOptions): Uint8Array<ArrayBuffer> {
    const rules = rulesOf(options);
    const coder = this.prepared();
    if (typeof values !== 'object' || typeof values?.[Symbol.iterator] !== 'function')
      throw wrongType('an iterable', values);
    const encode = oneAfterAnother(coder.encoder(rules, options?.unknownKeys));
    return coder.output(encode, Array.isArray(values) ? values : [...values], rules, depthOf(options));
  }

  /** Writes `value` in front of what `writer` holds. */
  write(writer: Writer<ArrayBufferLike>, value: Input | Encoded<Output>, options?: EncodeOptions): void {
    if (typeof writer?.run !== 'function' || typeof writer.wipe !== 'function') throw wrongType('a Writer', writer);
    try {
      const rules = rulesOf(options);
      writer.run(
        this.prepared().encoder(rules, options?.unknownKeys),
        value,
        rules,
        options?.maxDepth && depthOf(options),
      );
    } catch (error) {
      writer.fail();
      throw error;
    }
  }

  /** Decodes exactly one value. Byte fields are views of `bytes`, which WebCrypto and `Blob` take as they are. */
  decode<Value = Output>(
    this: Schema<Value, never, Presence>,
    bytes: UnsharedBytes,
    options?: DecodeOptions,
  ): OverArrayBuffer<Value>;
  /** Decodes exactly one value. Byte fields are views of `bytes`. */
  decode(bytes: Bytes, options?: DecodeOptions): Output;
  decode(bytes: Bytes, options?: DecodeOptions): unknown {
    const input = toBytes(bytes);
    return this.prepared().decodeWhole(cursorOver(input, options));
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
    const log = (cursor.sources = []);
    return { value: this.prepared().decodeWhole(cursor), sourceOf: sourceFinder(log) };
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
    return this.prepared().decodeEach(cursorOver(toBytes(bytes), options));
  }

  /**
   * Decodes the messages of a socket, a file or any other source of chunks, which may be cut at any byte. A chunk is
   * pulled only when no whole message is left. Byte fields may be views of a chunk. Leaving the loop closes the source.
   */
  decodeStream(source: AsyncIterable<Bytes> | Iterable<Bytes>, options?: StreamOptions): AsyncIterableIterator<Output> {
    const coder = this.prepared();
    const cursor = cursorOver(new Uint8Array(0), options);
    const maxLength = checkCount('maxLength', options?.maxLength ?? DEFAULT_STREAM_LENGTH);
    const decode = coder.decoder(cursor);
    return new MessageStream(source, new Framer(cursor, maxLength, coder.mayStartWithFf()), () => {
      cursor.beginMessage();
      return coder.decodeWhole(cursor, decode) as Output;
    });
  }

  /** Decodes the next value of `reader`, by that reader's rules. */
  read<Value = Output>(this: Schema<Value, never, Presence>, reader: Reader<ArrayBuffer>): OverArrayBuffer<Value>;
  /** Decodes the next value of `reader`, by that reader's rules. */
  read(reader: Reader): Output;
  read(reader: Reader): unknown {
    if (typeof reader?.run !== 'function' || typeof reader.skip !== 'function') throw wrongType('a Reader', reader);
    try {
      const coder = this.prepared();
      return reader.run(coder.read, coder.retry);
    } catch (error) {
      reader.fail();
      throw error;
    }
  }

  /** Encodes `value` now, so that later messages only copy its bytes. */
  preencode(value: Input | Encoded<Output>): Encoded<Output> {
    const coder = this.prepared();
    const encode = coder.encoder('der', undefined);
    let { secret } = coder;
    const watching: Encode = (sink, ...rest) => {
      const used = encode(sink, ...rest);
      secret ||= sink.secret;
      return used;
    };
    const der = encodeAlone(watching, value, 'der', DEFAULT_MAX_DEPTH);
    return new Encoded(this.node, der, secret);
  }

  /** Like `preencode`, from DER that was made elsewhere. The bytes are checked and copied, and written as they are. */
  embed(der: Bytes): Encoded<Output> {
    const copy = new Uint8Array(toBytes(der));
    this.decode(copy.slice());
    return new Encoded(this.node, copy, this.prepared().secret);
  }

  /** A field that may be absent: `undefined` when encoding, and with no key when decoding. */
  optional(): Schema<Output, Input, 'optional', Open> {
    return new Schema(this.node, 'optional');
  }

  /** A field equal to `value` is left out of the encoding, and an absent one decodes to it. */
  default(value: Input): Schema<Output, Input, 'default'> {
    return new Schema(this.node, 'default', value);
  }

  /** Wraps the value in a tag: `[n] EXPLICIT`. */
  explicit(number: number, tagClass: TagClass = 'context'): Schema<Output, Input, P, Open> {
    return this.derive(() => new Explicit(makeTag(number, tagClass), this.node));
  }

  /** Replaces the value's tag: `[n] IMPLICIT`. */
  implicit(number: number, tagClass: TagClass = 'context'): Schema<Output, Input, P, Open> {
    const tag = makeTag(number, tagClass);
    return this.derive(() => this.node.rewrite((node) => node.retagged(tag)));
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

  /** Gives the type a JavaScript value of your own. What the functions throw is reported with the field's path. */
  map<NewOutput, NewInput = NewOutput>(conversion: {
    encode: (value: NewInput) => Input | Encoded<unknown>;
    decode: (value: Output) => NewOutput;
  }): Schema<NewOutput, NewInput, P> {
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

  private prepared(): Coder {
    const { coder } = this;
    return coder !== undefined && coder.revision === settings.revision ? coder : (this.coder = new Coder(this.node));
  }
}
