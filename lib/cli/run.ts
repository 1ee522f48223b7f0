import { parseArgs } from 'node:util';
import { escapeControls } from '../support/errors.js';
import { type Command, type Invocation, oneOf, UsageError } from './command.js';
import { dumpCommand } from './dump.js';
import { type Streams, writeOutput } from './io.js';
import { signModuleCommand, verifyModuleCommand } from './kernel-module.js';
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
};

const HELP = `Usage: redder COMMAND [OPTION]... [FILE]

${Object.entries(COMMANDS)
  .map(([name, { summary }]) => `  ${name.padEnd(15)}${summary}`)
  .join('\n')}

Input is standard input and output is standard output, unless a file is named.
The exit status is 0, 1 for bad input, or 2 for bad usage.

  redder COMMAND --help   options and examples
  redder --version
`;

/** Parses a command's arguments; undefined if they ask for help. */
function parse(command: Command, args: string[], streams: Streams): Invocation | undefined {
  let tokens;
  try {
    const options = { ...command.options, help: { type: 'boolean', short: 'h' } } as const;
    ({ tokens } = parseArgs({ args, options, allowPositionals: true, tokens: true }));
  } catch (error) {
    throw new UsageError((error as Error).message.split(/\.\s/)[0]);
  }
  const values = new Map<string, string[]>();
  const positionals: string[] = [];
  // The files after an option such as --module belong to it, up to the next option.
  let open: string[] | undefined;
  let extras = 0;
  for (const token of tokens) {
    if (token.kind === 'positional') {
      (open ?? positionals).push(token.value);
      if (open) extras++;
    } else if (token.kind === 'option') {
      const list = values.get(token.name) ?? [];
      values.set(token.name, list);
      list.push(token.value ?? '');
      open = command.options[token.name]?.multiple ? list : undefined;
      extras = 0;
    } else {
      open = undefined;
    }
  }
  if (values.has('help')) return undefined;
  // At the end of the line, the last of them is the command's own file, unless its name says that it is a module.
  if (open && extras > 0 && positionals.length === 0 && !/\.asn1?$/i.test(open.at(-1)!)) positionals.push(open.pop()!);

  const [least, most] = command.positionals;
  if (positionals.length < least) throw new UsageError('an argument is missing');
  if (positionals.length > most) throw new UsageError('too many arguments');
  return {
    streams,
    positionals,
    option<Choice extends string>(name: string, choices?: readonly Choice[]) {
      const value = values.get(name)?.at(-1);
      return value !== undefined && choices ? oneOf(`--${name}`, value, choices) : (value as Choice | undefined);
    },
    required(name) {
      if (!values.has(name)) throw new UsageError(`--${name} is required`);
      return values.get(name)!.at(-1)!;
    },
    list: (name) => values.get(name) ?? [],
    flag: (name) => values.has(name),
  };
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
      const invocation = parse(command, args, streams);
      await (invocation ? command.run(invocation) : print(command.help));
    }
    return 0;
  } catch (error) {
    const isUsage = error instanceof UsageError;
    const hint = isUsage ? ` (see redder ${Object.hasOwn(COMMANDS, name) ? `${name} ` : ''}--help)` : '';
    streams.stderr.write(`redder: ${escapeControls((error as Error).message)}${hint}\n`);
    return isUsage ? 2 : 1;
  }
}
