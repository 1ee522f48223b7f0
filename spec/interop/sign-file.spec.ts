import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { Keyring } from '../../lib/keyring/index.js';
import { commandIn } from '../support/command.js';
import { outcomeOf } from '../support/outcome.js';
import { workshop } from '../support/programs.js';

const { folder, read, write, run } = workshop();
const redder = commandIn(folder);
const SIGN_FILE = readdirSync('/usr/lib')
  .map((name) => `/usr/lib/${name}/scripts/sign-file`)
  .find((path) => path.includes('linux-kbuild') && existsSync(path));
const content = randomBytes(70_000);

test("the kernel's sign-file is installed", () => expect(SIGN_FILE).toBeDefined());

describe.each([
  ['RSA', 'rsa:3072'],
  ['ECDSA', 'ec -pkeyopt ec_paramgen_curve:P-384'],
])('with %s', (algorithm, keyOptions) => {
  beforeAll(() => {
    run(
      `openssl req -x509 -newkey ${keyOptions} -nodes -subj /O=Example/CN=Build -keyout key -outform DER -out certificate`,
    );
    write({ module: content });
  });

  describe.each(['sha1', 'sha256', '-k sha384', 'sha512'])('and %s', (flags) => {
    test("sign-file's module is trusted", async () => {
      run(`${SIGN_FILE} ${flags} key certificate module theirs`);
      expect(await redder('verify-module --trust @certificate @theirs')).toMatchObject({
        status: 0,
        text: 'trusted: signed by CN=Build,O=Example\n',
      });
    });

    test(`our signature passes cms -verify${algorithm === 'RSA' ? ", and the module equals sign-file's" : ''}`, async () => {
      expect((await redder(`sign-module -p ${flags} @key @certificate @module @ours`)).status).toBe(0);
      run('openssl x509 -inform DER -in certificate -out certificate.pem');
      run(
        'openssl cms -verify -binary -inform DER -in module.p7s -content module -certfile certificate.pem -CAfile certificate.pem -out verified',
      );
      expect(read('verified').equals(content)).toBe(true);
      if (algorithm === 'RSA') expect(read('ours').equals(read('theirs'))).toBe(true);
    });
  });

  if (algorithm === 'RSA') {
    test("-d writes sign-file's detached signature, and leaves the module alone", async () => {
      write({ copy: content });
      run(`${SIGN_FILE} -d sha256 key certificate copy`);
      await redder('sign-module -d sha256 @key @certificate @module');
      expect(read('module.p7s')).toEqual(read('copy.p7s'));
      expect(read('module').equals(content)).toBe(true);
    });
  }

  test.each([
    ['-outform DER -noattr -nocerts', 'module'],
    ['-outform PEM -md sha512', 'firmware'],
    ['-outform DER -keyid', 'unspecified'],
    ['-outform DER -nodetach -stream', 'unspecified'],
    ...(algorithm === 'RSA' ? [['-outform DER -keyopt rsa_padding_mode:pss', 'firmware']] : []),
  ])('what cms -sign %s makes is trusted, until it is changed', (flags, usage) => {
    run(`openssl cms -sign -binary -in module -signer certificate -inkey key -out message ${flags}`);
    const keyring = new Keyring({ builtIn: [read('certificate')] });
    const [message, detached] = [read('message'), flags.includes('-nodetach') ? undefined : Buffer.from(content)];
    expect(content.equals(keyring.verify(message, { content: detached, usage }).content)).toBe(true);
    (detached ?? message)[1000] ^= 1;
    expect(outcomeOf(() => keyring.verify(message, { content: detached, usage }))).toBe('rejected');
  });
});
