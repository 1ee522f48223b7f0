import { escapeControls } from '../support/errors.js';
import { parseArguments } from './arguments.js';
import { type Command, oneOf, type Streams, UsageError } from './command.js';
import { dumpCommand } from './dump.js';
import { writeOutput } from './io.js';
import { signImageCommand, verifyImageCommand } from './kernel/image.js';
import { kernelCertsCommand } from './kernel/kernel-certs.js';
import { moduleSignatureCommand } from './kernel/module-signature.js';
import { signModuleCommand } from './kernel/sign-module.js';
import { verifyModuleCommand } from './kernel/verify-module.js';
import { compileCommand, decodeCommand, encodeCommand } from './notation.js';
import { tpmKeyCommand } from './tpm-key.js';

const COMMANDS: Record<string, Command> = {
  dump: dumpCommand,
  compile: compileCommand,
  encode: encodeCommand,
  decode: decodeCommand,
  'tpm-key': tpmKeyCommand,
  'sign-module': signModuleCommand,
  'verify-module': verifyModuleCommand,
  'module-signature': moduleSignatureCommand,
  'sign-image': signImageCommand,
  'verify-image': verifyImageCommand,
  'kernel-certs': kernelCertsCommand,
};

const HELP = `Usage: redder COMMAND [OPTION]... [FILE]

${Object.entries(COMMANDS)
  .map(([name, { summary }]) => `  ${name.padEnd(18)}${summary}`)
  .join('\n')}

Input is standard input and output is standard output, unless a file is named.
The exit status is 0, 1 for bad input, or 2 for bad usage.

  redder COMMAND --help   options and examples
  redder --version
`;

/** The library's messages advise an option, where a command has a flag. */
function inTermsOfFlags(message: string, command: Command | undefined): string {
  return command?.options.rules ? message.replace(/\brules: '(ber|lenient)'/g, '--rules $1') : message;
}

/** Runs the command line, and returns its exit status. */
export async function run([name, ...args]: string[], streams: Streams, version: string): Promise<number> {
  const print = (text: string): Promise<void> => writeOutput(streams, undefined, text);
  try {
    if (name === '--help' || name === '-h' || name === 'help') {
      await print(Object.hasOwn(COMMANDS, args[0]) ? COMMANDS[args[0]].help : HELP);
    } else if (name === '--version') {
      await print(`${version}\n`);
    } else {
      const command = COMMANDS[oneOf('the command', name ?? '', Object.keys(COMMANDS))];
      const invocation = await parseArguments(command, args, streams);
      await (invocation ? command.run(invocation) : print(command.help));
    }
    return 0;
  } catch (error) {
    const message = escapeControls((error as Error).message);
    if (!(error instanceof UsageError)) {
      streams.stderr.write(`redder: ${inTermsOfFlags(message, COMMANDS[name])}\n`);
      return 1;
    }
    const help = Object.hasOwn(COMMANDS, name) ? `redder ${name} --help` : 'redder --help';
    streams.stderr.write(`redder: ${message} (see ${help})\n`);
    return 2;
  }
}
