import { childrenOf, type Definition, type Type } from '../model.js';
import { errorAt } from '../parse/lexer.js';

/** Schemas are built and checked by recursion, so a chain of types that refer to one another is bounded. */
const MAX_CHAIN = 1000;

export function referencesIn(type: Type, found: Set<Definition>): Set<Definition> {
  if (type.kind === 'reference') found.add(type.target);
  for (const child of childrenOf(type)) referencesIn(child, found);
  return found;
}

/** Orders definitions and marks those in cycles, by Tarjan's algorithm for strongly connected components. */
export function inDependencyOrder(definitions: readonly Definition[]): Definition[] {
  const ordered: Definition[] = [];
  const stack: Definition[] = [];
  const states = new Map<Definition, { low: number; height: number }>();

  function visit(definition: Definition, depth: number): { low: number; height: number } {
    const known = states.get(definition);
    if (known) return known;
    const position = stack.push(definition) - 1;
    const state = { low: position, height: 0 };
    states.set(definition, state);
    for (const used of depth > MAX_CHAIN ? [] : definition.uses) {
      const target = visit(used, depth + 1);
      state.low = Math.min(state.low, target.low);
      state.height = Math.max(state.height, target.height + 1);
      definition.recursive ||= target.low <= position;
    }
    if (Math.max(depth, state.height) > MAX_CHAIN) {
      throw errorAt(definition.at, `${definition.name} is nested over ${MAX_CHAIN} deep`, 'TOO_DEEP');
    }
    ordered.push(definition);
    if (state.low === position) for (const member of stack.splice(position)) states.get(member)!.low = Infinity;
    return state;
  }
  for (const definition of definitions) visit(definition, 0);
  return ordered;
}
