import { toHex } from '../core/hex.js';
import type { Asn1Error } from '../index.js';
import { toJson, toJsonLines } from '../notation/index.js';
import { encodePem, readDer } from '../pem/index.js';
import { concat } from '../support/bytes.js';
import { inField } from '../support/errors.js';
import { type Command, OUT, TEXT } from './command.js';
import { readInput, warn, writeOutput } from './io.js';
import { chosenType, COMPILE_OPTIONS, compileFiles, SCHEMA_HELP, SCHEMA_OPTIONS } from './modules.js';

const RULES = ['der', 'ber', 'cer'] as const;
const TYPE_OPTIONS = { ...SCHEMA_OPTIONS, rules: TEXT, label: TEXT, ...OUT };

export const compileCommand: Command = {
  summary: 'turn ASN.1 modules into TypeScript',
  help: `Usage: redder compile [--type NAME]... [--partial] [--out FILE] MODULE...

Prints a TypeScript file that declares a schema and a type for each type in the modules.

  -t, --type NAME        only this type and what it reaches
  --partial              leave out the types that reach a fault or a missing module, and list them
  --general-string utf8  take GeneralString as UTF-8, as Kerberos has it
  -o, --out FILE         write to FILE

Example:
  redder compile rfc1155.asn rfc1157.asn --out snmp.ts
`,
  options: { ...COMPILE_OPTIONS, ...OUT },
  positionals: [0, Infinity],
  async run(call) {
    const modules = await compileFiles(
      call,
      call.positionals.length > 0 ? call.positionals : [undefined],
      call.list('type'),
    );
    for (const [name, fault] of Object.entries(modules.faults))
      warn(call.streams, `${name} is left out: ${fault.message}`);
    await writeOutput(call.streams, call.option('out'), modules.toTypeScript());
  },
};

export const encodeCommand: Command = {
  summary: 'encode a JSON value as a type from a module',
  help: `Usage: redder encode --module FILE... --type NAME [--out-format der|pem|hex] [VALUES.json]

JSON holds bytes as hex, times as ISO 8601, and integers as numbers or strings of any length.
Several values, as JSON Lines, give as many records.

${SCHEMA_HELP}
  --rules RULES        der (default), ber or cer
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
    const { modules, name } = await chosenType(call);
    const values = modules.fromJsonLines(name, await readInput(call.streams, call.positionals[0], 128 * 2 ** 20));
    const encode = (value: unknown, index: number): Uint8Array =>
      inField(values.length > 1 ? `[${index}]` : '', () => modules.types[name].encode(value, { rules }));
    const der = concat(values.map(encode));
    const label = call.option('label') ?? name.replace(/^.*\./, '').toUpperCase();
    const output = format === 'pem' ? encodePem(label, der) : format === 'hex' ? `${toHex(der)}\n` : der;
    await writeOutput(call.streams, call.option('out'), output);
  },
};

export const decodeCommand: Command = {
  summary: 'decode a type from a module to JSON',
  help: `Usage: redder decode --module FILE... --type NAME [FILE]

FILE may be binary, PEM, hex or base64. redder encode turns the JSON back into the same DER.
Several records, one after another, give JSON Lines.

${SCHEMA_HELP}
  --rules RULES        der (default), ber, cer, or lenient, which warns of each slip
  --label LABEL        the PEM block to read; the default is the first
  -o, --out FILE       write to FILE

Example:
  redder decode -m rfc5280.asn -t Certificate certificate.pem
`,
  options: TYPE_OPTIONS,
  positionals: [0, 1],
  async run(call) {
    const rules = call.option('rules', [...RULES, 'lenient']);
    const { modules, name } = await chosenType(call);
    const input = readDer(await readInput(call.streams, call.positionals[0]), call.option('label'));
    const options = { rules, onSlip: (slip: Asn1Error) => warn(call.streams, slip.message) };
    const values: unknown[] = [];
    try {
      for (const value of modules.types[name].decodeAll(input, options)) values.push(value);
    } catch (error) {
      // The records before a fault are worth having, but do not replace a file.
      if (call.option('out') === undefined) await writeOutput(call.streams, undefined, toJsonLines(values));
      throw error;
    }
    if (values.length === 0) throw new Error('the input holds no value');
    await writeOutput(call.streams, call.option('out'), values.length > 1 ? toJsonLines(values) : toJson(values[0]));
  },
};
