import { errorAt } from '../parse/faults.js';
import { isTypeName, type Token } from '../parse/lexer.js';
import { EXTENSION_MARKER, parseObject, parseObjectSet, type SetSyntax } from '../parse/objects.js';
import type { ClassSyntax, FieldSpec, Fragment, Reference, Setting, TypeSyntax, ValueSyntax } from '../parse/syntax.js';
import { parseType } from '../parse/type.js';
import { unlessFaulty } from './modules.js';
import { type Entity, type Env, type Scope, type Scoped, UnknownParameter } from './scope.js';

// What classes, objects and sets of objects mean (X.681).

/** Parsing an object counts as a step for this many characters. */
const CHARACTERS_PER_STEP = 8;

export type Class = Scoped<ClassSyntax>;

export interface InformationObject {
  readonly at: Token;
  readonly ofClass: Class;
  readonly env: Env;
  readonly settings: ReadonlyMap<string, Setting>;
}

/** The class that a governor names; undefined if it is a type. */
export function classOf(scope: Scope, { env, syntax }: Scoped<TypeSyntax>): Class | undefined {
  if (syntax.kind === 'class') return { env, syntax };
  if (syntax.kind !== 'reference' || syntax.fields) return undefined;
  const { type, value } = scope.find(env, syntax);
  return value ? undefined : scope.work.nested(syntax.at, () => classOf(scope, type));
}

function requireClass(scope: Scope, governor: Scoped<TypeSyntax>, at: Token): Class {
  const found = classOf(scope, governor);
  if (!found) throw errorAt(at, `${at.text} is no class, no object and no set of objects`);
  return found;
}

function specIn({ syntax }: Class, name: Token): FieldSpec {
  const spec = syntax.fields.get(name.text);
  if (!spec) throw errorAt(name, `the class has no field &${name.text}`);
  return spec;
}

/** The field that `CLASS.&a.&b` ends at, and the class that has it. */
export function specOf(scope: Scope, env: Env, reference: Reference): { ofClass: Class; spec: FieldSpec } {
  const [first, ...rest] = reference.fields!;
  let ofClass = requireClass(scope, scope.find(env, reference).type, reference.at);
  let spec = specIn(ofClass, first);
  for (const name of rest) {
    if (!spec.governor) throw errorAt(name, `&${spec.at.text} holds no object`);
    ofClass = requireClass(scope, { env: ofClass.env, syntax: spec.governor }, spec.at);
    spec = specIn(ofClass, name);
  }
  return { ofClass, spec };
}

const fieldsOf = new WeakMap<InformationObject, Map<string, Entity | undefined>>();

/** What an object has in a field, or its class has as the default. */
export function fieldOf(object: InformationObject, name: Token): Entity | undefined {
  const known = fieldsOf.get(object) ?? new Map<string, Entity | undefined>();
  fieldsOf.set(object, known);
  if (!known.has(name.text)) known.set(name.text, makeField(object, name));
  return known.get(name.text);
}

function makeField({ ofClass, settings, env: own }: InformationObject, name: Token): Entity | undefined {
  const { at, governor, default: byDefault } = specIn(ofClass, name);
  const setting = settings.get(name.text) ?? byDefault;
  const env = settings.has(name.text) ? own : ofClass.env;
  if (!setting) return undefined;
  if ('type' in setting) return { at, type: { env, syntax: setting.type } };
  return {
    at,
    type: { env: ofClass.env, syntax: governor ?? { kind: 'leaf', name: 'any', at } },
    value: { env, syntax: setting.value },
  };
}

/** What a reference stands for: one thing or, through the fields of a set, any number (X.681 15). */
function entitiesOf(scope: Scope, env: Env, reference: Reference): Entity[] {
  let entities = [scope.find(env, reference)];
  for (const name of reference.fields ?? []) {
    entities = entities.flatMap((entity) => objectsOf(scope, entity)).flatMap((object) => fieldOf(object, name) ?? []);
  }
  return entities;
}

/** The same, where it has to be one thing. */
export function entityOf(scope: Scope, env: Env, reference: Reference): Entity {
  if (!reference.fields) return scope.find(env, reference);
  const entities = entitiesOf(scope, env, reference);
  if (entities.length !== 1)
    throw errorAt(reference.at, `${reference.at.text} has no &${reference.fields.at(-1)!.text}`);
  return entities[0];
}

const evaluated = new WeakMap<Entity, readonly InformationObject[]>();

/** An object, or the objects of a set. A set that is not known has none. */
export function objectsOf(scope: Scope, entity: Entity): readonly InformationObject[] {
  const { at, type, value } = entity;
  if (!value) throw errorAt(at, `${at.text} is no object and no set of objects`);
  if (value === 'unknown') {
    if (isTypeName(at)) return [];
    throw new UnknownParameter(at);
  }
  let objects = evaluated.get(entity);
  if (!objects) {
    const ofClass = requireClass(scope, type, at);
    objects = isTypeName(at) ? objectsIn(scope, value, ofClass) : elementsOf(scope, value.env, value.syntax, ofClass);
    evaluated.set(entity, objects);
  }
  return objects;
}

/** The objects of a set as it is written. */
export function objectsIn(
  scope: Scope,
  { env, syntax }: Scoped<ValueSyntax>,
  ofClass: Class,
): readonly InformationObject[] {
  return elementsOf(scope, env, syntax.kind === 'braces' ? parseObjectSet(syntax) : syntax, ofClass, syntax.at);
}

/** The objects of one element of a set. `near` is the place to blame if the element has none of its own. */
function elementsOf(
  scope: Scope,
  env: Env,
  set: SetSyntax,
  ofClass: Class,
  near?: Token,
): readonly InformationObject[] {
  const { work } = scope;
  const at = 'at' in set ? set.at : near!;
  return work.nested(at, () => {
    if (set.kind === 'braces') {
      work.spend(at, Math.floor((set.end - at.index) / CHARACTERS_PER_STEP));
      return [{ at, ofClass, env, settings: parseObject(set, ofClass.syntax, parseType) }];
    }
    if (set.kind === 'named' || set.kind === 'typed') throw errorAt(at, 'expected an object');
    const parts =
      set.kind === 'token'
        ? entitiesOf(scope, env, set).map((entity) => objectsOf(scope, entity))
        : set.parts.map((part) => elementsOf(scope, env, part, ofClass, at));
    const count = parts.reduce((sum, { length }) => sum + length, 0);
    work.spend(at, count);
    if (set.kind === 'token' || set.kind === 'union') return [...new Set(parts.flat())];

    const others = parts.slice(1).map((part) => new Set(part));
    if (set.kind === 'intersection') return parts[0].filter((object) => others.every((other) => other.has(object)));
    return parts[0].filter((object) => !others.some((other) => other.has(object)));
  });
}

/** Whether a set may have other objects than it lists: it has an extension marker, or is a parameter with no value. */
export function isOpenEnded(scope: Scope, outermost: Env, braces: Fragment): boolean {
  const seen = new Set<Entity>();
  const visit = (env: Env, set: SetSyntax): boolean => {
    if (set === EXTENSION_MARKER) return true;
    if ('parts' in set) return set.parts.some((part) => visit(env, part));
    if (set.kind !== 'token' || !isTypeName(set.at)) return false;
    const entity = scope.find(env, set);
    const { value } = entity;
    if (value === 'unknown') return true;
    if (!value || seen.has(entity)) return false;
    seen.add(entity);
    const elements = value.syntax.kind === 'braces' ? parseObjectSet(value.syntax) : value.syntax;
    return scope.work.nested(set.at, () => visit(value.env, elements));
  };
  return unlessFaulty(() => visit(outermost, parseObjectSet(braces))) ?? false;
}
