// Single calls, each against what a user would write or install in its place.
import assert from 'node:assert/strict';
import { randomBytes, X509Certificate } from 'node:crypto';
import { rootCertificates } from 'node:tls';
import formatter from 'ecdsa-sig-formatter';
import { encodePem, readDer } from 'redder/pem';
import { Certificate, ecdsaSignatureToDer, ecdsaSignatureToRaw } from 'redder/pki';
import { runPairs } from '../harness/pairs.js';
import { parsed, plain, times } from '../jobs/values.js';

const roots = rootCertificates.map((pem) => new X509Certificate(pem).raw);
const signatures = times(256, () => randomBytes(64));

const PAIRS = [
  {
    title: '`ecdsaSignatureToDer`',
    against: 'ecdsa-sig-formatter',
    inputs: signatures,
    ours: (raw) => ecdsaSignatureToDer(raw),
    theirs: (raw) => formatter.joseToDer(raw, 'ES256'),
  },
  {
    title: '`ecdsaSignatureToRaw`, as base64url',
    against: 'ecdsa-sig-formatter',
    inputs: signatures.map((raw) => formatter.joseToDer(raw, 'ES256')),
    ours: (der) => Buffer.from(ecdsaSignatureToRaw(der, 'P-256')).toString('base64url'),
    theirs: (der) => formatter.derToJose(der, 'ES256'),
  },
  {
    title: '`encodePem`, a root certificate',
    against: '`toString` and a `replace`',
    inputs: roots,
    // Each side's text is read once, since a string that is joined from parts is not yet laid out.
    ours: (der) => ((pem) => (pem.charCodeAt(100), pem))(encodePem('CERTIFICATE', der)),
    theirs(der) {
      const lines = der.toString('base64').replace(/.{1,64}/g, '$&\n');
      const pem = `-----BEGIN CERTIFICATE-----\n${lines}-----END CERTIFICATE-----\n`;
      return (pem.charCodeAt(100), pem);
    },
  },
  {
    title: '`readDer` of its PEM',
    against: 'an unchecked `replace` and `Buffer.from`',
    inputs: parsed(roots.map((der) => encodePem('CERTIFICATE', der))),
    ours: (pem) => readDer(pem),
    theirs: (pem) => Buffer.from(pem.replace(/-----[^-]+-----/g, ''), 'base64'),
  },
  {
    title: '`decodeWithSource`, and one `sourceOf`',
    against: '`decode`',
    inputs: roots,
    ours(der) {
      const { value, sourceOf } = Certificate.decodeWithSource(der);
      return sourceOf(value, 'tbsCertificate') && value;
    },
    theirs: (der) => Certificate.decode(der),
  },
];

export function run(timing) {
  for (const { title, inputs, ours, theirs } of PAIRS) {
    for (const input of inputs) assert.deepEqual(plain(ours(input)), plain(theirs(input)), title);
  }
  return runPairs('call', PAIRS, timing);
}
