import { holdsBytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import {
  checkObject,
  checkOptions,
  checkString,
  escapeControls,
  inField,
  lookUp,
  mapItems,
} from '../support/errors.js';
import { readText, type TextInput } from '../support/text.js';
import { toJson, toJsonLines } from '../support/to-json.js';
import { type Json, parseJson } from './json/parse.js';
import { fromJson } from './json/values.js';
import type { Definition } from './model.js';
import { type DynamicSchema, encodeOnce, toSchemas } from './output/schemas.js';
import { toTypeScript } from './output/typescript.js';
import { type Source, toSource } from './parse/lexer.js';
import { parseModules } from './parse/module.js';
import { noSuchType, resolveModules } from './resolve/definitions.js';
import { UnknownParameter } from './resolve/scope.js';

/** Module text, or a file's content with the name that messages should give it. */
export type ModuleSource = TextInput | { name: string; text: TextInput };

/** The options of `compileModules`. */
export interface CompileOptions {
  /** A fault or a missing module costs only the types that reach it, which `faults` then lists. */
  partial?: boolean;
  /** Compiles only these types and what they reach, so that a fault elsewhere does not count. */
  only?: readonly string[];
  /** How a GeneralString is read and written. The default is `'latin1'`; Kerberos has `'utf8'`. */
  generalString?: 'latin1' | 'utf8';
}

/** What `compileModules` gives. */
export interface CompiledModules {
  /** By ASN.1 name. A name that two modules define is `Module.Name`. */
  readonly types: Readonly<Record<string, DynamicSchema>>;
  /** The OID and INTEGER value assignments. */
  readonly values: Readonly<Record<string, string | number | bigint>>;
  /** With `partial`, why each name that is left out could not be compiled. Asking `types` for one throws its error. */
  readonly faults: Readonly<Record<string, Asn1Error>>;
  /** A TypeScript file that declares the same schemas. */
  toTypeScript(): string;
  /** The value of a type, ready to encode, from JSON as `toJson` writes it. */
  fromJson(type: string, json: TextInput): unknown;
  /** The same for several values that follow one another, as `toJsonLines` writes them. */
  fromJsonLines(type: string, json: TextInput): unknown[];
}

const MAX_MODULE_LENGTH = 4 * 2 ** 20;
const MAX_JSON_LENGTH = 128 * 2 ** 20;

function readSource(source: ModuleSource, index: number): Source {
  if (typeof source === 'string' || holdsBytes(source))
    return readSource({ name: `input${index + 1}`, text: source }, index);
  checkObject(source);
  checkString(source.name);
  try {
    return toSource(source.name, readText(source.text, { maxLength: MAX_MODULE_LENGTH }));
  } catch (error) {
    throw new Asn1Error((error as Asn1Error).code, `${escapeControls(source.name)}: ${(error as Asn1Error).reason}`);
  }
}

/** Without a prototype, so that a name such as `constructor` is there only if a module defines it. */
function dictionary<Value>(entries: Iterable<readonly [string, Value]>): Record<string, Value> {
  return Object.assign(Object.create(null) as Record<string, Value>, Object.fromEntries(entries));
}

/** The named definitions that work, and the others that they need. */
function reachable(definitions: readonly Definition[]): Definition[] {
  const needed = new Set(definitions.filter(({ isNamed, fault }) => isNamed && !fault));
  for (const { uses } of needed) for (const used of uses) needed.add(used);
  return definitions.filter((definition) => needed.has(definition));
}

function refuse(fault: Asn1Error, only: boolean): Asn1Error {
  const advice = only ? '' : '; the option partial (--partial) leaves out the types that this touches';
  return new Asn1Error(fault.code, fault.reason + advice);
}

/** Compiles ASN.1 modules, which may import from one another. */
export function compileModules(
  sources: ModuleSource | readonly ModuleSource[],
  options?: CompileOptions,
): CompiledModules {
  // A number is the index that `Array.prototype.map` passes.
  const given = typeof options === 'object' && options !== null ? options : {};
  checkOptions(given, new Set(['partial', 'only', 'generalString']));
  const only = given.only && mapItems('only', given.only, (name) => (checkString(name), name));
  const utf8GeneralStrings = lookUp({ latin1: false, utf8: true }, given.generalString ?? 'latin1', 'generalString');
  const model = resolveModules([sources].flat().map(readSource).flatMap(parseModules), {
    only,
    utf8GeneralStrings,
    encode: encodeOnce,
  });
  const schemas = toSchemas(model.definitions);

  const named = new Map(
    model.definitions.filter(({ isNamed }) => isNamed).map((definition) => [definition.name, definition]),
  );
  const faults = new Map(model.faults);
  for (const [name, definition] of named) {
    const needsParameters = definition.fault instanceof UnknownParameter && !only;
    if (definition.fault && !needsParameters) faults.set(name, definition.fault);
  }
  for (const name of only ?? []) {
    if (!named.has(name) && !faults.has(name))
      throw new Asn1Error('INVALID_ARGUMENT', `${name} is a class or needs parameters, so it is no type`);
  }
  if (faults.size > 0 && given.partial !== true) throw refuse([...faults.values()][0], only !== undefined);

  const types = dictionary(
    [...named].flatMap(([name, definition]) =>
      schemas.has(definition) ? [[name, schemas.get(definition)!] as const] : [],
    ),
  );
  const values = dictionary(model.values);
  for (const [name, fault] of faults) {
    const get = (): never => {
      throw fault;
    };
    Object.defineProperty(/(^|\.)[a-z][^.]*$/.test(name) ? values : types, name, { get });
  }
  const read = (type: string, json: TextInput, several: boolean): unknown[] => {
    if (!types[type]) throw noSuchType(String(type), Object.keys(types));
    const text = readText(json, { maxLength: MAX_JSON_LENGTH, exact: true });
    let count = 0;
    const convert = (value: Json): unknown =>
      inField(count++ > 0 ? `[${count - 1}]` : '', () => fromJson(named.get(type)!.type, value));
    return Array.from(parseJson(text, several), convert);
  };
  return {
    types,
    values,
    faults: dictionary(faults),
    toTypeScript: () => toTypeScript(reachable(model.definitions), model.values),
    fromJson: (type, json) => read(type, json, false)[0],
    fromJsonLines: (type, json) => read(type, json, true),
  };
}

export { type DynamicSchema, toJson, toJsonLines };
