import { Asn1Error } from '../../index.js';
import { cursorIn, isTypeName, parseWhole } from '../parse/cursor.js';
import { errorAt, placeOf, type Token, unsupported } from '../parse/lexer.js';
import { parseSetting } from '../parse/objects.js';
import type {
  Assignment,
  Fragment,
  Import,
  ModuleSyntax,
  Parameter,
  Reference,
  TypeSyntax,
  ValueSyntax,
} from '../parse/syntax.js';
import { BUILT_IN, parseType } from '../parse/type.js';
import { BUILT_IN_NAMES, builtInModule, TIME_TYPES } from './built-ins.js';

/** Where names are looked up: a module and, inside a parameterized assignment, its actual parameters. */
export interface Env {
  readonly module: ModuleSyntax;
  readonly actuals?: Map<string, Entity>;
  /** How many instances led to this one. */
  readonly depth: number;
}

/** A part of a module, with the place that its names are looked up in. */
export interface Scoped<Syntax> {
  readonly env: Env;
  readonly syntax: Syntax;
}

/** What a name stands for: an assignment, an instance of one, an actual parameter, or a field of an object. */
export interface Entity {
  readonly at: Token;
  /** The type or class itself or, if there is a `value`, its governor. */
  readonly type: Scoped<TypeSyntax>;
  /** A value or an object or, if the name has a capital, a set of them. */
  readonly value?: Scoped<ValueSyntax> | 'unknown';
  /** For an actual parameter: the same for two that are written alike and mean the same. */
  readonly identity?: number;
}

/** The value of a parameter is needed, and the type is compiled without one. */
export class UnknownParameter extends Asn1Error {
  constructor(at: Token) {
    super('INVALID_SCHEMA', `${placeOf(at)}: the type needs its parameter ${at.text}`);
  }
}

const MAX_DEPTH = 400;
const MAX_INSTANCE_DEPTH = 64;
const BASE_STEPS = 1_000_000;
const MAX_INSTANCES = 20_000;

/** Finds what names stand for, across all the modules given, and bounds the work of following them. */
export class Scope {
  private readonly envs = new Map<string, Env>();
  private readonly entities = new Map<Assignment, Map<string, Entity>>();
  private readonly identities = new Map<string, number>();
  private readonly namesById = new Map<string | undefined, string>();
  private instances = 0;
  private depth = 0;
  private steps = BASE_STEPS;

  constructor(modules: readonly ModuleSyntax[]) {
    for (const module of modules) {
      if (this.envs.has(module.name)) throw errorAt(module.at, `the module ${module.name} is given twice`);
      this.envs.set(module.name, { module, depth: 0 });
      if (module.id) this.namesById.set(module.id, module.name);
    }
    for (const { text } of new Set(modules.map(({ at }) => at.source))) this.steps += 2 * text.length;
  }

  envOf(module: ModuleSyntax): Env {
    return this.envs.get(module.name)!;
  }

  /** Counts work. References can make a small module expand without bound. */
  spend(at: Token, steps: number): void {
    if ((this.steps -= steps) < 0) throw errorAt(at, 'the modules expand to too many parts', 'TOO_LARGE');
  }

  /** Runs one level of a recursive step. */
  nested<Result>(at: Token, step: () => Result): Result {
    this.spend(at, 1);
    if (this.depth >= MAX_DEPTH)
      throw errorAt(at, `defined in terms of itself, or through over ${MAX_DEPTH} steps`, 'TOO_DEEP');
    this.depth++;
    try {
      return step();
    } finally {
      this.depth--;
    }
  }

  /** Whether a name is a parameter here, or is defined in the module or imported into it. */
  has({ module, actuals }: Env, name: string): boolean {
    return actuals?.has(name) === true || module.assignments.has(name) || module.imports.has(name);
  }

  /** What a reference names, before any `.&field` of it. */
  find(from: Env, reference: Reference): Entity {
    const actual = reference.module === undefined ? from.actuals?.get(reference.at.text) : undefined;
    if (actual) return actual;
    const { env, syntax } = this.findAssignment(from, reference);
    const { parameters = [] } = syntax;
    // Bounds and sets only narrow a type, so it has the same encodings where a module leaves them off.
    const mayLack = !syntax.value && parameters.every(({ governor }) => governor);
    const { at, actuals = mayLack ? parameters.map(() => undefined) : [] } = reference;
    if (actuals.length !== parameters.length) {
      throw errorAt(at, `${at.text} takes ${parameters.length} parameter(s), not ${actuals.length}`);
    }
    return this.instance(env, syntax, actuals, from);
  }

  /** An assignment, with each of its parameters bound to what is written in `from` (X.683 9). */
  instance(home: Env, assignment: Assignment, actuals: readonly (Fragment | undefined)[], from: Env): Entity {
    const { at, parameters, type, value } = assignment;
    const identities = actuals.map((actual) => (actual ? this.identityOf(actual, from) : 0));
    const known = this.entities.get(assignment) ?? new Map<string, Entity>();
    this.entities.set(assignment, known);
    let entity = known.get(identities.join());
    if (entity) return entity;

    let env = home;
    if (parameters) {
      if (from.depth >= MAX_INSTANCE_DEPTH) throw errorAt(at, `${at.text} expands without end`, 'TOO_DEEP');
      if (++this.instances > MAX_INSTANCES)
        throw errorAt(at, `over ${MAX_INSTANCES} instances of parameterized types`, 'TOO_LARGE');
      env = { module: home.module, actuals: new Map(), depth: from.depth + 1 };
      parameters.forEach((parameter, index) => {
        env.actuals!.set(parameter.at.text, {
          ...bind(parameter, env, actuals[index], from),
          identity: identities[index],
        });
      });
    }
    known.set(
      identities.join(),
      (entity = { at, type: { env, syntax: type }, value: value && { env, syntax: value } }),
    );
    return entity;
  }

  /** A parameter that is only handed on keeps its identity, so that a recursive type meets its own instance again. */
  private identityOf(actual: Fragment, from: Env): number {
    const words: (string | number)[] = [];
    for (const cursor = cursorIn(actual); !cursor.sees('');) {
      const { text } = cursor.next();
      words.push((words.at(-1) !== '&' ? from.actuals?.get(text)?.identity : undefined) ?? text);
    }
    this.spend(actual.at, words.length);
    const isSet = words.length === 3 && words[0] === '{' && isTypeName(cursorIn(actual).peek(1));
    const only = isSet ? words[1] : words.length === 1 && words[0];
    if (typeof only === 'number') return only;
    const key = JSON.stringify([from.module.name, words]);
    if (!this.identities.has(key)) this.identities.set(key, this.identities.size + 1);
    return this.identities.get(key)!;
  }

  private nameOf({ name, id }: Import): string {
    return this.envs.has(name) ? name : (this.namesById.get(id) ?? name);
  }

  private findAssignment(from: Env, { at, module: qualifier }: Reference): Scoped<Assignment> {
    if (qualifier === BUILT_IN && !this.envs.has(BUILT_IN))
      this.envs.set(BUILT_IN, { module: builtInModule(), depth: 0 });
    const env = this.envs.get(qualifier ?? from.module.name);
    if (!env) throw errorAt(at, `${at.text} comes from the module ${qualifier}, which was not given`);
    const syntax = env.module.assignments.get(at.text);
    if (syntax && 'fault' in syntax) throw syntax.fault;
    if (syntax) return { env, syntax };
    const imported = env.module.imports.get(at.text);
    const source = imported ? this.nameOf(imported) : BUILT_IN_NAMES.includes(at.text) && BUILT_IN;
    if (source) return this.nested(at, () => this.findAssignment(env, { at, module: source }));
    // Published modules forget an import, as RFC 6960 does. There is no doubt if just one of their sources has the name.
    const sources = qualifier ? [] : [...new Set([...env.module.imports.values()].map((each) => this.nameOf(each)))];
    this.spend(at, env.module.imports.size >> 4);
    const owners = sources.filter((name) => this.envs.get(name)?.module.assignments.has(at.text) ?? true);
    if (owners.length === 1 && this.envs.has(owners[0])) return this.findAssignment(env, { at, module: owners[0] });
    if (TIME_TYPES.includes(at.text)) throw unsupported(at, `values of the type ${at.text}`);
    throw errorAt(at, `${at.text} is not defined${qualifier ? ` in ${qualifier}` : ''}`);
  }
}

function bind({ at, governor }: Parameter, env: Env, actual: Fragment | undefined, from: Env): Entity {
  if (!actual && !governor) throw new UnknownParameter(at);
  const setting = actual && parseWhole(actual, (cursor) => parseSetting(cursor, at, !governor, parseType));
  if (setting && 'type' in setting) return { at, type: { env: from, syntax: setting.type } };
  return { at, type: { env, syntax: governor! }, value: setting ? { env: from, syntax: setting.value } : 'unknown' };
}
