import { realpathSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { escapeControls } from '../../support/errors.js';
import { type Invocation, type Streams, UsageError } from '../command.js';
import { fileError, isStandard, writeOutput } from '../io.js';
import { type StagedFile, stageFile } from '../staged-file.js';

// The same work on many files.

/** New content for a file. */
export interface Rewrite {
  readonly path: string;
  readonly data: Uint8Array;
}

/** Unpackers, RSA and the disk all work outside this thread. */
const FILES_AT_ONCE = Math.min(8, Math.max(4, availableParallelism()));
const PROGRESS_INTERVAL_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** A count of the files that are done, on one line of a terminal. Anywhere else it shows nothing. */
class Progress {
  private done = 0;
  private shownAt: number | undefined;

  constructor(
    private readonly stderr: Streams['stderr'],
    private readonly total: number,
  ) {}

  advance(): void {
    this.done++;
    if (!this.stderr.isTTY || this.done === this.total) return;
    if (this.shownAt !== undefined && performance.now() - this.shownAt < PROGRESS_INTERVAL_MS) return;
    this.shownAt = performance.now();
    this.stderr.write(`${CLEAR_LINE}${this.done} of ${this.total} files`);
  }

  clear(): void {
    if (this.shownAt !== undefined) this.stderr.write(CLEAR_LINE);
    this.shownAt = undefined;
  }
}

/** Runs `work`, and makes its error name the file. */
export async function inFile<Result>(path: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    const { message } = cause as Error;
    if (cause instanceof UsageError || message.startsWith(`cannot read ${path}`)) throw cause;
    throw new Error(`${isStandard(path) ? 'standard input' : path}: ${message}`, { cause });
  }
}

/** Works on a few files at once, and hands on the results in order. After an error, no further file is begun. */
async function forEachFile<Result>(
  streams: Streams,
  paths: readonly string[],
  work: (path: string) => Promise<Result>,
  deliver?: (result: Result) => Promise<void>,
): Promise<void> {
  const progress = new Progress(streams.stderr, paths.length);
  const running: Promise<Result>[] = [];
  const finishOldest = async (): Promise<void> => {
    const result = await running.shift()!;
    if (deliver && streams.stdout.isTTY) progress.clear();
    await deliver?.(result);
    progress.advance();
  };
  try {
    for (const path of paths) {
      if (running.length === FILES_AT_ONCE) await finishOldest();
      const started = work(path);
      started.catch(() => {}); // its error is thrown when its turn comes
      running.push(started);
    }
    while (running.length > 0) await finishOldest();
  } finally {
    await Promise.allSettled(running);
    progress.clear();
  }
}

/**
 * Prints the lines that `report` gives for each file, after its name unless it is the only one. An error becomes
 * that file's line, and the command fails in the end, with `failure` and a count.
 */
export async function reportOnEach(
  streams: Streams,
  paths: readonly string[],
  failure: string,
  report: (path: string) => Promise<string[]>,
): Promise<void> {
  const print = (lines: string[]): Promise<void> =>
    writeOutput(streams, undefined, lines.map((line) => `${escapeControls(line)}\n`).join(''));
  if (paths.length === 1) return print(await report(paths[0]));

  let failures = 0;
  const linesOf = async (path: string): Promise<string[]> => {
    const lines = await report(path).catch((error: Error) => {
      failures++;
      return [error.message];
    });
    return lines.map((line) => `${path}: ${line}`);
  };
  await forEachFile(streams, paths, linesOf, print);
  if (failures > 0) throw new Error(`${failure}: ${failures} of ${paths.length} files`);
}

/** A file that is named twice, or also through a link, is still changed once. */
function distinctFiles(paths: readonly string[]): string[] {
  const byRealPath = new Map<string, string>();
  for (const path of paths) {
    if (isStandard(path)) throw new UsageError('--each changes files in place, so it cannot read standard input');
    try {
      const realPath = realpathSync.native(path);
      if (!byRealPath.has(realPath)) byRealPath.set(realPath, path);
    } catch (error) {
      throw fileError(error, 'read', path);
    }
  }
  return [...byRealPath.values()];
}

/** Writes what `rewrite` gives for each file. No file is replaced until the new content of all is on the disk. */
export async function rewriteEach(
  streams: Streams,
  paths: readonly string[],
  rewrite: (path: string) => Promise<Rewrite[]>,
): Promise<void> {
  const staged: StagedFile[] = [];
  const stage = async (source: string): Promise<void> => {
    for (const { path, data } of await inFile(source, () => rewrite(source))) {
      try {
        staged.push(await stageFile(path, data));
      } catch (error) {
        throw fileError(error, 'write', path);
      }
    }
  };
  try {
    await forEachFile(streams, distinctFiles(paths), stage);
    for (const file of staged) file.commit();
  } finally {
    for (const file of staged) file.discard();
  }
}

/** A command writes one output, or with --each changes its files in place. */
export function checkOneOrEach(call: Invocation): void {
  if (call.flag('each') && call.flag('out')) {
    throw new UsageError('--each changes files in place, so it takes no --out');
  }
  if (!call.flag('each') && call.positionals.length > 1) {
    throw new UsageError(`too many arguments, from ${call.positionals[1]} on; only --each writes several files`);
  }
}
