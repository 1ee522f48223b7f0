import { readlink, realpath } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { inField } from '../../support/errors.js';
import { readTpmKey } from '../../tpm/index.js';
import { type Invocation, type Streams, UsageError } from '../command.js';
import {
  fileError,
  holdsPrivateKey,
  isSameFile,
  isStandard,
  KEY_PEEK_LENGTH,
  peek,
  readInput,
  writeOutput,
} from '../io.js';
import { type StagedFile, stageFile } from '../staged-file.js';

export const MAX_FILE_LENGTH = 16 * 2 ** 20;
/** As many symbolic links as Linux follows. */
const MAX_LINKS = 40;
const OWNER_ONLY = 0o600;

/** A file on the command line, with the name by which a message calls it. */
export interface NamedFile {
  readonly name: string;
  readonly path: string;
}

export interface Output {
  /** Standard output if there is none. */
  readonly path: string | undefined;
  readonly data: string | Uint8Array;
}

/** The files that these options name, for those that are given. */
export function filesOf(call: Invocation, options: readonly string[]): NamedFile[] {
  return options.flatMap((option) => {
    const path = call.option(option);
    return path === undefined ? [] : [{ name: `--${option}`, path }];
  });
}

export async function parseFile<Result>(
  streams: Streams,
  path: string,
  parse: (bytes: Uint8Array) => Result,
): Promise<Result> {
  const bytes = await readInput(streams, path, MAX_FILE_LENGTH);
  return inField(path, () => parse(bytes));
}

/** Where a file will be, though it may not exist yet. */
async function placeOf(path: string, linksLeft = MAX_LINKS): Promise<string> {
  const folder = await realpath(dirname(path)).catch(() => resolve(dirname(path)));
  const target = linksLeft > 0 ? await readlink(path).catch(() => undefined) : undefined;
  return target === undefined ? join(folder, basename(path)) : placeOf(resolve(folder, target), linksLeft - 1);
}

async function areOneOutput(first: string, second: string): Promise<boolean> {
  return (await placeOf(first)) === (await placeOf(second)) || isSameFile(first, second);
}

/** Refuses a line on which one file would be read twice from a pipe, written twice, or both read and written. */
export async function checkFiles(inputs: NamedFile[], outputs: NamedFile[]): Promise<void> {
  const [firstPiped, secondPiped] = inputs.filter(({ path }) => isStandard(path));
  if (secondPiped) throw new UsageError(`${firstPiped.name} and ${secondPiped.name} cannot both be standard input`);
  for (const [index, { name, path }] of outputs.entries()) {
    for (const other of outputs.slice(0, index)) {
      if (await areOneOutput(other.path, path)) throw new UsageError(`${other.name} and ${name} are the same file`);
    }
    // Only a regular file is replaced. A terminal may well be both the input and the output.
    if (!(await peek(path, 0))) continue;
    for (const input of inputs) {
      if (await isSameFile(input.path, path)) throw new UsageError(`${name} would overwrite ${input.name}, ${path}`);
    }
  }
}

function isTpmKey(bytes: Uint8Array): boolean {
  try {
    readTpmKey(bytes);
    return true;
  } catch {
    return false;
  }
}

/** The kind of key in an existing file. An output whose name was left out before a glob often leads to one. */
export async function keyIn(path: string): Promise<'TPM key' | 'private key' | undefined> {
  const file = await peek(path, KEY_PEEK_LENGTH);
  if (!file) return undefined;
  if (isTpmKey(file.head)) return 'TPM key';
  return (await holdsPrivateKey(path)) ? 'private key' : undefined;
}

/** A TPM key file may replace an older one, but never a key that is outside a TPM: that may be the only copy. */
export async function checkKeepsPrivateKeys(outputs: NamedFile[]): Promise<void> {
  for (const { name, path } of outputs) {
    if ((await keyIn(path)) === 'private key') throw new UsageError(`${name} would overwrite the private key ${path}`);
  }
}

/** Writes every file or, if one cannot be written, none. A new file can be read only by its owner. */
export async function writeAll(streams: Streams, outputs: Output[]): Promise<void> {
  // The last goes through `writeOutput`, which knows about terminals, once the others are safely on the disk.
  const last = outputs.find(({ path }) => isStandard(path)) ?? outputs.at(-1)!;
  const staged: StagedFile[] = [];
  try {
    for (const { path, data } of outputs.filter((output) => output !== last)) {
      const staging = stageFile(path!, data, OWNER_ONLY).catch((error: unknown) => {
        throw fileError(error, 'write', path!);
      });
      staged.push(await staging);
    }
    await writeOutput(streams, last.path, last.data, OWNER_ONLY);
    for (const file of staged) file.commit();
  } finally {
    for (const file of staged) file.discard();
  }
}
