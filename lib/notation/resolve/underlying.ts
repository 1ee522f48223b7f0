import { parseConstraint } from '../parse/constraint.js';
import { isTypeName, parseWhole } from '../parse/cursor.js';
import { errorAt } from '../parse/lexer.js';
import type { ComponentSyntax, StructSyntax, TypeSyntax } from '../parse/syntax.js';
import { parseType } from '../parse/type.js';
import { entityOf, specOf } from './objects.js';
import type { Entity, Scope, Scoped } from './scope.js';

// From a name, a field or a selection to the type that is written somewhere.

/** An entity as a type. A set of values is its governor with a constraint (X.680 16.8). */
export function typeIn({ at, type, value }: Entity): Scoped<TypeSyntax> {
  if (value && !isTypeName(at)) throw errorAt(at, `${at.text} is no type`);
  if (typeof value !== 'object' || value.syntax.kind !== 'braces' || value.env !== type.env) return type;
  const constraint = parseWhole(value.syntax, (cursor) => parseConstraint(cursor, parseType, '{}'));
  return { env: type.env, syntax: { kind: 'constrained', at, inner: type.syntax, constraint } };
}

/** Automatic tags apply only if no field is written with a tag (X.680 25.3). */
export function hasAutomaticTags({ env, syntax }: Scoped<StructSyntax>): boolean {
  return (
    env.module.tagging === 'automatic' && !syntax.components.some(({ name, type }) => name && type.kind === 'tagged')
  );
}

/** An alternative's type, with the tag that it has in its CHOICE. */
function taggedIn(choice: Scoped<StructSyntax>, { at, type, name }: ComponentSyntax): TypeSyntax {
  if (!hasAutomaticTags(choice)) return type;
  const text = String(choice.syntax.components.findIndex((each) => each.name === name));
  return {
    kind: 'tagged',
    at,
    tagClass: 'context',
    number: { kind: 'token', at: { ...at, kind: 'number', text } },
    inner: type,
  };
}

/** What a reference or a selection stands for. A field of a class with no fixed type is ANY (X.681 14). */
export function behind(scope: Scope, { env, syntax }: Scoped<TypeSyntax>): Scoped<TypeSyntax> | undefined {
  const { at } = syntax;
  if (syntax.kind === 'selection') {
    const choice = coreOf(scope, { env, syntax: syntax.inner });
    const chosen = choice.syntax.kind === 'choice' && choice.syntax.components.find(({ name }) => name === at.text);
    if (!chosen) throw errorAt(at, `expected a CHOICE with the alternative ${at.text}`);
    return { env: choice.env, syntax: taggedIn(choice as Scoped<StructSyntax>, chosen) };
  }
  if (syntax.kind !== 'reference') return undefined;
  if (!syntax.fields || (!isTypeName(at) && isTypeName(syntax.fields.at(-1)!)))
    return typeIn(entityOf(scope, env, syntax));
  const { ofClass, spec } = specOf(scope, env, syntax);
  return { env: ofClass.env, syntax: spec.governor ?? { kind: 'leaf', name: 'any', at } };
}

/** A type without its references and constraints and, unless `keepTags`, without its tags. */
export function coreOf(scope: Scope, type: Scoped<TypeSyntax>, keepTags = false): Scoped<TypeSyntax> {
  const { env, syntax } = type;
  return scope.nested(syntax.at, () => {
    const isWrapper = syntax.kind === 'constrained' || (syntax.kind === 'tagged' && !keepTags);
    const next = isWrapper ? { env, syntax: syntax.inner } : behind(scope, type);
    return next ? coreOf(scope, next, keepTags) : type;
  });
}
