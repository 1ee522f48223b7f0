import { childrenOf, type Definition, NONE, type Type } from './model.js';
import { errorAt, HEAP_COST, takeMemory, watched } from './parse/faults.js';

// How definitions depend on one another.

/** Schemas are built and checked by recursion, so a chain of types that refer to one another is bounded. */
const MAX_CHAIN = 1000;

/** The definitions that a type refers to itself, and not through another. */
export function referencesIn(root: Type): readonly Definition[] {
  const found = new Set<Definition>();
  const visit = (type: Type): void => {
    if (type.kind === 'reference') found.add(type.target);
    childrenOf(type).forEach(visit);
  };
  visit(root);
  return found.size > 0 ? [...found] : NONE;
}

interface Visit {
  /** The lowest place on the stack that the definition reaches; Infinity once its component is complete. */
  low: number;
  /** The longest chain below it. */
  height: number;
}

/** Orders definitions and marks those in cycles, by Tarjan's algorithm for strongly connected components. */
export function inDependencyOrder(definitions: readonly Definition[]): Definition[] {
  const ordered: Definition[] = [];
  const stack: Definition[] = [];
  const visits = new Map<Definition, Visit>();

  function checkChain(definition: Definition, length: number): void {
    if (length <= MAX_CHAIN) return;
    throw errorAt(definition.at, `${definition.name} is nested over ${MAX_CHAIN} deep`, 'TOO_DEEP');
  }

  function visit(definition: Definition, depth: number): Visit {
    const known = visits.get(definition);
    if (known) return known;
    checkChain(definition, depth);
    takeMemory(definition.at, HEAP_COST.entry);
    const position = stack.length;
    const state = { low: position, height: 0 };
    stack.push(definition);
    visits.set(definition, state);
    definition.recursive = false;
    for (const used of definition.uses) {
      const target = visit(used, depth + 1);
      state.low = Math.min(state.low, target.low);
      state.height = Math.max(state.height, target.height + 1);
      if (target.low <= position) definition.recursive = true;
    }
    checkChain(definition, state.height);
    ordered.push(definition);
    if (state.low === position) {
      for (const member of stack.splice(position)) visits.get(member)!.low = Infinity;
    }
    return state;
  }

  for (const definition of definitions) visit(definition, 0);
  return ordered;
}

/** Gives each definition that reaches a faulty one the same fault. */
export function spreadFaults(definitions: readonly Definition[]): void {
  const faulty = new Set(definitions.filter(({ fault }) => fault));
  if (faulty.size === 0) return;
  const usersOf = new Map<Definition, Definition[]>();
  for (const definition of watched(definitions)) {
    for (const used of definition.uses) {
      const users = usersOf.get(used);
      if (users) users.push(definition);
      else usersOf.set(used, [definition]);
    }
  }
  // The set grows as the loop runs.
  for (const definition of watched(faulty)) {
    for (const user of usersOf.get(definition) ?? NONE) {
      user.fault ??= definition.fault;
      faulty.add(user);
    }
  }
}

/** The named definitions that work, and the others that they need. */
export function reachable(definitions: readonly Definition[]): Definition[] {
  const needed = new Set(watched(definitions.filter(({ isNamed, fault }) => isNamed && !fault)));
  for (const { uses } of needed) {
    for (const used of uses) needed.add(used);
  }
  return definitions.filter((definition) => needed.has(definition));
}
