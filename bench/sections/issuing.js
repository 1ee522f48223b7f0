// Issuing a certificate, from start to end.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { KeyObject, randomBytes, sign, X509Certificate } from 'node:crypto';
import * as x509 from '@peculiar/x509';
import { Certificate, createCertificate } from 'redder/pki';
import { importRelease } from '../harness/library.js';
import { timeAll } from '../harness/measure.js';
import { RELEASE } from '../harness/release.js';
import { formatRatio, formatTime, table } from '../harness/report.js';

export async function run(timing) {
  const ecdsa = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
  const newPair = () => crypto.subtle.generateKey(ecdsa, true, ['sign', 'verify']);
  const { privateKey } = await newPair();
  const key = KeyObject.from(privateKey);
  const [notBefore, notAfter] = [new Date(), new Date(Date.now() + 86_400_000)];
  const issuer = createCertificate({ key, subject: 'CN=Example CA,O=Example', ca: true, notAfter });
  const authority = new x509.X509Certificate(issuer);
  const authorityId = await x509.AuthorityKeyIdentifierExtension.create(authority.publicKey);

  // The subject's key comes as DER, as it does in a request.
  const requests = [];
  for (let index = 0; index < 64; index++) {
    const publicKey = new Uint8Array(await crypto.subtle.exportKey('spki', (await newPair()).publicKey));
    requests.push({ subject: `CN=host${index}.example.org`, host: `host${index}.example.org`, publicKey });
  }

  const issuingWith =
    (create) =>
    ({ subject, host, publicKey }) =>
      create({
        key,
        issuer,
        subject,
        publicKey,
        notBefore,
        notAfter,
        dnsNames: [host],
        keyUsage: ['digitalSignature'],
        extKeyUsage: ['serverAuth'],
      });
  const ours = issuingWith(createCertificate);
  const released = issuingWith((await importRelease('pki')).createCertificate);
  async function theirs({ subject, host, publicKey: der }) {
    const publicKey = new x509.PublicKey(der);
    const extensions = [
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension([{ type: 'dns', value: host }]),
      await x509.SubjectKeyIdentifierExtension.create(publicKey),
      authorityId,
    ];
    const fields = {
      serialNumber: randomBytes(16).toString('hex'),
      issuer: authority.subjectName,
      subject,
      publicKey,
      notBefore,
      notAfter,
      extensions,
    };
    const certificate = await x509.X509CertificateGenerator.create({
      ...fields,
      signingKey: privateKey,
      signingAlgorithm: ecdsa,
    });
    return new Uint8Array(certificate.rawData);
  }

  const [ourCertificate, theirCertificate] = [ours(requests[0]), await theirs(requests[0])];
  const extensionsOf = (der) => Certificate.decode(der).tbsCertificate.extensions;
  assert.deepEqual(extensionsOf(ourCertificate), extensionsOf(theirCertificate));
  for (const der of [ourCertificate, theirCertificate])
    assert(new X509Certificate(der).verify(new X509Certificate(issuer).publicKey));

  const { value, sourceOf } = Certificate.decodeWithSource(ourCertificate);
  const cases = [
    {
      name: 'crypto.sign alone',
      run: (signed) => sign('sha256', signed, key),
      inputs: [sourceOf(value, 'tbsCertificate')],
    },
    { name: 'redder', run: ours, inputs: requests },
    { name: `redder ${RELEASE}`, run: released, inputs: requests },
    { name: '@peculiar/x509', run: theirs, inputs: requests, async: true },
  ];
  await timeAll(cases, timing);
  const data = cases.map(({ name, ns }) => ({ name, ns, cost: ns / cases[0].ns }));
  const rows = data.map(({ name, ns, cost }) => [name, formatRatio(cost), formatTime(ns)]);
  const summary = [{ title: 'issue a P-256 certificate', againstRelease: cases[2].ns / cases[1].ns }];
  return { data, text: table(['issue a P-256 certificate', 'Cost', 'Time'], rows), summary };
}
