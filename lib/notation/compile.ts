import { holdsBytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { checkObject, checkOptions, checkString, lookUp, mapItems } from '../support/errors.js';
import { HeapGuard } from '../support/heap-guard.js';
import type { TextInput } from '../support/text.js';
import { reachable } from './dependencies.js';
import { applyForms, dropLimits } from './forms/reshape.js';
import type { ValueForm } from './forms/rules.js';
import { type JsonOptions, readJson } from './json/from-json.js';
import { limitOf, MIB } from './limits.js';
import type { Assigned, Definition, Model, Type } from './model.js';
import { noSuchType, qualifiedName } from './names.js';
import { type DynamicSchema, TemporarySchemas, toSchemas } from './output/schemas.js';
import { toTypeScript } from './output/typescript.js';
import { watched } from './parse/faults.js';
import { isTypeName } from './parse/lexer.js';
import { parseModules } from './parse/module.js';
import { readSource, type Source } from './parse/source.js';
import { resolveModules } from './resolve/definitions.js';
import { UnknownParameter } from './resolve/scope.js';
import { listWarnings } from './warnings.js';

/** Module text, or a file's content with the name that messages should give it. */
export type ModuleSource = TextInput | { name: string; text: TextInput };

/** The options of `compileModules`. */
export interface CompileOptions {
  /** Compiles what it can. A type is left out if it depends on an error or a missing module, and `faults` lists it. */
  partial?: boolean;
  /** Compiles only these types and what they reach, so that an error elsewhere does not count. */
  only?: readonly string[];
  /**
   * Gives types other JavaScript values, such as `{ LDAPString: 'text' }`. A key is the name of a type, `Type.field`,
   * `List[]` for the items of a list, or a built-in type such as `INTEGER`. The most specific key wins.
   */
  as?: Readonly<Record<string, ValueForm>>;
  /** `false` drops SIZE and ranges. The values keep their shapes. */
  constraints?: boolean;
  /** Writes named bits at the least length that their SIZE allows, where DER would drop the trailing zeros. */
  padNamedBits?: boolean;
  /** Follows every CONTAINING, also in a BIT STRING, and each open type whose key lies inside another field. */
  followNested?: boolean;
  /** How a GeneralString is read and written. The default is `'latin1'`; Kerberos has `'utf8'`. */
  generalString?: 'latin1' | 'utf8';
  /** The longest source, in bytes or, for a string, in characters. The default is 4 MiB. */
  maxLength?: number;
  /** How much work following references may take. The default is 1,000,000, and two more for each character. */
  maxSteps?: number;
}

/** What `compileModules` gives. */
export interface CompiledModules {
  /** By ASN.1 name. `Module.Name` works too, and is needed for a name that two modules define. */
  readonly types: Readonly<Record<string, DynamicSchema>>;
  /** The OID and INTEGER value assignments. */
  readonly values: Readonly<Record<string, string | number | bigint>>;
  /** With `partial`, why each name that is left out could not be compiled. Asking `types` for one throws its error. */
  readonly faults: Readonly<Record<string, Asn1Error>>;
  /**
   * The text that was guessed at or ignored, each with its place. The code is `INVALID_TEXT` for a mistake in a module,
   * and `UNSUPPORTED` for a correct constraint that is not enforced.
   */
  readonly warnings: readonly Asn1Error[];
  /** A TypeScript file that declares the same schemas. */
  toTypeScript(): string;
  /** The value of a type, ready to encode, from JSON as `toJson` writes it. */
  fromJson(type: string, json: TextInput, options?: JsonOptions): unknown;
  /** The same for several values that follow one another, as `toJsonLines` writes them. */
  fromJsonLines(type: string, json: TextInput, options?: JsonOptions): unknown[];
}

const SWITCHES = ['constraints', 'padNamedBits', 'followNested'] as const;
const OPTIONS = new Set(['partial', 'only', 'as', 'generalString', 'maxLength', 'maxSteps', ...SWITCHES]);
const DEFAULT_MAX_LENGTH = 4 * MIB;

/** A number in the place of options is the index that `Array.prototype.map` passes. */
function optionsIn<Options extends object>(given: Options | undefined): Partial<Options> {
  return typeof given === 'object' && given !== null ? given : {};
}

function checkCompileOptions(options: CompileOptions): void {
  checkOptions(options, OPTIONS);
  if (options.only) mapItems('only', options.only, checkString);
  for (const name of SWITCHES) {
    const value = options[name];
    if (value !== undefined && typeof value !== 'boolean')
      throw new Asn1Error('WRONG_TYPE', `${name} is true or false`);
  }
}

function readSources(given: ModuleSource | readonly ModuleSource[], maxLength: number): Source[] {
  const heap = new HeapGuard();
  return [given].flat().map((source, index) => {
    if (typeof source === 'string' || holdsBytes(source))
      return readSource(`input${index + 1}`, source, maxLength, heap);
    checkObject(source);
    checkString(source.name);
    return readSource(source.name, source.text, maxLength, heap);
  });
}

/** The syntax of the modules is needed only in here, so its memory is free again when the schemas are made. */
function modelOf(sources: readonly Source[], options: CompileOptions): Model {
  const only = options.only || undefined;
  const modules = sources.flatMap(parseModules);
  const resolve = (types: readonly string[] | undefined): Model => {
    const model = resolveModules(modules, {
      only: types,
      utf8GeneralStrings: lookUp({ latin1: false, utf8: true }, options.generalString ?? 'latin1', 'generalString'),
      padNamedBits: options.padNamedBits === true,
      followNested: options.followNested === true,
      maxSteps: options.maxSteps === undefined ? undefined : limitOf('maxSteps', options.maxSteps, 0),
      encode: (type, value) => new TemporarySchemas().encode(type, value),
    });
    if (options.constraints === false) dropLimits(model);
    return model;
  };
  const model = resolve(only);
  if (options.as === undefined) return model;
  return applyForms(model, options.as, only && (() => resolve(undefined)));
}

/** Why each name could not be compiled. A type that needs its parameters is at fault only if it was asked for. */
function faultsOf(model: Model, isAskedFor: boolean): Map<string, Asn1Error> {
  const faults = new Map(model.faults);
  for (const { name, isNamed, fault } of watched(model.definitions)) {
    if (isNamed && fault && (isAskedFor || !(fault instanceof UnknownParameter))) faults.set(name, fault);
  }
  return faults;
}

/** Without a prototype, so that a name such as `constructor` is there only if a module defines it. */
function dictionary<Value>(entries: Iterable<readonly [string, Value]>): Record<string, Value> {
  const byName = Object.create(null) as Record<string, Value>;
  for (const [name, value] of entries) byName[name] = value;
  return byName;
}

/** Adds the names that are not listed among the keys: `Module.Name`, and those whose fault is thrown. */
function addHiddenNames(byName: object, assigned: Assigned, fault: Asn1Error | undefined): void {
  const { name } = assigned;
  if (fault) {
    const get = (): never => {
      throw fault;
    };
    Object.defineProperty(byName, name, { get });
  }
  const property = Object.getOwnPropertyDescriptor(byName, name);
  const qualified = qualifiedName(assigned);
  if (property && qualified !== name) Object.defineProperty(byName, qualified, { ...property, enumerable: false });
}

/**
 * Compiles ASN.1 modules, which may import from one another, into schemas.
 *
 * @example
 * ```js
 * import { compileModules } from 'redder/notation';
 *
 * const text = `Example DEFINITIONS AUTOMATIC TAGS ::= BEGIN
 *   Greeting ::= SEQUENCE { to OCTET STRING, times INTEGER (1..9) }
 * END`;
 * const { types } = compileModules(text, { as: { 'Greeting.to': 'text' } });
 *
 * const der = types.Greeting.encode({ to: 'Al', times: 2 });
 * console.log(Buffer.from(der).toString('hex')); // => 30078002416c810102
 * console.log(types.Greeting.decode(der)); // => { to: 'Al', times: 2 }
 * ```
 */
export function compileModules(
  sources: ModuleSource | readonly ModuleSource[],
  options?: CompileOptions,
): CompiledModules {
  const given = optionsIn(options);
  checkCompileOptions(given);
  const texts = readSources(sources, limitOf('maxLength', given.maxLength, DEFAULT_MAX_LENGTH));
  const model = modelOf(texts, given);
  const schemas = toSchemas(model.definitions);
  const faults = faultsOf(model, Boolean(given.only));

  const types = dictionary<DynamicSchema>([]);
  const values = dictionary(model.values);
  for (const definition of watched(schemas.keys())) {
    if (definition.isNamed) types[definition.name] = schemas.get(definition)!;
  }
  for (const assigned of watched(model.assignments)) {
    addHiddenNames(isTypeName(assigned.at) ? types : values, assigned, faults.get(assigned.name));
  }

  const noType = (given.only || []).find((name) => !(name in types));
  if (noType) throw new Asn1Error('INVALID_ARGUMENT', `${noType} is a class or needs parameters, so it is no type`);
  const [firstFault] = faults.values();
  if (firstFault && given.partial !== true) {
    const advice = given.only ? '' : '; the option partial (--partial) leaves out the types that this touches';
    throw new Asn1Error(firstFault.code, firstFault.reason + advice);
  }

  const definitions = reachable(model.definitions);
  const warnings = listWarnings(model.sources, definitions, given.constraints !== false);
  return { types, values, faults: dictionary(faults), warnings, ...methodsFor(definitions, model.values, types) };
}

/** Made apart from the rest, so that they keep no more alive than they use. */
function methodsFor(
  definitions: readonly Definition[],
  values: Model['values'],
  types: CompiledModules['types'],
): Pick<CompiledModules, 'toTypeScript' | 'fromJson' | 'fromJsonLines'> {
  let bySchema: Map<DynamicSchema, Type> | undefined;
  const typeNamed = (name: string): Type => {
    if (!types[name]) throw noSuchType(String(name), Object.keys(types));
    // Names that share a schema are of types with the same values.
    bySchema ??= new Map(definitions.filter(({ isNamed }) => isNamed).map((each) => [types[each.name], each.type]));
    return bySchema.get(types[name])!;
  };
  return {
    toTypeScript: () => toTypeScript(definitions, values),
    fromJson: (type, json, options) => readJson(typeNamed(type), json, false, optionsIn(options))[0],
    fromJsonLines: (type, json, options) => readJson(typeNamed(type), json, true, optionsIn(options)),
  };
}
