import { type Field, LEAF_VALUES, type LeafName, NONE, type Tagging, type Type, withModifiers } from '../model.js';
import { errorAt, HEAP_COST, takeMemory } from '../parse/faults.js';
import { BUILT_IN } from '../parse/keywords.js';
import type { Token } from '../parse/lexer.js';
import type { StructSyntax, SyntaxOf, TypeSyntax } from '../parse/syntax.js';
import { type Component, componentsOf, groupsIn } from './components.js';
import { constrainedType } from './constraints.js';
import type { Enclosing } from './open-types.js';
import type { Resolver } from './resolver.js';
import type { Env, Scope, Scoped } from './scope.js';
import { behind, coreOf, entityNamed, hasAutomaticTags } from './underlying.js';
import { integerValue, numbersOf } from './values.js';

// From the syntax of a type to its model.

const MAX_TAG_NUMBER = 2n ** 31n - 1n;
/** A part of a type stays in memory, so it counts for more than a step that only looks. */
const STEPS_PER_PART = 8;

/** All the uses of a leaf share one object, and so one schema. */
const LEAVES = Object.fromEntries(
  Object.keys(LEAF_VALUES).map((name) => [name, { kind: 'leaf', name, modifiers: NONE } as Type]),
) as Record<LeafName, Type>;
const UTF8_GENERAL_STRING: Type = { kind: 'leaf', name: 'generalString', utf8: true, modifiers: NONE };

const warnOfMistake = (resolver: Resolver, at: Token, reason: string): void =>
  resolver.warn({ at, reason, code: 'INVALID_TEXT' });

export function resolveType(resolver: Resolver, type: Scoped<TypeSyntax>, around: readonly Enclosing[]): Type {
  const { scope, options } = resolver;
  const { env, syntax } = type;
  scope.work.spend(syntax.at, STEPS_PER_PART);
  return scope.work.nested(syntax.at, (): Type => {
    switch (syntax.kind) {
      case 'leaf':
        if (entityNamed(scope, type)) return referenceType(resolver, type);
        return syntax.name === 'generalString' && options.utf8GeneralStrings
          ? UTF8_GENERAL_STRING
          : LEAVES[syntax.name];
      case 'integer':
        return integerType(resolver, env, syntax);
      case 'enumerated':
      case 'namedBits': {
        takeMemory(syntax.at, HEAP_COST.token * syntax.names.length);
        // Names put no limit on which bits may be set (X.680 22.6).
        const extensible = syntax.kind === 'namedBits' || syntax.extensible || env.module.extensibilityImplied;
        return { kind: syntax.kind, numbers: numbersOf(scope, env, syntax.names), extensible, modifiers: NONE };
      }
      case 'sequenceOf':
      case 'setOf':
        return { kind: syntax.kind, element: resolver.resolve({ env, syntax: syntax.inner }, around), modifiers: NONE };
      case 'reference':
      case 'selection':
        return referenceType(resolver, type);
      case 'constrained':
        return constrainedType(resolver, env, syntax, around);
      case 'tagged':
        return taggedType(resolver, env, syntax, around);
      case 'class':
        throw errorAt(syntax.at, 'expected a type, got a class');
      default:
        return structType(resolver, env, syntax, around);
    }
  });
}

function integerType(
  resolver: Resolver,
  env: Env,
  { at, names }: SyntaxOf<'integer' | 'enumerated' | 'namedBits'>,
): Type {
  if (names.length === 0) return LEAVES.bigint;
  takeMemory(at, HEAP_COST.token * names.length);
  const numbers = new Map<string, bigint>();
  for (const name of names) {
    if (name.value) numbers.set(name.at.text, integerValue(resolver.scope, { env, syntax: name.value }));
    else warnOfMistake(resolver, name.at, `${name.at.text} has no number, so it is ignored`);
  }
  return { kind: 'leaf', name: 'bigint', numbers, modifiers: NONE };
}

/** A reference to the definition of an assignment. A parameter, a field and a selection are written out. */
function referenceType(resolver: Resolver, type: Scoped<TypeSyntax>): Type {
  const { scope } = resolver;
  const { at } = type.syntax;
  // This also refuses a circle of names.
  if (coreOf(scope, type).syntax.kind === 'class') throw errorAt(at, `${at.text} is a class, not a type`);
  const entity = entityNamed(scope, type);
  const isParameter = entity?.identity !== undefined;
  const isTimeType = entity?.type.env.module.name === BUILT_IN && entity.type.syntax.kind === 'leaf';
  if (!entity || isParameter || isTimeType) return resolver.resolve(behind(scope, type)!);
  return { kind: 'reference', target: resolver.definitionOf(entity), modifiers: NONE };
}

function isUntaggedAny(scope: Scope, type: Scoped<TypeSyntax>): boolean {
  const { syntax } = coreOf(scope, type, true);
  return syntax.kind === 'leaf' && syntax.name === 'any';
}

/** Whether a type has no tag of its own to replace. */
function isTagless(scope: Scope, type: Scoped<TypeSyntax>): boolean {
  const { syntax } = coreOf(scope, type, true);
  return syntax.kind === 'choice' || (syntax.kind === 'leaf' && syntax.name === 'any');
}

function isParameter({ env, syntax }: Scoped<TypeSyntax>): boolean {
  if (syntax.kind === 'constrained') return isParameter({ env, syntax: syntax.inner });
  return syntax.kind === 'reference' && !syntax.fields && env.actuals?.has(syntax.at.text) === true;
}

/** How a tag that has no keyword is applied to a type, in a module with `tagging` (X.680 31.2.7). */
function defaultMode(scope: Scope, type: Scoped<TypeSyntax>, tagging: string): Tagging['kind'] {
  return tagging === 'explicit' || isParameter(type) || isTagless(scope, type) ? 'explicit' : 'implicit';
}

function taggedType(resolver: Resolver, env: Env, tag: SyntaxOf<'tagged'>, around: readonly Enclosing[]): Type {
  const { scope } = resolver;
  const inner = { env, syntax: tag.inner };
  const number = integerValue(scope, { env, syntax: tag.number });
  if (number < 0n || number > MAX_TAG_NUMBER) {
    throw errorAt(tag.number.at, `a tag number is from 0 to ${MAX_TAG_NUMBER}`);
  }
  let kind = tag.mode ?? defaultMode(scope, inner, env.module.tagging);
  if (tag.mode === 'implicit' && isTagless(scope, inner)) {
    // X.680 31.2.9 forbids it.
    warnOfMistake(resolver, tag.at, 'a CHOICE or an open type has no tag to replace, so IMPLICIT is read as EXPLICIT');
    kind = 'explicit';
  }
  return withModifiers(resolver.resolve(inner, around), [{ kind, number: Number(number), tagClass: tag.tagClass }]);
}

/** The kernel takes the first alternative that matches, so none after a leading ANY is ever reached. */
function reachedAlternatives(resolver: Resolver, components: readonly Component[], fields: Field[]): Field[] {
  const [first, second] = components;
  if (!second || !isUntaggedAny(resolver.scope, { env: first.env, syntax: first.syntax.type })) return fields;
  warnOfMistake(resolver, second.syntax.at, 'the alternatives after an ANY are never reached, so they are left out');
  return fields.slice(0, 1);
}

/** The automatic tag number of each component. The root is numbered before the additions (X.680 25.7). */
function automaticNumbers(components: readonly Component[]): number[] {
  let nextInRoot = 0;
  let nextAddition = components.filter(({ syntax }) => syntax.part !== 'addition').length;
  return components.map(({ syntax }) => (syntax.part === 'addition' ? nextAddition++ : nextInRoot++));
}

function structType(
  resolver: Resolver,
  env: Env,
  struct: StructSyntax & TypeSyntax,
  around: readonly Enclosing[],
): Type {
  const { scope } = resolver;
  const { kind } = struct;
  const { module } = env;
  const isChoice = kind === 'choice';
  const components = componentsOf(scope, env, struct);
  const tagNumbers = hasAutomaticTags({ env, syntax: struct }) ? automaticNumbers(components) : undefined;
  const names = new Set<string>();

  const fields = components.map(({ env: home, syntax, includedFrom }, index): Field => {
    const name = syntax.name!;
    if (names.has(name)) throw errorAt(syntax.at, `${name} is there twice`);
    names.add(name);

    const written = { env: home, syntax: syntax.type };
    // A default has one encoding, so no key outside the field may pick its type.
    const enclosing = syntax.default ? NONE : [...around, { isChoice, components, current: name }];
    let type = resolver.resolve(written, enclosing);
    if (tagNumbers) {
      const mode = defaultMode(scope, written, module.tagging);
      type = withModifiers(type, [{ kind: mode, number: tagNumbers[index], tagClass: 'context' }]);
    }
    // An earlier version of the type does not send the additions.
    const optional = syntax.optional || (syntax.part === 'addition' && !isChoice);
    const field = { name, type, optional, default: undefined, includedFrom };
    if (syntax.default) resolver.addDefault(field, { env: home, syntax: syntax.default });
    return field;
  });

  const afterAdditions = components.find(({ syntax }) => syntax.part === 'rest');
  return {
    kind,
    fields: isChoice && module.headerless ? reachedAlternatives(resolver, components, fields) : fields,
    extensible: struct.extensible || module.extensibilityImplied,
    additionsBefore: kind === 'sequence' ? afterAdditions?.syntax.name : undefined,
    groups: isChoice ? NONE : groupsIn(components),
    modifiers: NONE,
  };
}
