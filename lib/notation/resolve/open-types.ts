import type { Token } from '../parse/lexer.js';
import type { AtNotation, ComponentSyntax, ConstraintSyntax, TypeSyntax } from '../parse/syntax.js';
import { type Class, fieldOf, objectsIn, specOf } from './objects.js';
import { type Entity, type Env, type Scope, type Scoped, UnknownParameter } from './scope.js';
import { behind } from './underlying.js';
import { keyValue } from './values.js';

// Component relation constraints (X.682 10): which field picks an open type, and what it can pick.

/** A SEQUENCE, a SET or a CHOICE that is written around the type in hand. */
export interface Enclosing {
  readonly isChoice: boolean;
  readonly components: readonly Scoped<ComponentSyntax>[];
  /** The one that the type is in. */
  readonly current: string;
}

/** The field that at-notation names, if it is the one that `t.definedBy` would find by that name. */
function keyComponent(
  around: readonly Enclosing[],
  { levels, names }: AtNotation,
): Scoped<ComponentSyntax> | undefined {
  const named = (level: number, name: string): Scoped<ComponentSyntax> | undefined =>
    around[level]?.components.find(({ syntax }) => syntax.name === name);
  let level = levels > 0 ? around.length - levels : 0;
  // Published modules often count from the wrong place, which is harmless if the name is not there.
  if (!named(level, names[0])) level = around.map((_, each) => named(each, names[0]) !== undefined).lastIndexOf(true);
  let step = 0;
  while (step < names.length - 1 && around[level]?.current === names[step]) [level, step] = [level + 1, step + 1];
  const name = names[step];
  const isNearest = around.every(({ isChoice }, each) => each <= level || isChoice || !named(each, name));
  return step === names.length - 1 && isNearest && !around[level]?.isChoice && around[level]?.current !== name
    ? named(level, name)
    : undefined;
}

/** The `&field` that a type is, under any tags, constraints and names. */
function classFieldOf(scope: Scope, type: Scoped<TypeSyntax>): Token | undefined {
  const { env, syntax } = type;
  if (syntax.kind === 'reference' && syntax.fields) return syntax.fields.at(-1);
  const next =
    syntax.kind === 'tagged' || syntax.kind === 'constrained' ? { env, syntax: syntax.inner } : behind(scope, type);
  return next && scope.nested(syntax.at, () => classFieldOf(scope, next));
}

function uniqueFieldOf({ syntax }: Class): Token | undefined {
  return [...syntax.fields.values()].find(({ unique }) => unique)?.at;
}

/** Whether two objects give the same type: by one name, or by one keyword. */
function isSameType(scope: Scope, a: Scoped<TypeSyntax>, b: Scoped<TypeSyntax>): boolean {
  if (a.syntax.kind === 'leaf' && b.syntax.kind === 'leaf') return a.syntax.name === b.syntax.name;
  const [first, second] = [a, b].map((type) => behind(scope, type) ?? type);
  return first.syntax === second.syntax && first.env === second.env;
}

/**
 * The key's name and the type for each of its values, for `CLASS.&Type({Set}{@key})`. Undefined leaves the value as
 * bytes: the set has no type, or the key is not one field of a SEQUENCE or a SET around it.
 */
export function tableOf(
  scope: Scope,
  env: Env,
  field: TypeSyntax,
  { set, keys }: ConstraintSyntax & { kind: 'table' },
  around: readonly Enclosing[],
): { key: string; cases: Map<string, Entity> } | undefined {
  if (field.kind !== 'reference' || field.fields?.length !== 1 || keys.length !== 1) return undefined;
  const { ofClass, spec } = specOf(scope, env, field);
  const key = spec.holdsType ? keyComponent(around, keys[0]) : undefined;
  const idField = key && (classFieldOf(scope, { env: key.env, syntax: key.syntax.type }) ?? uniqueFieldOf(ofClass));
  if (!key || !idField || !ofClass.syntax.fields.has(idField.text)) return undefined;

  const cases = new Map<string, Entity>();
  const ambiguous: string[] = [];
  try {
    for (const object of objectsIn(scope, { env, syntax: set }, ofClass)) {
      const [id, type] = [fieldOf(object, idField), fieldOf(object, spec.at)];
      const value = type && typeof id?.value === 'object' ? keyValue(scope, id.value, id.type) : undefined;
      if (value === undefined) continue;
      if (!cases.has(value)) cases.set(value, type!);
      else if (!isSameType(scope, cases.get(value)!.type, type!.type)) ambiguous.push(value);
    }
  } catch (error) {
    if (error instanceof UnknownParameter) return undefined;
    throw error;
  }
  for (const value of ambiguous) cases.delete(value);
  return cases.size > 0 ? { key: key.syntax.name!, cases } : undefined;
}
