import { Buffer } from 'node:buffer';
import { createPrivateKey, type JsonWebKeyInput, KeyObject, type PrivateKeyInput, type webcrypto } from 'node:crypto';
import { holdsBytes, toBytes } from '../core/bytes.js';
import { Asn1Error } from '../index.js';
import { readDer } from '../pem/index.js';
import { readText, type TextInput } from '../support/text.js';

/** A `KeyObject`, a `CryptoKey`, a key file as PEM or DER, or whatever else `crypto.createPrivateKey` takes. */
export type TpmPrivateKeyInput = KeyObject | webcrypto.CryptoKey | TextInput | PrivateKeyInput | JsonWebKeyInput;

type Passphrase = PrivateKeyInput['passphrase'];

const LABELS = ['PRIVATE KEY', 'ENCRYPTED PRIVATE KEY', 'RSA PRIVATE KEY', 'EC PRIVATE KEY'];
const DER_TYPES = ['pkcs8', 'pkcs1', 'sec1'] as const;
const MAX_KEY_FILE_LENGTH = 2 ** 24;

const isFile = (value: unknown): value is TextInput => typeof value === 'string' || holdsBytes(value);

/** The first of these attempts that gives a key. */
function firstKey(attempts: (() => PrivateKeyInput | JsonWebKeyInput)[]): KeyObject {
  let cause: unknown;
  for (const attempt of attempts) {
    try {
      return createPrivateKey(attempt());
    } catch (error) {
      cause ??= error;
    }
  }
  const reason = 'this is no private key, or it is encrypted and the passphrase is missing or wrong';
  throw new Asn1Error('INVALID_VALUE', reason, { cause });
}

function readKeyFile(file: TextInput, passphrase: Passphrase = ''): KeyObject {
  const { length } = typeof file === 'string' ? file : toBytes(file);
  if (length > MAX_KEY_FILE_LENGTH) throw new Asn1Error('TOO_LARGE', 'a key file has at most 16 MiB');
  const asDer = DER_TYPES.map((type) => (): PrivateKeyInput => {
    const der = readDer(file, LABELS);
    return { key: Buffer.from(der.buffer, der.byteOffset, der.length), format: 'der', type, passphrase };
  });
  // Only OpenSSL reads the older kind of encrypted PEM, whose cipher is named in a header.
  const asPem = (): PrivateKeyInput => ({ key: readText(file), passphrase });
  return firstKey([...asDer, asPem]);
}

function toKeyObject(input: TpmPrivateKeyInput): KeyObject {
  if (input instanceof KeyObject) return input;
  if (isFile(input)) return readKeyFile(input);
  if (Object.prototype.toString.call(input) === '[object CryptoKey]') {
    const cryptoKey = input as webcrypto.CryptoKey;
    if (!cryptoKey.extractable) throw new Asn1Error('INVALID_VALUE', 'the CryptoKey is not extractable');
    return KeyObject.from(cryptoKey);
  }
  if (typeof input !== 'object' || input === null || !('key' in input)) {
    throw new Asn1Error('WRONG_TYPE', 'expected a KeyObject, a CryptoKey, a key file, or { key, passphrase }');
  }
  const { key, format, encoding, passphrase } = input as PrivateKeyInput;
  if (isFile(key) && format === undefined && encoding === undefined) return readKeyFile(key, passphrase);
  return firstKey([() => input]);
}

export function toPrivateKey(input: TpmPrivateKeyInput): KeyObject {
  const key = toKeyObject(input);
  if (key.type !== 'private') throw new Asn1Error('INVALID_VALUE', `expected a private key, got a ${key.type} key`);
  return key;
}
