import { equalBytes } from '../../core/bytes.js';
import { ElfFile } from '../../keyring/files/elf.js';
import { findReservedArea } from '../../keyring/files/vmlinux/reserved-area.js';
import { insertKernelCertificate, Keyring, readKernelCertificates } from '../../keyring/index.js';
import { encodePem } from '../../pem/index.js';
import { escapeControls } from '../../support/errors.js';
import { readText } from '../../support/text.js';
import { type Command, type Invocation, OUT, TEXT, UsageError } from '../command.js';
import { readInput, warn, writeOutput } from '../io.js';
import { inFile } from './batch.js';
import { compressionNamedBy, pack } from './compression.js';
import { checkKeepsBinaries } from './destination.js';
import { unpackKernel } from './files.js';
import { checkKeepsInputs } from './signing.js';

async function listing(file: Buffer, format: 'text' | 'pem'): Promise<string> {
  const kernel = await unpackKernel(file);
  if (!kernel) throw new Error('it is not a vmlinux, a vmlinuz or an arm64 Image');
  const builtIn = readKernelCertificates(kernel);
  if (format === 'pem') return builtIn.map((der) => encodePem('CERTIFICATE', der)).join('');
  const keys = new Keyring({ builtIn }).keys();
  return keys.map(({ description }) => `${escapeControls(description)}\n`).join('');
}

async function list(call: Invocation): Promise<void> {
  if (call.flag('system-map')) throw new UsageError('--system-map goes with --insert');
  const format = call.option('out-format', ['text', 'pem']) ?? 'text';
  const [path] = call.positionals;
  await checkKeepsInputs(call.option('out'), [path]);
  await checkKeepsBinaries(call.option('out'));
  const file = await readInput(call.streams, path);
  await writeOutput(call.streams, call.option('out'), await inFile(path, () => listing(file, format)));
}

async function insert(call: Invocation, certificatePath: string): Promise<void> {
  if (call.flag('out-format')) throw new UsageError('--out-format does not go with --insert');
  const { streams } = call;
  const [path] = call.positionals;
  await checkKeepsInputs(call.option('out'), [certificatePath, ...call.list('system-map')]);
  const mapPath = call.option('system-map');
  const systemMap = mapPath === undefined ? undefined : readText(await readInput(streams, mapPath));
  const certificate = await readInput(streams, certificatePath);
  const vmlinux = await readInput(streams, path);
  const result = await inFile(path, () => insertKernelCertificate(vmlinux, certificate, { systemMap }));
  const out = call.option('out');
  await writeOutput(streams, out, await pack(result, compressionNamedBy(out ?? '')));
  const { usedLength } = findReservedArea(new ElfFile(vmlinux), systemMap);
  if (usedLength > 0 && !equalBytes(vmlinux, result)) {
    warn(streams, 'this replaces a certificate that was inserted before');
  }
}

export const kernelCertsCommand: Command = {
  summary: "list a kernel's built-in certificates, or insert one",
  help: `Usage: redder kernel-certs [--out-format text|pem] [--out FILE] KERNEL
       redder kernel-certs --insert CERT [--system-map FILE] [--out FILE] VMLINUX

Lists the keys in a vmlinux, a vmlinuz or an arm64 Image, by the descriptions that the kernel gives them.

  --out-format pem   print the certificates themselves
  --insert CERT      write the kernel with CERT in the area that CONFIG_SYSTEM_EXTRA_CERTIFICATE reserves
  --system-map FILE  the System.map, which a stripped VMLINUX needs
  -o, --out FILE     write to FILE, which may be VMLINUX itself

Examples:
  redder kernel-certs /boot/vmlinuz
  redder kernel-certs --insert mok.der --out vmlinux vmlinux
`,
  options: { insert: TEXT, 'system-map': TEXT, 'out-format': TEXT, ...OUT },
  positionals: [1, 1],
  run(call) {
    const [certificatePath, another] = call.list('insert');
    if (another !== undefined) throw new UsageError('the reserved area takes one certificate');
    return certificatePath === undefined ? list(call) : insert(call, certificatePath);
  },
};
