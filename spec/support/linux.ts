import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT } from './helpers.js';

// Debian's Linux 6.12, which .ci/fetch-kernel unpacks, and a way to boot it with no network.

const PACKAGE = join(ROOT, 'node_modules/.cache/linux');
const FILES = readdirSync(PACKAGE, { recursive: true }).map((name) => join(PACKAGE, name));
export const VMLINUZ = FILES.find((path) => basename(path).startsWith('vmlinuz-'));
export const MODULES = FILES.filter((path) => path.endsWith('.ko.xz'));

const unpack = (input) => execFileSync('xz', ['-dc', '--single-stream'], { input, maxBuffer: 2 ** 28 });
export const readModule = (name) =>
  unpack(readFileSync(MODULES.find((path) => path === name || basename(path) === `${name}.ko.xz`)));

/** The x86 boot protocol says where the payload is. */
export function readVmlinux() {
  const image = readFileSync(VMLINUZ);
  const start = (image[0x1f1] + 1) * 512 + image.readUInt32LE(0x248);
  const payload = image.subarray(start, start + image.readUInt32LE(0x24c) - 4); // it ends with the unpacked length
  return payload[0] === 0x28 ? execFileSync('zstd', ['-dc'], { input: payload, maxBuffer: 2 ** 28 }) : unpack(payload);
}

const IMAGE_SECURITY_DATABASE = Buffer.from('cbb219d73a3d9645a3bcdad00e67656f', 'hex');

/** OVMF's empty store, with variables as EDK II's AUTHENTICATED_VARIABLE_HEADER has them. */
function variableStore(variables) {
  const store = readFileSync('/usr/share/OVMF/OVMF_VARS_4M.fd');
  let at = store.readUInt16LE(0x30) + 28;
  for (const [name, data] of Object.entries(variables)) {
    const [header, text] = [Buffer.alloc(44), Buffer.from(`${name}\0`, 'utf16le')];
    header.write('aa553f0027', 'hex');
    header.writeUInt32LE(text.length, 36);
    header.writeUInt32LE(data.length, 40);
    at += 4 * Math.ceil(Buffer.concat([header, IMAGE_SECURITY_DATABASE, text, data]).copy(store, at) / 4);
  }
  return store;
}

const FILE_SYSTEM_MODULES = ['crc16', 'mbcache', 'jbd2', 'crc32c_generic', 'ext4', 'loop'];
const INIT = `#!/bin/busybox sh
/bin/busybox --install -s /bin
mkdir -p /proc /sys /dev /mnt && mount -t proc proc /proc && mount -t sysfs sys /sys && mount -t devtmpfs dev /dev
for name in ${FILE_SYSTEM_MODULES.join(' ')}; do insmod /$name.ko; done
mount -o loop -t ext4 /disk /mnt
keyctl session - sh /script
poweroff -f
`;

/** finit_module(0, "numdummies=0", MODULE_INIT_COMPRESSED_FILE), so that it is the kernel that unpacks the module. */
const LOAD_PACKED = `.globl _start
_start: mov $313, %eax; xor %edi, %edi; lea parameters(%rip), %rsi; mov $4, %edx; syscall
  mov %eax, %edi; neg %edi; mov $60, %eax; syscall
parameters: .asciz "numdummies=0"
`;

/** Runs `script` as root, among `files`, with keyctl, fsverity, kexec, load-packed and an ext4 at /mnt. Returns the console's text. */
export function boot(folder, { script, files, variables }) {
  const root = join(folder, 'root');
  mkdirSync(join(root, 'bin'), { recursive: true });
  for (const program of ['/usr/bin/busybox', '/usr/bin/keyctl', '/usr/bin/fsverity', '/usr/sbin/kexec']) {
    cpSync(program, join(root, 'bin', basename(program)));
    const libraries = String(spawnSync('ldd', [program]).stdout).match(/\/\S+/g) ?? [];
    for (const path of libraries) cpSync(path, join(root, path), { dereference: true });
  }
  execFileSync('as', ['-o', join(folder, 'load-packed.o')], { input: LOAD_PACKED });
  execFileSync('ld', ['-o', join(root, 'bin/load-packed'), join(folder, 'load-packed.o')]);
  const modules = FILE_SYSTEM_MODULES.map((name) => [`${name}.ko`, readModule(name)]);
  for (const [name, data] of [...modules, ...Object.entries({ ...files, script, init: INIT })])
    writeFileSync(join(root, name), data, { mode: 0o755 });
  execFileSync('/usr/sbin/mkfs.ext4', ['-q', '-O', 'verity', '-b', '4096', join(root, 'disk'), '16M']);
  const input = readdirSync(root, { recursive: true }).join('\n');
  writeFileSync(
    join(folder, 'initramfs'),
    execFileSync('cpio', ['-o', '--quiet', '-H', 'newc'], { cwd: root, input, maxBuffer: 2 ** 28 }),
  );
  writeFileSync(join(folder, 'variables'), variableStore(variables));
  const machine =
    '-machine q35 -accel tcg -m 768 -nic none -display none -monitor none -serial stdio -no-reboot -initrd initramfs';
  const firmware =
    '-drive if=pflash,format=raw,readonly=on,file=/usr/share/OVMF/OVMF_CODE_4M.fd -drive if=pflash,format=raw,file=variables';
  const kernel = [
    '-kernel',
    VMLINUZ,
    '-append',
    'console=ttyS0 loglevel=1 panic=-1 module.sig_enforce=1 lockdown=integrity cryptomgr.notests',
  ];
  return execFileSync('qemu-system-x86_64', [...`${machine} ${firmware}`.split(' '), ...kernel], {
    cwd: folder,
    encoding: 'latin1',
    timeout: 280_000,
  });
}
