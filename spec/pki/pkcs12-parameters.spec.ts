import { readPkcs12 } from '../../lib/pki/index.js';
import { certified, newKey } from '../support/authority.js';
import { bytes, errorOf, hex } from '../support/helpers.js';
import {
  bag,
  certificateBag,
  contentInfo,
  integer,
  keyBag,
  named,
  octets,
  oid,
  pfxOf,
  plainSafe,
  sequence,
  withId,
} from '../support/pfx.js';

// The parameters of a PKCS #12 file's algorithms, each spoiled alone.

const password = 'secret';
const open = (file, options) => readPkcs12(file, { password, ...options });
const zeros = (length) => octets(Buffer.alloc(length));
const algorithm = (name, ...parameters) => sequence(oid(name), ...parameters);

const pbkdf2 = (...more) => algorithm('1.2.840.113549.1.5.12', sequence(zeros(8), integer(1), ...more));
const pbes2 = (derivation, cipher) => algorithm('1.2.840.113549.1.5.13', sequence(derivation, cipher));
const rc2 = (version) => algorithm('1.2.840.113549.3.2', sequence(integer(version), zeros(8)));
const AES = algorithm('2.16.840.1.101.3.4.1.42', zeros(16));
const ODD_NAME = sequence(oid('1.2.840.113549.1.9.20'), bytes('3103 1e0141'));

const withKeyUnder = (scheme, length = 16) => pfxOf([plainSafe(bag(2, sequence(scheme, zeros(length))))]);

function withMac(name, length) {
  const macData = sequence(sequence(algorithm(name), zeros(length)), zeros(8));
  return sequence(integer(3), contentInfo(1, octets(sequence())), macData);
}

test.each([
  ['no encrypted data', withKeyUnder(pbes2(pbkdf2(), AES), 0), /whole number of blocks/],
  ['a block cut short', withKeyUnder(pbes2(pbkdf2(), AES), 17), /whole number of blocks/],
  ['an unknown version of RC2', withKeyUnder(pbes2(pbkdf2(), rc2(1))), /effective key bits/],
  ['an RC2 key of no bytes', withKeyUnder(pbes2(pbkdf2(integer(0)), rc2(58))), /key ?length/i],
  ['an RC2 key of 129 bytes', withKeyUnder(pbes2(pbkdf2(integer(129)), rc2(58))), /does not fit RC2/],
  ['an unknown scheme', withKeyUnder(algorithm('2.999')), /encryption scheme 2\.999/],
  ['a scheme with no parameters', withKeyUnder(algorithm('1.2.840.113549.1.5.13')), /has no parameters/],
  ['an unknown key derivation', withKeyUnder(pbes2(algorithm('2.999'), AES)), /key derivation 2\.999/],
  ['an unknown HMAC', withKeyUnder(pbes2(pbkdf2(algorithm('2.999')), AES)), /HMAC 2\.999/],
  ['an unknown MAC', withMac('2.999', 32), /MAC algorithm 2\.999/],
  ['a MAC under SHAKE256', withMac('2.16.840.1.101.3.4.2.12', 64), /MAC algorithm/],
  ['an empty MAC', withMac('2.16.840.1.101.3.4.2.1', 0), /wrong password/],
  ['a PBMAC1 with a key of 65 bytes', pfxOf([], { password, keyLength: 65 }), /key length of 20 to 64/],
  ['a safe with no content', pfxOf([sequence(oid('1.2.840.113549.1.7.1'))]), /content is absent/],
  ['a name of half a character', pfxOf([plainSafe(keyBag(newKey(), ODD_NAME))]), /odd length/],
])('readPkcs12 refuses %s', (_, file, message) => expect(errorOf(() => open(file)).message).toMatch(message));

test('readPkcs12 refuses an unknown option, and an entry in a file with no key', () => {
  expect(errorOf(() => open(pfxOf([]), { requireMAC: true })).code).toBe('INVALID_ARGUMENT');
  expect(errorOf(() => open(pfxOf([]), { entry: 0 })).message).toMatch(/has no key/);
});

test('of two certificates for one key, the one with its localKeyId is its own and names it', () => {
  const old = certified('CN=Old');
  const renewed = certified('CN=Renewed', { key: old.key });
  const certificates = [
    certificateBag(old.certificate, withId(2)),
    certificateBag(renewed.certificate, withId(1), named('own')),
    certificateBag(old.certificate, withId(1)),
  ];
  const file = pfxOf([plainSafe(keyBag(old.key, withId(1)), ...certificates)]);
  expect(hex(open(file, { entry: 'own' }).certificate)).toBe(hex(renewed.certificate));
});
