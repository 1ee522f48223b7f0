import { insertKernelCertificate, Keyring, readKernelCertificates, signModule } from '../../lib/keyring/index.js';
import { certified, newKey, pem } from '../support/authority.js';
import { DATA_OFFSET, kernelFile, moduleFile } from '../support/elf-files.js';
import { nameOf, oid, party, raw, sequence, tlv } from '../support/forgery.js';
import { errorOf, hex, savedForms } from '../support/helpers.js';

const [build, vendor, extra] = ['Build', 'Vendor', 'Extra'].map((name) => certified(`CN=${name}`));
const builtIn = [build.certificate, vendor.certificate];
const plain = kernelFile(builtIn);
const stripped = kernelFile(builtIn, { stripped: true });

describe.each([32, 64].flatMap((bits) => [false, true].map((bigEndian) => ({ bits, bigEndian }))))(
  'in a vmlinux of %j',
  (format) => {
    test.each([false, true])('a certificate is inserted and read back (stripped: %s)', (isStripped) => {
      const options = { ...format, stripped: isStripped };
      const { vmlinux, systemMap } = kernelFile(builtIn, options);
      const result = insertKernelCertificate(vmlinux, pem(extra), isStripped ? { systemMap } : {});
      expect(hex(result)).toBe(hex(kernelFile(builtIn, { ...options, inserted: extra.certificate }).vmlinux));
      expect(readKernelCertificates(result).map(hex)).toEqual([...builtIn, extra.certificate].map(hex));
      expect(readKernelCertificates(vmlinux).map(hex)).toEqual(builtIn.map(hex));
    });
  },
);

test.each([0, 16384, 32768, 2 ** 20])('the list is found before a reserved area of %d bytes', (capacity) => {
  for (const inserted of capacity ? [undefined, extra.certificate] : [undefined]) {
    const { vmlinux } = kernelFile(builtIn, { capacity, inserted, stripped: true });
    expect(readKernelCertificates(vmlinux)).toHaveLength(inserted ? 3 : 2);
  }
});

test('a list may have 1,024 certificates', () => {
  const withCount = (count) => kernelFile(Array(count).fill(build.certificate), { stripped: true }).vmlinux;
  expect(readKernelCertificates(withCount(1024))).toHaveLength(1024);
  expect(errorOf(() => readKernelCertificates(withCount(1025))).code).toBe('TOO_LARGE');
});

test.each([false, true])('an arm64 Image is read (big-endian: %s)', (bigEndian) => {
  const image = kernelFile(builtIn, { bigEndian }).vmlinux.fill(0, 0, DATA_OFFSET);
  image.write('ARMd', 0x38);
  image[24] = bigEndian ? 0x0b : 0x0a;
  expect(readKernelCertificates(image).map(hex)).toEqual(builtIn.map(hex));
});

test('a kernel with no key of its own needs its symbols', () => {
  const { vmlinux } = kernelFile([]);
  expect(readKernelCertificates(vmlinux)).toEqual([]);
  expect(readKernelCertificates(insertKernelCertificate(vmlinux, extra.certificate)).map(hex)).toEqual([
    hex(extra.certificate),
  ]);
  const bare = kernelFile([], { stripped: true });
  expect(
    errorOf(() => insertKernelCertificate(bare.vmlinux, extra.certificate, { systemMap: bare.systemMap })).code,
  ).toBe('UNSUPPORTED');
});

test('a second certificate replaces the first, be it longer, or of the same length and serial number', () => {
  const rsa = (subject) => certified(subject, { key: newKey('rsa'), serialNumber: 256 }).certificate;
  const [first, twin] = [rsa('CN=One'), rsa('CN=Two')];
  for (const second of [twin, extra.certificate]) {
    const twice = insertKernelCertificate(insertKernelCertificate(plain.vmlinux, first), second);
    expect(hex(twice)).toBe(hex(kernelFile(builtIn, { inserted: second }).vmlinux));
  }
});

test.each(savedForms(stripped.systemMap))('a System.map may have %s', (_, systemMap) => {
  expect(
    readKernelCertificates(insertKernelCertificate(stripped.vmlinux, extra.certificate, { systemMap })),
  ).toHaveLength(3);
});

const shifted = (map, by) => map.replace(/^\w+/gm, (address) => (parseInt(address, 16) + by).toString(16));

test.each([
  ['other certificates', kernelFile([build.certificate]).systemMap],
  ['a smaller area', kernelFile(builtIn, { capacity: 2048 }).systemMap],
  ['a larger area', kernelFile(builtIn, { capacity: 8192 }).systemMap],
  ['addresses 8 bytes on', shifted(stripped.systemMap, 8)],
  ['addresses outside the file', shifted(stripped.systemMap, 2 ** 24)],
  ['each name twice', stripped.systemMap.repeat(2)],
])('the map of a build with %s is refused', (_, systemMap) => {
  expect(errorOf(() => insertKernelCertificate(stripped.vmlinux, extra.certificate, { systemMap }))).toMatchObject({
    code: 'INVALID_VALUE',
    path: 'systemMap',
  });
});

test.each([
  ['a key', plain.vmlinux, extra.key.export({ type: 'pkcs8', format: 'der' }), 'certificate'],
  ['a bundle', plain.vmlinux, pem(extra) + pem(vendor), 'not a bundle'],
  ['a key that the kernel lacks', plain.vmlinux, certified('CN=a', { key: newKey('ed25519') }).certificate, 'Ed25519'],
  [
    'a certificate that is too long',
    kernelFile(builtIn, { capacity: 256 }).vmlinux,
    extra.certificate,
    'the area has 256',
  ],
  [
    'a kernel with no area',
    kernelFile(builtIn, { capacity: 0 }).vmlinux,
    extra.certificate,
    'CONFIG_SYSTEM_EXTRA_CERTIFICATE',
  ],
  ['a stripped kernel with no map', stripped.vmlinux, extra.certificate, 'System.map'],
  ['a module', moduleFile('a'), extra.certificate, 'not an ELF vmlinux'],
  ['a signed kernel', signModule(plain.vmlinux, build), extra.certificate, 'break the signature'],
])('inserting refuses %s', (_, vmlinux, certificate, message) => {
  expect(errorOf(() => insertKernelCertificate(vmlinux, certificate)).message).toContain(message);
});

const sections = Number(plain.vmlinux.readBigUInt64LE(40));

test.each([
  ['section headers past the end', 44, 0xffffffff, 'TRUNCATED'],
  ['65,535 sections', 60, 0xffff, 'TRUNCATED'],
  ['a section past the end', sections + 64 + 32, 0xffffffff, 'TRUNCATED'],
  ['a symbol table with no strings', sections + 3 * 64 + 40, 9, 'MALFORMED'],
])('a vmlinux with %s is refused', (_, offset, value, code) => {
  const damaged = Buffer.from(plain.vmlinux);
  damaged.writeUInt32LE(value, offset);
  expect(errorOf(() => insertKernelCertificate(damaged, extra.certificate)).code).toBe(code);
});

test('nothing is inserted where two sections overlap', () => {
  const damaged = Buffer.from(stripped.vmlinux);
  damaged.writeUInt32LE(DATA_OFFSET + 1000, Number(damaged.readBigUInt64LE(40)) + 2 * 64 + 24);
  const { systemMap } = stripped;
  expect(errorOf(() => insertKernelCertificate(damaged, extra.certificate, { systemMap })).message).toContain(
    'overlap',
  );
});

describe('keys()', () => {
  const nameWith = (values) =>
    sequence(Object.entries(values).map(([arc, text]) => tlv(0x31, sequence(oid(`2.5.4.${arc}`), tlv(0x0c, text)))));
  const keyId = raw('00ff');

  test.each([
    ['Grüße: 00ff', { name: nameOf('Grüße'), keyId }],
    ['Example: Build: 00ff', { name: nameWith({ 10: 'Example', 3: 'Build' }), keyId }],
    ['Example Build: 00ff', { name: nameWith({ 10: 'Example Inc.', 3: 'Example Build' }), keyId }],
    ['No identifier: 0080', { name: nameOf('No identifier'), serial: raw('0080'), tail: null }],
  ])('describes a key as %s', (description, parts) => {
    expect(new Keyring({ builtIn: [party(parts).certificate] }).keys()).toMatchObject([{ description }]);
  });

  test("lists the keyring's own keys or, with a kernel, those that it would hold", () => {
    const edwards = certified('CN=Edwards', { key: newKey('ed25519') });
    const parent = new Keyring({ builtIn: [extra.certificate] });
    const options = { parent, builtIn: [build, edwards, build].map(pem), platform: [vendor.certificate] };
    const subjects = (keyring) => keyring.keys().map(({ subject }) => subject);
    expect(subjects(new Keyring(options))).toEqual(['CN=Build', 'CN=Edwards', 'CN=Build', 'CN=Vendor']);
    expect(new Keyring({ ...options, kernel: '6.12' }).keys()).toMatchObject([
      { certificate: build.certificate, platform: false },
      { certificate: vendor.certificate, platform: true },
    ]);
  });
});
