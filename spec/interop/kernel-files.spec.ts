import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { signModule } from '../../lib/keyring/index.js';
import { certified, newKey, pem } from '../support/authority.js';
import { commandIn } from '../support/command.js';
import { kernelFile, moduleFile } from '../support/elf-files.js';
import { hex, ROOT } from '../support/helpers.js';
import { MODULES, VMLINUZ } from '../support/linux.js';
import { workshop } from '../support/programs.js';

const { folder, read, run, write } = workshop();
const redder = commandIn(folder);
const build = certified('CN=Build', { key: newKey('rsa') });
const extra = certified('CN=Extra');
const through = (line, input) => execFileSync(line.split(' ')[0], line.split(' ').slice(1), { input });
write({
  key: build.key.export({ type: 'pkcs8', format: 'pem' }),
  'build.der': build.certificate,
  'extra.pem': pem(extra),
});

describe.each([
  ['64', 'elf_x86_64', '.quad', '0xffffffff81000000'],
  ['32', 'elf_i386', '.long', '0xc1000000'],
])('a vmlinux of %s bits', (bits, machine, word, address) => {
  /** Links the kernel's layout, with `inserted` in its area. */
  function link(name, inserted) {
    write({
      inserted,
      'list.s': `.text
        .globl _start; _start: .fill 999, 1, 0x90
        .section .init.rodata, "a"
        .fill 77, 1, 1
        .balign 8; system_certificate_list: .incbin "build.der"
        .size system_extra_cert, 32768
        system_extra_cert: .incbin "inserted"; .fill ${32768 - inserted.length}, 1, 0
        .balign 4; system_extra_cert_used: .int ${inserted.length}
        .balign 8; system_certificate_list_size: ${word} ${build.certificate.length + inserted.length}
        .balign 8; module_cert_size: ${word} ${build.certificate.length}\n`,
    });
    run(`as --${bits} -o list.o list.s`);
    run(`ld -m ${machine} -Ttext=${address} -o ${name} list.o`);
    run(`strip -o ${name}.stripped ${name}`);
  }

  beforeAll(() => {
    link('expected', extra.certificate);
    link('vmlinux', '');
    write({ 'System.map': run('nm -n vmlinux') });
  });

  test.each([
    ['', ''],
    ['.stripped', '--system-map @System.map'],
  ])('gets the bytes that the linker would give it (%j)', async (suffix, options) => {
    const { output } = await redder(`kernel-certs --insert @extra.pem ${options} @vmlinux${suffix}`);
    expect(hex(output)).toBe(hex(read(`expected${suffix}`)));
    expect((await redder(`kernel-certs @expected${suffix}`)).text).toMatch(/^Build: \w+\nExtra: \w+\n$/);
  });
});

test.each(['xz --check=crc32 --x86 --lzma2', 'xz --format=lzma -9', 'zstd -22 --ultra', 'lz4 -l -9'])(
  'a vmlinuz that is packed with %s is read',
  async (packer) => {
    const { vmlinux } = kernelFile([build.certificate]);
    const payload = Buffer.concat([
      through(`${packer} -c`, vmlinux),
      Buffer.from(Uint32Array.of(vmlinux.length).buffer),
    ]);
    const vmlinuz = Buffer.concat([Buffer.alloc(5 * 512), payload]);
    vmlinuz.write('HdrS', 0x202);
    vmlinuz.writeUInt32LE(payload.length, 0x24c);
    write({ vmlinuz });
    expect((await redder('kernel-certs --out-format pem @vmlinuz')).text).toBe(pem(build));
  },
);

test.each([
  ['xz', 'a.ko.xz'],
  ['zstd', 'a.ko.zst'],
  ['gzip', 'a.ko.gz'],
])('a module that is packed with %s is signed and packed again', async (program, name) => {
  write({ [name]: through(`${program} -c`, moduleFile('a')) });
  expect((await redder(`sign-module --each sha256 @key @build.der @${name}`)).status).toBe(0);
  expect(hex(through(`${program} -dc`, read(name)))).toBe(hex(signModule(moduleFile('a'), build)));
  expect(await redder(`verify-module --trust @build.der @${name}`)).toMatchObject({ status: 0, error: '' });

  write({ [name]: read(name).subarray(0, -9) });
  expect((await redder(`verify-module --trust @build.der @${name}`)).error).toMatch(
    new RegExp(`^redder: ${program} failed: .+\n$`),
  );
});

test('a module that we pack with zstd states its unpacked length, which kmod needs', async () => {
  write({ 'a.ko': moduleFile('a') });
  await redder('sign-module sha256 @key @build.der @a.ko @sized.ko.zst');
  const { length } = signModule(moduleFile('a'), build);
  expect(run('zstd -lv sized.ko.zst')).toMatch(new RegExp(`Decompressed Size: .*\\(${length} B\\)`));
});

test("xz's default check gets a warning", async () => {
  write({ 'a.ko.xz': through('xz -c', signModule(moduleFile('a'), build)) });
  expect((await redder('verify-module --trust @build.der @a.ko.xz')).error).toContain('--check=crc32');
});

test('a file that unpacks to over 1 GiB is refused', async () => {
  write({ 'a.ko.zst': Buffer.concat(Array(1025).fill(through('zstd -c', Buffer.alloc(2 ** 20)))) });
  expect((await redder('verify-module --trust @build.der @a.ko.zst')).error).toContain('unpacks to over 1024 MiB');
});

test("Debian's modules are trusted under its vmlinuz, both as they are shipped", async () => {
  const sample = MODULES.filter((_, index) => index % 100 === 0);
  const { status, text } = await redder(`verify-module --trust ${VMLINUZ} ${sample.join(' ')}`);
  expect([status, text.match(/: trusted: signed by CN=Build time/g).length]).toEqual([0, sample.length]);
});

test('an interrupted run leaves the files as they were, and no others', async () => {
  const names = Array.from({ length: 500 }, (_, index) => `many${index}.ko.xz`);
  const packed = through('xz -c', moduleFile('a'));
  write(Object.fromEntries(names.map((name) => [name, packed])));
  const temporaries = () => readdirSync(folder).filter((name) => name.startsWith('.'));
  const args = [`${ROOT}/dist/esm/cli/main.js`, 'sign-module', '--each', 'sha256', 'key', 'build.der', ...names];
  const child = spawn(process.execPath, args, { cwd: folder });
  const exit = once(child, 'exit');
  while (temporaries().length === 0 && child.exitCode === null) await setTimeout(5);
  child.kill('SIGINT');
  expect([await exit, temporaries(), read(names[0])]).toEqual([[null, 'SIGINT'], [], packed]);
});
