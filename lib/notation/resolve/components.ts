import { type Group, NONE } from '../model.js';
import { errorAt } from '../parse/faults.js';
import type { Token } from '../parse/lexer.js';
import type { ComponentSyntax, StructSyntax } from '../parse/syntax.js';
import type { Env, Scope, Scoped } from './scope.js';
import { coreOf, namesBehind } from './underlying.js';

/** A field or an alternative. */
export interface Component extends Scoped<ComponentSyntax> {
  /** The assignments that COMPONENTS OF took it from, nearest first. */
  readonly includedFrom?: readonly Token[];
}

/** The components, with those of each COMPONENTS OF in its place, less their extension additions (X.680 25.5). */
export function componentsOf(scope: Scope, env: Env, { kind, components }: StructSyntax): Component[] {
  const included = ({ at, type, part, group }: ComponentSyntax): Component[] => {
    const source = coreOf(scope, { env, syntax: type });
    if (source.syntax.kind !== kind) throw errorAt(at, `COMPONENTS OF needs a ${kind.toUpperCase()} here`);
    const names = namesBehind(scope, { env, syntax: type });
    const taken = componentsOf(scope, source.env, source.syntax).filter(({ syntax }) => syntax.part !== 'addition');
    scope.work.spend(at, taken.length);
    return taken.map((each) => ({
      env: each.env,
      syntax: { ...each.syntax, part, group },
      includedFrom: each.includedFrom ? names.concat(each.includedFrom) : names,
    }));
  };
  return components.flatMap((syntax) =>
    scope.work.nested(syntax.at, () => (syntax.name === undefined ? included(syntax) : [{ env, syntax }])),
  );
}

/** The `[[ … ]]` that can be half there. */
export function groupsIn(components: readonly Component[]): readonly Group[] {
  const groups = new Map<Token, { required: string[]; optional: string[] }>();
  for (const { syntax } of components) {
    if (!syntax.group) continue;
    const group = groups.get(syntax.group) ?? { required: [], optional: [] };
    groups.set(syntax.group, group);
    group[syntax.optional || syntax.default ? 'optional' : 'required'].push(syntax.name!);
  }
  const canBeHalf = ({ required, optional }: Group): boolean =>
    required.length > 0 && required.length + optional.length > 1;
  return groups.size > 0 ? [...groups.values()].filter(canBeHalf) : NONE;
}
