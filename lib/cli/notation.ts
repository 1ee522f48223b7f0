import { Readable } from 'node:stream';
import { toHex } from '../core/hex.js';
import type { EncodeOptions } from '../index.js';
import { type DynamicSchema, toJson, toJsonLines } from '../notation/index.js';
import { encodePem } from '../pem/index.js';
import { concat } from '../support/bytes.js';
import { inField } from '../support/errors.js';
import { type Command, OUT, TEXT } from './command.js';
import { warn, writeOutput } from './io.js';
import {
  chosenType,
  COMPILE_HELP,
  COMPILE_OPTIONS,
  compileFiles,
  readLimited,
  SCHEMA_HELP,
  SCHEMA_OPTIONS,
} from './modules.js';
import { countOption, DECODE_RECORD_HELP, DECODE_RECORD_OPTIONS, decodeRecords, writePieces } from './records.js';

const RULES = ['der', 'ber', 'cer'] as const;
const TYPE_OPTIONS = { ...SCHEMA_OPTIONS, rules: TEXT, label: TEXT, ...OUT };
const DEFAULT_MAX_JSON_LENGTH = 128 * 2 ** 20;
const DEFAULT_MAX_JSON_DEPTH = 1024;
/** A value with a CHOICE at every level nests twice as deep in JSON; this leaves room for a few at each. */
const JSON_LEVELS_PER_LEVEL = 4;
const MAX_COUNT = 2 ** 31 - 1;
/** Each encoding is an object on the heap, so they are joined this many at a time. */
const RECORDS_PER_BATCH = 4096;
const BYTES_PER_HEX_PIECE = 2 ** 20;

export const compileCommand: Command = {
  summary: 'turn ASN.1 modules into TypeScript',
  help: `Usage: redder compile [--type NAME]... [--partial] [--out FILE] MODULE...

Prints a TypeScript file that declares a schema and a type for each type in the modules.
Warns of each constraint that is not enforced, and of text that it had to guess at.

  -t, --type NAME        only this type and what it reaches
  --partial              leave out the types that depend on an error or a missing module, and list them
${COMPILE_HELP}
  -o, --out FILE         write to FILE

Examples:
  redder compile rfc1155.asn rfc1157.asn --out snmp.ts
  redder compile rfc4511.asn --as LDAPString=text --as AttributeValue=textOrBytes --out ldap.ts
`,
  options: { ...COMPILE_OPTIONS, ...OUT },
  positionals: [0, Infinity],
  async run(call) {
    const paths = call.positionals.length > 0 ? call.positionals : [undefined];
    const modules = await compileFiles(call, paths, call.list('type'));
    for (const warning of modules.warnings) warn(call.streams, warning.message);
    for (const [name, fault] of Object.entries(modules.faults)) {
      warn(call.streams, `${name} is left out: ${fault.message}`);
    }
    await writeOutput(call.streams, call.option('out'), modules.toTypeScript());
  },
};

/** The encodings one after another. If there are several, an error says which value it is about. */
function encodeRecords(schema: DynamicSchema, values: readonly unknown[], options: EncodeOptions): Uint8Array {
  const batches: Uint8Array[] = [];
  for (let start = 0; start < values.length; start += RECORDS_PER_BATCH) {
    const encodings = values.slice(start, start + RECORDS_PER_BATCH).map((value, index) => {
      const path = values.length > 1 ? `[${start + index}]` : '';
      return inField(path, () => schema.encode(value, options));
    });
    batches.push(concat(encodings));
  }
  return concat(batches);
}

function* hexLine(bytes: Uint8Array): Generator<string> {
  for (let start = 0; start < bytes.length; start += BYTES_PER_HEX_PIECE) {
    yield toHex(bytes.subarray(start, start + BYTES_PER_HEX_PIECE));
  }
  yield '\n';
}

export const encodeCommand: Command = {
  summary: 'encode a JSON value as a type from a module',
  help: `Usage: redder encode --module FILE... --type NAME [--out-format der|pem|hex] [VALUES.json]

JSON holds bytes as hex, times as ISO 8601, and integers as numbers or strings of any length.
Several values, as JSON Lines, give as many records.

${SCHEMA_HELP}
  --rules RULES          der (default), ber or cer
  --out-format FORMAT    der (default), pem or hex
  --label LABEL          the PEM label; the default is the type's name in capitals
  --max-length N         refuse JSON of more than N bytes; the default is 128 MiB
  --max-depth N          how deep a record may nest; the default is 256
  --max-items N          how many fields and list items a record may have
  -o, --out FILE         write to FILE

Example:
  echo '{ "cA": true }' | redder encode -m rfc5280.asn -t BasicConstraints --out-format hex
`,
  options: { ...TYPE_OPTIONS, 'out-format': TEXT, 'max-length': TEXT, 'max-depth': TEXT, 'max-items': TEXT },
  positionals: [0, 1],
  async run(call) {
    const format = call.option('out-format', ['der', 'pem', 'hex']);
    const rules = call.option('rules', RULES);
    const maxLength = countOption(call, 'max-length', MAX_COUNT) ?? DEFAULT_MAX_JSON_LENGTH;
    const maxDepth = countOption(call, 'max-depth', MAX_COUNT);
    const maxItems = countOption(call, 'max-items', MAX_COUNT);
    const { modules, name, schema } = await chosenType(call);

    const json = await readLimited(call, call.positionals[0], maxLength, 'max-length');
    const jsonDepth = Math.max(DEFAULT_MAX_JSON_DEPTH, JSON_LEVELS_PER_LEVEL * (maxDepth ?? 0));
    const values = modules.fromJsonLines(name, json, { maxLength, maxDepth: jsonDepth, maxItems });
    const der = encodeRecords(schema, values, { rules, maxDepth });

    const out = call.option('out');
    if (format === 'hex') return writePieces(call.streams, out, Readable.from(hexLine(der)));
    const label = call.option('label') ?? name.replace(/^.*\./, '').toUpperCase();
    await writeOutput(call.streams, out, format === 'pem' ? encodePem(label, der) : der);
  },
};

/** One value as indented JSON, or several as JSON Lines. The values before an error are given too. */
async function* asJson(batches: AsyncIterable<unknown[]>): AsyncGenerator<string> {
  let count = 0;
  // The first value waits until it is known to be the only one, or not.
  let waiting: unknown[] = [];
  try {
    for await (const batch of batches) {
      count += batch.length;
      const values = [...waiting, ...batch];
      waiting = count === 1 ? values : [];
      if (count > 1) yield toJsonLines(values);
    }
  } catch (error) {
    if (waiting.length > 0) yield toJsonLines(waiting);
    throw error;
  }
  if (waiting.length > 0) yield toJson(waiting[0]);
}

export const decodeCommand: Command = {
  summary: 'decode a type from a module to JSON',
  help: `Usage: redder decode --module FILE... --type NAME [FILE]

FILE may be binary, PEM, hex or base64. redder encode turns the JSON back into the same DER.
Several records, one after another or each in a PEM block, give JSON Lines.

${SCHEMA_HELP}
  --rules RULES          der (default), ber, cer, or lenient, which warns of each slip
  --label LABEL          the PEM blocks to read; the default is those that are labelled as the first is
${DECODE_RECORD_HELP}
  -o, --out FILE         write to FILE

Examples:
  redder decode -m rfc5280.asn -t Certificate certificate.pem
  redder decode -m cdr.asn -t GPRSRecord --rules ber --offset 54 --record-header 5 calls.cdr
`,
  options: { ...TYPE_OPTIONS, ...DECODE_RECORD_OPTIONS },
  positionals: [0, 1],
  async run(call) {
    const rules = call.option('rules', [...RULES, 'lenient']);
    const { schema } = await chosenType(call);
    await writePieces(call.streams, call.option('out'), asJson(decodeRecords(call, schema, rules)));
  },
};
