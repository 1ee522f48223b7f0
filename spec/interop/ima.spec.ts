import { createHash, randomBytes } from 'node:crypto';
import { createImaSignature, Keyring } from '../../lib/keyring/index.js';
import { hex } from '../support/helpers.js';
import { outcomeOf } from '../support/outcome.js';
import { workshop } from '../support/programs.js';

const { read, run, write } = workshop();
const content = randomBytes(70_000);
const newSigner = (options) =>
  run(`openssl req -x509 -newkey ${options} -nodes -subj /CN=IMA -keyout key -outform DER -out certificate`);
const signer = () => ({ key: read('key'), certificate: read('certificate') });
const verify = (signed) =>
  outcomeOf(() => new Keyring({ builtIn: [read('certificate')] }).verifyIma(read('file.sig'), signed));

describe.each(['rsa:2048', 'ec -pkeyopt ec_paramgen_curve:P-256', 'ec -pkeyopt ec_paramgen_curve:P-384'])(
  'with %s',
  (options) => {
    beforeAll(() => newSigner(options));
    beforeEach(() => write({ file: content }));

    test.each(['sha1', 'sha224', 'sha256', 'sha384', 'sha512'])('and %s, each side verifies the other', (hash) => {
      const ours = createImaSignature({ ...signer(), hash, content });
      write({ 'file.sig': ours });
      expect(run('evmctl ima_verify --sigfile --key certificate file')).toContain('verification is OK');

      run(`evmctl ima_sign --sigfile -n -a ${hash} --key key file`);
      expect([verify({ content }), verify({ content: content.subarray(1) })]).toEqual(['trusted', 'rejected']);
      if (options.startsWith('ec')) return;
      expect(hex(ours)).toBe(hex(read('file.sig')));
      expect(verify({ digest: createHash(hash).update(content).digest() })).toBe('trusted');
    });
  },
);

test("the key ID is the end of the certificate's own identifier, as Linux has it", () => {
  newSigner('rsa:2048 -addext subjectKeyIdentifier=0102030405060708 -addext authorityKeyIdentifier=none');
  write({ file: content });
  run('evmctl ima_sign --sigfile -n -a sha256 --key key --keyid-from-cert certificate file');
  expect(hex(createImaSignature({ ...signer(), content }))).toBe(hex(read('file.sig')));
  run('evmctl ima_sign --sigfile -n -a sha256 --key key file');
  expect(verify({ content })).toBe('no-trusted-key');
});
