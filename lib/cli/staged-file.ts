import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';

// A file is written beside its target and then renamed, so the target is at all times the old file or the whole new one.

/** New content that is on the disk, but not yet in its place. */
export interface StagedFile {
  commit(): void;
  /** Does nothing after `commit`. */
  discard(): void;
}

export type FileData = string | Uint8Array | AsyncIterable<string | Uint8Array>;

const temporaries = new Set<string>();
const fsync = promisify(fs.fsync);
let beforeStaging: (() => void) | undefined;

/** Calls `listener` once, before the first temporary file is made. */
export function onFirstStaging(listener: () => void): void {
  beforeStaging = listener;
}

function remove(temporary: string): void {
  if (temporaries.delete(temporary)) fs.rmSync(temporary, { force: true });
}

/** For a process that is about to end early. */
export function discardStagedFiles(): void {
  temporaries.forEach(remove);
}

/** The file that `path` leads to, through symbolic links, though it may not exist yet. */
function targetOf(path: string, exists: boolean): string {
  if (exists) return fs.realpathSync.native(path);
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return targetOf(resolve(fs.realpathSync.native(dirname(path)), fs.readlinkSync(path)), false);
}

function copyOwnerAndMode(descriptor: number, { uid, gid, mode }: fs.Stats): void {
  try {
    fs.fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may give a file away.
  }
  fs.fchmodSync(descriptor, mode);
}

/** Prepares to replace or create a file. `newMode` is for a file that does not exist yet. */
export async function stageFile(path: string, data: FileData, newMode = 0o666): Promise<StagedFile> {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile() && !existing.isDirectory()) {
    // A device or a pipe cannot be replaced.
    await fs.promises.writeFile(path, data);
    return { commit() {}, discard() {} };
  }
  if (existing?.isDirectory()) throw Object.assign(new Error('it is a directory'), { code: 'EISDIR' });

  const target = targetOf(path, existing !== undefined);
  const temporary = join(dirname(target), `.redder-${randomUUID()}`);
  beforeStaging?.();
  beforeStaging = undefined;
  const descriptor = fs.openSync(temporary, 'wx', existing ? 0o600 : newMode);
  temporaries.add(temporary);
  try {
    const chunks = typeof data === 'string' || ArrayBuffer.isView(data) ? [data] : data;
    for await (const chunk of chunks) fs.writeFileSync(descriptor, chunk);
    if (existing) copyOwnerAndMode(descriptor, existing);
    await fsync(descriptor);
  } catch (error) {
    remove(temporary);
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
  return {
    commit() {
      fs.renameSync(temporary, target);
      temporaries.delete(temporary);
    },
    discard: () => remove(temporary),
  };
}
