import { type Interval, isTagging, type Leaf, type Names, NONE, type Type, withModifiers } from '../model.js';
import { parseWhole } from '../parse/cursor.js';
import { errorAt, HEAP_COST, takeMemory } from '../parse/faults.js';
import type { Token } from '../parse/lexer.js';
import type { ConstraintSyntax, Fragment, SyntaxOf, TableSyntax, TypeSyntax, ValueSyntax } from '../parse/syntax.js';
import { parseType } from '../parse/type.js';
import { allowedBy, intersect, rootOf } from './intervals.js';
import { type Enclosing, tableOf } from './open-types.js';
import type { Resolver } from './resolver.js';
import { type Entity, type Env, type Scoped, UnknownParameter } from './scope.js';
import { behind, coreOf, entityNamed, inside, namesBehind } from './underlying.js';
import { notEnforced, unenforcedIn } from './unenforced.js';
import { integerValue } from './values.js';

// What a constraint makes of a type.

/** A type with a constraint on it. */
interface Subject {
  readonly resolver: Resolver;
  /** Where the constraint starts. */
  readonly at: Token;
  readonly constraint: ConstraintSyntax;
  readonly inner: Scoped<TypeSyntax>;
  readonly core: Scoped<TypeSyntax>;
  readonly around: readonly Enclosing[];
}

export function constrainedType(
  resolver: Resolver,
  env: Env,
  { at, constraint, inner: innerSyntax }: SyntaxOf<'constrained'>,
  around: readonly Enclosing[],
): Type {
  const inner = { env, syntax: innerSyntax };
  const core = coreOf(resolver.scope, inner);
  const subject = { resolver, at, constraint, inner, core, around };
  if (constraint.kind === 'table') return withTable(subject, constraint);
  if (constraint.kind === 'containing' && mayContain(core.syntax)) return withContent(subject, constraint.type);
  if (core.syntax.kind === 'integer') return withRange(subject);
  if (core.syntax.kind === 'namedBits' && resolver.options.padNamedBits) return withPadding(subject);
  if (hasSize(core.syntax)) return withSize(subject);
  warnOfUnenforced(subject, undefined);
  return resolver.resolve(inner, around);
}

/** Named bits have none that could be enforced, since DER drops their trailing zeros. */
function hasSize(syntax: TypeSyntax): boolean {
  if (syntax.kind === 'leaf') return syntax.name.endsWith('String');
  return syntax.kind === 'sequenceOf' || syntax.kind === 'setOf';
}

function mayContain(syntax: TypeSyntax): boolean {
  return syntax.kind === 'leaf' && (syntax.name === 'octetString' || syntax.name === 'bitString');
}

function warnOfUnenforced(
  { resolver, inner, core, constraint }: Subject,
  enforces: 'size' | 'range' | undefined,
): void {
  const warnings = unenforcedIn(resolver.scope, inner.env, constraint, { core: core.syntax, enforces });
  for (const warning of warnings) resolver.warn(warning);
}

/** The sizes or values that the constraint allows; undefined if it sets no limit on them. */
function limitsOf(subject: Subject, kind: 'size' | 'range'): Interval[] | undefined {
  const { resolver, at, constraint, inner, core } = subject;
  warnOfUnenforced(subject, kind);
  const integerOf = (syntax: ValueSyntax): bigint => {
    takeMemory(syntax.at, HEAP_COST.token);
    return integerValue(resolver.scope, { env: inner.env, syntax }, core);
  };
  try {
    return allowedBy(constraint, kind, integerOf);
  } catch (error) {
    if (!(error instanceof UnknownParameter)) throw error;
    resolver.warn(notEnforced(at, 'a limit that depends on a parameter with no value'));
    return undefined;
  }
}

function refuseEmpty(at: Token, intervals: readonly Interval[]): void {
  if (intervals.length === 0) throw errorAt(at, 'the constraint allows no value');
}

function withSize(subject: Subject): Type {
  const { resolver, at, inner, core, around } = subject;
  const intervals = limitsOf(subject, 'size');
  const type = resolver.resolve(inner, around);
  if (!intervals) return type;
  const mayNameContainer = type.kind === 'reference' && resolver.options.followNested && mayContain(core.syntax);
  if ((mayNameContainer ? expanded(resolver, inner) : type).kind === 'containing') {
    resolver.warn(notEnforced(at, 'SIZE on a string whose CONTAINING is followed'));
    return type;
  }
  refuseEmpty(at, intervals);
  return withModifiers(type, [{ kind: 'size', intervals }]);
}

/** The range decides between number and bigint, so the INTEGER is written out here and not referred to. */
function withRange(subject: Subject): Type {
  const { resolver, at, inner, around } = subject;
  let intervals = limitsOf(subject, 'range');
  if (!intervals) return resolver.resolve(inner, around);
  const integer = copyOf(resolver, inner) as Type & Leaf;
  for (const modifier of integer.modifiers) {
    if (modifier.kind === 'range') intervals = intersect(intervals, modifier.intervals);
  }
  refuseEmpty(at, intervals);
  const isSafe = [intervals[0][0], intervals.at(-1)![1]].every((bound) => Number.isSafeInteger(Number(bound)));
  const modifiers = [{ kind: 'range', intervals } as const, ...integer.modifiers.filter(isTagging)];
  return { ...integer, name: isSafe ? 'integer' : 'bigint', modifiers: modifiers.slice() };
}

/** Named bits that are written at the least length that their SIZE allows. */
function withPadding(subject: Subject): Type {
  const { resolver, at, inner, around } = subject;
  const sizes = limitsOf({ ...subject, constraint: rootOf(subject.constraint) }, 'size');
  if (!sizes) return resolver.resolve(inner, around);
  refuseEmpty(at, sizes);
  const [[min, max]] = sizes;
  if (max !== Infinity) resolver.warn(notEnforced(at, 'SIZE on named bits, apart from its least length,'));
  const bits = copyOf(resolver, inner) as Type & Names;
  return { ...bits, minBits: Math.max(bits.minBits ?? 0, Number(min)) };
}

function withTable({ resolver, inner, around }: Subject, constraint: TableSyntax): Type {
  const { scope, options } = resolver;
  let field = inner.syntax;
  while (field.kind === 'constrained') field = field.inner;
  const { picks, warning } = tableOf(
    scope,
    { env: inner.env, syntax: field },
    constraint,
    around,
    options.followNested,
  );
  if (warning) resolver.warn({ at: constraint.set.at, reason: warning, code: 'UNSUPPORTED' });
  if (!picks) return resolver.resolve(inner, around);
  const cases = new Map([...picks.cases].map(([id, entity]) => [id, caseOf(resolver, entity)]));
  return { kind: 'definedBy', key: picks.key, cases, modifiers: NONE };
}

/** A type that an object spells out may contain the set that it is in, so it gets a definition. */
function caseOf(resolver: Resolver, entity: Entity): Type {
  const { env, syntax } = entity.type;
  const isPlainName = syntax.kind === 'reference' && !syntax.fields && !env.actuals;
  if (syntax.kind === 'leaf' || isPlainName) return resolver.resolve(entity.type);
  return { kind: 'reference', target: resolver.definitionOf(entity), modifiers: NONE };
}

/** A string with CONTAINING (X.682 11). By default, only an open type in an OCTET STRING is followed. */
function withContent({ resolver, at, inner, core, around }: Subject, content: Fragment): Type {
  const { followNested } = resolver.options;
  const string = copyOf(resolver, inner);
  if (string.kind !== 'leaf') {
    resolver.warn(notEnforced(at, 'a second CONTAINING'));
    return string;
  }
  const inBitString = (core.syntax as SyntaxOf<'leaf'>).name === 'bitString';
  const hasKey = content.at.source.text.slice(content.at.index, content.end).includes('@');
  if (!followNested && (inBitString || !hasKey)) {
    const reason = 'CONTAINING is not followed, unless you give the option followNested (--follow-nested)';
    resolver.warn({ at, reason, code: 'UNSUPPORTED' });
    return { ...string, holdsEncoding: true };
  }

  const element = resolver.resolve({ env: inner.env, syntax: parseWhole(content, parseType) }, around);
  const isUnknown = element.kind === 'leaf' && element.name === 'any';
  // A table constraint gives its own warning if the open type stays bytes.
  if (isUnknown && hasKey) return { ...string, holdsEncoding: true };
  if (isUnknown || (!followNested && element.kind !== 'definedBy')) {
    resolver.warn(notEnforced(at, 'CONTAINING'));
    return { ...string, holdsEncoding: true };
  }
  const modifiers = string.modifiers.filter(isTagging);
  if (modifiers.length < string.modifiers.length) {
    resolver.warn(notEnforced(at, 'SIZE on a string whose CONTAINING is followed'));
  }
  return { kind: 'containing', element, inBitString, modifiers };
}

/** A type with the references at its top written out, which remembers their names. */
function copyOf(resolver: Resolver, given: Scoped<TypeSyntax>): Type {
  const type = expanded(resolver, given);
  const copiedFrom = namesBehind(resolver.scope, given);
  return copiedFrom.length > 0 ? { ...type, copiedFrom } : type;
}

function expanded(resolver: Resolver, given: Scoped<TypeSyntax>): Type {
  const { scope } = resolver;
  const type = resolver.resolve(given);
  if (type.kind !== 'reference') return type;
  // Tags, constraints and parameters are in `type` already, so go on from the first name of an assignment.
  const namesAssignment = (each: Scoped<TypeSyntax>): boolean => {
    const entity = entityNamed(scope, each);
    return entity !== undefined && entity.identity === undefined;
  };
  let name = given;
  while (!namesAssignment(name)) name = inside(scope, name)!;
  const target = scope.work.nested(given.syntax.at, () => expanded(resolver, behind(scope, name)!));
  return withModifiers(target, type.modifiers);
}
