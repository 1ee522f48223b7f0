import type { Token } from '../parse/lexer.js';
import type { AtNotation, TableSyntax, TypeSyntax } from '../parse/syntax.js';
import { type Component, componentsOf } from './components.js';
import { type Class, fieldOf, isOpenEnded, objectsIn, specOf } from './objects.js';
import { type Entity, type Scope, type Scoped, UnknownParameter } from './scope.js';
import { behind, coreOf, inside } from './underlying.js';
import { keyValue } from './values.js';

// Component relation constraints (X.682 10): which field picks an open type, and what it can pick.

/** A SEQUENCE, a SET or a CHOICE that is written around the type in hand. */
export interface Enclosing {
  readonly isChoice: boolean;
  readonly components: readonly Component[];
  /** The name of the one that the type is in. */
  readonly current: string;
}

/** What a table constraint comes to. */
export interface Table {
  /** The key and the type for each of its values. Without them, the value stays bytes. */
  readonly picks?: { readonly key: string; readonly cases: ReadonlyMap<string, Entity> };
  /** What of the constraint is not enforced. */
  readonly warning?: string;
}

interface Key {
  /** From a field of a SEQUENCE or a SET around the open type, down to the key. */
  readonly path: readonly string[];
  readonly type: Scoped<TypeSyntax>;
}

const componentNamed = (components: readonly Component[] | undefined, name: string): Component | undefined =>
  components?.find(({ syntax }) => syntax.name === name);

/** The index in `around` that at-notation starts from, or -1. */
function startingLevel(around: readonly Enclosing[], { levels, names }: AtNotation): number {
  const hasName = around.map(({ components }) => componentNamed(components, names[0]) !== undefined);
  const written = levels > 0 ? around.length - levels : 0;
  // Published modules often count from the wrong place, which is harmless if the name is not there.
  return hasName[written] ? written : hasName.lastIndexOf(true);
}

/** The type at the end of a path through components. */
function typeAt(
  scope: Scope,
  components: readonly Component[],
  path: readonly string[],
): Scoped<TypeSyntax> | undefined {
  const component = componentNamed(components, path[0]);
  const type = component && { env: component.env, syntax: component.syntax.type };
  if (!type || path.length === 1) return type;
  const { env, syntax } = coreOf(scope, type);
  return 'components' in syntax ? typeAt(scope, componentsOf(scope, env, syntax), path.slice(1)) : undefined;
}

/** The field that at-notation names, if it is the one that `t.definedBy` would find by that name. */
function findKey(scope: Scope, around: readonly Enclosing[], notation: AtNotation): Key | undefined {
  let level = startingLevel(around, notation);
  let path = notation.names;
  // The path may first lead down towards the open type itself.
  while (path.length > 1 && around[level]?.current === path[0]) {
    level++;
    path = path.slice(1);
  }
  const holder = around[level] as Enclosing | undefined;
  if (!holder || holder.isChoice || holder.current === path[0]) return undefined;
  const hides = ({ isChoice, components }: Enclosing): boolean => !isChoice && !!componentNamed(components, path[0]);
  if (around.slice(level + 1).some(hides)) return undefined;
  const type = typeAt(scope, holder.components, path);
  return type && { path, type };
}

/** The `&field` that a type is, under any tags, constraints and names. */
function classFieldOf(scope: Scope, type: Scoped<TypeSyntax>): Token | undefined {
  const { syntax } = type;
  if (syntax.kind === 'reference' && syntax.fields) return syntax.fields.at(-1);
  const next = inside(scope, type);
  return next && scope.work.nested(syntax.at, () => classFieldOf(scope, next));
}

function uniqueFieldOf({ syntax }: Class): Token | undefined {
  return [...syntax.fields.values()].find(({ unique }) => unique)?.at;
}

/** Whether two objects give the same type: by one name, or by one keyword. */
function isSameType(scope: Scope, a: Scoped<TypeSyntax>, b: Scoped<TypeSyntax>): boolean {
  const first = behind(scope, a);
  const second = behind(scope, b);
  if (!first && !second && a.syntax.kind === 'leaf' && b.syntax.kind === 'leaf') return a.syntax.name === b.syntax.name;
  return (first ?? a).syntax === (second ?? b).syntax && (first ?? a).env === (second ?? b).env;
}

/** The type for each key of a set, and the keys that two objects give different types. */
function casesIn(
  scope: Scope,
  set: Scoped<TableSyntax['set']>,
  ofClass: Class,
  idField: Token,
  typeField: Token,
): { cases: Map<string, Entity>; ambiguous: Set<string>; hasOtherKeys: boolean } {
  const cases = new Map<string, Entity>();
  const ambiguous = new Set<string>();
  let hasOtherKeys = false;
  for (const object of objectsIn(scope, set, ofClass)) {
    const id = fieldOf(object, idField);
    const type = fieldOf(object, typeField);
    if (!type || typeof id?.value !== 'object') continue;
    const value = keyValue(scope, id.value, id.type);
    hasOtherKeys ||= value === undefined;
    if (value === undefined) continue;
    const earlier = cases.get(value);
    if (!earlier) cases.set(value, type);
    else if (!isSameType(scope, earlier.type, type.type)) ambiguous.add(value);
  }
  for (const value of ambiguous) cases.delete(value);
  return { cases, ambiguous, hasOtherKeys };
}

const staysBytes = (cause: string): Table => ({ warning: `the open type stays bytes, since ${cause}` });

/** What `CLASS.&field({Set}{@key})` means. Unless `followsPaths`, a key has to be a field by itself. */
export function tableOf(
  scope: Scope,
  { env, syntax: field }: Scoped<TypeSyntax>,
  { set, keys }: TableSyntax,
  around: readonly Enclosing[],
  followsPaths: boolean,
): Table {
  if (field.kind !== 'reference' || !field.fields) return { warning: 'a constraint in braces is not enforced' };
  const { ofClass, spec } = specOf(scope, env, field);
  if (keys.length === 0 || !spec.holdsType) {
    const allowsAll = keys.length === 0 && isOpenEnded(scope, env, set);
    return allowsAll ? {} : { warning: `the table constraint on &${spec.at.text} is not enforced` };
  }
  if (keys.length > 1 || field.fields.length > 1) return staysBytes('it has several keys, or is a field of a field');

  const key = findKey(scope, around, keys[0]);
  if (!key) return staysBytes('it has a DEFAULT, or its key is not in the nearest SEQUENCE or SET with that name');
  if (key.path.length > 1 && !followsPaths) {
    return staysBytes('its key lies inside another field; the option followNested (--follow-nested) finds it');
  }
  const idField = classFieldOf(scope, key.type) ?? uniqueFieldOf(ofClass);
  if (!idField || !ofClass.syntax.fields.has(idField.text)) return staysBytes('its key is no field of the class');

  try {
    const { cases, ambiguous, hasOtherKeys } = casesIn(scope, { env, syntax: set }, ofClass, idField, spec.at);
    const picks = cases.size > 0 ? { key: key.path.join('.'), cases } : undefined;
    if (hasOtherKeys) return { picks, ...staysBytes('a key of the set is no OID and no integer') };
    const [id] = ambiguous;
    return { picks, warning: id && `the open type stays bytes for ${id}, which two objects give different types` };
  } catch (error) {
    if (!(error instanceof UnknownParameter)) throw error;
    return staysBytes('its set depends on a parameter that has no value');
  }
}
