import { type Asn1Error, t } from '../../index.js';
import { parseWhole } from '../parse/cursor.js';
import { errorAt } from '../parse/faults.js';
import { isValueName } from '../parse/lexer.js';
import type { NamedNumber, StructSyntax, TypeSyntax, ValueSyntax } from '../parse/syntax.js';
import { parseType } from '../parse/type.js';
import { parseActuals, parseGroups } from '../parse/value.js';
import { entityOf } from './objects.js';
import { type Env, type Scope, type Scoped, UnknownParameter } from './scope.js';
import { coreOf } from './underlying.js';

// The values that types are made of: integers and OIDs.

export type Value = Scoped<ValueSyntax>;

/** The arcs that may be written by name alone, under the arcs before them (X.660 A.2 to A.5). */
const NAMED_ARCS = new Map(
  Object.entries({
    '/itu-t': 0,
    '/itu-r': 0,
    '/ccitt': 0,
    '/iso': 1,
    '/joint-iso-itu-t': 2,
    '/joint-iso-ccitt': 2,
    '0/recommendation': 0,
    '0/question': 1,
    '0/administration': 2,
    '0/network-operator': 3,
    '0/identified-organization': 4,
    '0/r-recommendation': 5,
    '1/standard': 0,
    '1/registration-authority': 1,
    '1/member-body': 2,
    '1/identified-organization': 3,
    ...Object.fromEntries([...'abcdefghijklmnopqrstuvwxyz'].map((series, index) => [`0.0/${series}`, index + 1])),
  }),
);
const Oid = /* @__PURE__ */ t.oid();
/** No arc has a name of its own under a longer prefix than `0.0`. */
const MAX_NAMING_PREFIX = 3;
/** Copying text counts as a step for this many characters. */
export const CHARACTERS_PER_STEP = 16;

const isInteger = ({ kind, at }: ValueSyntax): boolean => kind === 'token' && /^-?\d+$/.test(at.text);
export const expected = (what: string, { syntax }: Value): Asn1Error => errorAt(syntax.at, `expected ${what}`);

/** The groups of a value in braces. */
export function groupsOf(value: Value): readonly (readonly ValueSyntax[])[] {
  if (value.syntax.kind !== 'braces') throw expected('a value in braces', value);
  return parseGroups(value.syntax, parseType);
}

/** The value that the end of a group is: in braces, a parameterized one was parsed as a name and a value. */
export function lastOf(env: Env, parts: readonly ValueSyntax[]): Value {
  const name = parts.at(-2);
  const last = parts.at(-1)!;
  if (name?.kind !== 'token' || last.kind !== 'braces') return { env, syntax: last };
  return { env, syntax: { ...name, actuals: parseWhole(last, parseActuals) } };
}

/** Follows the names of values until one is written out, or is one of the type's own `names`. */
export function written(scope: Scope, value: Value, names?: ReadonlyMap<string, unknown>): Value {
  const { env, syntax } = value;
  if (syntax.kind !== 'token' || !isValueName(syntax.at)) return value;
  if (!syntax.fields && !syntax.module && names?.has(syntax.at.text)) return value;
  const found = entityOf(scope, env, syntax);
  if (found.value === 'unknown') throw new UnknownParameter(found.at);
  const next = found.value;
  if (!next) throw expected('a value', value);
  return scope.work.nested(syntax.at, () => {
    const type = coreOf(scope, found.type);
    if (type.syntax.kind !== 'integer') return written(scope, next, names);
    return written(scope, namedNumber(type, next) ?? next);
  });
}

/** The number that an INTEGER type has under the name that a value is. */
function namedNumber({ env, syntax }: Scoped<TypeSyntax>, value: Value): Value | undefined {
  if (syntax.kind !== 'integer') return undefined;
  const number = syntax.names.find(({ at }) => at.text === value.syntax.at.text)?.value;
  return number && { env, syntax: number };
}

/** An integer, which may be one of the named numbers of `type`. */
export function integerValue(scope: Scope, value: Value, type?: Scoped<TypeSyntax>): bigint {
  const { syntax } = written(scope, (type && namedNumber(type, value)) ?? value);
  if (!isInteger(syntax)) throw expected('an integer', value);
  return BigInt(syntax.at.text);
}

const arcsKnown = new WeakMap<ValueSyntax, string>();

/** The arc, or the arcs, that one component of an OID adds to those `before` it. */
function componentArcs(scope: Scope, env: Env, component: ValueSyntax, before: string): string {
  const { at } = component;
  const isBareName = component.kind === 'token' && !component.module && !scope.has(env, at.text);
  const named = isBareName && before.length <= MAX_NAMING_PREFIX ? NAMED_ARCS.get(`${before}/${at.text}`) : undefined;
  if (named !== undefined) return String(named);
  const value = { env, syntax: component.kind === 'named' ? component.value : component };
  const isPrefix = written(scope, value).syntax.kind === 'braces';
  return scope.work.nested(at, () => (isPrefix ? arcsValue(scope, value) : String(integerValue(scope, value))));
}

/** The arcs of an OID or of a RELATIVE-OID. */
export function arcsValue(scope: Scope, value: Value): string {
  const { env, syntax } = written(scope, value);
  const known = arcsKnown.get(syntax);
  if (known !== undefined) return known;
  const groups = syntax.kind === 'braces' ? groupsOf({ env, syntax }) : [];
  if (groups.length !== 1) throw expected('an object identifier', value);
  let arcs = '';
  for (const component of groups[0]) {
    const next = componentArcs(scope, env, component, arcs);
    scope.work.spend(component.at, Math.floor(next.length / CHARACTERS_PER_STEP));
    arcs = arcs ? `${arcs}.${next}` : next;
  }
  if (!env.actuals) arcsKnown.set(syntax, arcs);
  return arcs;
}

export function oidValue(scope: Scope, value: Value): string {
  const oid = arcsValue(scope, value);
  try {
    // A module may name a first arc alone, to build on it.
    if (!/^[012]$/.test(oid)) Oid.encode(oid);
  } catch (error) {
    throw errorAt(value.syntax.at, (error as Asn1Error).reason);
  }
  return oid;
}

/** The numbers of an ENUMERATED or of named bits. An item with none takes the first that is free (X.680 20.3, 20.6). */
export function numbersOf(scope: Scope, env: Env, names: readonly NamedNumber[]): Map<string, number> {
  const given = names.map(({ value }) => value && Number(integerValue(scope, { env, syntax: value })));
  const taken = new Set(given.filter((_, index) => !names[index].addition));
  const numbers = new Map<string, number>();
  const free = { root: 0, addition: 0 };
  names.forEach(({ at, addition }, index) => {
    if (numbers.has(at.text)) throw errorAt(at, `${at.text} is there twice`);
    const part = addition ? 'addition' : 'root';
    while (taken.has(free[part])) free[part]++;
    const number = given[index] ?? free[part];
    if (addition) free.addition = number + 1;
    taken.add(number);
    numbers.set(at.text, number);
  });
  return numbers;
}

/** Whether an id alone tells the alternative, as in ROSE's `CHOICE { local INTEGER, global OBJECT IDENTIFIER }`. */
function idTellsAlternative(scope: Scope, env: Env, { components }: StructSyntax): boolean {
  const kinds = components.map(({ type }) => {
    const { syntax } = coreOf(scope, { env, syntax: type });
    if (syntax.kind === 'integer' || syntax.kind === 'enumerated') return 'number';
    return syntax.kind === 'leaf' && syntax.name === 'oid' ? 'oid' : 'other';
  });
  return !kinds.includes('other') && new Set(kinds).size === kinds.length;
}

/** `isNested` is true inside another CHOICE whose alternative is named, where this one has to be named too. */
function choiceKey(scope: Scope, value: Value, type: Scoped<StructSyntax>, isNested: boolean): string | undefined {
  const chosen = written(scope, value);
  const { at } = chosen.syntax;
  const alternative = type.syntax.components.find(({ name }) => name === at.text);
  if (!alternative || chosen.syntax.kind !== 'named') {
    throw expected('the name of an alternative, a colon and a value', chosen);
  }
  const inner = { env: chosen.env, syntax: chosen.syntax.value };
  const id = scope.work.nested(at, () => keyValue(scope, inner, { env: type.env, syntax: alternative.type }, true));
  const needsName = isNested || !idTellsAlternative(scope, type.env, type.syntax);
  return id !== undefined && needsName ? `${at.text}:${id}` : id;
}

/** A value as the key of an open type; undefined if its type is none that a key can have. */
export function keyValue(scope: Scope, value: Value, type: Scoped<TypeSyntax>, isNested = false): string | undefined {
  const core = coreOf(scope, type);
  const { env, syntax } = core;
  switch (syntax.kind) {
    case 'integer':
      return String(integerValue(scope, value, core));
    case 'leaf':
      return syntax.name === 'oid' ? oidValue(scope, value) : undefined;
    case 'enumerated': {
      const numbers = numbersOf(scope, env, syntax.names);
      return numbers.get(written(scope, value, numbers).syntax.at.text)?.toString();
    }
    case 'choice':
      return choiceKey(scope, value, { env, syntax }, isNested);
    default:
      return undefined;
  }
}
