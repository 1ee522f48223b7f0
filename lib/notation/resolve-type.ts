import { errorAt, type Token, unsupported } from './lexer.js';
import { allowedBy, intersect } from './limits.js';
import { type Base, type Definition, type Field, type Modifier, type Type } from './model.js';
import type { Scope, Scoped } from './scope.js';
import type { Assignment, ComponentSyntax, ModuleSyntax, StructSyntax, TypeSyntax } from './syntax.js';
import { integerValue, numbersOf, valueOf } from './values.js';

const MAX_TAG_NUMBER = 2n ** 31n - 1n;

const plain = (base: Base): Type => ({ ...base, modifiers: [] });
const modified = (type: Type, modifier: Modifier): Type => ({ ...type, modifiers: [...type.modifiers, modifier] });

/** Turns the syntax of a type into its model. */
export class TypeResolver {
  constructor(
    private readonly scope: Scope,
    private readonly definitions: ReadonlyMap<Assignment, Definition>,
  ) {}

  resolve(module: ModuleSyntax, syntax: TypeSyntax): Type {
    const { scope } = this;
    return scope.nested(syntax.at, () => {
      switch (syntax.kind) {
        case 'leaf':
          return plain({ kind: 'leaf', name: syntax.name });
        case 'integer':
          for (const { value } of syntax.names) if (value) integerValue(scope, { module, syntax: value });
          return plain({ kind: 'leaf', name: 'bigint' });
        case 'enumerated':
        case 'namedBits':
          return plain({ kind: syntax.kind, numbers: numbersOf(scope, module, syntax.names) });
        case 'sequenceOf':
        case 'setOf':
          return plain({ kind: syntax.kind, element: this.resolve(module, syntax.inner) });
        case 'reference':
          scope.core({ module, syntax }); // refuses a circle of names
          return plain({ kind: 'reference', target: this.definitions.get(scope.find(module, syntax).syntax)! });
        case 'constrained':
          return this.constrained(module, syntax);
        case 'tagged':
          return this.tagged(module, syntax);
        default:
          return this.struct(module, syntax);
      }
    });
  }

  /** Whether a type has no tag of its own to replace. */
  private isTagless(type: Scoped<TypeSyntax>): boolean {
    const { syntax } = this.scope.core(type, true);
    return syntax.kind === 'choice' || (syntax.kind === 'leaf' && syntax.name === 'any');
  }

  private tagged(module: ModuleSyntax, { at, inner, tagClass, mode, ...tag }: TypeSyntax & { kind: 'tagged' }): Type {
    if (tagClass === 'universal') throw unsupported(at, 'UNIVERSAL tags');
    const number = integerValue(this.scope, { module, syntax: tag.number });
    if (number < 0n || number > MAX_TAG_NUMBER)
      throw errorAt(tag.number.at, `a tag number is from 0 to ${MAX_TAG_NUMBER}`);
    // A tag on a CHOICE or an ANY is explicit, whatever the module says (X.680 31.2.7).
    const explicit = (mode ?? module.tagging) === 'explicit' || this.isTagless({ module, syntax: inner });
    return modified(this.resolve(module, inner), {
      kind: explicit ? 'explicit' : 'implicit',
      number: Number(number),
      tagClass,
    });
  }

  private constrained(module: ModuleSyntax, { at, inner, constraint }: TypeSyntax & { kind: 'constrained' }): Type {
    const core = this.scope.core({ module, syntax: inner });
    const kind = core.syntax.kind === 'integer' ? 'range' : 'size';
    const enforced = kind === 'range' || hasSize(core.syntax);
    const intervals =
      enforced && allowedBy(constraint, kind, (syntax) => integerValue(this.scope, { module, syntax }, core));
    if (!intervals) return this.resolve(module, inner);
    if (kind === 'size') return modified(this.resolve(module, inner), { kind, intervals: nonEmpty(at, intervals) });

    // The range decides between number and bigint, so the INTEGER is written out here and not referred to.
    const { modifiers } = this.expanded(module, inner);
    const allowed = modifiers.reduce(
      (all, each) => (each.kind === 'range' ? intersect(all, each.intervals) : all),
      intervals,
    );
    const isSafe = nonEmpty(at, allowed)
      .flat()
      .every((bound) => Number.isSafeInteger(Number(bound)));
    const tags = modifiers.filter((each) => each.kind !== 'range');
    return { kind: 'leaf', name: isSafe ? 'integer' : 'bigint', modifiers: [{ kind, intervals: allowed }, ...tags] };
  }

  /** A type with the references at its top written out. */
  private expanded(module: ModuleSyntax, syntax: TypeSyntax): Type {
    const type = this.resolve(module, syntax);
    if (type.kind !== 'reference') return type;
    let reference = syntax;
    while (reference.kind === 'tagged' || reference.kind === 'constrained') reference = reference.inner;
    const target = this.scope.typeOf(module, reference);
    const inner = this.scope.nested(syntax.at, () => this.expanded(target.module, target.syntax));
    return { ...inner, modifiers: [...inner.modifiers, ...type.modifiers] };
  }

  /** The components, with those of each COMPONENTS OF in its place, less their extension additions (X.680 25.5). */
  private components(module: ModuleSyntax, { kind, components }: StructSyntax): Scoped<ComponentSyntax>[] {
    return components.flatMap((syntax) =>
      this.scope.nested(syntax.at, () => {
        if (syntax.name !== undefined) return [{ module, syntax }];
        const source = this.scope.core({ module, syntax: syntax.type });
        if (source.syntax.kind !== kind) throw errorAt(syntax.at, `COMPONENTS OF needs a ${kind.toUpperCase()} here`);
        return this.components(source.module, source.syntax)
          .filter((each) => !each.syntax.addition)
          .map((each) => ({ ...each, syntax: { ...each.syntax, addition: syntax.addition } }));
      }),
    );
  }

  private struct(module: ModuleSyntax, struct: StructSyntax): Type {
    const { kind } = struct;
    const components = this.components(module, struct);
    // Automatic tags apply only if no field is written with a tag, and number the root before the additions (X.680 25.3, 25.7).
    const automatic =
      module.tagging === 'automatic' && !struct.components.some(({ name, type }) => name && type.kind === 'tagged');
    const next = { root: 0, addition: components.filter(({ syntax }) => !syntax.addition).length };
    const names = new Set<string>();

    const fields = components.map(({ module: home, syntax }): Field => {
      const name = syntax.name!;
      if (names.has(name)) throw errorAt(syntax.at, `${name} is there twice`);
      names.add(name);
      const own = { module: home, syntax: syntax.type };
      let type = this.resolve(home, syntax.type);
      if (automatic) {
        const number = next[syntax.addition ? 'addition' : 'root']++;
        type = modified(type, { kind: this.isTagless(own) ? 'explicit' : 'implicit', number, tagClass: 'context' });
      }
      // An earlier version of the type does not send the additions.
      const optional = syntax.optional || (syntax.addition && kind !== 'choice');
      return {
        name,
        type,
        optional,
        default: syntax.default && valueOf(this.scope, { module: home, syntax: syntax.default }, own),
      };
    });

    // The kernel takes the first alternative that matches, so none after a leading ANY is ever reached.
    const first =
      module.headerless &&
      kind === 'choice' &&
      components[0] &&
      this.scope.core({ module, syntax: components[0].syntax.type }, true).syntax;
    if (first && first.kind === 'leaf' && first.name === 'any') fields.length = 1;
    return plain({ kind, fields, extensible: kind !== 'choice' && (struct.extensible || module.extensibilityImplied) });
  }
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
