// Reading a certificate's fields, and looking a serial number up in a large CRL.
import assert from 'node:assert/strict';
import { generateKeyPair, X509Certificate } from 'node:crypto';
import { rootCertificates } from 'node:tls';
import { promisify } from 'node:util';
import { CertificateList, createCertificate, createCrl, findRevoked, readCertificate } from 'redder/pki';
import { importRelease } from '../harness/library.js';
import { runPairs } from '../harness/pairs.js';
import { times } from '../jobs/values.js';

function readWithNode(der) {
  const { subject, issuer, serialNumber, validFrom, validTo, subjectAltName, ca, keyUsage, infoAccess, publicKey } =
    new X509Certificate(der);
  const [notBefore, notAfter] = [new Date(validFrom), new Date(validTo)];
  return { subject, issuer, serialNumber, notBefore, notAfter, subjectAltName, ca, keyUsage, infoAccess, publicKey };
}

export async function run(timing) {
  const release = await importRelease('pki');
  const { privateKey: key } = await promisify(generateKeyPair)('ec', { namedCurve: 'P-256' });
  const notAfter = new Date('2099-01-01');
  const issuer = createCertificate({ key, subject: 'CN=Example CA,O=Example', ca: true, notAfter });
  const common = {
    key,
    issuer,
    publicKey: key,
    notAfter,
    extKeyUsage: ['serverAuth'],
    ocspUrls: ['http://ocsp.example.org'],
  };
  const leaves = times(64, (index) =>
    createCertificate({ ...common, subject: `CN=host${index}`, dnsNames: [`host${index}.example.org`, 'example.org'] }),
  );
  const roots = rootCertificates.map((pem) => new X509Certificate(pem).raw);
  for (const der of [...leaves, ...roots]) {
    const [ours, theirs] = [readCertificate(der), readWithNode(der)];
    assert.deepEqual(
      [ours.notBefore, ours.notAfter, ours.serialNumber],
      [theirs.notBefore, theirs.notAfter, BigInt(`0x${theirs.serialNumber}`)],
    );
  }

  const count = timing.quick ? 10_000 : 1_000_000;
  const revoked = times(count, (index) => ({ serialNumber: (1n << 120n) + BigInt(index), revocationDate: notAfter }));
  const crl = createCrl({ key, issuer, nextUpdate: notAfter, revoked: revoked.values() });
  const last = revoked.pop().serialNumber;
  revoked.length = 0;
  const lookUp = {
    title: `\`findRevoked\`, the last of ${count.toLocaleString('en')}`,
    against: '`decode`, then `find`',
    inputs: [crl],
    ours: (der) => findRevoked(der, last).serialNumber,
    released: (der) => release.findRevoked(der, last).serialNumber,
    theirs: (der) =>
      CertificateList.decode(der).tbsCertList.revokedCertificates.find((each) => each.userCertificate === last)
        .userCertificate,
  };
  assert.equal(lookUp.ours(crl), last);

  const reading = {
    against: '`new X509Certificate`',
    ours: (der) => readCertificate(der),
    released: (der) => release.readCertificate(der),
    theirs: readWithNode,
  };
  return runPairs(
    'read',
    [
      { title: '`readCertificate`, a root', inputs: roots, ...reading },
      { title: '`readCertificate`, a TLS server', inputs: leaves, ...reading },
      lookUp,
    ],
    timing,
  );
}
