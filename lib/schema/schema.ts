import { checkCount } from '../core/arguments.js';
import { checkBytes } from '../core/bytes.js';
import { Asn1Error, wrongType } from '../core/error.js';
import { explainOverflow } from '../core/framing.js';
import { DEFAULT_MAX_DEPTH, MAX_MESSAGE_LENGTH, type Rules } from '../core/limits.js';
import { makeTag, type TagClass } from '../core/make-tag.js';
import { Reader } from '../reader/reader.js';
import type { Encode, Writer } from '../writer/writer.js';
import { constrain, type Interval } from './constraints.js';
import { Encoded } from './encoded.js';
import { type Decode, fallbackDecoder } from './fallback-decoder.js';
import { fallbackEncoder } from './fallback-encoder.js';
import { generatedDecoder } from './generated-decoder.js';
import { generatedEncoder } from './generated-encoder.js';
import { invalidSchema, type MapNode, type Node, rewrite } from './node.js';
import { canShare, encodeAlone, encodeShared } from './output.js';
import { engine, generatesCode } from './settings.js';
import type { CodingOptions, Decoded, Presence } from './types.js';
import { verifyAll } from './verify.js';

function rulesOf(options: CodingOptions | undefined): Rules {
  const rules = options?.rules ?? 'der';
  if (rules === 'der' || rules === 'ber' || rules === 'cer') return rules;
  throw new Asn1Error('INVALID_ARGUMENT', "rules must be 'der', 'ber' or 'cer'");
}

function depthOf(options: CodingOptions | undefined): number {
  return options?.maxDepth === undefined ? DEFAULT_MAX_DEPTH : checkCount('maxDepth', options.maxDepth);
}

/** An ASN.1 type, made with `t`. It decodes to `Output` and encodes from `Input`. Modifiers return a new schema. */
export class Schema<out Output, in Input = Output, out P extends Presence = 'required'> {
  /** For the type checker alone. */
  declare protected readonly types: (input: Input) => [Output, P];
  /** The settings under which the functions below were chosen; none before first use. */
  private revision = -1;
  private encoder: Encode | undefined = undefined;
  private decoder: Decode | undefined = undefined;
  private shared = false;

  /** @internal */
  constructor(
    /** @internal */ readonly node: Node,
    /** @internal */ readonly presence: Presence = 'required',
    /** @internal */ readonly defaultValue?: unknown,
  ) {}

  /** The encoding of `value`, valid for good. It may share its `.buffer` with other results, unless it is secret. */
  encode(value: Input | Encoded<Output>, options?: CodingOptions): Uint8Array<ArrayBuffer> {
    const rules = rulesOf(options);
    const encode = this.encoderFor(rules);
    return this.shared
      ? encodeShared(encode, value, rules, depthOf(options))
      : encodeAlone(encode, value, rules, depthOf(options));
  }

  /** Writes `value` in front of what `writer` holds. */
  write(writer: Writer<ArrayBufferLike>, value: Input | Encoded<Output>, options?: CodingOptions): void {
    if (typeof writer?.run !== 'function') throw wrongType('a Writer', writer);
    try {
      const rules = rulesOf(options);
      writer.run(this.encoderFor(rules), value, rules, options?.maxDepth && depthOf(options));
    } catch (error) {
      writer.fail();
      throw error;
    }
  }

  /** Decodes exactly one value. Byte fields are views of `bytes`. */
  decode(bytes: Uint8Array, options?: CodingOptions): Output {
    return this.read(bytes, options, undefined);
  }

  /** Like `decode`, and also tells which bytes each field came from: what a signature covers. */
  decodeWithSource(bytes: Uint8Array, options?: CodingOptions): Decoded<Output> {
    const sources = new WeakMap<object, Map<PropertyKey, Uint8Array>>();
    const value = this.read(bytes, options, (parent, key, source) => {
      sources.set(parent, (sources.get(parent) ?? new Map<PropertyKey, Uint8Array>()).set(key, source));
    });
    return { value, sourceOf: (parent, key) => sources.get(parent)?.get(key) };
  }

  /** Encodes `value` now, so that later messages only copy its bytes. */
  preencode(value: Input | Encoded<Output>): Encoded<Output> {
    const der = encodeAlone(this.encoderFor('der'), value, 'der', DEFAULT_MAX_DEPTH);
    return new Encoded(() => this.decode(der));
  }

  /** Like `preencode`, from DER that was made elsewhere. The bytes are checked and copied. */
  embed(der: Uint8Array): Encoded<Output> {
    this.decode(der);
    const copy = new Uint8Array(der);
    return new Encoded(() => this.decode(copy));
  }

  optional(): Schema<Output, Input, 'optional'> {
    return new Schema(this.node, 'optional');
  }

  /** A field equal to `value` is left out of the encoding, and an absent one decodes to it. */
  default(value: Input): Schema<Output, Input, 'default'> {
    return new Schema(this.node, 'default', value);
  }

  /** Wraps the value in a tag. */
  explicit(number: number, tagClass: TagClass = 'context'): Schema<Output, Input, P> {
    return this.derive({ kind: 'explicit', tag: makeTag(number, tagClass), inner: this.node });
  }

  /** Replaces the value's tag. */
  implicit(number: number, tagClass: TagClass = 'context'): Schema<Output, Input, P> {
    const tag = makeTag(number, tagClass);
    return this.derive(
      rewrite(this.node, (node) => {
        if ('tag' in node) return { ...node, tag };
        throw invalidSchema('a CHOICE or an ANY has no tag to replace; use .explicit()'); // X.680 31.2.9
      }),
    );
  }

  /** Limits the count of items, characters, bytes or bits. One argument is an exact size; the maximum may be Infinity. */
  size(min: number, max?: number): Schema<Output, Input, P>;
  /** Limits the size to any one of several intervals. */
  size(...intervals: Interval<number>[]): Schema<Output, Input, P>;
  size(...limits: unknown[]): Schema<Output, Input, P> {
    return this.derive(constrain(this.node, 'size', limits));
  }

  /** Limits a number or a bigint. Both ends are included, and either may be infinite. */
  range(min: number | bigint, max: number | bigint): Schema<Output, Input, P>;
  /** Limits the value to any one of several intervals. */
  range(...intervals: Interval[]): Schema<Output, Input, P>;
  range(...limits: unknown[]): Schema<Output, Input, P> {
    return this.derive(constrain(this.node, 'range', limits));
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
    const { encode, decode } = conversion as Pick<MapNode, 'encode' | 'decode'>;
    return new Schema({ kind: 'map', inner: this.node, encode, decode }, this.presence);
  }

  /** Keeps every message that has this type in it out of the shared slab, and wipes the scratch space. */
  secret(): Schema<Output, Input, P> {
    return this.derive({ ...this.node, secret: true });
  }

  private derive(node: Node): Schema<Output, Input, P> {
    return new Schema(node, this.presence, this.defaultValue);
  }

  private prepare(): void {
    this.shared = !verifyAll(this.node).secret && canShare();
    this.encoder = this.decoder = undefined;
    this.revision = engine.revision;
  }

  private encoderFor(rules: Rules): Encode {
    if (this.revision !== engine.revision) this.prepare();
    if (rules === 'cer') return fallbackEncoder(this.node);
    return (this.encoder ??= (generatesCode() ? generatedEncoder : fallbackEncoder)(this.node));
  }

  private read(bytes: Uint8Array, options: CodingOptions | undefined, record: Reader['record']): Output {
    checkBytes(bytes);
    if (bytes.length > MAX_MESSAGE_LENGTH) throw new Asn1Error('TOO_LARGE', 'input of 2 GiB or more', { offset: 0 });
    if (this.revision !== engine.revision) this.prepare();
    const reader = new Reader(bytes, rulesOf(options), depthOf(options));
    reader.record = record;
    const decode =
      record || reader.rules === 'cer'
        ? fallbackDecoder(this.node)
        : (this.decoder ??= (generatesCode() ? generatedDecoder : fallbackDecoder)(this.node));
    try {
      const value = decode(reader) as Output;
      reader.finish();
      return value;
    } catch (error) {
      throw explainOverflow(error, reader.position);
    }
  }
}
