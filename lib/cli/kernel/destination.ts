import { stat } from 'node:fs/promises';
import { dirname, resolve, sep } from 'node:path';
import { equalBytes } from '../../core/bytes.js';
import { isElf } from '../../keyring/files/elf.js';
import { readModuleIdentity } from '../../keyring/files/module/modinfo.js';
import { endsWithMarker } from '../../keyring/files/module/trailer.js';
import { isArm64Image } from '../../keyring/files/vmlinux/boot-image.js';
import { type Streams, UsageError } from '../command.js';
import { holdsPrivateKey, isSameFile, isStandard, peek } from '../io.js';
import { compressionOf } from './compression.js';
import { hasModuleName, HEAD_LENGTH, readShipped, type ShippedFile, withoutSignatures } from './files.js';

// `sign-module HASH KEY CERT *.ko` with two modules looks just like a MODULE and its DEST. Only the second file's
// content tells them apart: a DEST may be absent, or be an earlier build of the same module.

function isKernelImage(head: Buffer): boolean {
  return isArm64Image(head) || head.toString('latin1', 0, 2) === 'MZ';
}

function whyAnotherName(source: ShippedFile, existing: ShippedFile): string | undefined {
  if (isKernelImage(existing.content) && !isKernelImage(source.content)) return 'it is a kernel or a boot loader';
  const { name } = readModuleIdentity(existing.content);
  if (name === undefined || name === readModuleIdentity(source.content).name) return undefined;
  return `it is the module ${name}`;
}

/** Why `existing` is a module in its own right, and no place for the signed `source`. */
function whyAnotherModule(source: ShippedFile, existing: ShippedFile): string | undefined {
  const byName = whyAnotherName(source, existing);
  if (byName) return byName;

  const ours = readModuleIdentity(source.content);
  const theirs = readModuleIdentity(existing.content);
  const folders = resolve(existing.path).split(sep);
  const isInstalled = theirs.release !== undefined && folders.includes(theirs.release);
  if (isInstalled && theirs.release !== ours.release) return `it is the module for Linux ${theirs.release}`;

  // What an earlier run wrote has a signature.
  const isNeighbor = dirname(resolve(source.path)) === dirname(resolve(existing.path));
  if (!isNeighbor || !hasModuleName(existing.path) || endsWithMarker(existing.content)) return undefined;
  return equalBytes(existing.content, withoutSignatures(source.content)) ? undefined : 'it is another unsigned module';
}

/** Whether writing to `path` would destroy a file other than `source`. */
async function replacesOtherFile(source: ShippedFile, path: string): Promise<boolean> {
  if (isStandard(path) || path === '/dev/stdout' || (await isSameFile(source.path, path))) return false;
  const status = await stat(path).catch(() => undefined);
  return status !== undefined && status.isFile() && status.size > 0;
}

async function checkReplaceable(
  streams: Streams,
  source: ShippedFile,
  path: string,
  whyNot: typeof whyAnotherModule,
  advice: string,
): Promise<void> {
  if (!(await replacesOtherFile(source, path))) return;
  let reason: string | undefined;
  try {
    reason = whyNot(source, await readShipped(streams, path));
  } catch (error) {
    reason = `it cannot be compared with the module (${(error as Error).message})`;
  }
  if (reason) throw new UsageError(`${path} is not overwritten, as ${reason}; ${advice}`);
}

/** Throws if writing the signed `source` to `path` would destroy another module. */
export function checkSignedDestination(streams: Streams, source: ShippedFile, path: string): Promise<void> {
  return checkReplaceable(streams, source, path, whyAnotherModule, 'to sign several modules, use --each');
}

/** The same for the stripped `source`. What an earlier run wrote is unsigned here, so only the name can tell. */
export function checkStrippedDestination(streams: Streams, source: ShippedFile, path: string): Promise<void> {
  return checkReplaceable(streams, source, path, whyAnotherName, 'to strip several modules, use --each');
}

/** A signature or a list of keys never takes the place of a module or a kernel, as in `--out *.ko`. */
export async function checkKeepsBinaries(path: string | undefined): Promise<void> {
  if (path === undefined || path === '/dev/stdout') return;
  const file = await peek(path, HEAD_LENGTH);
  if (!file) return;
  if (await holdsPrivateKey(path)) throw new UsageError(`--out would overwrite the private key ${path}`);
  const { head, tail } = file;
  if (isKernelImage(head) || isElf(head) || compressionOf(head) || endsWithMarker(tail)) {
    throw new UsageError(`--out would overwrite ${path}, which looks like a module or a kernel`);
  }
}
