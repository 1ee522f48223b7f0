import { holdsBytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { checkObject, checkString, escapeControls, quoted } from '../support/errors.js';
import { readText, type TextInput } from '../support/text.js';
import { toJson } from '../support/to-json.js';
import { fromJson } from './from-json.js';
import { type Source, toSource } from './lexer.js';
import type { Definition } from './model.js';
import { parseJson } from './parse-json.js';
import { parseModules } from './parse-module.js';
import { resolveModules } from './resolve.js';
import { type DynamicSchema, toSchemas } from './to-schemas.js';
import { toTypeScript } from './to-typescript.js';

/** Module text, or a file's content with the name that messages should give it. */
export type ModuleSource = TextInput | { name: string; text: TextInput };

export interface CompiledModules {
  /** By ASN.1 name. A name that two modules define is `Module.Name`. */
  readonly types: Readonly<Record<string, DynamicSchema>>;
  /** The OID and INTEGER value assignments. */
  readonly values: Readonly<Record<string, string | number | bigint>>;
  /** A TypeScript file that declares the same schemas. */
  toTypeScript(): string;
  /** The value of a type, ready to encode, from JSON as `toJson` writes it. */
  fromJson(type: string, json: TextInput): unknown;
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

/** Compiles ASN.1 modules, which may import from one another. */
export function compileModules(sources: ModuleSource | readonly ModuleSource[]): CompiledModules {
  const model = resolveModules([sources].flat().map(readSource).flatMap(parseModules));
  const definitions = new Map<string, Definition>(model.definitions.map((definition) => [definition.name, definition]));
  return {
    types: dictionary([...toSchemas(model)].map(([{ name }, schema]) => [name, schema])),
    values: dictionary(model.values),
    toTypeScript: () => toTypeScript(model),
    fromJson(type, json) {
      const definition = definitions.get(type);
      if (!definition) throw new Asn1Error('INVALID_ARGUMENT', `the modules define no type ${quoted(String(type))}`);
      return fromJson(definition.type, parseJson(readText(json, { maxLength: MAX_JSON_LENGTH, exact: true })));
    },
  };
}

export { type DynamicSchema, toJson };
