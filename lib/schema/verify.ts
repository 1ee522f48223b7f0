import { finalError } from '../core/draft-error.js';
import { isOverflow, quote } from '../core/error.js';
import { isCardTag } from '../core/tag.js';
import { type Facts, invalidSchema, type Node, tagsOf } from './node.js';

const MAX_PARTS = 100_000;
const NO_FACTS: Facts = { secret: false, mapped: false, cardTags: false, openKeys: [] };

/** Runs a step of declaring a type, which may nest past the call stack. */
export function declaring<Result>(step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw isOverflow(error) ? invalidSchema('the type is nested too deep') : finalError(error);
  }
}

function ownFactsOf(node: Node): Facts {
  const own = node.ownFacts?.();
  const cardTags = node.tag !== undefined && isCardTag(node.tag);
  return own || cardTags ? { ...NO_FACTS, cardTags, ...own } : NO_FACTS;
}

/** Adds a child's facts to its parent's. False if they had all of it already. */
function absorb(parent: Node, child: Facts): boolean {
  const facts = parent.facts!;
  const addedKeys = child.openKeys.filter((key) => !parent.binds?.(key) && !facts.openKeys.includes(key));
  const merged: Facts = {
    secret: facts.secret || child.secret,
    mapped: facts.mapped || child.mapped,
    cardTags: facts.cardTags || child.cardTags,
    openKeys: [...facts.openKeys, ...addedKeys],
  };
  const isSame = merged.secret === facts.secret && merged.mapped === facts.mapped && merged.cardTags === facts.cardTags;
  if (isSame && addedKeys.length === 0) return false;
  parent.facts = merged;
  return true;
}

/** Hands each node's facts on to its parents, around circles too, until none changes. */
function spreadFacts(parents: ReadonlyMap<Node, readonly Node[]>): void {
  const changed = [...parents.keys()].filter(({ facts }) => facts !== NO_FACTS);
  while (changed.length > 0) {
    const node = changed.pop()!;
    for (const parent of parents.get(node)!) if (absorb(parent, node.facts!)) changed.push(parent);
  }
}

function verifyRest(node: Node): void {
  const last = node.lastChild();
  if (node.children().some((child, index) => index !== last && child.readsToEnd())) {
    throw invalidSchema('t.rest() goes last in a SEQUENCE that is not extensible');
  }
}

/** Refuses a type that cannot work, with all below it that is not verified yet, and gives each its facts. */
function verifyBelow(root: Node): Facts {
  const fresh = new Set([root]);
  const parents = new Map<Node, Node[]>([[root, []]]);
  for (const node of fresh) {
    for (const child of node.children()) {
      if (!child.facts) fresh.add(child);
      if (parents.has(child)) parents.get(child)!.push(node);
      else parents.set(child, [node]);
    }
    if (fresh.size > MAX_PARTS)
      throw invalidSchema(`over ${MAX_PARTS} parts; the type is too large, or a t.lazy builds new ones for ever`);
  }
  try {
    for (const node of fresh) node.facts = ownFactsOf(node);
    spreadFacts(parents);
    for (const node of fresh) tagsOf(node);
    for (const node of fresh) {
      verifyRest(node);
      node.verify?.();
    }
  } catch (error) {
    for (const node of fresh) node.facts = undefined;
    throw error;
  }
  return root.facts!;
}

/** Verifies a type as it is declared, unless `t.lazy` hides a part of it until first use. */
export function verifyDeclared(node: Node): Node {
  if (!node.deferred) declaring(() => verifyBelow(node));
  return node;
}

/** Verifies a type that is used as a whole message. */
export function verifyRoot(root: Node): Facts {
  const facts = root.facts ?? declaring(() => verifyBelow(root));
  if (facts.openKeys.length === 0) return facts;
  throw invalidSchema(`t.definedBy needs a SEQUENCE or a SET around it with the field ${quote(facts.openKeys[0])}`);
}
