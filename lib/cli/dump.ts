import { type Asn1Error, dump } from '../index.js';
import { readAllDer } from '../pem/index.js';
import { oidNames } from '../pki/index.js';
import { type Command, FLAG, OUT } from './command.js';
import { readInput, writeOutput } from './io.js';

export const dumpCommand: Command = {
  summary: 'show DER or BER as a tree',
  help: `Usage: redder dump [--full] [--out FILE] [FILE]

Shows the offset, length, tag and value of each part of FILE, which may be DER, BER, PEM, hex or base64.

  --full          do not shorten long values
  -o, --out FILE  write to FILE

Examples:
  redder dump certificate.pem
  echo 3003020105 | redder dump
`,
  options: { full: FLAG, ...OUT },
  positionals: [0, 1],
  async run(call) {
    let failure: Asn1Error | undefined;
    const options = {
      oidNames,
      maxValueLength: call.flag('full') ? 2 ** 24 : undefined,
      onError: (error: Asn1Error) => (failure ??= error),
    };
    const blocks = readAllDer(await readInput(call.streams, call.positionals[0]));
    const text = blocks.map((bytes) => `${dump(bytes, options)}\n`).join('\n');
    // What could be read is worth seeing, but does not replace a file.
    await writeOutput(call.streams, failure ? undefined : call.option('out'), text);
    if (failure) throw failure;
  },
};
