import { createPublicKey, publicEncrypt, verify } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import * as tpm from '../../lib/tpm/index.js';
import { commandIn } from '../support/command.js';
import { hex } from '../support/helpers.js';
import { workshop } from '../support/programs.js';

let pid;
afterAll(() => pid && process.kill(pid));
const { folder, env, read, write, run } = workshop();

/** With no resource manager only three objects fit, so each command's are flushed. */
function tool(line) {
  try {
    return run(`tpm2_${line}`);
  } finally {
    run('tpm2_flushcontext -t');
  }
}

beforeAll(() => {
  const socket = join(folder, 'sock');
  mkdirSync(join(folder, 'state'));
  env.TPM2TOOLS_TCTI = env.TPM2OPENSSL_TCTI = `swtpm:path=${socket}`;
  run(
    'swtpm socket --tpm2 --flags not-need-init,startup-clear --daemon',
    ...['--tpmstate', `dir=${folder}/state`, '--pid', `file=${folder}/pid`],
    ...['--server', `type=unixio,path=${socket}`, '--ctrl', `type=unixio,path=${socket}.ctrl`],
  );
  pid = Number(read('pid'));
  tool('createprimary -C o -G rsa2048 -c persistent.ctx');
  tool('evictcontrol -C o -c persistent.ctx 0x81000001');
  const attributes = 'fixedtpm|fixedparent|sensitivedataorigin|userwithauth|noda|restricted|decrypt';
  tool(`createprimary -C o -g sha256 -G ecc256:aes128cfb -c owner.ctx -a ${attributes}`);
});

test.each([
  ['ecc', 'owner.ctx', {}],
  ['rsa', 'owner.ctx', { password: 'fixture' }],
  ['ecc384', '0x81000001', { parent: 0x81000001, password: 'fixture' }],
  ['rsa', '0x81000001', { parent: 0x81000001, fourByteParent: true }],
])(
  'our %s key file under %s signs through the OpenSSL provider',
  (algorithm, primary, { parent, password, fourByteParent }) => {
    tool(`create -C ${primary} -G ${algorithm} -u key.pub -r key.priv${password ? ` -p ${password}` : ''}`);
    const key = tpm.createTpmKey({ pubkey: read('key.pub'), privkey: read('key.priv'), parent, emptyAuth: !password });
    write({ 'key.pem': tpm.writeTpmKey(key, { format: 'pem', fourByteParent }), message: 'to be signed' });
    run(
      'openssl pkeyutl -provider tpm2 -provider default -propquery ?provider=tpm2 -sign -inkey key.pem -rawin -digest sha256 -in message -out signature',
      ...['-passin', `pass:${password ?? ''}`],
    );
    const spki = Buffer.from(tpm.readPublicArea(key.pubkey).subjectPublicKeyInfo);
    expect(
      verify('sha256', read('message'), createPublicKey({ key: spki, format: 'der', type: 'spki' }), read('signature')),
    ).toBe(true);
  },
);

test('data sealed to our PCR digest unseals, until the PCR is extended', () => {
  const extend = () => tool(`pcrextend 16:sha256=${'ab'.repeat(32)}`);
  extend();
  tool('pcrread sha256:16 -o pcr');
  const policy = [tpm.policyPcr([{ bank: 'sha256', index: 16, value: read('pcr') }], 'sha256')];
  write({ digest: tpm.policyDigest(policy, 'sha256'), data: 'sealed words' });
  tool('create -C 0x81000001 -L digest -i data -u sealed.pub -r sealed.priv');

  const file = tpm.writeTpmKey(
    tpm.createTpmKey({ pubkey: read('sealed.pub'), privkey: read('sealed.priv'), parent: 0x81000001, policy }),
  );
  const key = tpm.readTpmKey(file);
  expect([key.type, tpm.checkPolicy(key).result]).toEqual([tpm.TpmKeyType.sealedData, 'match']);
  write({ 'stored.pub': key.pubkey, 'stored.priv': key.privkey });
  tool(`load -C 0x${key.parent.toString(16)} -u stored.pub -r stored.priv -c sealed.ctx`);

  const unseal = () => tool('unseal -c sealed.ctx -p pcr:sha256:16');
  expect(unseal()).toBe('sealed words');
  extend();
  expect(unseal).toThrow(/policy check failed/);
});

test.each([
  ['--ule clock=100000', tpm.policyExpiry({ clock: 1, lifetime: 99_999 })],
  ['--ugt time=5', tpm.policyCounterTimer('time', '>', 5)],
  ['--neq restarts=2', tpm.policyCounterTimer('restarts', '!=', 2)],
  ['--uge resets=1', tpm.policyCounterTimer('resets', '>=', 1)],
  ['--ult resets=9', tpm.policyCounterTimer('resets', '<', 9)],
])('a trial session of %s gives our digest', (comparison, command) => {
  run('tpm2_startauthsession -g sha256 -S session.ctx');
  run(`tpm2_policycountertimer -S session.ctx ${comparison} -L trial`);
  run('tpm2_flushcontext session.ctx');
  expect(hex(tpm.policyDigest([command], 'sha256'))).toBe(hex(read('trial')));
});

test.each([
  ['match', 'authvalue'],
  ['mismatch', 'commandcode TPM2_CC_Unseal'],
])('checkPolicy says %s of a PolicyOR after %s, as the TPM does', (result, first) => {
  const branches = [tpm.policyDigest([tpm.policyAuthValue()], 'sha256'), Buffer.alloc(32, 1)];
  const or = {
    commandCode: 0x171,
    commandPolicy: Buffer.from(`00000002${branches.map((each) => `0020${hex(each)}`).join('')}`, 'hex'),
  };
  const policy = [
    result === 'match' ? tpm.policyAuthValue() : { commandCode: 0x16c, commandPolicy: Buffer.from('0000015e', 'hex') },
    or,
  ];
  write({ digest: tpm.policyDigest(policy, 'sha256'), data: 'words', a: branches[0], b: branches[1] });
  tool('create -C 0x81000001 -L digest -i data -u or.pub -r or.priv');
  expect(tpm.checkPolicy(tpm.createTpmKey({ pubkey: read('or.pub'), privkey: read('or.priv'), policy })).result).toBe(
    result,
  );

  run('tpm2_startauthsession --policy-session -S session');
  run(`tpm2_policy${first} -S session`);
  const running = expect(() => run('tpm2_policyor -S session sha256:a,b'));
  (result === 'match' ? running.not : running).toThrow(/0x0*1c4/i);
  run('tpm2_flushcontext session');
});

test("a key in the kernel's older form loads, and unseals with its migratable byte", () => {
  write({ data: `${'k'.repeat(32)}m` });
  tool('create -C 0x81000001 -i data -u old.pub -r old.priv --creation-data creation -d hash -t ticket');
  const key = tpm.readTpmKey(hex(Buffer.concat(['old.priv', 'old.pub', 'creation', 'hash', 'ticket'].map(read))), {
    parent: 0x81000001,
  });
  expect(() => tpm.writeTpmKey(key)).toThrow('one byte longer');
  const { pubkey, privkey } = tpm.readTpmKey(tpm.writeTpmKey(key, { acceptMigratableByte: true }));
  write({ 'new.pub': pubkey, 'new.priv': privkey });
  tool('load -C 0x81000001 -u new.pub -r new.priv -c old.ctx');
  expect(tool('unseal -c old.ctx')).toHaveLength(33);
});

describe('a wrapped key', () => {
  const KEYS = {
    rsa: '-algorithm RSA -pkeyopt rsa_keygen_bits:2048',
    rsa3072: '-algorithm RSA -pkeyopt rsa_keygen_bits:3072',
    exponent17: '-algorithm RSA -pkeyopt rsa_keygen_bits:2048 -pkeyopt rsa_keygen_pubexp:17',
    p224: '-algorithm EC -pkeyopt ec_paramgen_curve:P-224',
    p256: '-algorithm EC -pkeyopt ec_paramgen_curve:P-256',
    p384: '-algorithm EC -pkeyopt ec_paramgen_curve:P-384',
    p521: '-algorithm EC -pkeyopt ec_paramgen_curve:P-521',
  };
  const PARENTS = {
    rsa: '-G rsa2048:aes128cfb -g sha256',
    // An AES key that is longer than the hash takes two blocks of KDFa.
    rsaSha1: '-G rsa2048:aes256cfb -g sha1',
    rsaSha512: '-G rsa2048:aes256cfb -g sha512',
    p256: '-G ecc256:aes128cfb -g sha256',
    p384: '-G ecc384:aes256cfb -g sha384',
    p521: '-G ecc521:aes256cfb -g sha512',
  };

  beforeAll(() => {
    for (const [name, options] of Object.entries(KEYS)) run(`openssl genpkey ${options} -out ${name}.key`);
    for (const [name, options] of Object.entries(PARENTS)) {
      tool(`createprimary -C o ${options} -c ${name}.parent`);
      tool(`readpublic -c ${name}.parent -o ${name}.public`);
    }
    write({ message: 'to be signed' });
  });

  function wrap(key, parent, password?) {
    const parentPublic = read(`${parent}.public`);
    const file = tpm.writeTpmKey(tpm.createImportableTpmKey({ key: read(`${key}.key`), parentPublic, password }));
    const { pubkey, privkey, secret } = tpm.readTpmKey(file);
    write({ 'wrapped.pub': pubkey, 'wrapped.dup': privkey, 'wrapped.seed': secret });
  }

  function importUnder(parent) {
    tool(`import -C ${parent} -u wrapped.pub -i wrapped.dup -s wrapped.seed -r wrapped.priv`);
    tool(`load -C ${parent} -u wrapped.pub -r wrapped.priv -c wrapped.ctx`);
  }

  const sign = (password?) =>
    tool(`sign -c wrapped.ctx -g sha256 -f plain -o signature${password ? ` -p ${password}` : ''} message`);
  const verdictOf = (key) => run(`openssl dgst -sha256 -prverify ${key}.key -signature signature message`);

  test.each([
    ['rsa', 'rsa'],
    ['rsa', 'p256'],
    ['p256', 'rsa'],
    ['p256', 'p256'],
    ['rsa3072', 'p384'],
    ['exponent17', 'p521'],
    ['p224', 'rsaSha512'],
    ['p384', 'rsaSha1'],
    ['p521', 'p521'],
  ])('%s is imported under %s, and OpenSSL verifies what it signs', (key, parent) => {
    wrap(key, parent);
    importUnder(`${parent}.parent`);
    sign();
    expect(verdictOf(key)).toContain('Verified OK');
  });

  test('decrypts what was encrypted to the original', () => {
    wrap('rsa', 'p256');
    importUnder('p256.parent');
    write({ encrypted: publicEncrypt({ key: read('rsa.key'), oaepHash: 'sha256' }, read('message')) });
    expect(tool('rsadecrypt -c wrapped.ctx -s oaep encrypted')).toBe('to be signed');
  });

  test('signs only with its password, which may have 32 bytes', () => {
    const password = `é${'p'.repeat(30)}`;
    wrap('p256', 'p256', password);
    importUnder('p256.parent');
    expect(() => sign()).toThrow(/0x0*98e/i);
    tool('dictionarylockout -c');
    sign(password);
    expect(verdictOf('p256')).toContain('Verified OK');
  });

  test('is refused by another parent', () => {
    wrap('p256', 'p256');
    expect(() => importUnder('owner.ctx')).toThrow(/0x0*3df/i);
  });

  test("goes from the command's blobs to a file that signs through the OpenSSL provider", async () => {
    const redder = commandIn(folder);
    tool('readpublic -c owner.ctx -o owner.public');
    run('openssl pkey -in p256.key -aes128 -passout pass:outer -out encrypted.key');
    write({ passphrase: 'outer\n', password: 'inner\r\n' });
    const inputs = '--key @encrypted.key --passphrase-file @passphrase --password-file @password';
    const outputs =
      '--out-public @wrapped.pub --out-private @wrapped.dup --out-secret @wrapped.seed --out @wrapped.pem';
    const wrapping = await redder(`tpm-key wrap --parent-public @owner.public ${inputs} ${outputs}`);
    expect(wrapping).toMatchObject({ status: 0, error: '' });
    importUnder('owner.ctx');
    await redder('tpm-key create --public @wrapped.pub --private @wrapped.priv --password --out @loadable.pem');
    run(
      'openssl pkeyutl -provider tpm2 -provider default -propquery ?provider=tpm2 -sign -inkey loadable.pem -passin pass:inner -rawin -digest sha256 -in message -out signature',
    );
    expect(verdictOf('p256')).toContain('Verified OK');
  });
});
