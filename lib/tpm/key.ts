import { type Bytes, toBytes } from '../core/bytes.js';
import { bytesAt } from '../support/bytes.js';
import { checkObject, checkOptions, fieldError, inField, quoted } from '../support/errors.js';
import { checkSizePrefix, readPublicArea } from './public-area.js';
import { TpmKey, TpmKeyType } from './schema.js';
import { hexCode } from './wire.js';

const OWNER_HIERARCHY = 0x40000001;
const LEGACY_TYPE = '2.23.133.10.2';
const PERMANENT = 0x40;
/** The top byte of a permanent, a transient and a persistent handle. */
const PARENT_KINDS = [PERMANENT, 0x80, 0x81];

/** A key's fields, of which only the two blobs are required. */
export type TpmKeyOptions<Blob extends Bytes = Uint8Array> = Partial<Omit<TpmKey, 'pubkey' | 'privkey' | 'secret'>> & {
  pubkey: Blob;
  privkey: Blob;
  secret?: Blob;
};

const FIELDS = new Set(
  'type emptyAuth policy secret authPolicy description rsaParent parent pubkey privkey'.split(' '),
);

export function checkType(type: string): void {
  if (Object.values<string>(TpmKeyType).includes(type)) return;
  const what = type === LEGACY_TYPE ? 'the legacy TSS2 KEY BLOB format' : 'not a TPM 2.0 key type';
  throw fieldError('UNSUPPORTED', 'type', `the OID ${quoted(String(type))} is ${what}`);
}

/** The rules of the format that hold for every key, whoever wrote it. */
export function checkKey(key: TpmKey): TpmKey {
  checkObject(key);
  const { type, parent, secret } = key;
  checkType(type);
  if (typeof parent !== 'number') throw fieldError('WRONG_TYPE', 'parent', 'expected a number');
  if (parent >>> 0 !== parent || !PARENT_KINDS.includes(parent >>> 24)) {
    throw fieldError(
      'INVALID_VALUE',
      'parent',
      `expected a handle 0x40…, 0x80… or 0x81… of 4 bytes, got ${hexCode(parent)}`,
    );
  }
  inField('pubkey', () => checkSizePrefix(key.pubkey));
  inField('privkey', () => checkSizePrefix(key.privkey));
  if (secret === undefined) {
    if (type === TpmKeyType.importable) throw fieldError('MISSING_FIELD', 'secret', 'an importable key needs one');
  } else {
    if (type === TpmKeyType.loadable) throw fieldError('INVALID_VALUE', 'secret', 'a loadable key has none');
    inField('secret', () => checkSizePrefix(secret));
  }
  return key;
}

/** A checked key from raw TPM2B blobs. The type follows from the blobs, and the parent is the owner hierarchy, unless given. */
export function createTpmKey(options: TpmKeyOptions<Bytes>): TpmKey {
  checkOptions(options, FIELDS);
  const { algorithm, attributes } = inField('pubkey', () => readPublicArea(options.pubkey));
  const sealed = algorithm === 'keyedHash' && !attributes.includes('sign') && !attributes.includes('decrypt');
  const type = options.type ?? TpmKeyType[sealed ? 'sealedData' : options.secret ? 'importable' : 'loadable'];
  const { secret, ...rest } = options;
  const blobs = {
    pubkey: toBytes(options.pubkey),
    privkey: bytesAt('privkey', options.privkey),
    ...(secret !== undefined && { secret: bytesAt('secret', secret) }),
  };
  const key = checkKey({ ...rest, ...blobs, type, parent: options.parent ?? OWNER_HIERARCHY });
  if (!key.rsaParent) {
    delete key.rsaParent; // the format has it only as TRUE
  } else if (key.parent >>> 24 !== PERMANENT) {
    throw fieldError('INVALID_VALUE', 'rsaParent', 'it goes with a parent 0x40… only');
  }
  TpmKey.encode(key); // checks the types of the other fields
  return key;
}
