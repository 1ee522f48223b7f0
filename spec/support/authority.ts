import { createPrivateKey, generateKeyPairSync } from 'node:crypto';
import { encodePem } from '../../lib/pem/index.js';
import { createCertificate } from '../../lib/pki/index.js';

export const notBefore = new Date('2020-01-01T00:00:00Z');
export const notAfter = new Date('2099-01-01T00:00:00Z');

const KEY_PARAMETERS = {
  rsa: ['rsa', { modulusLength: 2048 }],
  'rsa-pss': ['rsa-pss', { modulusLength: 2048, hashAlgorithm: 'sha384', mgf1HashAlgorithm: 'sha384' }],
  ...Object.fromEntries(
    ['ed25519', 'ed448', 'x25519', 'ml-dsa-44', 'ml-dsa-65', 'ml-dsa-87'].map((type) => [type, [type]]),
  ),
};

/** `type` is a curve's name, or one of the above. */
export function newKey(type = 'P-256') {
  const [algorithm, parameters] = KEY_PARAMETERS[type] ?? ['ec', { namedCurve: type }];
  // By way of PEM, as Node can deadlock if it collects the job that made a KeyObject while that key is in use.
  const privateKeyEncoding = { type: 'pkcs8', format: 'pem' };
  return createPrivateKey(generateKeyPairSync(algorithm, { ...parameters, privateKeyEncoding }).privateKey);
}

/** Every way to sign: a name, the key's type and further options. */
export const SIGNING_KINDS = [
  ['RSA', 'rsa', {}],
  ['RSA with PSS', 'rsa', { padding: 'pss' }],
  ['a key for PSS only', 'rsa-pss', {}],
  ['P-256', 'P-256', {}],
  ['P-384', 'P-384', {}],
  ['P-521', 'P-521', {}],
  ['Ed25519', 'ed25519', {}],
];

/** A key and its certificate, which is self-signed unless there is an `issuer`. */
export function certified(subject, { issuer, key = newKey(), ...options } = {}) {
  const signing = issuer ? { key: issuer.key, issuer: issuer.certificate, publicKey: key } : { key };
  return { key, certificate: createCertificate({ subject, notBefore, notAfter, ...signing, ...options }) };
}

/** The certificate of what `certified` gave. */
export const pem = ({ certificate }) => encodePem('CERTIFICATE', certificate);
