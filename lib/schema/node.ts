import { Asn1Error } from '../core/error.js';
import type { Scope } from '../core/scope.js';
import { tagName } from '../core/tag-name.js';
import { allowsForm, compareTags } from '../core/tag.js';
import type { Decode } from '../reader/cursor.js';
import type { Encode } from '../writer/sink.js';
import type { Code } from './codegen/code.js';
import type { DecoderFunction } from './codegen/decoder.js';
import type { EncoderFunction, Place } from './codegen/encoder.js';
import type { Path } from './codegen/function.js';
import type { Limit } from './limit.js';

/** One way of encoding. A node builds its own encoder on those that `of` gives for its children. */
export interface Encoders {
  of(node: Node): Encode;
  /** False passes over `.map` functions, so that no code of the user's runs. */
  readonly mapped: boolean;
  /** Whether a key that is no field is an error. */
  readonly refusesUnknown: boolean;
}

/** One way of decoding. */
export interface Decoders {
  of(node: Node): Decode;
  readonly mapped: boolean;
  readonly lenient: boolean;
  /** Whether to note where each field and item came from. */
  readonly sources: boolean;
}

/** What holds for a node because of those below it. */
export interface Facts {
  secret: boolean;
  /** The keys of open types that no SEQUENCE or SET down there has. */
  openKeys: readonly string[];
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
 */
export abstract class Node {
  /** The ASN.1 type, whatever its tag, limits and JavaScript value. */
  abstract readonly kind: string;
  /** Absent where the value has none of its own: a CHOICE, an open type, or a wrapper that only passes it on. */
  readonly tag: number | undefined;
  /** The same for the copies that modifiers make. */
  readonly origin: object = this;
  /** How many parts its code has if it is written out, as far as the next `t.lazy`. */
  weight = 1;
  /** Whether a `t.lazy` lies below, so that the node cannot be looked into until first use. */
  deferred = false;
  /** Known once it is verified, and `tags` once they were asked for. */
  facts: Facts | undefined = undefined;
  tags: readonly number[] | undefined = undefined;

  constructor(tag: number | undefined, children: readonly Node[] = []) {
    this.tag = tag;
    for (const child of children) {
      this.weight += child.weight;
      this.deferred ||= child.deferred;
    }
  }

  abstract encoder(encoders: Encoders): Encode;
  abstract decoder(decoders: Decoders): Decode;
  /** Statements that write the value at `place`. Without them, generated code calls `encoder`. */
  encodeCode?(fn: EncoderFunction, place: Place): Code;
  /** Statements that read a value into the variable `target`. */
  decodeCode?(fn: DecoderFunction, target: Code, path: Path): Code;
  /** For a wrapper, the type whose value it has. An open type goes by `scope`. */
  unwrap?(scope?: Scope): Node | undefined;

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

  /** What is true of it whatever lies below. */
  ownFacts(): Facts {
    return { secret: false, openKeys: [] };
  }

  /** Whether it has the field that is the key of open types below. */
  binds?(key: string): boolean;

  /** Throws if the type cannot work. Its children are resolved, and have their facts. */
  verify?(): void;

  startTags(): readonly number[] {
    return this.tag !== undefined ? [this.tag] : [...new Set(this.children().flatMap(tagsOf))].sort(compareTags);
  }

  /** Whether it also takes tags that it does not know, as an extensible CHOICE does. */
  takesUnknownTags(): boolean {
    return this.tag === undefined && (this.unwrap?.()?.takesUnknownTags() ?? false);
  }

  /** The OID or the integer that `value` stands for as the key of an open type. */
  identify(value: unknown, mapped: boolean): unknown {
    return this.unwrap?.()?.identify(value, mapped);
  }

  /** Whether its encoding is primitive in DER. */
  isPrimitive(): boolean {
    return false;
  }

  /** Applies `change` to the first node that has a part in the encoding. */
  rewrite(change: Change, passed: readonly Node[] = []): Node {
    return change(this, passed);
  }

  retagged(tag: number): Node {
    if (this.tag === undefined) throw invalidSchema('a CHOICE or an ANY has no tag to replace; use .explicit()'); // X.680 31.2.9
    if (!allowsForm(tag, this.isPrimitive())) throw invalidSchema(`${tagName(tag)} has another form than this type`);
    return this.with<Node>({ tag });
  }

  /** A copy that also has `limit`. `passed` is that of the `rewrite` which led here. */
  limited?(limit: Limit, passed: readonly Node[]): Node;

  protected with<Kind extends Node>(this: Kind, changes: Partial<Kind>): Kind {
    const copy = Object.create(Object.getPrototypeOf(this) as object) as Kind;
    return Object.assign(copy, this, changes, { facts: undefined, tags: undefined });
  }
}

const visiting = /* @__PURE__ */ new Set<Node>();

/** The tags that a value of this type can start with, smallest first. */
export function tagsOf(node: Node): readonly number[] {
  if (node.tags) return node.tags;
  if (visiting.has(node)) throw invalidSchema('a type contains itself with no tag in between');
  visiting.add(node);
  try {
    return (node.tags = node.startTags());
  } finally {
    visiting.delete(node);
  }
}

/** A node and the wrappers' contents below it, outermost first. The last is the bare type. */
export function layersOf(node: Node, scope?: Scope): Node[] {
  const layers = new Set([node]);
  for (const layer of layers) layers.add(layer.unwrap?.(scope) ?? layer);
  return [...layers];
}

/** Adds a limit to the type under any wrappers. */
export function withLimit(node: Node, limit: Limit, passed?: readonly Node[]): Node {
  return node.rewrite((found, path) => {
    if (!found.limited) throw limit.misplaced();
    return found.limited(limit, path);
  }, passed);
}
