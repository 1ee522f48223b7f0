import type { ParseArgsConfig } from 'node:util';
import { quoted } from '../support/errors.js';
import type { Streams } from './io.js';

/** The command line itself is wrong: exit status 2. */
export class UsageError extends Error {}

export interface Invocation {
  readonly streams: Streams;
  readonly positionals: readonly string[];
  /** The value of an option, which has to be one of `choices` if those are given. */
  option<Choice extends string = string>(name: string, choices?: readonly Choice[]): Choice | undefined;
  required(name: string): string;
  /** The values of an option that may be repeated. */
  list(name: string): string[];
  flag(name: string): boolean;
}

export interface Command {
  readonly summary: string;
  /** Usage, options and examples. */
  readonly help: string;
  readonly options: NonNullable<ParseArgsConfig['options']>;
  /** The least and the most arguments. */
  readonly positionals: readonly [number, number];
  run(invocation: Invocation): Promise<void>;
}

export const TEXT = { type: 'string' } as const;
export const TEXTS = { type: 'string', multiple: true } as const;
export const FLAG = { type: 'boolean' } as const;
export const OUT = { out: { type: 'string', short: 'o' } } as const;

export function oneOf<Choice extends string>(what: string, value: string, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new UsageError(`${what} is one of ${choices.join(', ')}, not ${quoted(value)}`);
}
