import { toHex } from '../core/hex.js';
import { type CompiledModules, compileModules, type DynamicSchema, toJson } from '../notation/index.js';
import { encodePem, readDer } from '../pem/index.js';
import { quoted } from '../support/errors.js';
import { type Command, type Invocation, OUT, TEXT, TEXTS, UsageError } from './command.js';
import { readInput, writeOutput } from './io.js';

const RULES = ['der', 'ber', 'cer'] as const;
const TYPE_OPTIONS = {
  module: { ...TEXTS, short: 'm' },
  type: { ...TEXT, short: 't' },
  rules: TEXT,
  label: TEXT,
  ...OUT,
};
const TYPE_HELP = `  -m, --module FILE    the ASN.1 modules, one file or several
  -t, --type NAME      the type of the value
  --rules RULES        der (default), ber or cer`;

async function compileFiles({ streams }: Invocation, paths: readonly (string | undefined)[]): Promise<CompiledModules> {
  const sources = [];
  for (const path of paths) sources.push({ name: path ?? '-', text: await readInput(streams, path, 4 * 2 ** 20) });
  return compileModules(sources);
}

/** The schema that --module and --type name. */
async function chosenType(
  call: Invocation,
): Promise<{ modules: CompiledModules; name: string; schema: DynamicSchema }> {
  const name = call.required('type');
  call.required('module');
  const modules = await compileFiles(call, call.list('module'));
  const schema = modules.types[name];
  if (schema) return { modules, name, schema };
  const alike = Object.keys(modules.types).filter((other) => other.toLowerCase().includes(name.toLowerCase()));
  throw new UsageError(
    `the modules define no type ${quoted(name)}${alike.length > 0 ? `; there is ${alike.slice(0, 5).join(', ')}` : ''}`,
  );
}

export const compileCommand: Command = {
  summary: 'turn ASN.1 modules into TypeScript',
  help: `Usage: redder compile [--out FILE] MODULE...

Prints a TypeScript file that declares a schema and a type for each type in the modules.

  -o, --out FILE  write to FILE

Example:
  redder compile rfc1155.asn rfc1157.asn --out snmp.ts
`,
  options: OUT,
  positionals: [0, Infinity],
  async run(call) {
    const modules = await compileFiles(call, call.positionals.length > 0 ? call.positionals : [undefined]);
    await writeOutput(call.streams, call.option('out'), modules.toTypeScript());
  },
};

export const encodeCommand: Command = {
  summary: 'encode a JSON value as a type from a module',
  help: `Usage: redder encode --module FILE... --type NAME [--out-format der|pem|hex] [VALUES.json]

JSON holds bytes as hex, times as ISO 8601, and integers as numbers or strings of any length.

${TYPE_HELP}
  --out-format FORMAT  der (default), pem or hex
  --label LABEL        the PEM label; the default is the type's name in capitals
  -o, --out FILE       write to FILE

Example:
  echo '{ "cA": true }' | redder encode -m rfc5280.asn -t BasicConstraints --out-format hex
`,
  options: { ...TYPE_OPTIONS, 'out-format': TEXT },
  positionals: [0, 1],
  async run(call) {
    const format = call.option('out-format', ['der', 'pem', 'hex']);
    const rules = call.option('rules', RULES);
    const { modules, name, schema } = await chosenType(call);
    const der = schema.encode(
      modules.fromJson(name, await readInput(call.streams, call.positionals[0], 128 * 2 ** 20)),
      { rules },
    );
    const label = call.option('label') ?? name.replace(/^.*\./, '').toUpperCase();
    const output = format === 'pem' ? encodePem(label, der) : format === 'hex' ? `${toHex(der)}\n` : der;
    await writeOutput(call.streams, call.option('out'), output);
  },
};

export const decodeCommand: Command = {
  summary: 'decode a type from a module to JSON',
  help: `Usage: redder decode --module FILE... --type NAME [FILE]

FILE may be binary, PEM, hex or base64. redder encode turns the JSON back into the same DER.

${TYPE_HELP}
  --label LABEL        the PEM block to read; the default is the first
  -o, --out FILE       write to FILE

Example:
  redder decode -m rfc5280.asn -t Certificate certificate.pem
`,
  options: TYPE_OPTIONS,
  positionals: [0, 1],
  async run(call) {
    const rules = call.option('rules', RULES);
    const { schema } = await chosenType(call);
    const value = schema.decode(readDer(await readInput(call.streams, call.positionals[0]), call.option('label')), {
      rules,
    });
    await writeOutput(call.streams, call.option('out'), toJson(value));
  },
};
