import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { commandIn } from '../support/command.js';
import { bytes, hex } from '../support/helpers.js';
import { workshop } from '../support/programs.js';
import { PRIVATE_BLOB, publicBlob } from '../support/tpm-blobs.js';

const { folder, write } = workshop();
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

test.each([
  ['--public @guarded --policy @policy', 'without --password'],
  ['--public @guarded', 'without --policy'],
  ['--public @plain --out-format hex', 'persistent parent'],
  ['--public @guarded --policy @policy --password --out-format hex --parent 0x81000001', /^$/],
])('create %s warns: %s', async (options, warning) => {
  const { status, error } = await redder(`tpm-key create --private @private ${options}`);
  expect([status, error]).toEqual([0, expect.stringMatching(warning)]);
});
