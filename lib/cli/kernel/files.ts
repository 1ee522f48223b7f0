import { basename } from 'node:path';
import { elfKind, isElf } from '../../keyring/files/elf.js';
import { endsWithMarker } from '../../keyring/files/module/trailer.js';
import { isArm64Image, packedKernelIn } from '../../keyring/files/vmlinux/boot-image.js';
import { stripModuleSignature } from '../../keyring/index.js';
import type { Streams } from '../command.js';
import { peek, readInput, warn } from '../io.js';
import { type Compression, compressionNamedBy, compressionOf, pack, unpack } from './compression.js';

// Modules and kernels, as distributions ship them.

export interface ShippedFile {
  readonly path: string;
  /** The bytes on the disk. */
  readonly stored: Buffer;
  readonly compression: Compression | undefined;
  /** The unpacked bytes, which are what a signature covers. */
  readonly content: Buffer;
}

/** Such as a.ko, a.ko.xz and a.ko~. */
const MODULE_NAME = /\.ko(\.(gz|xz|zst))?(\.(orig|bak|old|signed|unsigned)|~)?$/i;
const KERNEL_NAME = /vmlinu[xz]|Image|^linux|^kernel/;
/** Enough of a file's start to tell its format. */
export const HEAD_LENGTH = 64;

export const hasModuleName = (path: string): boolean => MODULE_NAME.test(path);

/** Whether a file is a module, going by its name and its two ends. */
export async function looksLikeModule(path: string): Promise<boolean> {
  if (hasModuleName(path)) return true;
  const file = await peek(path, HEAD_LENGTH);
  if (!file) return false;
  if (compressionOf(file.head)) return !KERNEL_NAME.test(basename(path));
  // On some processors, a vmlinux is signed as a module is.
  const kind = elfKind(file.head);
  return kind === 'relocatable' || (kind !== 'linked' && endsWithMarker(file.tail));
}

/** Reads a module or an image, and unpacks it if it is packed. */
export async function readShipped(streams: Streams, path: string): Promise<ShippedFile> {
  const stored = await readInput(streams, path);
  const compression = compressionOf(stored);
  if (compression && !compression.extension) {
    throw new Error(`it is packed with ${compression.name}, and the kernel takes only gzip, xz and zstd`);
  }
  const named = compressionNamedBy(path);
  if (named && named !== compression) warn(streams, `${path} is not packed with ${named.name}, as its name says`);
  return { path, stored, compression, content: compression ? await unpack(stored, compression) : stored };
}

/** A file keeps its compression in its own place. Elsewhere, the new name decides. */
export function packFor(
  destination: string | undefined,
  source: ShippedFile,
  content: Uint8Array,
): Promise<Uint8Array> {
  return pack(content, destination === source.path ? source.compression : compressionNamedBy(destination ?? ''));
}

/** Signing again without stripping stacks one signature on another. */
export function withoutSignatures(module: Uint8Array): Uint8Array {
  let content = module;
  while (endsWithMarker(content)) content = stripModuleSignature(content);
  return content;
}

async function unpackIfPacked(file: Buffer): Promise<Buffer> {
  const compression = compressionOf(file);
  return compression ? unpack(file, compression) : file;
}

/** The ELF vmlinux or the arm64 Image that `file` is, or holds; undefined if it is no kernel at all. */
export async function unpackKernel(file: Buffer): Promise<Buffer | undefined> {
  const outer = await unpackIfPacked(file);
  const payload = isElf(outer) ? undefined : packedKernelIn(outer);
  const kernel = payload ? await unpackIfPacked(payload) : outer;
  if (elfKind(kernel) === 'relocatable') throw new Error('it is a module, not a kernel');
  if (isElf(kernel) || isArm64Image(kernel)) return kernel;
  const isBootImage = payload !== undefined || (kernel.toString('latin1', 0, 2) === 'MZ' && kernel.includes('PE\0\0'));
  if (isBootImage || outer !== file) throw new Error('it holds neither an ELF vmlinux nor an arm64 Image');
  return undefined;
}
