import type { Asn1Error } from '../../index.js';
import { inDependencyOrder, referencesIn, spreadFaults } from '../dependencies.js';
import { type Assigned, type Definition, type Field, type Model, narrow, NONE, type Type } from '../model.js';
import { noSuchType, qualifiedName } from '../names.js';
import { isFault, keepFault, warnAt, watched } from '../parse/faults.js';
import { ONE_WORD_TYPES } from '../parse/keywords.js';
import { isTypeName, type Token } from '../parse/lexer.js';
import type { Warning } from '../parse/source.js';
import type { Assignment, Faulty, ModuleSyntax, TypeSyntax } from '../parse/syntax.js';
import { restatesBuiltIn } from './built-ins.js';
import { DefaultReader } from './defaults.js';
import { classOf, objectsOf } from './objects.js';
import type { Enclosing } from './open-types.js';
import type { Resolver, TypeOptions } from './resolver.js';
import { type Entity, Scope, type Scoped } from './scope.js';
import { resolveType } from './types.js';
import { coreOf, typeIn } from './underlying.js';
import { integerValue, oidValue, type Value } from './values.js';

export interface ResolveOptions extends TypeOptions {
  /** The types that are wanted, if not all are. */
  readonly only: readonly string[] | undefined;
  readonly maxSteps: number | undefined;
  /** Encodes a value that a DEFAULT gives for an open type. */
  readonly encode: (type: Type, value: unknown) => Uint8Array;
}

/** What a definition has until its own type is resolved, and for good if that fails. */
const UNRESOLVED: Type = { kind: 'leaf', name: 'any', modifiers: NONE };

/** Whether an assignment defines anything. Modules from 1988 restate the string types that came later. */
function isNew(syntax: Assignment | Faulty): boolean {
  const { at } = syntax;
  if ('fault' in syntax || !ONE_WORD_TYPES.has(at.text)) return true;
  if (!restatesBuiltIn(syntax)) {
    warnAt(at, `this definition is used in place of the built-in ${at.text}`);
    return true;
  }
  if (syntax.type.kind === 'tagged' && syntax.type.inner.kind === 'constrained') {
    warnAt(syntax.type.inner.at, `the built-in ${at.text} is used, so the constraint is ignored`);
  }
  return false;
}

function listAssignments(modules: readonly ModuleSyntax[]): Assigned[] {
  const all: Assigned[] = [];
  const counts = new Map<string, number>();
  for (const { name: moduleName, assignments } of modules) {
    for (const syntax of watched(assignments.values())) {
      if (!isNew(syntax)) continue;
      const name = syntax.at.text;
      all.push({ at: syntax.at, moduleName, name });
      counts.set(name, (counts.get(name) ?? 0) + 1);
    }
  }
  return Array.from(watched(all), (each) =>
    counts.get(each.name)! > 1 ? { ...each, name: qualifiedName(each) } : each,
  );
}

/** Works through the assignments that are wanted, and through all that they reach. A fault stays with what has it. */
class Resolution implements Resolver {
  readonly scope: Scope;
  private readonly modules = new Map<string, ModuleSyntax>();
  private readonly assignments: readonly Assigned[];
  /** The name of each assignment, by where it is written. */
  private readonly names = new Map<Token, string>();
  private readonly definitions = new Map<Entity, Definition>();
  private readonly unresolved: Entity[] = [];
  private readonly defaults: { owner: Definition; field: Field; value: Value }[] = [];
  private readonly values = new Map<string, string | number | bigint>();
  private readonly faults = new Map<string, Asn1Error>();
  /** The definition that is being resolved. */
  private owner: Definition | undefined;

  constructor(
    modules: readonly ModuleSyntax[],
    readonly options: ResolveOptions,
  ) {
    this.scope = new Scope(modules, options.maxSteps);
    for (const module of watched(modules)) this.modules.set(module.name, module);
    this.assignments = listAssignments(modules);
    for (const { at, name } of watched(this.assignments)) this.names.set(at, name);
  }

  run(): Model {
    const { assignments, values, faults } = this;
    const wanted = this.options.only?.map((name) => this.typeNamed(name)) ?? assignments;
    for (const assigned of watched(wanted)) {
      try {
        this.start(assigned);
      } catch (error) {
        if (!isFault(error)) throw error;
        faults.set(assigned.name, keepFault(assigned.at, error));
      }
    }
    this.resolveTypes();
    this.readDefaults();
    const definitions = inDependencyOrder([...this.definitions.values()]);
    spreadFaults(definitions);
    return { sources: this.scope.sources, assignments, definitions, values, faults };
  }

  resolve(type: Scoped<TypeSyntax>, around: readonly Enclosing[] = NONE): Type {
    return resolveType(this, type, around);
  }

  definitionOf(entity: Entity): Definition {
    const isInstance = entity.type.env.actuals !== undefined;
    return this.definitions.get(entity) ?? this.define(entity, isInstance ? undefined : this.names.get(entity.at));
  }

  addDefault(field: Field, value: Value): void {
    this.defaults.push({ owner: this.owner!, field, value });
  }

  warn(warning: Warning): void {
    const owner = this.owner!;
    if (owner.warnings) owner.warnings.push(warning);
    else owner.warnings = [warning];
  }

  private typeNamed(name: string): Assigned {
    const types = this.assignments.filter(({ at }) => isTypeName(at));
    const found = types.find((each) => each.name === name || qualifiedName(each) === name);
    if (found) return found;
    const names = types.map((each) => each.name);
    throw noSuchType(name, names);
  }

  /** Makes a definition, which the caller can ask for if it has a `name`. */
  private define(entity: Entity, name: string | undefined): Definition {
    const { at } = entity;
    const definition: Definition = {
      name: name ?? at.text,
      at,
      isNamed: name !== undefined,
      type: UNRESOLVED,
      uses: NONE,
      recursive: false,
      fault: undefined,
      warnings: undefined,
    };
    this.definitions.set(entity, definition);
    this.unresolved.push(entity);
    return definition;
  }

  private start({ at, moduleName, name }: Assigned): void {
    const { scope } = this;
    const module = this.modules.get(moduleName)!;
    const syntax = module.assignments.get(at.text)!;
    if ('fault' in syntax) throw syntax.fault;
    const { parameters } = syntax;
    // A parameterized type can be compiled by itself if no type is among its parameters.
    if (parameters && (syntax.value || parameters.some(({ governor }) => !governor))) return;

    const env = scope.envOf(module);
    const unknownActuals = parameters?.map(() => undefined) ?? NONE;
    const entity = scope.instance(env, syntax, unknownActuals, env);
    if (parameters) {
      if (syntax.type.kind !== 'class' && !this.definitions.has(entity)) this.define(entity, name);
    } else if (classOf(scope, entity.type)) {
      if (entity.value) objectsOf(scope, entity); // to find their faults
    } else if (isTypeName(at)) {
      this.definitionOf(entity);
    } else {
      this.addValue(name, entity);
    }
  }

  /** Values of other types than INTEGER and OID are worked out only where a DEFAULT needs them. */
  private addValue(name: string, entity: Entity): void {
    const { scope, values } = this;
    const core = coreOf(scope, entity.type);
    const value = entity.value as Value;
    if (core.syntax.kind === 'integer') values.set(name, narrow(integerValue(scope, value, core)));
    if (core.syntax.kind === 'leaf' && core.syntax.name === 'oid') values.set(name, oidValue(scope, value));
  }

  /** Runs a step for a definition, which takes the blame if it fails. */
  private blaming(definition: Definition, step: () => void): void {
    const outer = this.owner;
    this.owner = definition;
    try {
      step();
    } catch (error) {
      if (!isFault(error)) throw error;
      definition.fault ??= keepFault(definition.at, error);
    } finally {
      this.owner = outer;
    }
  }

  private resolveTypes(): void {
    while (this.unresolved.length > 0) {
      for (const entity of this.unresolved.splice(0)) {
        const definition = this.definitions.get(entity)!;
        this.blaming(definition, () => {
          definition.type = this.resolve(typeIn(entity));
          definition.uses = referencesIn(definition.type);
        });
      }
    }
  }

  /** A default may be of any type that its field reaches, so this comes last. */
  private readDefaults(): void {
    const reader = new DefaultReader(this.scope, (syntax, valueOf) => {
      const type = this.resolve(syntax);
      this.resolveTypes();
      return this.options.encode(type, valueOf(type));
    });
    spreadFaults([...this.definitions.values()]);
    for (const { owner, field, value } of this.defaults) {
      if (owner.fault) continue;
      this.blaming(owner, () => {
        field.default = reader.valueOf(value, field.type);
      });
    }
  }
}

export function resolveModules(modules: readonly ModuleSyntax[], options: ResolveOptions): Model {
  return new Resolution(modules, options).run();
}
