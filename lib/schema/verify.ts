import { Asn1Error, quote, within } from '../core/error.js';
import { tagName } from '../core/tag-name.js';
import { encodeDefault } from './fallback-encoder.js';
import { ANY_TAG, childrenOf, invalidSchema, type Node, perNode, tagsOf } from './node.js';

const MAX_PARTS = 100_000;

/** Whether a `t.lazy` lies below, so that the node cannot be looked into until first use. */
const isDeferred: (node: Node) => boolean = /* @__PURE__ */ perNode(
  (node) => node.kind === 'lazy' || childrenOf(node).some(isDeferred),
);

/** Fields that a decoder could meet at the same place need distinct tags (X.680 25.6, 27.3, 29.3). */
const verifyFields = /* @__PURE__ */ perNode((node) => {
  if (!('fields' in node)) return true;
  const rivals = new Map<number, string>();
  for (const field of node.fields) {
    const tags = tagsOf(field.node);
    for (const tag of tags) {
      const rival = tag === ANY_TAG ? [...rivals.values()][0] : (rivals.get(tag) ?? rivals.get(ANY_TAG));
      if (rival !== undefined) {
        const shared = tag === ANY_TAG ? 'any tag' : tagName(tag);
        throw invalidSchema(`${quote(rival)} and ${quote(field.name)} can both start with ${shared}`);
      }
    }
    for (const tag of tags) rivals.set(tag, field.name);
    if (node.kind === 'sequence' && !field.optional) rivals.clear();
    try {
      if (field.default) for (const rules of ['der', 'ber', 'cer'] as const) encodeDefault(field, rules);
    } catch (error) {
      throw error instanceof Asn1Error ? within(invalidSchema(`bad default: ${error.message}`), field.name) : error;
    }
  }
  return true;
});

/** Refuses a type that cannot work, as it is declared. */
export function verifyDeclared(node: Node): Node {
  if (!isDeferred(node)) verifyFields(node);
  return node;
}

/** Nodes that were verified together with everything below them, none of which is secret. */
const cleared = /* @__PURE__ */ new WeakSet<Node>();

/** Refuses what `t.lazy` hid until first use, and tells whether any part of the type is secret. */
export function verifyAll(root: Node): { secret: boolean } {
  const nodes = new Set([root]);
  for (const node of nodes) {
    for (const child of childrenOf(node)) if (!cleared.has(child)) nodes.add(child);
    if (nodes.size > MAX_PARTS) throw invalidSchema(`over ${MAX_PARTS} parts; does a t.lazy build new ones for ever?`);
  }
  for (const node of nodes) tagsOf(node);
  for (const node of nodes) verifyFields(node);
  const secret = [...nodes].some((node) => node.secret);
  if (!secret) for (const node of nodes) cleared.add(node);
  return { secret };
}
