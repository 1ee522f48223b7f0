import { Asn1Error } from '../index.js';
import { type CompiledModules, compileModules, type DynamicSchema } from '../notation/index.js';
import { FLAG, type Invocation, TEXT, TEXTS, UsageError } from './command.js';
import { readInput } from './io.js';

// From the command line to compiled modules.

/** The options of every command that compiles modules. */
export const COMPILE_OPTIONS = { type: { ...TEXT, short: 't' }, partial: FLAG, 'general-string': TEXT };

/** The options of a command that takes one type from modules. */
export const SCHEMA_OPTIONS = { module: { ...TEXTS, short: 'm' }, ...COMPILE_OPTIONS };

export const SCHEMA_HELP = `  -m, --module FILE      the ASN.1 modules, one file or several
  -t, --type NAME        the type of the value; only what it reaches has to compile
  --general-string utf8  take GeneralString as UTF-8, as Kerberos has it`;

export async function compileFiles(
  call: Invocation,
  paths: readonly (string | undefined)[],
  only: string[],
): Promise<CompiledModules> {
  const generalString = call.option('general-string', ['latin1', 'utf8']);
  const sources = [];
  for (const path of paths) sources.push({ name: path ?? '-', text: await readInput(call.streams, path, 4 * 2 ** 20) });
  try {
    // A type that is asked for by name has to work.
    return compileModules(
      sources,
      only.length > 0 ? { only, generalString } : { partial: call.flag('partial'), generalString },
    );
  } catch (error) {
    throw error instanceof Asn1Error && error.code === 'INVALID_ARGUMENT' ? new UsageError(error.message) : error;
  }
}

export interface ChosenType {
  readonly name: string;
  readonly schema: DynamicSchema;
  readonly modules: CompiledModules;
}

/** The type that --type names in the modules of --module. Both options are required. */
export async function chosenType(call: Invocation): Promise<ChosenType> {
  const name = call.required('type');
  call.required('module');
  const modules = await compileFiles(call, call.list('module'), [name]);
  return { name, schema: modules.types[name], modules };
}
