import { equalBytes } from '../core/bytes.js';
import { Asn1Error, atOffset } from '../core/error.js';
import { header, parseHeader } from '../core/framing.js';
import { DEFAULT_MAX_DEPTH, MAX_MESSAGE_LENGTH, type Rules } from '../core/limits.js';
import type { Scope } from '../core/scope.js';
import { CONSTRUCTED } from '../core/tag.js';
import { Cursor } from '../reader/cursor.js';
import { writeHeader } from '../writer/header.js';
import { copyBytes, putBytes } from '../writer/references.js';
import type { Encode, Sink } from '../writer/sink.js';
import { decodersFor, encodersFor, UNMAPPED } from './engine/engines.js';
import { layersOf, type Node } from './node.js';
import { encodeAlone } from './output/scratch.js';
import { redact } from './redact.js';

/** A type in its place, with the calls that fitting a value to it takes. No `.map` function runs unless `flags` say. */
class Site {
  constructor(
    readonly node: Node,
    readonly depth: number = DEFAULT_MAX_DEPTH,
    readonly scope?: Scope,
  ) {}

  encode(value: unknown, flags: number = UNMAPPED, rules: Rules = 'der'): Uint8Array {
    const encode = encodersFor(flags).of(this.node);
    const inScope: Encode = (sink, ...rest) => encode(Object.assign(sink, { scope: this.scope }), ...rest);
    return encodeAlone(inScope, value, rules, this.depth);
  }

  decode(der: Uint8Array, flags: number = UNMAPPED): unknown {
    const cursor = new Cursor(der, 'der', this.depth, MAX_MESSAGE_LENGTH);
    cursor.scope = this.scope;
    try {
      return decodersFor(flags).of(this.node)(cursor);
    } catch (error) {
      throw error instanceof Asn1Error ? atOffset(error, undefined) : error; // the caller has no input for an offset
    }
  }
}

/** Takes off the tags of the source's wrappers, and puts on those of the field. The content is not touched. */
function retag(der: Uint8Array, from: readonly Node[], to: readonly Node[]): Uint8Array {
  let start = 0;
  parseHeader(der, 0, der.length);
  for (const { tag } of from.slice(0, -1))
    if (tag !== undefined) parseHeader(der, (start = header.content), der.length);
  const content = der.subarray(to.at(-1)!.tag === undefined ? start : header.content);
  const write: Encode = (sink) =>
    to.reduceRight(
      (used, layer) =>
        layer.tag === undefined
          ? used
          : writeHeader(sink, used, layer.tag + (layer.isPrimitive() ? 0 : CONSTRUCTED), used),
      copyBytes(sink, 0, content),
    );
  return encodeAlone(write, undefined, 'der', 0);
}

/** The value of `der` in a type that was declared apart from its own, or undefined if that would lose anything. */
function convertValue(der: Uint8Array, source: Site, field: Site, flags: number): Uint8Array | undefined {
  const converted = field.encode(source.decode(der, flags), flags);
  try {
    return equalBytes(source.encode(field.decode(converted, flags), flags), der) ? converted : undefined;
  } catch {
    return undefined;
  }
}

/** The DER that a field has for a value which was encoded as `source`. */
function fit(der: Uint8Array, source: Site, field: Site): Uint8Array {
  const [from, to] = [layersOf(source.node), layersOf(field.node, field.scope)];
  const [given, wanted] = [from.at(-1)!, to.at(-1)!];
  if (wanted.kind === 'any' && given.kind !== 'any') return field.encode(der);
  if (given.origin !== wanted.origin) {
    let converted: Uint8Array | undefined;
    try {
      converted = convertValue(der, source, field, UNMAPPED);
    } catch (error) {
      // Two types may agree only in the values that their `.map` functions give.
      if (!(converted = convertValue(der, source, field, 0))) throw error;
    }
    if (converted) return converted;
    if (given.kind !== wanted.kind)
      throw new Asn1Error('INVALID_VALUE', 'this type cannot hold all of the pre-encoded value');
  }
  const fitted = retag(der, from, to);
  field.decode(fitted);
  return fitted;
}

function toCer(der: Uint8Array, field: Site): Uint8Array {
  const value = field.decode(der);
  if (equalBytes(field.encode(value), der)) return field.encode(value, UNMAPPED, 'cer');
  throw new Asn1Error('UNSUPPORTED', "CER would lose the pre-encoded value's unknown fields; use extensible: 'keep'");
}

/**
 * A value that was encoded beforehand, by `schema.preencode()` or `schema.embed()`. Any field of its type takes it,
 * and puts its own tags around the same bytes.
 */
export class Encoded<out Value> {
  /** For the type checker alone. */
  declare protected readonly value: Value;
  private readonly source: Site;
  /** A function, so that printing the value does not show a secret's bytes. */
  private readonly der: () => Uint8Array;
  private readonly secret: boolean;
  private readonly fitted = { der: new WeakMap<Node, Uint8Array>(), cer: new WeakMap<Node, Uint8Array>() };

  /** @internal */
  constructor(type: Node, der: Uint8Array, secret: boolean) {
    this.source = new Site(type);
    this.der = () => der;
    this.secret = secret;
  }

  /** @internal The first use in a field applies that field's tags and limits. Later uses copy those bytes. */
  writeRedderEncoding(sink: Sink, used: number, type: Node, depth: number): number {
    if (this.secret) sink.conceal(used);
    const cache = sink.rules === 'cer' ? this.fitted.cer : this.fitted.der;
    let bytes = cache.get(type);
    if (bytes === undefined) {
      const field = new Site(type, depth, sink.scope);
      try {
        bytes = fit(this.der(), this.source, field);
        if (sink.rules === 'cer') bytes = toCer(bytes, field);
      } catch (error) {
        throw this.secret ? redact(error) : error;
      }
      // An open type may be another type next time.
      if (type.facts?.openKeys.length === 0) cache.set(type, bytes);
    }
    return putBytes(sink, used, bytes);
  }

  /** @internal */
  identify(): unknown {
    return this.source.node.identify(this.source.decode(this.der()), false);
  }
}
