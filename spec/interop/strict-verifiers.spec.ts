import { createHash, X509Certificate } from 'node:crypto';
import fc from 'fast-check';
import { Asn1Error } from '../../lib/index.js';
import { encodePem } from '../../lib/pem/index.js';
import * as pki from '../../lib/pki/index.js';
import { certified, newKey, notAfter, notBefore, pem } from '../support/authority.js';
import { hex } from '../support/helpers.js';
import { workshop } from '../support/programs.js';
import { readShared, sharedFiles, sharedPath } from '../support/shared.js';

const { read, write, run } = workshop();
const pkcs8 = ({ key }) => key.export({ type: 'pkcs8', format: 'pem' });
const root = certified('CN=Root', { ca: true });
const leaf = certified('CN=Leaf', { issuer: root });
const content = Buffer.alloc(20_000, 'content\n');
beforeAll(() => write({ root: pem(root), leaf: pem(leaf), key: pkcs8(leaf), content }));

test('whatever the options, a certificate is refused by name or passes OpenSSL and GnuTLS', () => {
  const keys = ['rsa', 'rsa-pss', 'P-256', 'P-521', 'ed25519', 'ed448'].map((type) => newKey(type));
  const issuers = keys.flatMap((key) => [true, { pathLength: 0 }].map((ca) => certified('CN=Issuer', { key, ca })));
  const some = (...items) => fc.subarray(items, { maxLength: 2 });
  const usages = [
    'digitalSignature',
    'nonRepudiation',
    'keyEncipherment',
    'keyAgreement',
    'keyCertSign',
    'cRLSign',
    'encipherOnly',
  ];
  const extension = pki.createExtension;
  const choices = {
    subject: fc.constantFrom('CN=a', 'CN=Zoë+UID=1,O=Ex\\, Inc,C=NZ', 'CN=#0c0161', 'CN=#0500', 'DC=test', ''),
    dnsNames: some('a.test', '*.b.test', 'bücher.test', 'c.test.', '_d.test'),
    ipAddresses: some('192.0.2.1', '::1', '::ffff:192.0.2.1'),
    emailAddresses: some('a@b.test', '"a b"@b.test', 'a+b@bücher.test'),
    uris: some('https://a.test/x?y#z', 'urn:a:b', 'spiffe://a.test/b'),
    ca: fc.constantFrom(true, false, { pathLength: 0 }, { pathLength: 3 }),
    keyUsage: some(...usages),
    extKeyUsage: some('serverAuth', 'timeStamping', 'OCSPSigning', '1.2.3'),
    serialNumber: fc.bigInt({ min: 0n, max: 2n ** 159n }),
    crlUrls: some('http://a.test/c.crl', 'ldap:///CN=a?certificateRevocationList'),
    extensions: some(
      extension('subjectAltName', [{ dNSName: 'e.test' }]),
      extension('basicConstraints', { cA: true }, false),
      extension('basicConstraints', { pathLenConstraint: 1 }),
      extension('keyUsage', ['keyCertSign']),
      extension('nameConstraints', { permittedSubtrees: [{ base: { dNSName: 'test' } }] }),
    ),
  };
  const options = fc.record(
    Object.fromEntries(Object.entries(choices).map(([name, each]) => [name, fc.oneof(fc.constant(undefined), each)])),
  );
  let made = 0;
  const property = fc.property(
    fc.constantFrom(...issuers),
    fc.constantFrom(...keys, newKey('x25519')),
    options,
    (issuer, publicKey, chosen) => {
      let certificate;
      try {
        certificate = pki.createCertificate({
          key: issuer.key,
          issuer: issuer.certificate,
          publicKey,
          notBefore,
          notAfter,
          ...chosen,
        });
      } catch (error) {
        return error instanceof Asn1Error && /^\w+/.exec(error.path)[0] in choices;
      }
      made++;
      write({ issuer: pem(issuer), issued: pem({ certificate }) });
      run('openssl verify -x509_strict -CAfile issuer issued');
      return run('certtool --verify --load-ca-certificate issuer --infile issued').includes(
        'The certificate is trusted',
      );
    },
  );
  fc.assert(property, { seed: 5280, numRuns: 700 });
  expect(made).toBeGreaterThan(100);
}, 120_000);

test.each(['-nodetach', '-nodetach -stream', '', '-noattr', '-keyid -nocerts', '-nodetach -outform PEM -md sha512'])(
  "OpenSSL's CMS with '%s' verifies",
  (flags) => {
    run(`openssl cms -sign -binary -in content -signer leaf -inkey key -out signature -outform DER ${flags}`.trim());
    const verify = (options) => pki.verifyCmsSignature(read('signature'), { certificates: [read('leaf')], ...options });
    expect(content.equals(verify(flags.includes('nodetach') ? {} : { content }).content)).toBe(true);
    expect(() => verify({ content: content.subarray(1) })).toThrow(Asn1Error);
  },
);

test('a signature from a digest, with no time and an unsigned attribute, passes OpenSSL and GnuTLS', () => {
  const digest = createHash('sha256').update(content).digest();
  const unsignedAttributes = [{ type: '1.2.3', values: [Uint8Array.of(5, 0)] }];
  write({ signature: pki.createCmsSignature({ ...leaf, digest, signingTime: false, unsignedAttributes }) });
  expect(
    run('openssl cms -verify -binary -inform DER -in signature -content content -CAfile root -out /dev/null'),
  ).toContain('successful');
  expect(
    run('certtool --p7-verify --inder --infile signature --load-data content --load-ca-certificate root'),
  ).toContain('status: ok');
});

test("an OCSP request is OpenSSL's, and ocsptool finds the signer of a CA's own response", () => {
  run('openssl ocsp -issuer root -cert leaf -no_nonce -reqout request');
  const request = pki.createOcspRequest({ issuer: root.certificate, certificates: [leaf.certificate] });
  expect(hex(request)).toBe(hex(read('request')));
  const responses = [{ serialNumber: pki.readCertificate(leaf.certificate).serialNumber, status: 'good' }];
  write({ response: pki.createOcspResponse({ key: root.key, issuer: root.certificate, request, responses }) });
  expect(run('ocsptool --verify-response --load-trust root --load-response response')).toContain('Success');
  expect(run('openssl ocsp -respin response -issuer root -cert leaf -CAfile root -no_nonce')).toContain('leaf: good');
});

test('a certificate for timestamps passes openssl ts', () => {
  const stamper = certified('CN=Time', { issuer: root, extKeyUsage: ['timeStamping'] });
  const config =
    '[tsa]\ndefault_tsa=t\n[t]\nserial=serial\nsigner_digest=sha256\ndefault_policy=1.2.3\ndigests=sha256\n';
  write({ config, stamper: pem(stamper), 'stamper.key': pkcs8(stamper), serial: '01\n' });
  run('openssl ts -query -data content -cert -out query');
  run('openssl ts -reply -config config -queryfile query -signer stamper -inkey stamper.key -out reply');
  expect(run('openssl ts -verify -data content -in reply -CAfile root')).toContain('OK');
});

describe('in the corpus', () => {
  const filesOf = (...folders) => folders.flatMap((folder) => sharedFiles(folder).map((name) => `${folder}/${name}`));

  test.each(filesOf('corpus/cert', 'corpus/lenient/cert'))('%s reads as OpenSSL reads it', (path) => {
    const theirs = new X509Certificate(readShared(path));
    const { serialNumber, notAfter } = pki.readCertificate(readShared(path));
    expect([serialNumber, +notAfter]).toEqual([
      BigInt(theirs.serialNumber.replace(/^-?/, '0x')) * (theirs.serialNumber[0] === '-' ? -1n : 1n),
      Date.parse(theirs.validTo),
    ]);
  });

  test.each(filesOf('corpus/csr'))('%s reads if OpenSSL verifies it', (path) => {
    const verifies = run(`openssl req -inform DER -noout -verify -in ${sharedPath(path)}`).includes('verify OK');
    const reading = expect(() => pki.readCertificationRequest(readShared(path)));
    (verifies ? reading.not : reading).toThrow();
  });

  test.each(filesOf('corpus/crl'))('findRevoked finds the first and last entries of %s', (path) => {
    const text = run(`openssl crl -inform DER -noout -text -in ${sharedPath(path)}`);
    const serials = [...text.matchAll(/Serial Number: (\S+)\n\s+Revocation Date: (.*)/g)];
    const find = (serial) => pki.findRevoked(encodePem('X509 CRL', readShared(path)), serial);
    if (text.includes('Indirect CRL')) return expect(() => find(1)).toThrow('indirect');
    for (const [, serial, date] of serials.filter((_, index) => index === 0 || index === serials.length - 1))
      expect(+find(serial).revocationDate).toBe(Date.parse(date));
    expect(find(2n ** 170n)).toBeUndefined();
  });
});
