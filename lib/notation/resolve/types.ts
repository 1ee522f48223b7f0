import type { Base, Definition, Field, Group, Interval, Modifier, Type } from '../model.js';
import { parseWhole } from '../parse/cursor.js';
import { errorAt, type Token } from '../parse/lexer.js';
import type { ComponentSyntax, ConstraintSyntax, StructSyntax, TypeSyntax } from '../parse/syntax.js';
import { parseType } from '../parse/type.js';
import { allowedBy, intersect } from './limits.js';
import { type Enclosing, tableOf } from './open-types.js';
import { type Entity, type Env, type Scope, type Scoped, UnknownParameter } from './scope.js';
import { behind, coreOf, hasAutomaticTags } from './underlying.js';
import { integerValue, numbersOf, type Value } from './values.js';

const MAX_TAG_NUMBER = 2n ** 31n - 1n;
/** A part of a type stays in memory, so it counts for more than a step that only looks. */
const STEPS_PER_PART = 8;

const plain = (base: Base): Type => ({ ...base, modifiers: [] });
const modified = (type: Type, modifier: Modifier): Type => ({ ...type, modifiers: [...type.modifiers, modifier] });

/** What the resolver hands to its caller, which works through it in turn. */
export interface Agenda {
  readonly utf8GeneralStrings: boolean;
  /** The definition of an entity, whose type may not be resolved yet. */
  definitionOf(entity: Entity): Definition;
  addDefault(field: Field, value: Value): void;
}

/** Turns the syntax of a type into its model. */
export class TypeResolver {
  constructor(
    private readonly scope: Scope,
    private readonly agenda: Agenda,
  ) {}

  resolve({ env, syntax }: Scoped<TypeSyntax>, around: readonly Enclosing[] = []): Type {
    const { scope } = this;
    scope.spend(syntax.at, STEPS_PER_PART);
    return scope.nested(syntax.at, () => {
      switch (syntax.kind) {
        case 'leaf':
          return plain({
            kind: 'leaf',
            name: syntax.name,
            utf8: syntax.name === 'generalString' && this.agenda.utf8GeneralStrings,
          });
        case 'integer': {
          const numbers = syntax.names.flatMap(({ at, value }) =>
            value ? [[at.text, integerValue(scope, { env, syntax: value })] as const] : [],
          );
          return plain({ kind: 'leaf', name: 'bigint', numbers: new Map(numbers) });
        }
        case 'enumerated':
        case 'namedBits': {
          // Names put no limit on which bits may be set (X.680 22.6).
          const extensible = syntax.kind === 'namedBits' || syntax.extensible || env.module.extensibilityImplied;
          return plain({ kind: syntax.kind, numbers: numbersOf(scope, env, syntax.names), extensible });
        }
        case 'sequenceOf':
        case 'setOf':
          return plain({ kind: syntax.kind, element: this.resolve({ env, syntax: syntax.inner }, around) });
        case 'reference':
        case 'selection':
          return this.reference({ env, syntax });
        case 'constrained':
          return this.constrained(env, syntax, around);
        case 'tagged':
          return this.tagged(env, syntax, around);
        case 'class':
          throw errorAt(syntax.at, 'expected a type, got a class');
        default:
          return this.struct(env, syntax, around);
      }
    });
  }

  private reference(type: Scoped<TypeSyntax>): Type {
    const { env, syntax } = type;
    // This also refuses a circle of names.
    if (coreOf(this.scope, type).syntax.kind === 'class')
      throw errorAt(syntax.at, `${syntax.at.text} is a class, not a type`);
    const entity = syntax.kind === 'reference' && !syntax.fields ? this.scope.find(env, syntax) : undefined;
    if (entity && entity.identity === undefined)
      return plain({ kind: 'reference', target: this.agenda.definitionOf(entity) });
    return this.resolve(behind(this.scope, type)!);
  }

  /** Whether a type has no tag of its own to replace. */
  private isTagless(type: Scoped<TypeSyntax>): boolean {
    const { syntax } = coreOf(this.scope, type, true);
    return syntax.kind === 'choice' || (syntax.kind === 'leaf' && syntax.name === 'any');
  }

  /** A tag is explicit on a CHOICE or an ANY whatever is written, and on a parameter unless it says IMPLICIT (X.680 31.2.7). */
  private modeOf(
    type: Scoped<TypeSyntax>,
    written: 'explicit' | 'implicit' | undefined,
    standard: string,
  ): 'explicit' | 'implicit' {
    let { syntax } = type;
    while (syntax.kind === 'constrained') syntax = syntax.inner;
    const isParameter = syntax.kind === 'reference' && !syntax.fields && type.env.actuals?.has(syntax.at.text);
    const isExplicit = written ? written === 'explicit' : standard === 'explicit' || isParameter;
    return isExplicit || this.isTagless(type) ? 'explicit' : 'implicit';
  }

  private tagged(
    env: Env,
    { inner, tagClass, mode, ...tag }: TypeSyntax & { kind: 'tagged' },
    around: readonly Enclosing[],
  ): Type {
    const number = integerValue(this.scope, { env, syntax: tag.number });
    if (number < 0n || number > MAX_TAG_NUMBER)
      throw errorAt(tag.number.at, `a tag number is from 0 to ${MAX_TAG_NUMBER}`);
    const kind = this.modeOf({ env, syntax: inner }, mode, env.module.tagging);
    return modified(this.resolve({ env, syntax: inner }, around), { kind, number: Number(number), tagClass });
  }

  private constrained(env: Env, syntax: TypeSyntax & { kind: 'constrained' }, around: readonly Enclosing[]): Type {
    const { at, constraint } = syntax;
    const inner = { env, syntax: syntax.inner };
    const core = coreOf(this.scope, inner);
    const open = this.openType(inner, core.syntax, constraint, around);
    if (open) return open;
    const kind = core.syntax.kind === 'integer' ? 'range' : 'size';
    const intervals = (kind === 'range' || hasSize(core.syntax)) && this.limitsOf(env, constraint, kind, core);
    if (!intervals) return this.resolve(inner, around);
    if (kind === 'size') {
      const type = this.resolve(inner, around);
      return type.kind === 'containing' ? type : modified(type, { kind, intervals: nonEmpty(at, intervals) });
    }

    // The range decides between number and bigint, so the INTEGER is written out here and not referred to.
    const integer = this.expanded(inner) as Type & { kind: 'leaf' };
    const allowed = integer.modifiers.reduce(
      (all, each) => (each.kind === 'range' ? intersect(all, each.intervals) : all),
      intervals,
    );
    const isSafe = nonEmpty(at, allowed)
      .flat()
      .every((bound) => Number.isSafeInteger(Number(bound)));
    const tags = integer.modifiers.filter((each) => each.kind !== 'range');
    return { ...integer, name: isSafe ? 'integer' : 'bigint', modifiers: [{ kind, intervals: allowed }, ...tags] };
  }

  private limitsOf(
    env: Env,
    constraint: ConstraintSyntax,
    kind: 'size' | 'range',
    core: Scoped<TypeSyntax>,
  ): Interval[] | undefined {
    try {
      return allowedBy(constraint, kind, (syntax) => integerValue(this.scope, { env, syntax }, core));
    } catch (error) {
      if (error instanceof UnknownParameter) return undefined;
      throw error;
    }
  }

  /** A type that a table constraint picks, or an OCTET STRING that contains one; undefined for all others. */
  private openType(
    inner: Scoped<TypeSyntax>,
    core: TypeSyntax,
    constraint: ConstraintSyntax,
    around: readonly Enclosing[],
  ): Type | undefined {
    const { env } = inner;
    if (constraint.kind === 'table') {
      let field = inner.syntax;
      while (field.kind === 'constrained') field = field.inner;
      const table = tableOf(this.scope, env, field, constraint, around);
      return (
        table &&
        plain({
          kind: 'definedBy',
          key: table.key,
          cases: new Map([...table.cases].map(([id, entity]) => [id, this.caseOf(entity)])),
        })
      );
    }
    if (constraint.kind !== 'containing' || core.kind !== 'leaf' || core.name !== 'octetString') return undefined;
    const { at, end } = constraint.type;
    if (!at.source.text.slice(at.index, end).includes('@')) return undefined;
    const element = this.resolve({ env, syntax: parseWhole(constraint.type, parseType) }, around);
    if (element.kind !== 'definedBy') return undefined;
    return {
      kind: 'containing',
      element,
      modifiers: this.expanded(inner).modifiers.filter((each) => 'number' in each),
    };
  }

  /** A type that an object spells out may contain the set that it is in, so it gets a definition. */
  private caseOf(entity: Entity): Type {
    const { syntax } = entity.type;
    const isSimple =
      syntax.kind === 'leaf' || (syntax.kind === 'reference' && !syntax.fields && !entity.type.env.actuals);
    return isSimple
      ? this.resolve(entity.type)
      : plain({ kind: 'reference', target: this.agenda.definitionOf(entity) });
  }

  /** A type with the references at its top written out. */
  private expanded(given: Scoped<TypeSyntax>): Type {
    const type = this.resolve(given);
    if (type.kind !== 'reference') return type;
    let reference = given;
    for (let isDefined = false; !isDefined;) {
      const { env, syntax } = reference;
      isDefined = syntax.kind === 'reference' && !syntax.fields && this.scope.find(env, syntax).identity === undefined;
      reference =
        syntax.kind === 'tagged' || syntax.kind === 'constrained'
          ? { env, syntax: syntax.inner }
          : behind(this.scope, reference)!;
    }
    const inner = this.scope.nested(given.syntax.at, () => this.expanded(reference));
    return { ...inner, modifiers: [...inner.modifiers, ...type.modifiers] };
  }

  /** The components, with those of each COMPONENTS OF in its place, less their extension additions (X.680 25.5). */
  private components(env: Env, { kind, components }: StructSyntax): Scoped<ComponentSyntax>[] {
    return components.flatMap((syntax) =>
      this.scope.nested(syntax.at, () => {
        if (syntax.name !== undefined) return [{ env, syntax }];
        const source = coreOf(this.scope, { env, syntax: syntax.type });
        if (source.syntax.kind !== kind) throw errorAt(syntax.at, `COMPONENTS OF needs a ${kind.toUpperCase()} here`);
        return this.components(source.env, source.syntax)
          .filter((each) => each.syntax.part !== 'addition')
          .map((each) => ({ ...each, syntax: { ...each.syntax, part: syntax.part, group: syntax.group } }));
      }),
    );
  }

  private struct(env: Env, struct: StructSyntax, around: readonly Enclosing[]): Type {
    const { kind } = struct;
    const { module } = env;
    const components = this.components(env, struct);
    const automatic = hasAutomaticTags({ env, syntax: struct });
    // The root is numbered before the additions (X.680 25.7).
    const next = { root: 0, addition: components.filter(({ syntax }) => syntax.part !== 'addition').length };
    const names = new Set<string>();

    const fields = components.map(({ env: home, syntax }): Field => {
      const name = syntax.name!;
      if (names.has(name)) throw errorAt(syntax.at, `${name} is there twice`);
      names.add(name);
      const own = { env: home, syntax: syntax.type };
      const isAddition = syntax.part === 'addition';
      // A default has one encoding, so no key outside the field may pick its type.
      let type = this.resolve(
        own,
        syntax.default ? [] : [...around, { isChoice: kind === 'choice', components, current: name }],
      );
      if (automatic) {
        const number = next[isAddition ? 'addition' : 'root']++;
        type = modified(type, { kind: this.modeOf(own, undefined, module.tagging), number, tagClass: 'context' });
      }
      // An earlier version of the type does not send the additions.
      const field = { name, type, optional: syntax.optional || (isAddition && kind !== 'choice') };
      if (syntax.default) this.agenda.addDefault(field, { env: home, syntax: syntax.default });
      return field;
    });

    // The kernel takes the first alternative that matches, so none after a leading ANY is ever reached.
    const first =
      module.headerless &&
      kind === 'choice' &&
      components[0] &&
      coreOf(this.scope, { env, syntax: components[0].syntax.type }, true).syntax;
    if (first && first.kind === 'leaf' && first.name === 'any') fields.length = 1;
    return plain({
      kind,
      fields,
      extensible: struct.extensible || module.extensibilityImplied,
      additionsBefore:
        kind === 'sequence' ? components.find(({ syntax }) => syntax.part === 'rest')?.syntax.name : undefined,
      groups: kind === 'choice' ? [] : groupsIn(components.map(({ syntax }) => syntax)),
    });
  }
}

/** The `[[ … ]]` that can be half there. A field with a default always has a value, so it tells nothing. */
function groupsIn(components: readonly ComponentSyntax[]): Group[] {
  const groups = new Map<Token, { required: string[]; optional: string[] }>();
  for (const { name, group, optional, default: standard } of components) {
    if (!group || standard) continue;
    if (!groups.has(group)) groups.set(group, { required: [], optional: [] });
    groups.get(group)![optional ? 'optional' : 'required'].push(name!);
  }
  return [...groups.values()].filter(
    ({ required, optional }) => required.length > 0 && required.length + optional.length > 1,
  );
}

/** Named bits have none that could be enforced, since DER drops their trailing zeros. */
function hasSize(syntax: TypeSyntax): boolean {
  if (syntax.kind !== 'leaf') return syntax.kind === 'sequenceOf' || syntax.kind === 'setOf';
  return syntax.name.endsWith('String');
}

function nonEmpty<Item>(at: Token, intervals: Item[]): Item[] {
  if (intervals.length === 0) throw errorAt(at, 'the constraint allows no value');
  return intervals;
}
