import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { Asn1Error } from '../../index.js';

// gzip is Node's own. For the others, the system's program runs, with no shell.

export interface Compression {
  readonly name: string;
  /** The first bytes of such a file, in hex. */
  readonly magic: RegExp;
  /** The program and its arguments; undefined for gzip. */
  readonly unpack?: readonly string[];
  readonly pack?: (length: number) => readonly string[];
  /** Only the forms in which the kernel loads a module have one. */
  readonly extension?: string;
}

const MAX_UNPACKED_LENGTH = 2 ** 30;
const MAX_MESSAGE_LENGTH = 200;

const COMPRESSIONS: readonly Compression[] = [
  { name: 'gzip', magic: /^1f8b08/, extension: '.gz' },
  {
    name: 'xz',
    magic: /^fd377a585a00/,
    extension: '.xz',
    unpack: ['xz', '-dc'],
    // As scripts/Makefile.modinst has it. The kernel's decoder lacks CRC64, which is the default of xz.
    pack: () => ['xz', '-c', '--threads=1', '--check=crc32', '--lzma2=dict=1MiB'],
  },
  {
    name: 'zstd',
    magic: /^28b52ffd/,
    extension: '.zst',
    unpack: ['zstd', '-dcq'],
    // Newer versions of kmod refuse a frame that does not state its unpacked length, and a pipe has none to go by.
    pack: (length) => ['zstd', '-cq', `--stream-size=${length}`],
  },
  { name: 'LZ4', magic: /^(02214c18|04224d18)/, unpack: ['lz4', '-dcq'] },
  { name: 'bzip2', magic: /^425a683\d3141/, unpack: ['bzip2', '-dc'] },
  { name: 'LZMA', magic: /^5d000000..ffffffffffffffff/, unpack: ['xz', '-dc', '--format=lzma'] },
  { name: 'LZO', magic: /^894c5a4f000d/, unpack: ['lzop', '-dc'] },
];
const MAGIC_LENGTH = 13;
/** Through these, a user's environment could change the form that is written. */
const PROGRAM_DEFAULTS = { XZ_DEFAULTS: undefined, XZ_OPT: undefined, ZSTD_CLEVEL: undefined };
/** The byte of an xz file that names its integrity check, and the last check that the kernel knows. */
const XZ_CHECK = 7;
const XZ_CHECK_CRC32 = 1;

export function compressionOf(file: Buffer): Compression | undefined {
  const start = file.toString('hex', 0, MAGIC_LENGTH);
  return COMPRESSIONS.find(({ magic }) => magic.test(start));
}

/** The compression that a file's name asks for. */
export function compressionNamedBy(path: string): Compression | undefined {
  return COMPRESSIONS.find(({ extension }) => extension !== undefined && path.endsWith(extension));
}

export function hasCheckThatKernelLacks(file: Buffer): boolean {
  return compressionOf(file)?.name === 'xz' && file[XZ_CHECK] > XZ_CHECK_CRC32;
}

const tooLarge = (): Error => new Asn1Error('TOO_LARGE', `it unpacks to over ${MAX_UNPACKED_LENGTH / 2 ** 20} MiB`);

/** Passes `input` through a program. */
async function filter([program, ...args]: readonly string[], input: Uint8Array): Promise<Buffer> {
  const child = spawn(program, args, { env: { ...process.env, ...PROGRAM_DEFAULTS } });
  try {
    await once(child, 'spawn');
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const problem = code === 'ENOENT' ? 'is not installed' : `does not start (${code})`;
    throw new Error(`it needs the program ${program}, which ${problem}`, { cause });
  }
  const chunks: Buffer[] = [];
  let length = 0;
  let complaint = '';
  child.stdout.on('data', (chunk: Buffer) => {
    length += chunk.length;
    if (length > MAX_UNPACKED_LENGTH) child.kill();
    else chunks.push(chunk);
  });
  child.stderr.on('data', (chunk: Buffer) => {
    if (complaint.length < MAX_MESSAGE_LENGTH) complaint += chunk.toString();
  });
  // A program that stops reading says why, by its status.
  child.stdin.on('error', () => {});
  child.stdin.end(input);

  const [status] = (await once(child, 'close')) as [number | null];
  if (length > MAX_UNPACKED_LENGTH) throw tooLarge();
  if (status === 0) return Buffer.concat(chunks);
  const [firstLine] = complaint.trim().split('\n');
  throw new Error(`${program} failed: ${firstLine.replace(/^.*stdin\S* ?: /, '') || 'it gave no reason'}`);
}

async function unpackGzip(file: Buffer): Promise<Buffer> {
  try {
    return await promisify(gunzip)(file, { maxOutputLength: MAX_UNPACKED_LENGTH, chunkSize: 2 ** 18 });
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    throw code === 'ERR_BUFFER_TOO_LARGE' ? tooLarge() : new Error(`gzip failed: ${message}`, { cause });
  }
}

export function unpack(file: Buffer, compression: Compression): Promise<Buffer> {
  return compression.unpack ? filter(compression.unpack, file) : unpackGzip(file);
}

/** Packs a module in a form that the kernel loads. With no `compression`, it stays as it is. */
export async function pack(module: Uint8Array, compression: Compression | undefined): Promise<Uint8Array> {
  if (!compression) return module;
  return compression.pack ? filter(compression.pack(module.length), module) : promisify(gzip)(module);
}
