import { createPublicKey } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { t } from '../../lib/index.js';
import { encodePem } from '../../lib/pem/index.js';
import * as pki from '../../lib/pki/index.js';
import { certified, newKey } from '../support/authority.js';
import { commandIn } from '../support/command.js';
import { storedIn, stubPageAssets } from '../support/dump-page.js';
import { bytes, hex, ROOT } from '../support/helpers.js';
import { workshop } from '../support/programs.js';

const { folder, read, write } = workshop();
const redder = commandIn(folder);
stubPageAssets();

const root = certified('CN=Root', { ca: true });
const leaf = certified('CN=Leaf', { issuer: root, dnsNames: ['a.example'] });
const [rsa, ec, ed] = ['rsa', 'P-256', 'ed25519'].map((type) => {
  const privateKey = newKey(type);
  return { privateKey, publicKey: createPublicKey(privateKey) };
});
const exported = (key, type, options = {}) => key.export({ format: 'der', type, ...options });
const secretOf = ({ privateKey }) => Buffer.from(privateKey.export({ format: 'jwk' }).d, 'base64url');
const named = async (input, flags = '') => (await redder(`dump --names ${flags}`, { input })).text;

/** A PKCS #12 file whose one bag is a key that is not encrypted (RFC 7292 4.2.1). */
function plainPfx(key) {
  const typed = (oid, content) => pki.ContentInfo.encode({ contentType: oid, content });
  const data = (item) => typed('1.2.840.113549.1.7.1', t.containing(t.sequenceOf(t.any())).encode([item]));
  const authSafe = data(data(typed('1.2.840.113549.1.12.10.1.1', key)));
  return t.sequence({ version: t.integer(), authSafe: t.any() }).encode({ version: 3, authSafe });
}

test.each([
  ['Certificate', leaf.certificate, 'subjectAltName[0].dNSName: [2] IA5String "a.example"'],
  [
    'CertificationRequest',
    pki.createCertificationRequest({ key: ec.privateKey, subject: 'CN=A', dnsNames: ['b'] }),
    'dNSName',
  ],
  ['ContentInfo', pki.createCmsSignature({ ...leaf, content: bytes('00') }), 'tbsCertificate: SEQUENCE'],
  ['SubjectPublicKeyInfo', exported(rsa.publicKey, 'spki'), 'publicExponent: INTEGER 65537'],
  ['RSAPublicKey', exported(rsa.publicKey, 'pkcs1'), 'publicExponent: INTEGER 65537'],
  ['OCSPResponse', bytes('30030a0103'), 'responseStatus: ENUMERATED tryLater'],
  [
    'EncryptedPrivateKeyInfo',
    exported(ec.privateKey, 'pkcs8', { cipher: 'aes-256-cbc', passphrase: 'x' }),
    'iterationCount: INTEGER 2048',
  ],
])('a %s is recognised', async (name, input, line) => {
  const text = await named(input);
  expect(text.split('\n')[0]).toContain(` ${name}: SEQUENCE`);
  expect(text).toContain(line);
  expect(text).not.toContain('does not fit');
});

test('names are the default on a terminal only', async () => {
  write({ 'leaf.der': leaf.certificate });
  expect((await redder('dump @leaf.der', { terminal: true })).text).toContain('serialNumber: ');
  const { text } = await redder('dump @leaf.der');
  expect(text).not.toContain(': ');
  expect((await redder('dump --plain @leaf.der', { terminal: true })).text).toBe(text);
  await redder('dump @leaf.der --out @leaf.txt', { terminal: true });
  expect(String(read('leaf.txt'))).toBe(text);
  expect((await redder('dump --html @leaf.der', { terminal: true })).status).toBe(2);
});

test('a certificate that is cut short keeps its names', async () => {
  expect(await named(leaf.certificate.subarray(0, 70))).toMatch(/serialNumber: [^]*\nstopped: /);
});

test('an encoding inside a string of no known type is opened', async () => {
  expect(await named('0405 3003020107')).toContain('    INTEGER 7\n');
  expect((await named('0405 3003020207')).split('\n')).toHaveLength(2);
});

describe.each([
  ['PKCS #8 with RSA', exported(rsa.privateKey, 'pkcs8'), secretOf(rsa)],
  ['PKCS #8 with EC', exported(ec.privateKey, 'pkcs8'), secretOf(ec)],
  ['PKCS #8 with Ed25519', exported(ed.privateKey, 'pkcs8'), secretOf(ed)],
  ['PKCS #1', exported(rsa.privateKey, 'pkcs1'), secretOf(rsa)],
  ['SEC 1', exported(ec.privateKey, 'sec1'), secretOf(ec)],
  ['PKCS #12', plainPfx(exported(ec.privateKey, 'pkcs8')), secretOf(ec)],
  ['OpenSSH', Buffer.concat([Buffer.from('openssh-key-v1\0'), Buffer.alloc(200, 1), secretOf(ed)]), secretOf(ed)],
])('a key in %s', (_, der, secret) => {
  const sample = hex(secret.subarray(4, 12));
  const everythingShown = async (input, flags = '') => {
    const page = (await redder(`dump --html ${flags}`, { input })).text;
    return [await named(input, flags), storedIn(page, 'text'), hex(storedIn(page, 'bytes'))].join();
  };

  test('is hidden in text and in the page, unless it is asked for', async () => {
    expect(await everythingShown(der)).not.toContain(sample);
    expect(await everythingShown(encodePem('A', leaf.certificate) + encodePem('B', der))).not.toContain(sample);
    expect(await everythingShown(der, '--show-secrets')).toContain(sample);
  });

  test('stays hidden when it is cut short, or has a wrong byte in its first headers', async () => {
    const start = Buffer.from(der).indexOf(secret);
    expect(await everythingShown(der.subarray(0, start + 14))).not.toContain(sample);
    for (let at = 0; at < Math.min(start, 40); at++) {
      const input = encodePem('PRIVATE KEY', Uint8Array.from(der).with(at, der[at] ^ 0x41));
      expect(await everythingShown(input)).not.toContain(sample);
    }
  });
});

test('what follows a key whose length is too short stays hidden', async () => {
  const der = exported(ed.privateKey, 'pkcs8').fill(10, 1, 2);
  expect(await named(der)).toMatch(/privateKey is missing\n.*OCTET STRING \(hidden/);
});

describe('the page', () => {
  test('has no markup from the file or from its name', async () => {
    const markup = '</script><img src=x onerror=alert(1)>';
    write({ '<b>&.der': t.utf8String().encode(markup) });
    const { text } = await redder('dump --html @<b>&.der');
    expect(text).toContain('<title>&#60;b&#62;&#38;.der</title>');
    expect(text).not.toContain('<img');
    expect(String(storedIn(text, 'text'))).toBe(`\tUTF8String\t"${markup}"\n`);
  });

  test('of a damaged file is written, with the headers that were skipped', async () => {
    expect((await redder('dump --html --offset 1 -o @bad.html', { input: 'aa 3005 020105' })).status).toBe(1);
    expect(hex(storedIn(read('bad.html'), 'bytes'))).toMatch(/^aa3005020105/);
    expect(String(storedIn(read('bad.html'), 'text'))).toMatch(/stopped: .* \(at offset 1\)\n$/);
  });

  test('with secrets is for its owner alone', async () => {
    await redder('dump --html --show-secrets -o @key.html', { input: '0500' });
    expect(statSync(join(folder, 'key.html')).mode & 0o777).toBe(0o600);
  });

  test('is not in the main entry, and a bundle that has no dump() has none of its code', () => {
    expect(readFileSync(join(ROOT, 'dist/esm/index.js'), 'utf8')).not.toMatch(/doctype|treeitem/);
    const bundleOf = (name) =>
      buildSync({
        stdin: { contents: `export { ${name} } from './dist/esm/index.js';`, resolveDir: ROOT },
        bundle: true,
        write: false,
        platform: 'node',
      }).outputFiles[0].text;
    const ownWords = /stopped: |may be secret|unused bits\)|no field has the tag/;
    expect(bundleOf('dump')).toMatch(ownWords);
    expect(bundleOf('t')).not.toMatch(ownWords);
  });
});
