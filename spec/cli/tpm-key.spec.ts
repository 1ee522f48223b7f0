import { createECDH, createHash, generateKeyPairSync } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { commandIn } from '../support/command.js';
import { bytes, hex } from '../support/helpers.js';
import { workshop } from '../support/programs.js';
import { parentBlob, PRIVATE_BLOB, publicBlob, sized } from '../support/tpm-blobs.js';

const { folder, read, write } = workshop();
const redder = commandIn(folder);
const digest = createHash('sha256')
  .update(bytes(`${'00'.repeat(32)}0000016b`))
  .digest('hex');
write({ plain: publicBlob(), guarded: publicBlob({ policy: digest }), private: PRIVATE_BLOB, policy: '0000016B\r\n' });

test('create builds a key file that only its owner can read, and show tells what is in it', async () => {
  const options = '--policy @policy --parent 0x81000001 --password --description disk --out @key.pem';
  expect((await redder(`tpm-key create --public @guarded --private @private ${options}`)).status).toBe(0);
  expect(statSync(join(folder, 'key.pem')).mode & 0o777).toBe(0o600);
  expect(JSON.parse((await redder('tpm-key show @key.pem')).text)).toMatchObject({
    type: 'sealedData',
    parent: '0x81000001',
    emptyAuth: false,
    description: 'disk',
    migratable: false,
    policy: ['0000016b'],
    policyDigest: digest,
    policyCheck: { result: 'match' },
  });
});

test("keyctl's hex is written, and its older form is read", async () => {
  const { text } = await redder('tpm-key create --public @plain --private @private --out-format hex');
  expect(text).toBe(`302b06066781050a0105a0030101ff0204400000010410${hex(publicBlob())}0404${hex(PRIVATE_BLOB)}\n`);
  const shown = await redder('tpm-key show --parent 81000001', { input: hex(PRIVATE_BLOB) + hex(publicBlob()) });
  expect(JSON.parse(shown.text).parent).toBe('0x81000001');
});

test.each([
  ['create --public @plain --private @private --policy @policy', 1, 'the public area has no digest'],
  ['create --public @private --private @plain', 1, 'pubkey: not a TPM 2.0 public area'],
  ['create --public @guarded --private @private --policy -', 1, 'holds no policy command'],
  ['create --public @plain', 2, '--private is required'],
  ['create --public @plain --private @private --parent owner', 2, 'a handle in hex'],
  ['show --password', 2, '--password goes with create'],
  ['list', 2, 'the action is one of'],
])('tpm-key %s ends with %d', async (line, status, message) => {
  expect(await redder(`tpm-key ${line}`)).toMatchObject({ status, error: expect.stringContaining(message) });
});

const FOR_LINUX = '--out-format hex --parent 0x81000001';
// The rest of the file takes 48 bytes, with the size prefix.
write({ fits: bytes(sized('aa'.repeat(464))), long: bytes(sized('aa'.repeat(465))) });

test.each([
  ['--public @guarded --policy @policy', 'without --password'],
  ['--public @guarded', 'without --policy'],
  ['--public @plain --out-format hex', 'persistent parent'],
  ['--public @guarded --policy @policy --password --parent 0x81000001', /^$/],
  [`--public @plain ${FOR_LINUX}`, /^$/],
  [`--public @guarded --policy @policy --password ${FOR_LINUX}`, 'has the field policy'],
  [`--public @plain --description disk ${FOR_LINUX}`, 'has the field description'],
  [`--public @plain --secret @private ${FOR_LINUX}`, 'has the field secret'],
  [`--public @plain --type loadable ${FOR_LINUX}`, 'only sealed data'],
  [`--public @plain --private @fits ${FOR_LINUX}`, /^$/],
  [`--public @plain --private @long ${FOR_LINUX}`, 'at most 512 bytes, and this key has 513'],
])('create %s warns: %s', async (options, warning) => {
  const { status, error } = await redder(`tpm-key create --private @private ${options}`);
  expect([status, error]).toEqual([0, expect.stringMatching(warning)]);
});

describe('wrap', () => {
  const point = createECDH('prime256v1').generateKeys();
  const { privateKey, publicKey } = generateKeyPairSync('ec', {
    namedCurve: 'P-256',
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    publicKeyEncoding: { type: 'spki', format: 'pem' },
  });
  write({ 'a.key': privateKey, 'b.key': privateKey, 'spki.pem': publicKey, blank: '\nword', word: '\ufeffword\r\n' });
  write({ parent: parentBlob(point), other: parentBlob(point, { attributes: '00030072' }) });
  const WRAP = 'tpm-key wrap --key @a.key --parent-public @parent';
  const blobsIn = (name) => `--out-public @${name}.pub --out-private @${name}.dup --out-secret @${name}.seed`;

  test('writes an importable key with the same public key', async () => {
    const { text, error } = await redder(`${WRAP} --password-file @word --description web`);
    expect(error).toBe('');
    const shown = JSON.parse((await redder('tpm-key show', { input: text })).text);
    expect(shown).toMatchObject({ type: 'importable', emptyAuth: false, description: 'web', publicKey });
  });

  test('writes blobs that are those of the key file, and keeps the mode of a file that it replaces', async () => {
    write({ 'k.der': 'old' });
    chmodSync(join(folder, 'k.der'), 0o640);
    expect(await redder(`${WRAP} ${blobsIn('k')} --out @k.der --out-format der`)).toMatchObject({
      status: 0,
      text: '',
    });
    for (const name of ['k.pub', 'k.dup', 'k.seed']) expect(hex(read('k.der'))).toContain(hex(read(name)));
    expect(['k.der', 'k.dup'].map((name) => statSync(join(folder, name)).mode & 0o777)).toEqual([0o640, 0o600]);
  });

  test('writes no file if one cannot be written', async () => {
    const before = readdirSync(folder);
    const { status, error } = await redder(`${WRAP} ${blobsIn('none')} --out @missing/k.pem`);
    expect([status, error]).toEqual([1, expect.stringContaining('cannot write')]);
    expect(readdirSync(folder)).toEqual(before);
  });

  test.each([
    ['', 'not the standard primary key'],
    ['--parent 0x81000001', /^$/],
    [blobsIn('quiet'), /^$/],
  ])('under a parent from another template, with "%s", warns: %s', async (options, warning) => {
    const { status, error } = await redder(`${WRAP} --parent-public @other ${options}`);
    expect([status, error]).toEqual([0, expect.stringMatching(warning)]);
  });

  test.each([
    ['--key @a.key @b.key', 2, 'b.key is left over'],
    ['--out @a.key', 2, '--out would overwrite --key'],
    ['--out @b.key', 2, 'would overwrite the private key'],
    ['--out @parent', 2, '--out would overwrite --parent-public'],
    [`${blobsIn('twice')} --out @./twice.pub`, 2, '--out-public and --out are the same file'],
    ['--out-public @twice.pub', 2, 'go together'],
    ['--key - --password-file -', 2, 'cannot both be standard input'],
    ['--password', 2, 'from --password-file'],
    ['--policy @policy', 2, '--policy goes with create'],
    ['--password-file @blank', 1, 'is empty'],
    ['--parent-public @spki.pem', 1, 'needs the TPM2B_PUBLIC'],
    ['--key @spki.pem', 1, 'no private key'],
  ])('with %s ends with %d, and changes no file', async (options, status, message) => {
    expect(await redder(`${WRAP} ${options}`)).toMatchObject({ status, error: expect.stringContaining(message) });
    expect([String(read('a.key')), String(read('b.key'))]).toEqual([privateKey, privateKey]);
    expect(existsSync(join(folder, 'twice.pub'))).toBe(false);
  });
});

test('create and show overwrite neither their input nor, after a glob, another key', async () => {
  for (const name of ['one', 'two'])
    await redder(`tpm-key create --public @plain --private @private --out @${name}.tpm`);
  symlinkSync('private', join(folder, 'link'));
  const before = ['one.tpm', 'private'].map(read);
  for (const line of [
    'show --out @one.tpm @two.tpm',
    'show @one.tpm --out @one.tpm',
    'create --public @plain --private @private --out @link',
    'create --public @plain --private @private --out @one.tpm @two.tpm',
  ]) {
    expect((await redder(`tpm-key ${line}`)).status).toBe(2);
  }
  expect(['one.tpm', 'private'].map(read)).toEqual(before);
});

test('create keeps a private key, and wrap sees through a link to a file that is yet to come', async () => {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  write({ 'only.key': privateKey.export({ type: 'pkcs8', format: 'pem' }) });
  const created = await redder('tpm-key create --public @plain --private @private --out @only.key');
  expect(created).toMatchObject({ status: 2, error: expect.stringContaining('the private key') });

  symlinkSync('later', join(folder, 'to-later'));
  const outputs = '--out-public @later --out-private @to-later --out-secret @seed';
  const wrapped = await redder(`tpm-key wrap --key @only.key --parent-public @plain ${outputs}`);
  expect(wrapped).toMatchObject({ status: 2, error: expect.stringContaining('are the same file') });
});
