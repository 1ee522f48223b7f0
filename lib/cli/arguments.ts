import { parseArgs } from 'node:util';
import { readText } from '../support/text.js';
import { type Command, type Invocation, oneOf, type Option, type Role, type Streams, UsageError } from './command.js';
import { peek } from './io.js';

// A shell expands a glob to any number of words. So where several files may follow an option, what a file is decides
// its role, and not how many words come after it.

/** An option as it was written, with the words between its value and the next option. */
interface Occurrence {
  readonly name: string;
  readonly value: string;
  readonly words: string[];
}

const MODULE_NAME = /\.asn1?$/i;
const MAX_MODULE_LENGTH = 4 * 2 ** 20;
/** Encoded data and JSON may quote a module without being one. */
// eslint-disable-next-line no-control-regex -- these tell binary from text
const DATA = /[\0-\x08\x0e-\x19]|^\s*[{["]/;

async function holdsAsn1Module(path: string): Promise<boolean | undefined> {
  const file = await peek(path, MAX_MODULE_LENGTH);
  if (!file) return undefined;
  const text = readText(file.head);
  return !DATA.test(text) && /\bDEFINITIONS\b/.test(text) && text.includes('::=');
}

async function roleAfterModule(path: string): Promise<Role> {
  if (MODULE_NAME.test(path)) return 'option';
  const isModule = await holdsAsn1Module(path);
  if (isModule === undefined) return 'unknown';
  return isModule ? 'option' : 'input';
}

function roleFinder(command: Command, name: string): Option['roleOf'] {
  return command.options[name]?.roleOf ?? (name === 'module' ? roleAfterModule : undefined);
}

function tokenize(command: Command, args: string[]): NonNullable<ReturnType<typeof parseArgs>['tokens']> {
  const options = { ...command.options, help: { type: 'boolean', short: 'h' } } as const;
  try {
    return parseArgs({ args, options, allowPositionals: true, tokens: true }).tokens;
  } catch (error) {
    const [firstSentence] = (error as Error).message.split(/\.\s/);
    throw new UsageError(firstSentence);
  }
}

/** Splits the line into options and words. The words after `--`, or before any option, come under the name ''. */
function readOccurrences(command: Command, args: string[]): Occurrence[] {
  const occurrences: Occurrence[] = [{ name: '', value: '', words: [] }];
  for (const token of tokenize(command, args)) {
    if (token.kind === 'positional') occurrences.at(-1)!.words.push(token.value);
    else if (token.kind === 'option') occurrences.push({ name: token.name, value: token.value ?? '', words: [] });
    else occurrences.push({ name: '', value: '', words: [] });
  }
  return occurrences;
}

/** How many of `words` belong to the option before them. The first input ends its list. */
async function countFollowers(words: string[], roleOf: Option['roleOf'], lastMayBeInput: boolean): Promise<number> {
  if (!roleOf) return 0;
  for (const [index, word] of words.entries()) {
    const role = await roleOf(word);
    if (role === 'input') return index;
    if (role === 'unknown' && lastMayBeInput && index === words.length - 1) return index;
  }
  return words.length;
}

/** `--out *.asn`, with the output's name left out, would overwrite the first module. */
async function checkOutput(path: string | undefined): Promise<void> {
  if (path !== undefined && MODULE_NAME.test(path) && (await holdsAsn1Module(path))) {
    throw new UsageError(`--out would overwrite the module ${path}`);
  }
}

/** Parses a command's arguments; undefined if they ask for help. */
export async function parseArguments(
  command: Command,
  args: string[],
  streams: Streams,
): Promise<Invocation | undefined> {
  const occurrences = readOccurrences(command, args);
  if (occurrences.some(({ name }) => name === 'help')) return undefined;

  const positionals: string[] = [];
  const values: { name: string; value: string; isFollower: boolean }[] = [];
  for (const occurrence of occurrences) {
    const { name, words } = occurrence;
    const lastMayBeInput = occurrence === occurrences.at(-1) && positionals.length === 0;
    const count = await countFollowers(words, roleFinder(command, name), lastMayBeInput);
    values.push({ name, value: occurrence.value, isFollower: false });
    for (const [index, value] of words.entries()) {
      if (index < count) values.push({ name, value, isFollower: true });
      else positionals.push(value);
    }
  }
  const list = (name: string): string[] => values.filter((each) => each.name === name).map(({ value }) => value);

  const [least, most] = command.positionals;
  if (positionals.length < least) throw new UsageError('an argument is missing');
  if (positionals.length > most) throw new UsageError(`too many arguments, from ${positionals[most]} on`);
  await checkOutput(list('out').at(-1));
  return {
    streams,
    positionals,
    list,
    option<Choice extends string>(name: string, choices?: readonly Choice[]) {
      const value = list(name).at(-1);
      return value !== undefined && choices ? oneOf(`--${name}`, value, choices) : (value as Choice | undefined);
    },
    required(name) {
      const value = list(name).at(-1);
      if (value === undefined) throw new UsageError(`--${name} is required`);
      return value;
    },
    flag: (name) => values.some((each) => each.name === name),
    followers: (name) => values.filter((each) => each.name === name && each.isFollower).map(({ value }) => value),
  };
}
