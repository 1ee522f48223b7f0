import { Asn1Error } from '../../index.js';
import { quoted } from '../../support/errors.js';
import { type Definition, type Field, type Model, narrow, spreadFaults, type Type } from '../model.js';
import { isTypeName } from '../parse/cursor.js';
import { isFault } from '../parse/lexer.js';
import type { Assignment, Faulty, ModuleSyntax } from '../parse/syntax.js';
import { DefaultReader } from './defaults.js';
import { classOf, objectsOf } from './objects.js';
import { inDependencyOrder, referencesIn } from './order.js';
import { type Entity, Scope } from './scope.js';
import { type Agenda, TypeResolver } from './types.js';
import { coreOf, typeIn } from './underlying.js';
import { integerValue, oidValue, type Value } from './values.js';

export interface ResolveOptions {
  /** The types that are wanted, if not all are. */
  readonly only: readonly string[] | undefined;
  readonly utf8GeneralStrings: boolean;
  /** Encodes a value that a DEFAULT gives for an open type. */
  readonly encode: (type: Type, value: unknown) => Uint8Array;
}

interface Listed {
  readonly module: ModuleSyntax;
  readonly syntax: Assignment | Faulty;
  readonly name: string;
}

function listAssignments(modules: readonly ModuleSyntax[]): Listed[] {
  const all = modules.flatMap((module) => [...module.assignments.values()].map((syntax) => ({ module, syntax })));
  const uses = new Map<string, number>();
  for (const { syntax } of all) uses.set(syntax.at.text, (uses.get(syntax.at.text) ?? 0) + 1);
  return all.map(({ module, syntax }) => {
    const { text } = syntax.at;
    return { module, syntax, name: uses.get(text)! > 1 ? `${module.name}.${text}` : text };
  });
}

export function noSuchType(name: string, names: readonly string[]): Asn1Error {
  const alike = names.filter((other) => other.toLowerCase().includes(name.toLowerCase()) && other !== name);
  const hint = alike.length > 0 ? `; there is ${alike.slice(0, 5).join(', ')}` : '';
  return new Asn1Error('INVALID_ARGUMENT', `the modules define no type ${quoted(name)}${hint}`);
}

/** Works through the assignments that are wanted, and through all that they reach. A fault stays with what has it. */
class Resolution implements Agenda {
  readonly utf8GeneralStrings: boolean;
  private readonly scope: Scope;
  private readonly resolver: TypeResolver;
  private readonly listed: readonly Listed[];
  /** By where each is written. */
  private readonly names: ReadonlyMap<object, string>;
  private readonly definitions = new Map<Entity, Definition>();
  private readonly unresolved: [Entity, Definition][] = [];
  private readonly defaults: { owner: Definition; field: Field; value: Value }[] = [];
  private readonly values = new Map<string, string | number | bigint>();
  private readonly faults = new Map<string, Asn1Error>();
  private owner: Definition | undefined;

  constructor(
    modules: readonly ModuleSyntax[],
    private readonly options: ResolveOptions,
  ) {
    this.utf8GeneralStrings = options.utf8GeneralStrings;
    this.scope = new Scope(modules);
    this.resolver = new TypeResolver(this.scope, this);
    this.listed = listAssignments(modules);
    this.names = new Map(this.listed.map(({ syntax, name }) => [syntax.at, name]));
  }

  run(): Model {
    const { only } = this.options;
    const types = this.listed.filter(({ syntax }) => isTypeName(syntax.at));
    const wanted = only?.map((name) => {
      const found = types.find((each) => each.name === name);
      if (!found)
        throw noSuchType(
          name,
          types.map((each) => each.name),
        );
      return found;
    });
    for (const each of wanted ?? this.listed) {
      try {
        this.start(each);
      } catch (error) {
        if (!isFault(error)) throw error;
        this.faults.set(each.name, error);
      }
    }
    this.resolveTypes();
    this.readDefaults();
    const definitions = inDependencyOrder([...this.definitions.values()]);
    spreadFaults(definitions);
    return { definitions, values: this.values, faults: this.faults };
  }

  definitionOf(entity: Entity, isNamed = !entity.type.env.actuals && this.names.has(entity.at)): Definition {
    let definition = this.definitions.get(entity);
    if (!definition) {
      const { at } = entity;
      definition = {
        name: (isNamed && this.names.get(at)) || at.text,
        at,
        isNamed,
        uses: new Set(),
        recursive: false,
      } as Definition;
      this.definitions.set(entity, definition);
      this.unresolved.push([entity, definition]);
    }
    return definition;
  }

  addDefault(field: Field, value: Value): void {
    this.defaults.push({ owner: this.owner!, field, value });
  }

  private start({ module, syntax, name }: Listed): void {
    const { scope } = this;
    if ('fault' in syntax) throw syntax.fault;
    const { at, parameters } = syntax;
    // A parameterized type can be compiled by itself if no type is among its parameters.
    if (parameters && (syntax.value || parameters.some(({ governor }) => !governor))) return;
    const env = scope.envOf(module);
    const entity = scope.instance(env, syntax, parameters?.map(() => undefined) ?? [], env);
    if (parameters) {
      if (syntax.type.kind !== 'class') this.definitionOf(entity, true);
    } else if (classOf(scope, entity.type)) {
      if (entity.value) objectsOf(scope, entity);
    } else if (isTypeName(at)) {
      this.definitionOf(entity);
    } else {
      // Values of other types are worked out only where a DEFAULT needs them.
      const core = coreOf(scope, entity.type);
      const value = entity.value as Value;
      if (core.syntax.kind === 'integer') this.values.set(name, narrow(integerValue(scope, value, core)));
      if (core.syntax.kind === 'leaf' && core.syntax.name === 'oid') this.values.set(name, oidValue(scope, value));
    }
  }

  /** Runs a step for a definition, which takes the blame if it fails. */
  private blaming(definition: Definition, step: () => void): void {
    const outer = this.owner;
    this.owner = definition;
    try {
      step();
    } catch (error) {
      if (!isFault(error)) throw error;
      definition.fault ??= error;
    } finally {
      this.owner = outer;
    }
  }

  private resolveTypes(): void {
    while (this.unresolved.length > 0) {
      for (const [entity, definition] of this.unresolved.splice(0)) {
        this.blaming(definition, () =>
          referencesIn((definition.type = this.resolver.resolve(typeIn(entity))), definition.uses),
        );
      }
    }
  }

  /** A default may be of any type that its field reaches, so this comes last. */
  private readDefaults(): void {
    const reader = new DefaultReader(this.scope, (syntax, valueOf) => {
      const type = this.resolver.resolve(syntax);
      this.resolveTypes();
      return this.options.encode(type, valueOf(type));
    });
    spreadFaults([...this.definitions.values()]);
    for (const { owner, field, value } of this.defaults) {
      if (!owner.fault) this.blaming(owner, () => (field.default = reader.valueOf(value, field.type)));
    }
  }
}

export function resolveModules(modules: readonly ModuleSyntax[], options: ResolveOptions): Model {
  return new Resolution(modules, options).run();
}
