import { errorAt } from './lexer.js';
import type { Definition, Model, Type } from './model.js';
import { TypeResolver } from './resolve-type.js';
import { Scope } from './scope.js';
import type { Assignment, ModuleSyntax } from './syntax.js';
import { valueOf } from './values.js';

/** Schemas are built and checked by recursion, so a chain of types that refer to one another is bounded. */
const MAX_HEIGHT = 500;

export function resolveModules(modules: readonly ModuleSyntax[]): Model {
  const scope = new Scope(modules);
  const all = modules.flatMap((module) => [...module.assignments.values()].map((syntax) => ({ module, syntax })));
  const uses = new Map<string, number>();
  for (const { syntax } of all) uses.set(syntax.at.text, (uses.get(syntax.at.text) ?? 0) + 1);
  const nameOf = (module: ModuleSyntax, { at }: Assignment): string =>
    uses.get(at.text)! > 1 ? `${module.name}.${at.text}` : at.text;

  const definitions = new Map<Assignment, Definition>();
  for (const { module, syntax } of all) {
    if (!syntax.value)
      definitions.set(syntax, { name: nameOf(module, syntax), at: syntax.at, recursive: false } as Definition);
  }

  const resolver = new TypeResolver(scope, definitions);
  const values = new Map<string, string | number | bigint>();
  for (const { module, syntax } of all) {
    const type = resolver.resolve(module, syntax.type);
    if (!syntax.value) {
      definitions.get(syntax)!.type = type;
      continue;
    }
    // Values of other types are worked out only where a DEFAULT needs them.
    const core = scope.core({ module, syntax: syntax.type });
    if (core.syntax.kind === 'integer' || (core.syntax.kind === 'leaf' && core.syntax.name === 'oid')) {
      values.set(
        nameOf(module, syntax),
        valueOf(scope, { module, syntax: syntax.value }, core) as string | number | bigint,
      );
    }
  }
  return { definitions: inDependencyOrder(scope, [...definitions.values()]), values };
}

/** Orders definitions and marks those in cycles, by Tarjan's algorithm for strongly connected components. */
function inDependencyOrder(scope: Scope, definitions: readonly Definition[]): Definition[] {
  const ordered: Definition[] = [];
  const stack: Definition[] = [];
  const states = new Map<Definition, { low: number; height: number }>();

  function visit(definition: Definition): { low: number; height: number } {
    const known = states.get(definition);
    if (known) return known;
    const position = stack.push(definition) - 1;
    const state = { low: position, height: 0 };
    states.set(definition, state);

    const walk = (type: Type): number =>
      scope.nested(definition.at, () => {
        if (type.kind === 'reference') {
          const target = visit(type.target);
          state.low = Math.min(state.low, target.low);
          definition.recursive ||= target.low <= position;
          return target.height + type.modifiers.length + 1;
        }
        const children =
          'fields' in type ? type.fields.map((field) => field.type) : 'element' in type ? [type.element] : [];
        return children.reduce((height, child) => Math.max(height, walk(child)), 0) + type.modifiers.length + 1;
      });
    state.height = walk(definition.type);
    if (state.height > MAX_HEIGHT)
      throw errorAt(definition.at, `${definition.name} is nested over ${MAX_HEIGHT} deep`, 'TOO_DEEP');

    ordered.push(definition);
    if (state.low === position) for (const member of stack.splice(position)) states.get(member)!.low = Infinity;
    return state;
  }
  definitions.forEach(visit);
  return ordered;
}
