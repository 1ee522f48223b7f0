import { createPrivateKey, X509Certificate } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { decodePem, readAllDer } from '../../lib/pem/index.js';
import { createCertificateBundle, createPkcs12, readCertificates, readPkcs12 } from '../../lib/pki/index.js';
import { certified, newKey, pem } from '../support/authority.js';
import { errorOf, hex } from '../support/helpers.js';
import { workshop } from '../support/programs.js';
import { readShared, sharedFiles, sharedPath } from '../support/shared.js';

const { folder, run, read, write } = workshop({ LC_ALL: 'C.UTF-8' });
const ca = certified('CN=CA', { ca: true });
const leaf = certified('CN=Leaf', { issuer: ca, key: newKey('rsa') });
const chain = [leaf.certificate, ca.certificate].map(hex);
const keyPem = leaf.key.export({ type: 'pkcs8', format: 'pem' });
write({ 'key.pem': keyPem, 'leaf.pem': pem(leaf), 'ca.pem': pem(ca), 'chain.pem': pem(leaf) + pem(ca) });

const blocksIn = (text, label) =>
  text.includes('-----BEGIN') ? decodePem(text).filter((block) => block.label === label) : [];
const certificatesIn = (text) => blocksIn(text, 'CERTIFICATE').map(({ bytes }) => hex(bytes));
const keyIn = (text) => createPrivateKey(text.match(/-----BEGIN PRIVATE KEY[^]*?END PRIVATE KEY-----/)[0]);

function expectOurs({ key, certificate, certificates }) {
  expect(key.equals(leaf.key)).toBe(true);
  expect([hex(certificate), certificates.map(hex)]).toEqual([chain[0], chain]);
}

describe('published files', () => {
  const [, ...rows] = String(readShared('pkcs12', 'SOURCES.tsv')).trim().split('\n');
  const sources = rows.map((row) => row.split('\t'));

  test('are all listed', () => {
    expect(sources.map(([name]) => name).sort()).toEqual(sharedFiles('pkcs12', /\.(p12|pfx)$/).sort());
  });

  test.each(sources)('%s holds what OpenSSL finds in it', (name, password, certificateCount, keyCount) => {
    const { key, certificate, certificates } = readPkcs12(readShared('pkcs12', name), { password });
    expect(key ? 1 : 0).toBe(Number(keyCount));
    if (key && certificates.length > 0) expect(new X509Certificate(certificate).checkPrivateKey(key)).toBe(true);
    if (certificateCount !== '') expect(certificates).toHaveLength(Number(certificateCount));

    // OpenSSL 3.0 does not know PBMAC1, so it leaves the MAC alone.
    const flags = name.startsWith('pbmac1') ? '-nomacver -nodes' : '-legacy -nodes';
    const theirs = run(`openssl pkcs12 ${flags} -in`, sharedPath('pkcs12', name), '-passin', `pass:${password}`);
    expect(certificates.map(hex)).toEqual(certificatesIn(theirs));
    if (key) expect(key.equals(keyIn(theirs))).toBe(true);
  });

  test.each(['pbmac1_512_512.good.p12', 'example5.pfx', 'example7.pfx', 'ValidCertificatePathTest1EE_macos.p12'])(
    '%s names a wrong password',
    (name) => {
      expect(errorOf(() => readPkcs12(readShared('pkcs12', name), { password: 'no' })).reason).toMatch(
        /^wrong password/,
      );
    },
  );
});

describe('what OpenSSL writes opens', () => {
  function exported(password, flags) {
    const command = `openssl pkcs12 -export -legacy -inkey key.pem -in chain.pem -out theirs.p12 -name Zoë€ ${flags}`;
    run(command.trim(), '-passout', `pass:${password}`);
    return readPkcs12(read('theirs.p12'), { password });
  }

  test.each(
    `PBE-SHA1-RC4-128 PBE-SHA1-RC4-40 PBE-SHA1-3DES PBE-SHA1-2DES PBE-SHA1-RC2-128 PBE-SHA1-RC2-40
    PBE-MD5-DES PBE-SHA1-DES PBE-MD5-RC2-64 PBE-SHA1-RC2-64 des-cbc des-ede3-cbc rc2-cbc rc2-40-cbc rc2-64-cbc
    aes-128-cbc aes-192-cbc aes-256-cbc camellia-128-cbc camellia-192-cbc camellia-256-cbc
    aria-128-cbc aria-192-cbc aria-256-cbc NONE`.split(/\s+/),
  )('under %s', (scheme) => expectOurs(exported('pässword', `-keypbe ${scheme} -certpbe ${scheme}`)));

  test.each(
    'md5 sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256 sha3-224 sha3-256 sha3-384 sha3-512 sm3'.split(' '),
  )('with a MAC of %s', (hash) => expectOurs(exported('secret', `-macalg ${hash}`)));

  test.each(['-nomac', '-nomaciter -noiter', '-LMK -CSP Provider -keyex'])('with %s', (flags) => {
    expectOurs(exported('secret', flags));
  });

  test.each(['', ' ', 'пароль 密码 🔑', 'x'.repeat(31), 'x'.repeat(100)])('with the password %j', (password) => {
    const contents = exported(password, '-keypbe aes-256-cbc');
    expectOurs(contents);
    expect(contents.friendlyName).toBe('Zoë€');
  });

  test('with a password that was widened byte by byte, as before version 1.1', () => {
    exported(Buffer.from('pässword').toString('latin1'), '');
    expectOurs(readPkcs12(read('theirs.p12'), { password: 'pässword' }));
  });
});

test.each([
  ['secret', '--password=secret'],
  ['pässword', '--password=pässword --pkcs-cipher=aes-256'],
  ['', '--empty-password --pkcs-cipher=3des-pkcs12'],
  [undefined, '--null-password --pkcs-cipher=3des-pkcs12'],
])('what certtool writes under %j opens', (password, flags) => {
  const sources = '--load-privkey key.pem --load-certificate chain.pem';
  run(`certtool --to-p12 ${sources} --p12-name own --outfile theirs.p12 ${flags}`);
  const contents = readPkcs12(read('theirs.p12'), { password });
  expectOurs(contents);
  expect(contents.friendlyName).toBe('own');
});

test.each(['-J-Dmodern', '-J-Dkeystore.pkcs12.legacy'])(
  'a store of two keys that keytool writes with %s opens',
  (flag) => {
    rmSync(join(folder, 'java.p12'), { force: true });
    const store = `-keystore java.p12 -storetype PKCS12 -storepass secret ${flag}`;
    for (const alias of ['one', 'two'])
      run(`keytool -genkeypair -keyalg EC -alias ${alias} -dname CN=${alias} ${store}`);
    const file = read('java.p12');
    expect(errorOf(() => readPkcs12(file, { password: 'secret' })).path).toBe('entry');
    const { key, certificate, certificates, friendlyName } = readPkcs12(file, { password: 'secret', entry: 'two' });
    const own = new X509Certificate(certificate);
    expect([own.subject, own.checkPrivateKey(key), certificates.length, friendlyName]).toEqual([
      'CN=two',
      true,
      2,
      'two',
    ]);
  },
);

describe.each([
  ['modern', /MAC: sha256, Iteration 2048[^]*(PBES2, PBKDF2, AES-256-CBC, Iteration 2048, PRF hmacWithSHA256[^]*){2}/],
  ['legacy', /MAC: sha1, Iteration 2048[^]*(pbeWithSHA1And3-KeyTripleDES-CBC, Iteration 2048[^]*){2}/],
])('the %s profile', (profile, algorithms) => {
  const writeOurs = (options) => {
    const all = { ...leaf, certificates: [ca.certificate], friendlyName: 'own', profile, ...options };
    write({ 'ours.p12': createPkcs12(all) });
  };

  test.each(['secret', '', 'pässwörd €'])('opens in OpenSSL and certtool under %j', (password) => {
    writeOurs({ password });
    const openssl = run('openssl pkcs12 -in ours.p12 -info -nodes -passin', `pass:${password}`);
    expect(openssl).toMatch(algorithms);
    expect(openssl).toContain('friendlyName: own');
    expect(certificatesIn(openssl)).toEqual(chain);
    expect(keyIn(openssl).equals(leaf.key)).toBe(true);

    const passwordFlag = password === '' ? '--empty-password' : `--password=${password}`;
    const certtool = run('certtool --p12-info --inder --infile ours.p12', passwordFlag);
    expect(certtool).toContain('Friendly name: own');
    expect(certificatesIn(certtool)).toEqual(chain);
    const encrypted = certtool.match(/-----BEGIN ENCRYPTED[^]*?END ENCRYPTED PRIVATE KEY-----/)[0];
    write({ 'encrypted.pem': encrypted });
    const decrypted = run('certtool --key-info --no-text --pkcs8 --infile encrypted.pem', passwordFlag);
    expect(createPrivateKey(decrypted).equals(leaf.key)).toBe(true);
  });

  test('keytool reads the key and its chain, and writes them again', () => {
    writeOurs({ password: 'secret' });
    rmSync(join(folder, 'copy.p12'), { force: true });
    const source = '-srckeystore ours.p12 -srcstoretype PKCS12 -srcstorepass secret -srcalias own';
    run(`keytool -importkeystore ${source} -destkeystore copy.p12 -deststoretype PKCS12 -deststorepass another`);
    expectOurs(readPkcs12(read('copy.p12'), { password: 'another', entry: 'own' }));
  });

  test('a file with no key is a trust store to keytool, and opens in the others', () => {
    writeOurs({ key: undefined, password: 'secret' });
    const listing = run('keytool -list -rfc -keystore ours.p12 -storepass secret');
    expect(listing.match(/trustedCertEntry/g)).toHaveLength(2);
    expect(certificatesIn(listing).sort()).toEqual([...chain].sort());
    expect(certificatesIn(run('openssl pkcs12 -in ours.p12 -passin pass:secret'))).toEqual(chain);
    expect(certificatesIn(run('certtool --p12-info --inder --infile ours.p12 --password=secret'))).toEqual(chain);
  });
});

describe('certificate files', () => {
  test('a bundle is, byte for byte, the one that OpenSSL writes', () => {
    run('openssl crl2pkcs7 -nocrl -certfile chain.pem -outform DER -out theirs.p7b');
    expect(hex(createCertificateBundle([read('chain.pem')]))).toBe(hex(read('theirs.p7b')));
    expect(readCertificates(run('openssl crl2pkcs7 -nocrl -certfile chain.pem')).map(hex)).toEqual(chain);
  });

  test("certtool's bundle is read", () => {
    const theirs = run('certtool --p7-generate --load-certificate chain.pem');
    expect(readCertificates(theirs).map(hex).sort()).toEqual([...chain].sort());
  });

  test("a certificate is found with OpenSSL's trust settings, and beside its legacy encrypted key", () => {
    const trusted = run('openssl x509 -in leaf.pem -addtrust serverAuth -addreject clientAuth -setalias own');
    const key = run('openssl rsa -in key.pem -traditional -aes128 -passout pass:secret');
    expect(readAllDer(key + trusted + pem(ca), 'CERTIFICATE').map(hex)).toEqual(chain);
  });
});
