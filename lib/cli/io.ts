import { createReadStream, readFileSync, statSync } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { Asn1Error } from '../index.js';
import { escapeControls } from '../support/errors.js';
import { readText } from '../support/text.js';
import { type Streams, UsageError } from './command.js';
import { type FileData, stageFile } from './staged-file.js';

export type { Streams };

const MAX_INPUT_LENGTH = 2 ** 30;
const TAIL_LENGTH = 64;
/** Enough of an existing file to tell whether it holds a key. */
export const KEY_PEEK_LENGTH = 2 ** 16;

/** A second reading would find it empty, which a blacklist, for one, may well be. */
const drained = new WeakSet<Streams['stdin']>();

export const isStandard = (path: string | undefined): path is '-' | undefined => path === undefined || path === '-';

export function warn({ stderr }: Streams, message: string): void {
  stderr.write(`redder: warning: ${escapeControls(message)}\n`);
}

/** Node's messages for files name system calls, and sometimes not the file. */
export function fileError(error: unknown, verb: string, path: string): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (error instanceof Asn1Error || !code) return error;
  const reason = /^\w+: ([^,]+)/.exec(message)?.[1] ?? message;
  return new Error(`cannot ${verb} ${path}: ${reason}`, { cause: error });
}

/** A file, or standard input if there is no path or it is `-`. */
export async function readInput(
  { stdin }: Streams,
  path: string | undefined,
  maxLength = MAX_INPUT_LENGTH,
): Promise<Buffer> {
  if (path === undefined && stdin.isTTY) throw new UsageError('name a file, or pipe one in');
  const name = isStandard(path) ? 'standard input' : path;
  const checkLength = (length: number): void => {
    if (length > maxLength) throw new Asn1Error('TOO_LARGE', `${name} is over ${maxLength / 2 ** 20} MiB`);
  };
  try {
    if (!isStandard(path)) {
      const status = statSync(path);
      checkLength(status.size);
      // Pipes, devices and the files in /proc have no size to go by.
      if (status.isFile() && status.size > 0) return readFileSync(path);
    }
    if (isStandard(path) || path === '/dev/stdin') {
      if (drained.has(stdin)) throw new UsageError('standard input can stand for only one file');
      drained.add(stdin);
    }
    const chunks: Buffer[] = [];
    let length = 0;
    for await (const chunk of (isStandard(path) ? stdin : createReadStream(path)) as AsyncIterable<Buffer>) {
      length += chunk.length;
      checkLength(length);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw fileError(error, 'read', name);
  }
}

/** The two ends of a regular file. Undefined for a file that cannot be read, or only once, such as a pipe. */
export async function peek(path: string, headLength: number): Promise<{ head: Buffer; tail: Buffer } | undefined> {
  if (isStandard(path) || path === '/dev/stdin') return undefined;
  const status = await stat(path).catch(() => undefined);
  const file = status?.isFile() ? await open(path).catch(() => undefined) : undefined;
  if (!status || !file) return undefined;
  try {
    const head = Buffer.alloc(Math.min(headLength, status.size));
    const tail = Buffer.alloc(Math.min(TAIL_LENGTH, status.size));
    await file.read(head, 0, head.length, 0);
    await file.read(tail, 0, tail.length, status.size - tail.length);
    return { head, tail };
  } finally {
    await file.close();
  }
}

/** Whether a file exists and holds a private key in PEM, which may be the only copy. */
export async function holdsPrivateKey(path: string): Promise<boolean> {
  const file = await peek(path, KEY_PEEK_LENGTH);
  return file !== undefined && /^\s*-----BEGIN [A-Z\d ]*PRIVATE KEY-----/m.test(readText(file.head));
}

/** Whether two paths lead to one file that exists. */
export async function isSameFile(first: string, second: string): Promise<boolean> {
  const [a, b] = await Promise.all([first, second].map((path) => stat(path, { bigint: true }).catch(() => undefined)));
  return a !== undefined && b !== undefined && a.dev === b.dev && a.ino === b.ino;
}

/** Replaces a file atomically. `meanwhile` runs once the new bytes are on the disk, and may fail the whole. */
export async function replaceFile(
  path: string,
  data: FileData,
  newMode?: number,
  meanwhile?: () => Promise<void>,
): Promise<void> {
  const staged = await stageFile(path, data, newMode);
  try {
    await meanwhile?.();
    staged.commit();
  } finally {
    staged.discard();
  }
}

function print({ stdout }: Streams, data: string | Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => stdout.write(data, (error) => (error ? reject(error) : resolve())));
}

/** Writes to a file, or to standard output if there is no path or it is `-`. */
export async function writeOutput(
  streams: Streams,
  path: string | undefined,
  data: string | Uint8Array,
  newMode = 0o666,
): Promise<void> {
  const toStdout = isStandard(path) || path === '/dev/stdout';
  const toTerminal = toStdout ? streams.stdout.isTTY : /^\/dev\/(tty|pts\/)/.test(path);
  if (toTerminal && typeof data !== 'string') {
    throw new UsageError('binary output does not go to a terminal; use --out FILE, a pipe, or a text format');
  }
  try {
    await (toStdout ? print(streams, data) : replaceFile(path, data, newMode));
  } catch (error) {
    // A reader that has seen enough, such as head, is no failure.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw fileError(error, 'write', path ?? 'standard output');
  }
}

/** Writes a file only if `other`, which writes another, succeeds. It runs once this file's bytes are on the disk. */
export async function writeFileAlongWith(path: string, data: Uint8Array, other: () => Promise<void>): Promise<void> {
  try {
    await replaceFile(path, data, undefined, other);
  } catch (error) {
    throw fileError(error, 'write', path);
  }
}
