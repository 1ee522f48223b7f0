// Single calls, each against what a user would write or install in its place.
import assert from 'node:assert/strict';
import { randomBytes, X509Certificate } from 'node:crypto';
import { rootCertificates } from 'node:tls';
import formatter from 'ecdsa-sig-formatter';
import * as pem from 'redder/pem';
import * as pki from 'redder/pki';
import { importRelease } from '../harness/library.js';
import { runPairs } from '../harness/pairs.js';
import { parsed, plain, times } from '../jobs/values.js';

const roots = rootCertificates.map((text) => new X509Certificate(text).raw);
const signatures = times(256, () => randomBytes(64));

/** A string that is joined from parts is not laid out until it is read. */
function laidOut(text) {
  text.charCodeAt(100);
  return text;
}

const pairsOf = ({ encodePem, readDer }, { Certificate, ecdsaSignatureToDer, ecdsaSignatureToRaw }) => [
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
    ours: (der) => laidOut(encodePem('CERTIFICATE', der)),
    theirs(der) {
      const lines = der.toString('base64').replace(/.{1,64}/g, '$&\n');
      return laidOut(`-----BEGIN CERTIFICATE-----\n${lines}-----END CERTIFICATE-----\n`);
    },
  },
  {
    title: '`readDer` of its PEM',
    against: 'an unchecked `replace` and `Buffer.from`',
    inputs: parsed(roots.map((der) => encodePem('CERTIFICATE', der))),
    ours: (text) => readDer(text),
    theirs: (text) => Buffer.from(text.replace(/-----[^-]+-----/g, ''), 'base64'),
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

export async function run(timing) {
  const releasedPairs = pairsOf(await importRelease('pem'), await importRelease('pki'));
  const pairs = pairsOf(pem, pki).map((pair, index) => ({ ...pair, released: releasedPairs[index].ours }));
  for (const { title, inputs, ours, theirs } of pairs) {
    for (const input of inputs) assert.deepEqual(plain(ours(input)), plain(theirs(input)), title);
  }
  return runPairs('call', pairs, timing);
}
