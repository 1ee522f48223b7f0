import { type Bytes, toBytes } from '../core/bytes.js';
import { bytesAt } from '../support/bytes.js';
import { checkObject, checkOptions, fieldError, inField, quoted } from '../support/errors.js';
import { checkSizePrefix, type PublicArea, readPublicArea } from './public-area.js';
import { TpmKey, TpmKeyType } from './schema.js';
import { hexCode } from './wire.js';

export const OWNER_HIERARCHY = 0x40000001;
const LEGACY_TYPE = '2.23.133.10.2';
/** TPM_HT: the top byte of a handle that can name a parent. */
const HANDLE_TYPES = { permanent: 0x40, transient: 0x80, persistent: 0x81 };

/** A key's fields, of which only the two blobs are required. */
export type TpmKeyOptions<Blob extends Bytes = Uint8Array> = Partial<Omit<TpmKey, 'pubkey' | 'privkey' | 'secret'>> & {
  pubkey: Blob;
  privkey: Blob;
  secret?: Blob;
};

const FIELDS = new Set<keyof TpmKey>([
  'type',
  'emptyAuth',
  'policy',
  'secret',
  'authPolicy',
  'description',
  'rsaParent',
  'parent',
  'pubkey',
  'privkey',
]);

/** Such a handle names a hierarchy, whose primary key is made again from a standard template each time. */
export const isPermanent = (handle: number): boolean => handle >>> 24 === HANDLE_TYPES.permanent;

function checkParent(parent: number): void {
  if (typeof parent !== 'number') throw fieldError('WRONG_TYPE', 'parent', 'expected a number');
  const hasFourBytes = parent >>> 0 === parent;
  if (hasFourBytes && Object.values(HANDLE_TYPES).includes(parent >>> 24)) return;
  const reason = `expected a handle 0x40…, 0x80… or 0x81… of 4 bytes, got ${hexCode(parent)}`;
  throw fieldError('INVALID_VALUE', 'parent', reason);
}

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
  checkParent(parent);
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

function typeOf({ algorithm, attributes }: PublicArea, hasSecret: boolean): string {
  const isSealed = algorithm === 'keyedHash' && !attributes.includes('sign') && !attributes.includes('decrypt');
  if (isSealed) return TpmKeyType.sealedData;
  return hasSecret ? TpmKeyType.importable : TpmKeyType.loadable;
}

/**
 * Makes a checked key from TPM2B blobs. By default the type follows from the blobs, and the parent is the owner
 * hierarchy.
 *
 * @example
 * ```js
 * import { createTpmKey, TpmKeyType } from 'redder/tpm';
 *
 * const pubkey = Buffer.from('000e0008000b00000012000000100000', 'hex'); // from tpm2_create -u
 * const privkey = Buffer.from('0002aabb', 'hex'); // from tpm2_create -r
 * const key = createTpmKey({ pubkey, privkey, parent: 0x81000001, emptyAuth: true });
 * console.log(key.type === TpmKeyType.sealedData); // => true
 * ```
 */
export function createTpmKey(options: TpmKeyOptions<Bytes>): TpmKey {
  checkOptions(options, FIELDS);
  const area = inField('pubkey', () => readPublicArea(options.pubkey));
  const type = options.type ?? typeOf(area, Boolean(options.secret));
  const { secret, ...rest } = options;
  const blobs = {
    pubkey: toBytes(options.pubkey),
    privkey: bytesAt('privkey', options.privkey),
    ...(secret !== undefined && { secret: bytesAt('secret', secret) }),
  };
  const key = checkKey({ ...rest, ...blobs, type, parent: options.parent ?? OWNER_HIERARCHY });
  if (!key.rsaParent) {
    delete key.rsaParent; // the format has it only as TRUE
  } else if (!isPermanent(key.parent)) {
    throw fieldError('INVALID_VALUE', 'rsaParent', 'it goes with a parent 0x40… only');
  }
  TpmKey.encode(key); // checks the types of the other fields
  return key;
}
