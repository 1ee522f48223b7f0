import { parseConstraint } from '../parse/constraint.js';
import { parseWhole } from '../parse/cursor.js';
import { errorAt } from '../parse/faults.js';
import { ONE_WORD_TYPES } from '../parse/keywords.js';
import { isTypeName, type Token } from '../parse/lexer.js';
import type { ComponentSyntax, StructSyntax, SyntaxOf, TypeSyntax } from '../parse/syntax.js';
import { parseType } from '../parse/type.js';
import { entityOf, specOf } from './objects.js';
import type { Entity, Env, Scope, Scoped } from './scope.js';

// From a name, a field or a selection to the type that is written somewhere.

/** An entity as a type. A set of values is its governor with a constraint (X.680 16.8). */
export function typeIn({ at, type, value }: Entity): Scoped<TypeSyntax> {
  if (value && !isTypeName(at)) throw errorAt(at, `${at.text} is no type`);
  const isSetOfValues = typeof value === 'object' && value.env === type.env;
  if (!isSetOfValues || value.syntax.kind !== 'braces') return type;
  const constraint = parseWhole(value.syntax, (cursor) => parseConstraint(cursor, parseType, '{}'));
  return { env: type.env, syntax: { kind: 'constrained', at, inner: type.syntax, constraint } };
}

/** Automatic tags apply only if no field is written with a tag (X.680 25.3). */
export function hasAutomaticTags({ env, syntax }: Scoped<StructSyntax>): boolean {
  if (env.module.tagging !== 'automatic') return false;
  return !syntax.components.some(({ name, type }) => name && type.kind === 'tagged');
}

/** An alternative's type, with the tag that it has in its CHOICE. */
function taggedIn(choice: Scoped<StructSyntax>, { at, type, name }: ComponentSyntax): TypeSyntax {
  if (!hasAutomaticTags(choice)) return type;
  const position = choice.syntax.components.findIndex((each) => each.name === name);
  const number = { kind: 'token', at: { ...at, kind: 'number', text: String(position) } } as const;
  return { kind: 'tagged', at, tagClass: 'context', number, inner: type };
}

/** `name < Type` (X.680 30) */
function selected(scope: Scope, env: Env, { at, inner }: SyntaxOf<'selection'>): Scoped<TypeSyntax> {
  const choice = coreOf(scope, { env, syntax: inner });
  const chosen = choice.syntax.kind === 'choice' && choice.syntax.components.find(({ name }) => name === at.text);
  if (!chosen) throw errorAt(at, `expected a CHOICE with the alternative ${at.text}`);
  return { env: choice.env, syntax: taggedIn(choice as Scoped<StructSyntax>, chosen) };
}

/** A field of a class with no fixed type is ANY (X.681 14). */
function fieldType(scope: Scope, env: Env, reference: SyntaxOf<'reference'>): Scoped<TypeSyntax> {
  const { at, fields } = reference;
  const isTypeOfObject = !isTypeName(at) && isTypeName(fields!.at(-1)!);
  if (isTypeOfObject) return typeIn(entityOf(scope, env, reference));
  const { ofClass, spec } = specOf(scope, env, reference);
  return { env: ofClass.env, syntax: spec.governor ?? { kind: 'leaf', name: 'any', at } };
}

/** What a type stands for if it is just a name: an assignment or a parameter. */
export function entityNamed(scope: Scope, { env, syntax }: Scoped<TypeSyntax>): Entity | undefined {
  if (syntax.kind === 'reference') return syntax.fields ? undefined : scope.find(env, syntax);
  const isKeyword = syntax.kind === 'leaf' && ONE_WORD_TYPES.has(syntax.at.text);
  return isKeyword && scope.isRedefined(env, syntax.at) ? scope.find(env, { at: syntax.at }) : undefined;
}

/** What a name, a field or a selection stands for; undefined for any other type. */
export function behind(scope: Scope, type: Scoped<TypeSyntax>): Scoped<TypeSyntax> | undefined {
  const { env, syntax } = type;
  const entity = entityNamed(scope, type);
  if (entity) return typeIn(entity);
  if (syntax.kind === 'selection') return selected(scope, env, syntax);
  return syntax.kind === 'reference' ? fieldType(scope, env, syntax) : undefined;
}

/** One step towards the core of a type: past a tag, a constraint or a name. Undefined at the core. */
export function inside(scope: Scope, type: Scoped<TypeSyntax>): Scoped<TypeSyntax> | undefined {
  const { env, syntax } = type;
  return syntax.kind === 'constrained' || syntax.kind === 'tagged'
    ? { env, syntax: syntax.inner }
    : behind(scope, type);
}

/** A type without its references and constraints and, unless `keepTags`, without its tags. */
export function coreOf(scope: Scope, type: Scoped<TypeSyntax>, keepTags = false): Scoped<TypeSyntax> {
  return scope.work.nested(type.syntax.at, () => {
    const next = keepTags && type.syntax.kind === 'tagged' ? undefined : inside(scope, type);
    return next ? coreOf(scope, next, keepTags) : type;
  });
}

/** The names on the way to the core of a type, each where it is assigned. The caller has ruled out a circle. */
export function namesBehind(scope: Scope, outermost: Scoped<TypeSyntax>): Token[] {
  const names: Token[] = [];
  for (let type: Scoped<TypeSyntax> | undefined = outermost; type; type = inside(scope, type)) {
    const entity = entityNamed(scope, type);
    if (entity) names.push(entity.at);
  }
  return names.slice();
}
