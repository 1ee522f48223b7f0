import { Asn1Error } from '../../index.js';
import { cursorIn, parseWhole } from '../parse/cursor.js';
import { errorAt } from '../parse/faults.js';
import { isTypeName, type Token } from '../parse/lexer.js';
import { parseSetting } from '../parse/objects.js';
import { placeOf, type Source } from '../parse/source.js';
import type {
  Assignment,
  Fragment,
  ModuleSyntax,
  Parameter,
  Reference,
  TypeSyntax,
  ValueSyntax,
} from '../parse/syntax.js';
import { parseType } from '../parse/type.js';
import { restatesBuiltIn } from './built-ins.js';
import { Modules } from './modules.js';
import { Work } from './work.js';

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

/** The actual parameters as they are written. Undefined stands for one that is not known. */
type Actuals = readonly (Fragment | undefined)[];

const MAX_INSTANCE_DEPTH = 64;
const UNKNOWN_IDENTITY = 0;

/** Finds what names stand for, and makes each instance of a parameterized assignment once. */
export class Scope {
  readonly sources: readonly Source[];
  readonly work: Work;
  private readonly modules: Modules;
  private readonly envs = new Map<ModuleSyntax, Env>();
  private readonly plainEntities = new Map<Assignment, Entity>();
  /** By the identities of their actual parameters. */
  private readonly instances = new Map<Assignment, Map<string, Entity>>();
  private readonly identities = new Map<string, number>();

  constructor(modules: readonly ModuleSyntax[], maxSteps: number | undefined) {
    this.sources = [...new Set(modules.map(({ at }) => at.source))];
    this.work = new Work(this.sources, maxSteps);
    this.modules = new Modules(modules, this.work);
  }

  envOf(module: ModuleSyntax): Env {
    if (!this.envs.has(module)) this.envs.set(module, { module, depth: 0 });
    return this.envs.get(module)!;
  }

  /** Whether a name is a parameter here, or is defined in the module or imported into it. */
  has({ module, actuals }: Env, name: string): boolean {
    return actuals?.has(name) === true || module.assignments.has(name) || module.imports.has(name);
  }

  /** Whether the name of a built-in type means something else in a module, which defines or imports its own. */
  isRedefined({ module }: Env, at: Token): boolean {
    if (!module.assignments.has(at.text) && !module.imports.has(at.text)) return false;
    const found = this.modules.findIfSound(module, at);
    return found !== undefined && !restatesBuiltIn(found.assignment);
  }

  /** What a reference names, before any `.&field` of it. */
  find(from: Env, reference: Reference): Entity {
    const { at } = reference;
    const actual = reference.module === undefined ? from.actuals?.get(at.text) : undefined;
    if (actual) return actual;
    const { module, assignment } = this.modules.find(from.module, at, reference.module);
    const { parameters = [] } = assignment;
    // Bounds and sets only narrow a type, so it has the same encodings where a module leaves them off.
    const mayLackActuals = !assignment.value && parameters.every(({ governor }) => governor);
    const actuals = reference.actuals ?? (mayLackActuals ? parameters.map(() => undefined) : []);
    if (actuals.length !== parameters.length) {
      throw errorAt(at, `${at.text} takes ${parameters.length} parameter(s), not ${actuals.length}`);
    }
    return this.instance(this.envOf(module), assignment, actuals, from);
  }

  /** An assignment, with each of its parameters bound to what is written in `from` (X.683 9). */
  instance(home: Env, assignment: Assignment, actuals: Actuals, from: Env): Entity {
    const { at, parameters } = assignment;
    if (!parameters) return remembered(this.plainEntities, assignment, () => entityIn(home, assignment));

    const identities = actuals.map((actual) => (actual ? this.identityOf(actual, from) : UNKNOWN_IDENTITY));
    const known = remembered(this.instances, assignment, () => new Map<string, Entity>());
    return remembered(known, identities.join(), () => {
      if (from.depth >= MAX_INSTANCE_DEPTH) throw errorAt(at, `${at.text} expands without end`, 'TOO_DEEP');
      this.work.countInstance(at);
      const env = { module: home.module, actuals: new Map<string, Entity>(), depth: from.depth + 1 };
      parameters.forEach((parameter, index) => {
        const entity = bind(parameter, env, actuals[index], from);
        env.actuals.set(parameter.at.text, { ...entity, identity: identities[index] });
      });
      return entityIn(env, assignment);
    });
  }

  /** A parameter that is only handed on keeps its identity, so that a recursive type meets its own instance again. */
  private identityOf(actual: Fragment, from: Env): number {
    // The tokens, with each parameter of `from` as its identity.
    const words: (string | number)[] = [];
    const cursor = cursorIn(actual);
    while (!cursor.atEnd()) {
      const { text } = cursor.skip();
      const isFieldName = words.at(-1) === '&';
      const identity = isFieldName ? undefined : from.actuals?.get(text)?.identity;
      words.push(identity ?? text);
    }
    this.work.spend(actual.at, words.length);

    const isOneSet = words.length === 3 && words[0] === '{' && isTypeName(cursorIn(actual).peek(1));
    if (isOneSet && typeof words[1] === 'number') return words[1];
    if (words.length === 1 && typeof words[0] === 'number') return words[0];
    return remembered(this.identities, JSON.stringify([from.module.name, words]), () => this.identities.size + 1);
  }
}

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make());
  return known.get(key)!;
}

function entityIn(env: Env, { at, type, value }: Assignment): Entity {
  return { at, type: { env, syntax: type }, value: value && { env, syntax: value } };
}

function bind({ at, governor }: Parameter, env: Env, actual: Fragment | undefined, from: Env): Entity {
  if (!actual && !governor) throw new UnknownParameter(at);
  const setting = actual && parseWhole(actual, (cursor) => parseSetting(cursor, at, !governor, parseType));
  if (setting && 'type' in setting) return { at, type: { env: from, syntax: setting.type } };
  return { at, type: { env, syntax: governor! }, value: setting ? { env: from, syntax: setting.value } : 'unknown' };
}
