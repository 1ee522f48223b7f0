import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { encodePem } from '../../lib/pem/index.js';
import { certified } from '../support/authority.js';
import { commandIn } from '../support/command.js';
import { workshop } from '../support/programs.js';
import { EFI_SHA256, EFI_X509, signatureList } from '../support/signature-lists.js';

const { folder, read, write } = workshop();
const redder = commandIn(folder);
const { key, certificate } = certified('CN=Build');
const content = Buffer.from('\x7fELF and so on');
const hash = createHash('sha256').update(content).digest();
const encrypted = { format: 'pem', cipher: 'aes-128-cbc', passphrase: 'words' };
write({
  certificate,
  both: key.export({ type: 'pkcs8', format: 'pem' }) + encodePem('CERTIFICATE', certificate),
  der: key.export({ type: 'sec1', format: 'der' }),
  encrypted: key.export({ type: 'pkcs8', ...encrypted }),
  legacy: key.export({ type: 'sec1', ...encrypted }),
  other: certified('CN=Other').certificate,
  db: signatureList(EFI_X509, certificate),
  dbx: signatureList(EFI_SHA256, hash),
  hashes: `bin:${hash.toString('hex')}\r\n`,
  packed: gzipSync(content).subarray(0, -9),
});
beforeEach(() => write({ module: content }));
afterEach(() => delete process.env.KBUILD_SIGN_PIN);

test.each(['sha256 @both @both', '-k sha512 @der @certificate', 'sha256 @encrypted @both', 'sha256 @legacy @both'])(
  'sign-module %s signs in place',
  async (line) => {
    process.env.KBUILD_SIGN_PIN = 'words';
    expect((await redder(`sign-module ${line} @module`)).status).toBe(0);
    expect(await redder('verify-module --trust @other @db @module')).toMatchObject({
      status: 0,
      text: 'trusted: signed by CN=Build\n',
    });
  },
);

test('-d and a destination leave the module alone', async () => {
  await redder('sign-module -d sha256 @both @both @module');
  await redder('sign-module sha256 @both @both @module @signed');
  expect([read('module'), read('module.p7s')[0], read('signed').subarray(0, content.length)]).toEqual([
    content,
    0x30,
    content,
  ]);
});

test.each([
  ['sign-module md5 @both @both @module', 2, 'HASH is one of'],
  ['sign-module sha256 pkcs11:token @both @module', 2, 'PKCS #11'],
  ['sign-module sha256 @encrypted @both @module', 1, 'KBUILD_SIGN_PIN'],
  ['sign-module sha256 @both @other @module', 1, 'not the key that the certificate'],
  ['sign-module sha256 @both @both @packed', 1, 'gzip failed'],
  ['verify-module @signed', 2, '--trust is required'],
  ['verify-module --trust @dbx @signed', 1, 'holds no certificate'],
  ['verify-module --trust @both @module', 1, 'unsigned'],
  ['verify-module --trust @other @signed', 1, 'no-trusted-key'],
  ...['dbx', 'hashes', 'certificate'].map((list) => [
    `verify-module --trust @both --blacklist @${list} @signed`,
    1,
    'blacklisted',
  ]),
])('%s ends with %d', async (line, status, message) => {
  await redder('sign-module sha256 @both @both @module @signed');
  expect(await redder(line)).toMatchObject({ status, text: '', error: expect.stringContaining(message) });
  expect(read('module')).toEqual(content);
});

test('sign-module -s appends a signature from elsewhere, if it fits', async () => {
  await redder('sign-module -p sha256 @both @both @module @signed');
  expect((await redder('sign-module -s @module.p7s sha256 @other @module')).error).toContain('no-trusted-key');
  expect(read('module')).toEqual(content);
  expect((await redder('sign-module -s @module.p7s sha256 @certificate @module')).status).toBe(0);
  expect(read('module')).toEqual(read('signed'));
});

test('sign-module -p writes neither file if it cannot write both', async () => {
  write({ 'module.p7s': 'as it was' });
  expect((await redder('sign-module -p sha256 @both @both @module @missing/signed')).status).toBe(1);
  expect(String(read('module.p7s'))).toBe('as it was');
});

test.each([
  `/* Barred */\n"tbs:${'ab'.repeat(32)}", "bin:${hash.toString('hex')}",\n`,
  `3082${'ab'.repeat(30)}\n${hash.toString('hex')}\n`,
  Buffer.from(certificate).toString('hex').replace(/.{64}/g, '$&\n'),
])('--blacklist reads list %#', async (list) => {
  write({ list });
  await redder('sign-module sha256 @both @both @module');
  expect((await redder('verify-module --trust @certificate --blacklist @list @module')).error).toContain('blacklisted');
});
