import { chmodSync, lstatSync, mkdirSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { signImage, signModule } from '../../lib/keyring/index.js';
import { encodePem } from '../../lib/pem/index.js';
import { createCertificateBundle } from '../../lib/pki/index.js';
import { certified, newKey, pem } from '../support/authority.js';
import { commandIn } from '../support/command.js';
import { kernelFile, moduleFile } from '../support/elf-files.js';
import { hex } from '../support/helpers.js';
import { peFile } from '../support/pe-files.js';
import { workshop } from '../support/programs.js';

const { folder, read, write } = workshop();
const redder = commandIn(folder);
const relative = (text) => text.replaceAll(`${folder}/`, '');
const build = certified('CN=Build', { key: newKey('rsa'), serialNumber: 0xabc });
const other = certified('CN=Other');
const [a, b] = ['a', 'b'].map((name) => moduleFile(name));
const signed = (module) => Buffer.from(signModule(module, build));
const { vmlinux } = kernelFile([build.certificate]);
const image = peFile();
const SIGN = 'sign-module sha256 @key @build.pem';
const SIGN_IMAGE = 'sign-image --key @key --cert @build.pem';

for (const name of ['keys', '6.1.0', '6.12.0']) mkdirSync(join(folder, name));
write({ key: build.key.export({ type: 'pkcs8', format: 'pem' }), 'build.pem': pem(build), 'other.pem': pem(other) });
write({ 'keys/other.pem': pem(other), vmlinux, 'good.ko': signed(a), 'good.ko.gz': gzipSync(signed(b)) });
beforeEach(() => write({ 'a.ko': a, 'b.ko': b, 'a.efi': image, 'b.efi': image }));
afterEach(() => expect(readdirSync(folder).filter((name) => name.startsWith('.'))).toEqual([]));

describe('verify-module', () => {
  test('gives a verdict for each file, in order, and fails if one does', async () => {
    const { status, text, error } = await redder(
      'verify-module --trust @build.pem @good.ko @a.ko @gone.ko @good.ko.gz',
    );
    expect([status, error, ...relative(text).split('\n')]).toEqual([
      1,
      'redder: not trusted: 2 of 4 files\n',
      'good.ko: trusted: signed by CN=Build',
      'a.ko: unsigned: the file does not end with a module signature',
      'gone.ko: cannot read gone.ko: no such file or directory',
      'good.ko.gz: trusted: signed by CN=Build',
      '',
    ]);
  });

  test.each([
    ['first.ko', vmlinux],
    ['first.ko', pem(build)],
    ['first.ko.gz', gzipSync(vmlinux)],
    ['first', signed(Buffer.from(pem(build)))],
    ['first', kernelFile([build.certificate], { type: 1 }).vmlinux],
  ])('does not take the module %s for a trust anchor (%#)', async (name, data) => {
    write({ [name]: data });
    for (const line of [`--trust @other.pem @${name} @good.ko`, `@good.ko --trust @other.pem @${name}`]) {
      const { status, text } = await redder(`verify-module ${line}`);
      expect([status, text.match(/\n/g).length, text.includes(': trusted')]).toEqual([1, 2, false]);
    }
  });

  test.each([
    '--trust @other.pem @build.pem @good.ko',
    '--trust @other.pem @vmlinux @good.ko',
    '@good.ko --trust @other.pem @build.pem',
    '--trust @other.pem @build.pem -- @good.ko',
    '--trust @build.pem --blacklist @other.pem @keys/other.pem @good.ko',
  ])('takes %s', async (line) => {
    expect(await redder(`verify-module ${line}`)).toMatchObject({
      status: 0,
      text: 'trusted: signed by CN=Build\n',
      error: '',
    });
  });

  test('objects to a certificate that a glob found among the modules', async () => {
    const line = 'verify-module --trust @keys/other.pem @build.pem @good.ko';
    expect((await redder(line)).error).toContain('build.pem lies beside the module');
    expect(await redder(`${line} @good.ko.gz`)).toMatchObject({ status: 2, text: '' });
  });

  test('shows progress only on a terminal, and clears it', async () => {
    const line = 'verify-module --trust @build.pem @good.ko @good.ko.gz';
    expect((await redder(line, { terminal: true })).error).toBe('\r\x1b[K1 of 2 files\r\x1b[K');
    expect(await redder(line)).toMatchObject({ status: 0, error: '' });
  });

  test('keeps a file name on its line', async () => {
    write({ 'x\ny.ko': a });
    expect((await redder('verify-module --trust @build.pem @x\ny.ko @a.ko')).text.match(/\n/g)).toHaveLength(2);
  });
});

describe('sign-module', () => {
  test.each([
    ['another module', 'dest.ko', b],
    ['another signed module', 'dest.ko', signed(b)],
    ['another packed module', 'dest.ko.gz', gzipSync(b)],
    ['another build beside it', 'dest.ko', moduleFile('a', { more: 'debug=1' })],
    ['the module of another kernel', '6.1.0/a.ko', signed(moduleFile('a', { release: '6.1.0' }))],
    ['a damaged module', 'dest.ko', b.subarray(0, -9)],
  ])('does not overwrite %s', async (_, name, data) => {
    write({ [name]: data });
    expect(await redder(`${SIGN} @a.ko @${name}`)).toMatchObject({
      status: 2,
      error: expect.stringContaining('--each'),
    });
    expect([read(name), read('a.ko')]).toEqual([data, a]);
  });

  test.each([
    ['an earlier result', 'dest.ko', signed(moduleFile('a', { release: '6.1.0' }))],
    ['an earlier build elsewhere', '6.12.0/a.ko', moduleFile('a', { more: 'version=1' })],
    ['an empty file', 'dest.ko', ''],
  ])('overwrites %s', async (_, name, data) => {
    write({ [name]: data });
    expect((await redder(`${SIGN} @a.ko @${name}`)).status).toBe(0);
    expect(read(name)).toEqual(signed(a));
  });

  test.each(['SHA256', 'sha-256', 'SHA2-256', 'RSA-SHA256'])('takes the hash %s', async (hash) => {
    await redder(`sign-module ${hash} @key @build.pem @a.ko`);
    expect(read('a.ko')).toEqual(signed(a));
  });

  test('--each signs each file once, and keeps its mode, its links and its compression', async () => {
    write({ 'c.ko.gz': gzipSync(a) });
    chmodSync(join(folder, 'a.ko'), 0o640);
    symlinkSync('a.ko', join(folder, 'link.ko'));
    expect((await redder(`${SIGN} --each @link.ko @a.ko @b.ko @b.ko @c.ko.gz`)).status).toBe(0);
    expect([read('a.ko'), read('b.ko'), gunzipSync(read('c.ko.gz'))]).toEqual([a, b, a].map(signed));
    expect(statSync(join(folder, 'a.ko')).mode & 0o777).toBe(0o640);
    expect(lstatSync(join(folder, 'link.ko')).isSymbolicLink()).toBe(true);
  });

  test('--replace strips every signature first', async () => {
    write({ 'a.ko': signModule(signModule(a, other), other) });
    await redder(`${SIGN} --each --replace -p @a.ko`);
    expect(read('a.ko')).toEqual(signed(a));
    expect(read('a.ko.p7s')).toEqual(signed(a).subarray(a.length, -40));
  });

  test.each(['gone.ko', 'other.pem', 'cut.ko.gz', 'keys'])('--each changes no file if %s fails', async (name) => {
    write({ 'cut.ko.gz': gzipSync(a).subarray(0, 40) });
    expect(await redder(`${SIGN} --each @a.ko @${name} @b.ko`)).toMatchObject({
      status: 1,
      error: expect.stringContaining(name),
    });
    expect([read('a.ko'), read('b.ko')]).toEqual([a, b]);
  });

  test("a destination's name decides its compression", async () => {
    await redder(`${SIGN} @a.ko @new.ko.gz`);
    await redder(`${SIGN} --replace @new.ko.gz @new.ko`);
    expect([gunzipSync(read('new.ko.gz')), read('new.ko')]).toEqual([signed(a), signed(a)]);
  });

  test.each([
    ['xz', 'fd377a585a0000'],
    ['zstd', '28b52ffd00'],
  ])('names %s if it is missing', async (program, start) => {
    write({ 'packed.ko': Buffer.from(start, 'hex') });
    const { PATH } = process.env;
    process.env.PATH = folder;
    const { error } = await redder(`${SIGN} @packed.ko`).finally(() => (process.env.PATH = PATH));
    expect(error).toContain(`the program ${program}, which is not installed`);
  });
});

test('module-signature shows, extracts and strips', async () => {
  expect((await redder('module-signature @good.ko.gz')).text).toBe(
    'signer:    CN=Build\nkey ID:    0A:BC\nhash:      sha256\nalgorithm: RSA\n',
  );
  expect(await redder('module-signature @good.ko @a.ko')).toMatchObject({
    status: 1,
    text: expect.stringContaining('a.ko: unsigned'),
  });
  expect((await redder('module-signature --extract @good.ko')).output).toEqual(signed(a).subarray(a.length, -40));
  expect((await redder('module-signature --strip @good.ko.gz')).output).toEqual(b);
  write({ 'a.ko': signed(signed(a)), 'c.ko.gz': read('good.ko.gz') });
  await redder('module-signature --strip --each @a.ko @b.ko @c.ko.gz');
  expect([read('a.ko'), read('b.ko'), gunzipSync(read('c.ko.gz'))]).toEqual([a, b, b]);
});

test('module-signature replaces what it wrote for an earlier build', async () => {
  write({ 'bare.ko': moduleFile('a', { more: 'version=1' }), 'a.p7s': signed(b).subarray(b.length, -40) });
  await redder('module-signature --strip --out @bare.ko @good.ko');
  await redder('module-signature --extract --out @a.p7s @good.ko');
  expect([read('bare.ko'), read('a.p7s')]).toEqual([a, signed(a).subarray(a.length, -40)]);
});

test('sign-image and verify-image take one image or several', async () => {
  expect(hex((await redder(`${SIGN_IMAGE} @a.efi`)).output)).toBe(hex(signImage(image, build)));
  expect((await redder(`${SIGN_IMAGE} --each @a.efi @b.efi`)).status).toBe(0);
  expect((await redder(`${SIGN_IMAGE} --each @a.efi`)).error).toContain('--replace or --add');
  expect((await redder(`${SIGN_IMAGE} --add --out @a.efi @a.efi`)).error).toContain('only the first');
  expect(relative((await redder('verify-image --trust @vmlinux @a.efi @b.efi')).text)).toBe(
    'a.efi: trusted: signed by CN=Build\nb.efi: trusted: signed by CN=Build\n',
  );
  expect((await redder('verify-image --trust @other.pem @vmlinux @a.efi')).text).not.toContain(': trusted');
});

describe('kernel-certs', () => {
  const payload = gzipSync(vmlinux);
  const bzImage = Buffer.concat([Buffer.alloc(1024), payload, Buffer.alloc(16)]);
  bzImage.write('HdrS', 0x202);
  bzImage[0x1f1] = 1;
  bzImage.writeUInt32LE(payload.length, 0x24c);
  const zboot = Buffer.concat([Buffer.alloc(64), payload]);
  zboot.write('MZ\0\0zimg\x40');
  zboot.writeUInt32LE(payload.length, 12);

  test.each(Object.entries({ vmlinux, payload, bzImage, zboot }))(
    'lists the keys of a %s, as --trust takes them',
    async (_, kernel) => {
      write({ kernel });
      expect((await redder('kernel-certs @kernel')).text).toMatch(/^Build: [\da-f]{40}\n$/);
      expect((await redder('kernel-certs --out-format pem @kernel')).text).toBe(pem(build));
      expect((await redder('verify-module --trust @kernel @good.ko')).status).toBe(0);
    },
  );

  test('refuses a boot image that is cut short', async () => {
    expect((await redder('kernel-certs -', { input: bzImage.subarray(0, 1100) })).error).toContain('past the end');
  });

  test('inserts a certificate, and warns when it replaces one', async () => {
    const stripped = kernelFile([build.certificate], { stripped: true });
    write({ kernel: stripped.vmlinux, map: stripped.systemMap });
    const insert = (name) => redder(`kernel-certs --insert @${name} --system-map @map --out @kernel @kernel`);
    expect(await insert('build.pem')).toMatchObject({ status: 0, error: '' });
    expect((await insert('other.pem')).error).toContain('replaces');
    expect(read('kernel')).toEqual(
      kernelFile([build.certificate], { stripped: true, inserted: other.certificate }).vmlinux,
    );
  });
});

test.each([
  'verify-module --trust @a.ko @b.ko',
  `${SIGN} @a.ko @b.ko @good.ko`,
  `${SIGN} @a.ko @key`,
  `${SIGN} @other.pem`,
  `${SIGN} --each -`,
  `${SIGN_IMAGE} @a.efi @b.efi`,
  `${SIGN_IMAGE} --each --out @b.efi @a.efi`,
  `${SIGN_IMAGE} --out @key @a.efi`,
  `${SIGN_IMAGE} --hash sha224 @a.efi`,
  'module-signature --strip @a.ko @b.ko',
  'module-signature --extract --out @good.ko @good.ko',
  'module-signature --extract --out @b.ko @good.ko',
  'module-signature --strip --out @b.ko @good.ko',
  'kernel-certs --out @vmlinux @vmlinux',
  'kernel-certs --out @a.efi @vmlinux',
  'kernel-certs --insert @build.pem @other.pem @vmlinux',
])('%s is bad usage, and changes nothing', async (line) => {
  const contents = () =>
    ['a.ko', 'b.ko', 'good.ko', 'a.efi', 'b.efi', 'key', 'other.pem', 'vmlinux'].map((name) => hex(read(name)));
  const before = contents();
  expect(await redder(line)).toMatchObject({ status: 2, text: '' });
  expect(contents()).toEqual(before);
});

describe('the files after --module', () => {
  const first = 'First DEFINITIONS ::= BEGIN IMPORTS Text FROM Second; T ::= SEQUENCE { text Text } END';
  write({
    'first.txt': first,
    'second.txt': 'Second DEFINITIONS ::= BEGIN Text ::= UTF8String END',
    'first.asn': first,
  });
  write({ 'one.der': '30030c0141', 'two.der': '30030c0142', 'quoting.json': JSON.stringify({ text: first }) });
  const MODULES = '-t T -m @first.txt @second.txt';

  test('are modules or input by what they hold', async () => {
    expect((await redder(`decode ${MODULES}`, { input: '30030c0141' })).text).toContain('"A"');
    expect((await redder(`decode ${MODULES} @two.der`)).text).toContain('"B"');
    expect(String((await redder(`encode ${MODULES} @quoting.json`)).output)).toContain(first);
    expect(await redder(`encode ${MODULES} @quoting.json @quoting.json`)).toMatchObject({ status: 2, text: '' });
  });

  test('are not overwritten by an --out whose name was left out', async () => {
    expect((await redder('compile --out @first.asn @second.txt')).status).toBe(2);
    expect(String(read('first.asn'))).toBe(first);
  });
});

describe('a blacklist loses no entry', () => {
  const VERIFY = 'verify-module --trust @build.pem --blacklist @list -- @good.ko';
  const hash = 'ab'.repeat(32);

  test.each([
    ['a hash', `${hash}\n`],
    ["a kernel's line", `  "tbs:${hash}",\r\n`],
    ['a .p7b', encodePem('PKCS7', createCertificateBundle([build.certificate]))],
    ['DER', build.certificate],
  ])('beside a PEM certificate: %s', async (_, entry) => {
    for (const parts of [
      [pem(other), entry],
      [entry, '\n', pem(other)],
    ]) {
      write({ list: Buffer.concat(parts.map((part) => Buffer.from(part))) });
      expect(await redder(VERIFY)).toMatchObject({ status: 1, text: '' });
    }
  });

  test('and text around its certificates does no harm', async () => {
    write({ list: `# ${hash}\nSubject: CN=Other\n${pem(other)}` });
    expect((await redder(VERIFY)).status).toBe(0);
  });

  test('to an option that has already read standard input', async () => {
    const line = 'verify-module --trust - --blacklist - -- @good.ko';
    expect(await redder(line, { input: pem(build) })).toMatchObject({ status: 2, text: '' });
  });
});

test.each([`${SIGN} @a.ko @a.efi`, `${SIGN} @a.ko @spare.key`, 'kernel-certs --out @spare.key @vmlinux'])(
  '%s overwrites neither a kernel nor a key',
  async (line) => {
    write({ 'spare.key': read('key') });
    expect((await redder(line)).status).toBe(2);
    expect([read('a.efi'), read('spare.key')].map(hex)).toEqual([image, read('key')].map(hex));
  },
);

test.each([
  [`${SIGN} @plain.ko.gz`, 'is not packed with gzip'],
  [`${SIGN} @a.efi`, 'takes sign-image'],
])('%s gets a warning', async (line, warning) => {
  write({ 'plain.ko.gz': a });
  expect(await redder(line)).toMatchObject({ status: 0, error: expect.stringContaining(warning) });
});
