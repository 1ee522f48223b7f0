import { randomUUID } from 'node:crypto';
import { createReadStream, type Stats } from 'node:fs';
import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { Asn1Error } from '../index.js';
import { escapeControls } from '../support/errors.js';
import { UsageError } from './command.js';

export interface Streams {
  readonly stdin: Readable & { isTTY?: boolean };
  readonly stdout: Writable & { isTTY?: boolean };
  readonly stderr: Writable;
}

type Step = () => Promise<void>;

const MAX_INPUT_LENGTH = 2 ** 30;
const isStandard = (path: string | undefined): path is '-' | undefined => path === undefined || path === '-';

export function warn({ stderr }: Streams, message: string): void {
  stderr.write(`redder: warning: ${escapeControls(message)}\n`);
}

/** Node's messages for files name system calls, and sometimes not the file. */
function fileError(error: unknown, verb: string, path: string): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (error instanceof Asn1Error || !code) return error;
  return new Error(`cannot ${verb} ${path}: ${/^\w+: ([^,]+)/.exec(message)?.[1] ?? message}`, { cause: error });
}

/** A file, or standard input if there is no path or it is `-`. */
export async function readInput(
  { stdin }: Streams,
  path: string | undefined,
  maxLength = MAX_INPUT_LENGTH,
): Promise<Buffer> {
  if (path === undefined && stdin.isTTY) throw new UsageError('name a file, or pipe one in');
  const name = isStandard(path) ? 'standard input' : path;
  const tooLarge = (): Error => new Asn1Error('TOO_LARGE', `${name} is over ${maxLength / 2 ** 20} MiB`);
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    if (!isStandard(path) && (await stat(path)).size > maxLength) throw tooLarge();
    for await (const chunk of (isStandard(path) ? stdin : createReadStream(path)) as AsyncIterable<Buffer>) {
      if ((length += chunk.length) > maxLength) throw tooLarge();
      chunks.push(chunk);
    }
  } catch (error) {
    throw fileError(error, 'read', name);
  }
  return Buffer.concat(chunks);
}

/** Writes beside the file and renames, so that it is at all times either the old one or the whole new one. */
async function replaceFile(path: string, data: string | Uint8Array, newMode: number, meanwhile?: Step): Promise<void> {
  const existing: Stats | undefined = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) {
    // A device or a pipe cannot be replaced.
    await writeFile(path, data);
    return meanwhile?.();
  }
  const target = existing ? await realpath(path) : path;
  const temporary = join(dirname(target), `.redder-${randomUUID()}`);
  const file = await open(temporary, 'wx', existing ? 0o600 : newMode);
  try {
    await file.writeFile(data);
    if (existing) {
      await file.chown(existing.uid, existing.gid).catch(() => {}); // only root may give a file away
      await file.chmod(existing.mode);
    }
    await file.sync();
    await file.close();
    await meanwhile?.();
    await rename(temporary, target);
  } catch (error) {
    await file.close();
    await rm(temporary, { force: true });
    throw error;
  }
}

export async function writeOutput(
  { stdout }: Streams,
  path: string | undefined,
  data: string | Uint8Array,
  newMode = 0o666,
): Promise<void> {
  const toStdout = isStandard(path) || path === '/dev/stdout';
  if (typeof data !== 'string' && ((toStdout && stdout.isTTY) || /^\/dev\/(tty|pts\/)/.test(path ?? ''))) {
    throw new UsageError('binary output does not go to a terminal; use --out FILE, a pipe, or a text format');
  }
  try {
    if (toStdout)
      await new Promise<void>((resolve, reject) => stdout.write(data, (error) => (error ? reject(error) : resolve())));
    else await replaceFile(path, data, newMode);
  } catch (error) {
    // A reader that has seen enough, such as head, is no failure.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw fileError(error, 'write', path ?? 'standard output');
  }
}

/** Writes a file only if `other`, which writes another, succeeds; and runs that only once the file's bytes are on the disk. */
export async function writeFileAlongWith(path: string, data: Uint8Array, other: Step): Promise<void> {
  try {
    await replaceFile(path, data, 0o666, other);
  } catch (error) {
    throw fileError(error, 'write', path);
  }
}
