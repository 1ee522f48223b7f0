import { Asn1Error } from '../core/error.js';
import type { Scope } from '../core/scope.js';
import { tagName } from '../core/tag-name.js';
import { allowsForm, compareTags } from '../core/tag.js';
import type { Decode } from '../reader/cursor.js';
import type { Encode } from '../writer/sink.js';
import type { Code } from './codegen/code.js';
import type { DecoderFunction, Decoders } from './codegen/decoder.js';
import type { EncoderFunction, Encoders, Place } from './codegen/encoder.js';
import type { Path } from './codegen/function.js';
import type { Limit } from './limit.js';

/** A way of encoding nodes, and a generated encoder that is being written. */
export type NodeEncoders = Encoders<Node>;
export type EncoderCode = EncoderFunction<Node>;
/** The same for decoding. */
export type NodeDecoders = Decoders<Node>;
export type DecoderCode = DecoderFunction<Node>;

/** What holds for a node because of those below it. */
export interface Facts {
  readonly secret: boolean;
  /** Whether a `.map` function is down there. */
  readonly mapped: boolean;
  readonly cardTags: boolean;
  /** The keys of open types that no SEQUENCE or SET down there has. */
  readonly openKeys: readonly string[];
}

/** `passed` holds the `t.lazy` nodes on the way to `node`, for a further `rewrite` below it. */
export type Change = (node: Node, passed: readonly Node[]) => Node;

/** Stands for every tag in the result of `tagsOf`. */
export const ANY_TAG = -1;

export function invalidSchema(reason: string): Asn1Error {
  return new Asn1Error('INVALID_SCHEMA', reason);
}

/**
 * A part of the tree behind a schema. Each kind of type is a subclass in `kinds/`, with closures that encode and
 * decode it and, where speed matters, the same steps as code. Both take them in one order, so their errors are equal.
 *
 * A kind deals only with its own values. The machinery around it takes pre-encoded values, and keeps secrets out of
 * errors. For a constructed kind it also writes and reads the header, limits the depth and counts the items.
 */
export abstract class Node {
  /** The ASN.1 type, whatever its tag, limits and JavaScript value. */
  abstract readonly kind: string;
  /** Absent where the value has none of its own: a CHOICE, an open type, or a wrapper that only passes it on. */
  readonly tag: number | undefined;
  /** The form that goes with its tag in DER. The encoders and decoders of a constructed kind see only the content. */
  readonly form: 'primitive' | 'constructed' | undefined;
  /** The same for the copies that modifiers make. */
  readonly origin: object = this;
  /** How many parts its code has if it is written out, as far as the next `t.lazy`. */
  weight = 1;
  /** Whether a `t.lazy` lies below, so that the node cannot be looked into until first use. */
  deferred = false;
  /** Known once it is verified, and `tags` once they were asked for. */
  facts: Facts | undefined = undefined;
  tags: readonly number[] | undefined = undefined;

  constructor(tag: number | undefined, form: Node['form'], children: readonly Node[] = []) {
    this.tag = tag;
    this.form = form;
    for (const child of children) {
      this.weight += child.weight;
      this.deferred ||= child.deferred;
    }
  }

  abstract encoder(encoders: NodeEncoders): Encode;
  abstract decoder(decoders: NodeDecoders): Decode;
  /** Statements that write the value at `place`. Without them, generated code calls `encoder`. */
  encodeCode?(fn: EncoderCode, place: Place): Code;
  /** Statements that read a value into the variable `target`. */
  decodeCode?(fn: DecoderCode, target: Code, path: Path): Code;
  /** For a wrapper, the type whose value it has. An open type goes by `scope`. */
  unwrap?(scope?: Scope): Node | undefined;
  /** For a wrapper with a value of the user's own, the value of the type inside. */
  innerValue?(value: unknown): unknown;

  children(): readonly Node[] {
    return [];
  }

  /** False where the code does not cover this use of the kind, or closures do better. */
  hasEncodeCode(): boolean {
    return this.encodeCode !== undefined;
  }

  hasDecodeCode(): boolean {
    return this.decodeCode !== undefined;
  }

  /** True if it deals with pre-encoded values itself: after a faster path has failed, or by handing them on. */
  takesPreEncoded(): boolean {
    return false;
  }

  /** Whether its value is usually bytes. */
  takesBytes(): boolean {
    return false;
  }

  /** Whether its value is encoded bytes, header and all. */
  holdsEncoding(): boolean {
    return false;
  }

  /** The least heap that a decoded value takes, in words, without the fields and items in it. */
  heapWords(): number {
    return 0;
  }

  /** For a constructed kind, the types of the fields that every decoded value has. */
  steadyParts(): readonly Node[] {
    return this.children();
  }

  /** What is true of it whatever lies below. */
  ownFacts?(): Partial<Facts>;

  /** Whether it has the field that is the key of open types below. */
  binds?(key: string): boolean;

  /** Throws if the type cannot work. Its children are resolved, and have their facts. */
  verify?(): void;

  startTags(): readonly number[] {
    if (this.tag !== undefined) return [this.tag];
    return [...new Set(this.children().flatMap(tagsOf))].sort(compareTags);
  }

  /** Whether it also takes tags that it does not know, as an extensible CHOICE does. */
  takesUnknownTags(): boolean {
    return this.tag === undefined && (this.unwrap?.()?.takesUnknownTags() ?? false);
  }

  /** Whether it takes all that is left of the enclosing value, as `t.rest()` does. */
  readsToEnd(): boolean {
    return this.tag === undefined && (this.unwrap?.()?.readsToEnd() ?? false);
  }

  /** The index of the one child that nothing can follow, or -1. */
  lastChild(): number {
    return -1;
  }

  /** Applies `change` to the first node that has a part in the encoding. */
  rewrite(change: Change, passed: readonly Node[] = []): Node {
    return change(this, passed);
  }

  /** A copy with another tag. `form`, if it is given, is the one that the tag was spelt with. */
  retagged(tag: number, form?: Node['form']): Node {
    if (this.tag === undefined) throw invalidSchema('a CHOICE or an ANY has no tag to replace; use .explicit()'); // X.680 31.2.9
    if (!allowsForm(tag, this.form === 'primitive')) {
      throw invalidSchema(`${tagName(tag)} has another form than this type`);
    }
    if (form !== undefined && form !== this.form) {
      throw invalidSchema(`the card tag is ${form}, and this type is ${this.form}`);
    }
    return this.with<Node>({ tag });
  }

  /** A copy that also has `limit`. `passed` is that of the `rewrite` which led here. */
  limited?(limit: Limit, passed: readonly Node[]): Node;

  protected with<Kind extends Node>(this: Kind, changes: Partial<Kind>): Kind {
    const copy = Object.create(Object.getPrototypeOf(this) as object) as Kind;
    return Object.assign(copy, this, changes, { facts: undefined, tags: undefined });
  }

  /** The least heap that a decoded value takes, through any wrappers. That of a `.map` is unknown. */
  leastWords(): number {
    const layers = layersOf(this);
    return layers.some((layer) => layer.innerValue !== undefined) ? 0 : layers.at(-1)!.heapWords();
  }

  /** Whether the value under any wrappers is usually bytes. */
  isBytesInside(): boolean {
    return bareTypeOf(this).takesBytes();
  }
}

const visiting = /* @__PURE__ */ new Set<Node>();

/** The tags that a value of this type can start with, smallest first. */
export function tagsOf(node: Node): readonly number[] {
  if (node.tags) return node.tags;
  if (visiting.has(node)) throw invalidSchema('a type contains itself with no tag in between');
  visiting.add(node);
  try {
    node.tags = node.startTags();
    return node.tags;
  } finally {
    visiting.delete(node);
  }
}

export function takesAnyTag(node: Node): boolean {
  return tagsOf(node).includes(ANY_TAG);
}

/** A node and the wrappers' contents below it, outermost first. The last is the bare type. */
export function layersOf(node: Node, scope?: Scope): Node[] {
  if (!node.unwrap) return [node];
  const layers = new Set([node]);
  for (const layer of layers) layers.add(layer.unwrap?.(scope) ?? layer);
  return [...layers];
}

export function bareTypeOf(node: Node): Node {
  return layersOf(node).at(-1)!;
}

/** Adds a limit to the type under any wrappers. */
export function withLimit(node: Node, limit: Limit, passed?: readonly Node[]): Node {
  return node.rewrite((found, path) => {
    if (!found.limited) throw limit.misplaced();
    return found.limited(limit, path);
  }, passed);
}
