import { readFileSync } from 'node:fs';
import { imageDigest, Keyring, signImage } from '../../lib/keyring/index.js';
import { certified, newKey, pem } from '../support/authority.js';
import { hex } from '../support/helpers.js';
import { VMLINUZ } from '../support/linux.js';
import { outcomeOf } from '../support/outcome.js';
import { PE_LAYOUTS, peFile, WITH_GAP } from '../support/pe-files.js';
import { workshop } from '../support/programs.js';

const { read, run, write } = workshop();
const rsa = certified('CN=RSA', { key: newKey('rsa') });
const ecdsa = certified('CN=ECDSA');
const keyring = new Keyring({ builtIn: [rsa.certificate, ecdsa.certificate] });
for (const [name, signer] of Object.entries({ rsa, ecdsa })) {
  write({ [`${name}.key`]: signer.key.export({ type: 'pkcs8', format: 'pem' }), [`${name}.pem`]: pem(signer) });
}

let outputs = 0;
/** osslsigncode overwrites no file. */
function osslsigncode(line) {
  const name = `output${++outputs}`;
  run(`osslsigncode ${line} -in image -out ${name}`);
  return read(name);
}

function sbsign() {
  run('sbsign --key rsa.key --cert rsa.pem --output theirs image');
  return read('theirs');
}

describe.each(Object.entries(PE_LAYOUTS))('a file with %s', (_, layout) => {
  const image = peFile(layout);
  beforeEach(() => write({ image }));

  test('that we sign passes sbverify, and osslsigncode with its checksum', () => {
    write({ ours: signImage(image, rsa) });
    expect(run('sbverify --cert rsa.pem ours')).toContain('Signature verification OK');
    expect(run('osslsigncode verify -CAfile rsa.pem -in ours')).not.toMatch(/invalid PE checksum|MISMATCH/i);
  });

  test('that they sign is trusted', () => {
    for (const theirs of [sbsign(), osslsigncode('sign -certs rsa.pem -key rsa.key')]) {
      expect(keyring.verifyImage(theirs).signer).toBe('CN=RSA');
    }
  });

  test("has osslsigncode's digest", () => {
    expect(hex(osslsigncode('extract-data -h sha256'))).toContain(`0420${hex(imageDigest(image))}`);
  });
});

test.each([
  ['rsa', 'sha1', rsa],
  ['rsa', 'sha512', rsa],
  ['ecdsa', 'sha256', ecdsa],
  ['ecdsa', 'sha384', ecdsa],
])('%s with %s goes each way with osslsigncode', (name, hash, signer) => {
  write({ image: peFile(), ours: signImage(peFile(), { ...signer, hash }) });
  expect(run(`osslsigncode verify -CAfile ${name}.pem -in ours`)).toContain('Succeeded');
  const theirs = osslsigncode(`sign -h ${hash} -n Title -certs ${name}.pem -key ${name}.key`);
  expect(keyring.verifyImage(theirs).outcome).toBe('trusted');
});

test('with a gap between sections, we side with sbsign and Linux', () => {
  write({ image: peFile(WITH_GAP), ours: signImage(peFile(WITH_GAP), rsa) });
  expect(run('sbverify --cert rsa.pem ours')).toContain('Signature verification OK');
  expect(keyring.verifyImage(sbsign()).outcome).toBe('trusted');
  expect(outcomeOf(() => keyring.verifyImage(osslsigncode('sign -certs rsa.pem -key rsa.key')))).toBe('rejected');
});

test("Debian's kernel takes our signature, beside its own or in its place", () => {
  const vmlinuz = readFileSync(VMLINUZ);
  expect(() => keyring.verifyImage(vmlinuz)).toThrow(/no-trusted-key.*Debian Secure Boot Signer/);
  write({
    added: signImage(vmlinuz, { ...rsa, ifSigned: 'add' }),
    replaced: signImage(vmlinuz, { ...rsa, ifSigned: 'replace' }),
  });
  expect(run('sbverify --list added')).toMatch(/signature 1[^]*Debian[^]*signature 2[^]*CN=RSA/);
  expect(run('sbverify --cert rsa.pem added')).toContain('Signature verification OK');
  expect(run('osslsigncode verify -CAfile rsa.pem -in replaced')).toContain('Succeeded');
});
