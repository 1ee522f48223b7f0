import type { Readable, Writable } from 'node:stream';
import { quoted } from '../support/errors.js';

/** The command line itself is wrong: exit status 2. */
export class UsageError extends Error {}

export interface Streams {
  readonly stdin: Readable & { isTTY?: boolean };
  readonly stdout: Writable & { isTTY?: boolean };
  readonly stderr: Writable & { isTTY?: boolean };
}

export interface Invocation {
  readonly streams: Streams;
  readonly positionals: readonly string[];
  /** The value of an option, which has to be one of `choices` if those are given. */
  option<Choice extends string = string>(name: string, choices?: readonly Choice[]): Choice | undefined;
  required(name: string): string;
  /** The values of an option that may be repeated. */
  list(name: string): string[];
  flag(name: string): boolean;
  /** The values of an option that were not written right after it, but follow another of its values. */
  followers(name: string): string[];
}

/** Whether a file that follows an option's value belongs to the option, or is an input of the command. */
export type Role = 'option' | 'input' | 'unknown';

export interface Option {
  readonly type: 'string' | 'boolean';
  readonly short?: string;
  readonly multiple?: boolean;
  /** Lets several files follow the option, and tells them from the command's own. `--module` always has one. */
  readonly roleOf?: (path: string) => Promise<Role>;
}

export interface Command {
  readonly summary: string;
  /** Usage, options and examples. */
  readonly help: string;
  readonly options: Readonly<Record<string, Option>>;
  /** The least and the most arguments. */
  readonly positionals: readonly [number, number];
  run(invocation: Invocation): Promise<void>;
}

export const TEXT = { type: 'string' } as const;
/** An option that may be repeated, with one value each time. */
export const TEXTS = { type: 'string', multiple: true } as const;
export const FLAG = { type: 'boolean' } as const;
export const OUT = { out: { type: 'string', short: 'o' } } as const;

export function oneOf<Choice extends string>(what: string, value: string, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new UsageError(`${what} is one of ${choices.join(', ')}, not ${quoted(value)}`);
}
