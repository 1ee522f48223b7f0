import { Asn1Error } from '../index.js';
import {
  type CompiledModules,
  compileModules,
  type CompileOptions,
  type DynamicSchema,
  type ValueForm,
} from '../notation/index.js';
import { quoted } from '../support/errors.js';
import { FLAG, type Invocation, TEXT, TEXTS, UsageError } from './command.js';
import { readInput, warn } from './io.js';
import { countOption } from './records.js';

// From the command line to compiled modules.

const DEFAULT_MAX_MODULE_LENGTH = 4 * 2 ** 20;
/** A command that is run for its data names this many unenforced constraints, and counts the others. */
const FEW_WARNINGS = 3;

/** The options of every command that compiles modules. */
export const COMPILE_OPTIONS = {
  type: { ...TEXT, short: 't' },
  partial: FLAG,
  as: TEXTS,
  'no-constraints': FLAG,
  'pad-named-bits': FLAG,
  'follow-nested': FLAG,
  'general-string': TEXT,
  'max-module-length': TEXT,
  'max-steps': TEXT,
};

export const COMPILE_HELP = `  --as KEY=FORM          give Type, Type.field or a built-in type another form of value; may be repeated.
                         FORM is text, textOrBytes, number, unsigned, named, wholeSeconds or encoded
  --no-constraints       do not enforce SIZE and ranges
  --pad-named-bits       write named bits at the least length that their SIZE allows
  --follow-nested        follow every CONTAINING, and open types whose key lies inside another field
  --general-string utf8  take GeneralString as UTF-8, as Kerberos has it
  --max-module-length N  refuse a module file of more than N bytes; the default is 4 MiB
  --max-steps N          how much work following the modules' references may take`;

/** The options of a command that takes one type from modules. */
export const SCHEMA_OPTIONS = { module: { ...TEXTS, short: 'm' }, ...COMPILE_OPTIONS };

export const SCHEMA_HELP = `  -m, --module FILE      the ASN.1 modules, one file or several
  -t, --type NAME        the type of the value; only what it reaches has to compile
${COMPILE_HELP}`;

/** Reads an input, and names the option that raises its limit if it is too long. */
export async function readLimited(
  call: Invocation,
  path: string | undefined,
  maxLength: number,
  option: string,
): Promise<Buffer> {
  try {
    return await readInput(call.streams, path, maxLength);
  } catch (error) {
    const isTooLong = error instanceof Asn1Error && error.code === 'TOO_LARGE';
    throw isTooLong ? new Asn1Error(error.code, `${error.reason}; --${option} allows more`) : error;
  }
}

function formsOf(call: Invocation): Record<string, ValueForm> | undefined {
  const forms = new Map<string, string>();
  for (const entry of call.list('as')) {
    const [key, form, ...more] = entry.split('=').map((part) => part.trim());
    if (!key || !form || more.length > 0) {
      throw new UsageError(`--as takes one KEY=FORM, such as LDAPString=text, not ${quoted(entry)}`);
    }
    if (forms.has(key) && forms.get(key) !== form) throw new UsageError(`--as gives ${quoted(key)} two forms`);
    forms.set(key, form);
  }
  return forms.size > 0 ? (Object.fromEntries(forms) as Record<string, ValueForm>) : undefined;
}

/** Compiles the files at `paths`: the types in `only`, or all of them if that is empty. */
export async function compileFiles(
  call: Invocation,
  paths: readonly (string | undefined)[],
  only: string[],
): Promise<CompiledModules> {
  const maxLength = countOption(call, 'max-module-length', Number.MAX_SAFE_INTEGER) ?? DEFAULT_MAX_MODULE_LENGTH;
  const options: CompileOptions = {
    // A type that is asked for by name has to work.
    ...(only.length > 0 ? { only } : { partial: call.flag('partial') }),
    as: formsOf(call),
    constraints: !call.flag('no-constraints'),
    padNamedBits: call.flag('pad-named-bits'),
    followNested: call.flag('follow-nested'),
    generalString: call.option('general-string', ['latin1', 'utf8']),
    maxLength,
    maxSteps: countOption(call, 'max-steps', Number.MAX_SAFE_INTEGER),
  };
  const sources = [];
  for (const path of paths) {
    sources.push({ name: path ?? '-', text: await readLimited(call, path, maxLength, 'max-module-length') });
  }
  try {
    return compileModules(sources, options);
  } catch (error) {
    throw error instanceof Asn1Error && error.code === 'INVALID_ARGUMENT' ? new UsageError(error.message) : error;
  }
}

/** Prints every mistake in the modules, and the first few of the constraints that are not enforced. */
function warnBriefly({ streams }: Invocation, warnings: readonly Asn1Error[]): void {
  const unenforced = warnings.filter(({ code }) => code === 'UNSUPPORTED');
  const unlisted = new Set(unenforced.slice(FEW_WARNINGS));
  for (const warning of warnings) {
    if (!unlisted.has(warning)) warn(streams, warning.message);
  }
  if (unlisted.size > 0) warn(streams, `${unlisted.size} more constraint(s) not enforced; redder compile lists them`);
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
  warnBriefly(call, modules.warnings);
  return { name, schema: modules.types[name], modules };
}
