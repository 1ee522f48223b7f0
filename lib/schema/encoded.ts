import type { Rules } from '../core/limits.js';
import { copyBytes } from '../writer/octets.js';
import type { Sink } from '../writer/sink.js';
import type { Encode } from '../writer/writer.js';
import { encodeAlone } from './output.js';

/** A value that was encoded beforehand, by `schema.preencode()` or `schema.embed()`. Any field of its type takes it. */
export class Encoded<out Value> {
  /** For the type checker alone. */
  declare protected readonly value: Value;
  private readonly cache = new WeakMap<Encode, Partial<Record<Rules, Uint8Array>>>();

  /** @internal */
  constructor(private readonly decode: () => unknown) {}

  /**
   * @internal The first use in a field encodes the value as that field's type, which applies the field's tags and
   * limits and refuses a value of another type. Later uses copy those bytes.
   */
  writeRedderEncoding(sink: Sink, used: number, encode: Encode, depth: number): number {
    let encodings = this.cache.get(encode);
    if (encodings === undefined) this.cache.set(encode, (encodings = {}));
    const { rules } = sink;
    return copyBytes(sink, used, (encodings[rules] ??= encodeAlone(encode, this.decode(), rules, depth)));
  }
}

/** Goes by the method's name, so that the ESM and CommonJS copies of the package know each other's values. */
export function isEncoded(value: unknown): value is Encoded<unknown> {
  // Looking for a missing name is slow on a typed array.
  const mayBe = typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
  return mayBe && typeof (value as Encoded<unknown>).writeRedderEncoding === 'function';
}
