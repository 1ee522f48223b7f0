import { stat } from 'node:fs/promises';
import { dirname, resolve, sep } from 'node:path';
import { equalBytes } from '../../core/bytes.js';
import { readModuleIdentity } from '../../keyring/files/module/modinfo.js';
import { endsWithMarker } from '../../keyring/files/module/trailer.js';
import { type Streams, UsageError } from '../command.js';
import { isSameFile, isStandard } from '../io.js';
import { hasModuleName, readShipped, type ShippedFile, withoutSignatures } from './files.js';

// `sign-module HASH KEY CERT *.ko` with two modules looks just like a MODULE and its DEST. Only the second file's
// content tells them apart: a DEST may be absent, or be an earlier build of the same module.

/** Why `existing` is a module in its own right, and no place for the signed `source`. */
function whyAnotherModule(source: ShippedFile, existing: ShippedFile): string | undefined {
  const ours = readModuleIdentity(source.content);
  const theirs = readModuleIdentity(existing.content);
  if (theirs.name !== undefined && theirs.name !== ours.name) return `it is the module ${theirs.name}`;

  const folders = resolve(existing.path).split(sep);
  const isInstalled = theirs.release !== undefined && folders.includes(theirs.release);
  if (isInstalled && theirs.release !== ours.release) return `it is the module for Linux ${theirs.release}`;

  // What an earlier run wrote has a signature.
  const isNeighbor = dirname(resolve(source.path)) === dirname(resolve(existing.path));
  if (!isNeighbor || !hasModuleName(existing.path) || endsWithMarker(existing.content)) return undefined;
  return equalBytes(existing.content, withoutSignatures(source.content)) ? undefined : 'it is another unsigned module';
}

/** Throws if writing the signed `source` to `path` would destroy another module. */
export async function checkDestination(streams: Streams, source: ShippedFile, path: string): Promise<void> {
  if (isStandard(path) || path === '/dev/stdout' || (await isSameFile(source.path, path))) return;
  const status = await stat(path).catch(() => undefined);
  if (!status?.isFile() || status.size === 0) return;
  let reason: string | undefined;
  try {
    reason = whyAnotherModule(source, await readShipped(streams, path));
  } catch (error) {
    reason = `it cannot be compared with the module (${(error as Error).message})`;
  }
  if (reason) throw new UsageError(`${path} is not overwritten, as ${reason}; to sign several modules, use --each`);
}
