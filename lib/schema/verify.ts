import { isOverflow, quote } from '../core/error.js';
import { type Facts, invalidSchema, type Node, tagsOf } from './node.js';

const MAX_PARTS = 100_000;

/** Runs a step of declaring a type, which may nest past the call stack. */
export function declaring<Result>(step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw isOverflow(error) ? invalidSchema('the type is nested too deep') : error;
  }
}

/** Hands each node's facts on to its parents, around circles too, until none changes. */
function spreadFacts(parents: ReadonlyMap<Node, readonly Node[]>): void {
  const absorb = (parent: Node, { secret, openKeys }: Facts): boolean => {
    const facts = parent.facts!;
    const added = openKeys.filter((key) => !parent.binds?.(key) && !facts.openKeys.includes(key));
    const changed = added.length > 0 || (secret && !facts.secret);
    if (changed) parent.facts = { secret: secret || facts.secret, openKeys: [...facts.openKeys, ...added] };
    return changed;
  };
  const changed = [...parents.keys()].filter(({ facts }) => facts!.secret || facts!.openKeys.length > 0);
  for (let node; (node = changed.pop());) {
    for (const parent of parents.get(node)!) if (absorb(parent, node.facts!)) changed.push(parent);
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
    if (fresh.size > MAX_PARTS) throw invalidSchema(`over ${MAX_PARTS} parts; does a t.lazy build new ones for ever?`);
  }
  try {
    for (const node of fresh) node.facts = node.ownFacts();
    spreadFacts(parents);
    for (const node of fresh) tagsOf(node);
    for (const node of fresh) node.verify?.();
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
