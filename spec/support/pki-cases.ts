import fc from 'fast-check';
import { t } from '../../lib/index.js';
import * as pki from '../../lib/pki/index.js';
import { keyFor, keyIdOf, nameOf, NULL } from './pki-messages.js';

// What the cases of every verifier share. A case starts out good, with seeded choices, and then gets one change.
// A row is [name, outcome, change, note]. The outcome is a status, or a pattern for the error's code and message.
// The note STRICTER says that OpenSSL may take what we refuse.

export const STRICTER = 'stricter';
const SEED = Number(process.env.FUZZ_SEED ?? 5280);

/** `count` sources of choices, the same in each run. */
export function seededChoices(count) {
  return fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed: SEED, numRuns: count }).map((stream) => {
    const below = (limit) => stream.next().value % limit;
    return { below, pick: (...items) => items[below(items.length)] };
  });
}

/** The present second, since `openssl ocsp` goes by its own clock. */
export const AT = new Date(Math.floor(Date.now() / 1000) * 1000);
export const inSeconds = (seconds) => new Date(AT.getTime() + 1000 * seconds);
export const inDays = (days) => inSeconds(86_400 * days);

export const unknownExtension = (critical) => ({ extnID: '1.2.3.4', critical, extnValue: NULL });
export const OTHER_ALGORITHM = { algorithm: '1.2.840.10045.4.3.3' };

export function flipSignatureBit(_, { bytes }) {
  bytes[bytes.length - 2] ^= 1;
}

export function addUnusedBit(_, signature) {
  signature.unusedBits = 1;
}

/** The same kind of key as `key`, but another one. */
export function strangerLike(key) {
  return keyFor('stranger', key.asymmetricKeyType === 'ec' ? 'P-256' : key.asymmetricKeyType);
}

/** The description of a certificate from `ca`. */
export function issuedBy(ca, key, name, serialNumber, extensions) {
  return {
    key,
    name: nameOf(name),
    issuer: ca.name,
    signer: ca.key,
    serialNumber,
    notBefore: inDays(-100),
    notAfter: inDays(100),
    extensions: {
      subjectKeyIdentifier: keyIdOf(key),
      authorityKeyIdentifier: { keyIdentifier: keyIdOf(ca.key) },
      ...extensions,
    },
  };
}

/** A CA and a certificate from it. */
export function goodPair({ below, pick }, types = ['P-256', 'rsa', 'ed25519']) {
  const key = keyFor('ca', pick(...types));
  const extensions = { basicConstraints: { cA: true }, keyUsage: ['keyCertSign', 'cRLSign'] };
  const ca = issuedBy({ key, name: nameOf('Test CA') }, key, 'Test CA', 1n, extensions);
  const serialNumber = pick(1n, 2n ** 7n, 2n ** 63n, 2n ** 150n) + BigInt(2 + below(100));
  return { ca, leaf: issuedBy(ca, keyFor('leaf', 'P-256'), 'Leaf', serialNumber, {}) };
}

/** The changes to a certificate and its CA that both checks of revocation refuse. */
export const PAIR_ROWS = [
  ['the certificate has another issuer', /was issued by "CN=Other"/, ({ leaf }) => (leaf.issuer = nameOf('Other'))],
  [
    'another key signed the certificate',
    /signature on the certificate/,
    ({ leaf }) => (leaf.signer = strangerLike(leaf.signer)),
  ],
  ['its signature has an unused bit', /signature on the certificate/, ({ leaf }) => (leaf.edit = addUnusedBit)],
  ['its two algorithms differ', /signature on the certificate/, ({ leaf }) => (leaf.algorithm = OTHER_ALGORITHM)],
  [
    'it names another key of the CA',
    /authorityKeyIdentifier/,
    ({ leaf }) => (leaf.extensions.authorityKeyIdentifier = { keyIdentifier: Buffer.alloc(20) }),
  ],
  [
    'it names another serial number of the CA',
    /authorityKeyIdentifier/,
    ({ leaf, ca }) =>
      Object.assign(leaf.extensions.authorityKeyIdentifier, {
        authorityCertIssuer: [{ directoryName: ca.issuer }],
        authorityCertSerialNumber: 2n,
      }),
  ],
  [
    'it names another issuer of the CA',
    /authorityKeyIdentifier/,
    ({ leaf }) =>
      Object.assign(leaf.extensions.authorityKeyIdentifier, {
        authorityCertIssuer: [{ directoryName: nameOf('Other') }],
        authorityCertSerialNumber: 1n,
      }),
  ],
  [
    'it has an extension twice',
    /^MALFORMED certificate.*twice/,
    ({ leaf }) => Object.assign(leaf.extensions, { one: unknownExtension(false), two: unknownExtension(false) }),
    STRICTER,
  ],
  [
    'it has expired',
    /the certificate expired/,
    ({ leaf }, { pick }) => (leaf.notAfter = inSeconds(pick(0, -1, -9999))),
  ],
  ['it is not valid yet', /the certificate is not valid until/, ({ leaf }) => (leaf.notBefore = inSeconds(1))],
  ['the CA has expired', /issuer's certificate expired/, ({ ca }) => (ca.notAfter = inDays(-1))],
  ['the issuer is no CA', /keyCertSign/, ({ ca }) => (ca.extensions.basicConstraints = { cA: false })],
  ['the issuer lacks keyCertSign', /keyCertSign/, ({ ca }) => (ca.extensions.keyUsage = ['cRLSign'])],
];

/** The changes to the length of a file. Each sets `finish`, which the finished bytes go through. */
export const LENGTH_ROWS = [
  [
    'the file is cut short',
    /^TRUNCATED/,
    (made, { below }) => (made.finish = (der) => der.subarray(0, der.length - 1 - below(der.length - 8))),
  ],
  [
    'the file goes on',
    /^(TRAILING_DATA|UNEXPECTED_TAG)/,
    (made) => (made.finish = (der) => Buffer.concat([der, t.integer().encode(1)])),
    STRICTER,
  ],
];

/** What a verifier says: a status, or the code and the message of its error. */
export function outcomeOf(verify) {
  try {
    return verify();
  } catch (error) {
    if (error.name !== 'Asn1Error') throw error;
    return `${error.code} ${error.message}`;
  }
}

/** `count` cases of one row, as files. */
export function casesOf({ good, filesOf }, change, count) {
  return seededChoices(count).map((choices) => {
    const made = { finish: (der) => der, ...good(choices) };
    change(made, choices);
    return filesOf(made);
  });
}

export const critical = (name, value) => pki.createExtension(name, value, true);
