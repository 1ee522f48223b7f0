import { equalBytes } from '../core/bytes.js';
import { draftError, redact } from '../core/draft-error.js';
import { header, parseHeader } from '../core/framing.js';
import { CONSTRUCTED } from '../core/tag.js';
import { writeByte, writeHeader } from '../writer/header.js';
import { copyBytes } from '../writer/references.js';
import type { Encode, Sink } from '../writer/sink.js';
import { Aside } from './engine/aside.js';
import { layersOf, type Node } from './node.js';
import { encodeAlone } from './output/scratch.js';

/** A wrapper's content starts with a count of unused bits, if it is a BIT STRING. */
function hasUnusedBits(layer: Node): boolean {
  return (layer as { bitString?: boolean }).bitString === true;
}

/** Takes off the tags of the source's wrappers, and puts on those of the field. The content is not touched. */
function retag(der: Uint8Array, from: readonly Node[], to: readonly Node[]): Uint8Array {
  let start = 0;
  for (const layer of from) {
    if (layer.tag === undefined) continue;
    parseHeader(der, start, der.length);
    start = hasUnusedBits(layer) ? header.content + 1 : header.content;
  }
  const write: Encode = (sink) => {
    let used = copyBytes(sink, 0, der.subarray(start));
    for (const layer of [...to].reverse()) {
      if (layer.tag === undefined) continue;
      if (hasUnusedBits(layer)) used = writeByte(sink, used, 0);
      used = writeHeader(sink, used, layer.form === 'constructed' ? layer.tag + CONSTRUCTED : layer.tag, used);
    }
    return used;
  };
  return encodeAlone(write, undefined, 'der', 0);
}

/** A value in a type that was declared apart from its own. */
interface Conversion {
  readonly der: Uint8Array;
  readonly losesNothing: boolean;
}

function convertValue(der: Uint8Array, source: Aside, field: Aside, mapped: boolean): Conversion {
  // The user's functions get copies, since they may keep or wipe what they are given.
  const converted = field.encode(source.decode(der.slice(), mapped), mapped);
  try {
    const back = source.encode(field.decode(converted.slice(), mapped), mapped);
    return { der: converted, losesNothing: equalBytes(back, der) };
  } catch {
    return { der: converted, losesNothing: false };
  }
}

function convertEitherWay(der: Uint8Array, source: Aside, field: Aside): Conversion {
  try {
    return convertValue(der, source, field, false);
  } catch (error) {
    if ((error as { code?: unknown } | undefined)?.code === 'TOO_DEEP') throw error;
    // Two types may agree only in the values that their `.map` functions give.
    const conversion = convertValue(der, source, field, true);
    if (conversion.losesNothing) return conversion;
    throw error;
  }
}

function innermostTagged(layers: readonly Node[]): Node | undefined {
  return layers.filter(({ tag }) => tag !== undefined).at(-1);
}

/**
 * Whether a field that holds an encoding, as `t.any()` does, takes all of the source's. It does not if the source is
 * the field's own type under other tags: both were made from one schema, or both have the same wrapper next to it.
 */
function takesWhole(from: readonly Node[], to: readonly Node[]): boolean {
  const [given, wanted] = [from.at(-1)!, to.at(-1)!];
  if (!wanted.holdsEncoding()) return false;
  const [givenWrapper, wantedWrapper] = [innermostTagged(from), innermostTagged(to)];
  if (!given.holdsEncoding() || !givenWrapper || !wantedWrapper) return true;
  if (given.origin === wanted.origin) return false;
  if (givenWrapper.kind !== wantedWrapper.kind) return true;
  return wantedWrapper.kind === 'explicit' && givenWrapper.tag !== wantedWrapper.tag;
}

/** The DER that a field has for a value which was encoded as `source`. */
function fit(der: Uint8Array, source: Aside, field: Aside): Uint8Array {
  const [from, to] = [layersOf(source.node), layersOf(field.node, field.scope)];
  if (takesWhole(from, to)) return field.encode(der, false);
  const [given, wanted] = [from.at(-1)!, to.at(-1)!];
  const conversion = given.origin === wanted.origin ? undefined : convertEitherWay(der, source, field);
  if (conversion?.losesNothing) return conversion.der;
  if (conversion && given.kind !== wanted.kind) throw doesNotFit();

  const fitted = retag(der, from, to);
  const value = field.decode(fitted, false);
  // The same bytes may say more than the field knows, but not less: the source may have left out a DEFAULT of its own.
  if (conversion && field.encode(value, false).length < conversion.der.length) throw doesNotFit();
  return fitted;
}

function doesNotFit(): Error {
  return draftError('INVALID_VALUE', 'this type cannot hold all of the pre-encoded value');
}

function toCer(der: Uint8Array, field: Aside): Uint8Array {
  const value = field.decode(der, false);
  if (equalBytes(field.encode(value, false), der)) return field.encode(value, false, 'cer');
  throw draftError('UNSUPPORTED', "CER would lose the pre-encoded value's unknown fields; use extensible: 'keep'");
}

/** The bytes for one field, and the surroundings in which they were found to fit. */
interface Fitted {
  readonly bytes: Uint8Array;
  readonly depth: number;
  readonly cardTags: boolean;
}

/**
 * A value that was encoded beforehand, by `schema.preencode()` or `schema.embed()`. Any field of its type takes it,
 * and puts its own tags around the same bytes.
 */
export class Encoded<out Value> {
  /** For the type checker alone. */
  declare protected readonly value: Value;
  private readonly source: Aside;
  /** A function, so that printing the value does not show a secret's bytes. */
  private readonly der: () => Uint8Array;
  private readonly secret: boolean;
  private readonly fitted = { der: new WeakMap<Node, Fitted>(), cer: new WeakMap<Node, Fitted>() };

  /** @internal */
  constructor(type: Node, der: Uint8Array, secret: boolean, depth: number) {
    this.source = new Aside(type, { depth });
    this.der = () => der;
    this.secret = secret;
  }

  /** @internal The first use in a field applies that field's tags and limits. Later uses copy those bytes. */
  writeRedderEncoding(sink: Sink, used: number, type: Node, depth: number): number {
    if (this.secret) sink.conceal(used);
    const { scope, cardTags } = sink;
    const cache = sink.rules === 'cer' ? this.fitted.cer : this.fitted.der;
    let fitted = cache.get(type);
    if (fitted === undefined || depth < fitted.depth || (fitted.cardTags && !cardTags)) {
      fitted = { bytes: this.fit(new Aside(type, { depth, scope, cardTags }), sink.rules === 'cer'), depth, cardTags };
      // An open type may be another type next time.
      if (type.facts?.openKeys.length === 0) cache.set(type, fitted);
    }
    // Never a reference, since whoever gets the pieces may wipe them.
    return copyBytes(sink, used, fitted.bytes);
  }

  /** @internal */
  unmappedIn(type: Node): unknown {
    const field = new Aside(type);
    return field.decode(this.fitted.der.get(type)?.bytes ?? this.fit(field, false), false);
  }

  private fit(field: Aside, isCer: boolean): Uint8Array {
    try {
      const der = fit(this.der(), this.source, field);
      return isCer ? toCer(der, field) : der;
    } catch (error) {
      throw this.secret || field.node.facts?.secret ? redact(error) : error;
    }
  }
}
