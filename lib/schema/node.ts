import { Asn1Error } from '../core/error.js';
import type { Rules } from '../core/limits.js';
import { compareTags } from '../core/tag.js';
import type { ReadContent } from '../reader/reader.js';
import type { WriteValue } from '../writer/sink.js';

// The tree behind a schema. Nodes are immutable data; encoders and decoders are built from them on first use.

/** Throws if a value, already known to be of the right type, breaks a size or range limit. */
export type Check = (value: unknown) => void;

/** Measures a value for `.size()` or `.range()`. */
export type Measure = (value: never) => number | bigint;

export interface LeafNode {
  readonly kind: 'leaf';
  readonly tag: number;
  readonly write: WriteValue;
  readonly read: ReadContent;
  /** The tag of its chunks if BER may split it, else 0. */
  readonly chunkTag: number;
  /** Whether values that are not objects have equal encodings exactly when they are `===`. */
  readonly comparable?: boolean;
  readonly size?: Measure;
  readonly range?: Measure;
  readonly check?: Check;
}

export interface Default {
  /** The value as it was declared. */
  readonly value: unknown;
  /** Its encodings, made when the enclosing type is verified. */
  readonly encoded: Partial<Record<Rules, Uint8Array>>;
}

export interface Field {
  readonly name: string;
  readonly node: Node;
  /** Whether it may be absent, which includes having a default. */
  readonly optional: boolean;
  readonly default?: Default;
}

export interface StructNode {
  readonly kind: 'sequence' | 'set';
  readonly tag: number;
  readonly fields: readonly Field[];
  readonly extensible: boolean;
}

export interface ChoiceNode {
  readonly kind: 'choice';
  readonly fields: readonly Field[];
}

export interface ListNode {
  readonly kind: 'list';
  readonly tag: number;
  readonly inner: Node;
  readonly sorted: boolean;
  readonly size: Measure;
  readonly check?: Check;
}

export interface WrapperNode {
  readonly kind: 'explicit' | 'containing';
  readonly tag: number;
  readonly inner: Node;
}

export interface MapNode {
  readonly kind: 'map';
  readonly inner: Node;
  readonly encode: (value: unknown) => unknown;
  readonly decode: (value: unknown) => unknown;
}

export interface LazyNode {
  readonly kind: 'lazy';
  readonly resolve: () => Node;
}

export type Node = (
  LeafNode | StructNode | ChoiceNode | ListNode | WrapperNode | MapNode | LazyNode | { readonly kind: 'any' }
) & {
  readonly secret?: boolean;
};

export function invalidSchema(reason: string): Asn1Error {
  return new Asn1Error('INVALID_SCHEMA', reason);
}

const definedAsItself = (): Asn1Error => invalidSchema('a type is defined as itself');

export function lazyNode(make: () => Node): LazyNode {
  let target: Node | undefined;
  let resolving = false;
  return {
    kind: 'lazy',
    resolve() {
      if (target) return target;
      if (resolving) throw definedAsItself();
      resolving = true;
      try {
        return (target = make());
      } finally {
        resolving = false;
      }
    },
  };
}

/** `passed` holds the `t.lazy` nodes on the way to `node`, for a further `rewrite` below it. */
export type Change = (node: Node, passed: readonly Node[]) => Node;

/** Applies `change` to the first node that is more than a `.map` or a `t.lazy`. */
export function rewrite(node: Node, change: Change, passed: readonly Node[] = []): Node {
  if (node.kind === 'map') return { ...node, inner: rewrite(node.inner, change, passed) };
  if (node.kind !== 'lazy') return change(node, passed);
  if (passed.includes(node)) throw definedAsItself();
  const rewritten = lazyNode(() => rewrite(node.resolve(), change, [...passed, node]));
  // Only the first waits. If each did, a circle would unroll into new nodes without end.
  if (passed.length > 0) rewritten.resolve();
  return { ...node, ...rewritten };
}

export function childrenOf(node: Node): readonly Node[] {
  if (node.kind === 'lazy') return [node.resolve()];
  return 'fields' in node ? node.fields.map((field) => field.node) : 'inner' in node ? [node.inner] : [];
}

/** Stands for every tag in the result of `tagsOf`. */
export const ANY_TAG = -1;

const visiting = /* @__PURE__ */ new Set<Node>();

/** The tags that a value of this type can start with, smallest first. */
export const tagsOf: (node: Node) => readonly number[] = /* @__PURE__ */ perNode((node) => {
  if ('tag' in node) return [node.tag];
  if (node.kind === 'any') return [ANY_TAG];
  if (visiting.has(node)) throw invalidSchema('a type contains itself with no tag in between');
  visiting.add(node);
  try {
    return [...new Set(childrenOf(node).flatMap(tagsOf))].sort(compareTags);
  } finally {
    visiting.delete(node);
  }
});

/** Caches `build` for each node. */
export function perNode<Built>(build: (node: Node) => Built): (node: Node) => Built {
  const cache = new WeakMap<Node, Built>();
  return (node) => {
    let built = cache.get(node);
    if (built === undefined) cache.set(node, (built = build(node)));
    return built;
  };
}
