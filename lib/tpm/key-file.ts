import { toHex } from '../core/hex.js';
import { Asn1Error, t } from '../index.js';
import { encodePem, readDer } from '../pem/index.js';
import { inField, lookUp } from '../support/errors.js';
import type { TextInput } from '../support/text.js';
import { checkKey, checkType, createTpmKey } from './key.js';
import { TpmKey, TpmKeyType } from './schema.js';
import { WireReader } from './wire.js';

const LABEL = 'TSS2 PRIVATE KEY';
/** The older labels are let in so that the content can be named in the refusal. */
const LABELS = [LABEL, 'TSS2 KEY BLOB', 'TSS KEY BLOB'];
/** TPM_STORED_DATA, TPM_STORED_DATA12 and TPM_KEY12, bare or in the OCTET STRING of a TSS KEY BLOB. */
const TPM_1_2 = /^(0482....)?(0101|0016|0028)0000/;
const SEQUENCE_OCTET = 0x30;
const TypeOnly = t.sequence({ type: t.oid() }, { extensible: true });

/** The private blobs that came in the older form. They are known by identity, so that a key's shape stays as it is. */
const inOlderForm = new WeakSet<object>();

/** The options of `writeTpmKey`. */
export interface WriteTpmKeyOptions {
  /** The default is `'der'`. `'hex'` is what `keyctl add … "load <hex>"` takes. */
  format?: 'der' | 'pem' | 'hex';
  /** Writes a persistent parent as a negative 4-byte INTEGER, the only form that GRUB reads. */
  fourByteParent?: boolean;
  /** Writes a key from the kernel's older form, although it will then unseal with its migratable byte at the end. */
  acceptMigratableByte?: boolean;
}

/**
 * Reads a key file as DER, PEM or hex. The kernel's older form names no parent, so it is read only if `parent` is given.
 *
 * @example
 * ```js
 * import { readTpmKey } from 'redder/tpm';
 *
 * const hex = '302c06066781050a0105a0030101ff020500810000010410000e0008000b0000001200000010000004040002aabb';
 * const key = readTpmKey(hex);
 * console.log(key.parent.toString(16), key.emptyAuth); // => 81000001 true
 * ```
 */
export function readTpmKey(input: TextInput, options?: { parent?: number }): TpmKey {
  const bytes = readDer(input, LABELS);
  if (TPM_1_2.test(toHex(bytes.subarray(0, 8)))) {
    throw new Asn1Error('UNSUPPORTED', 'this is a TPM 1.2 blob, not a TPM 2.0 key');
  }
  if (bytes[0] !== SEQUENCE_OCTET) return readOlderForm(bytes, options?.parent);

  // BER, because most tools write TRUE as 01.
  checkType(TypeOnly.decode(bytes, { rules: 'ber' }).type);
  const key = TpmKey.decode(bytes, { rules: 'ber' });
  // Some tools write a persistent parent as a negative INTEGER of four bytes.
  const isSigned32 = (key.parent | 0) === key.parent;
  if (isSigned32) key.parent >>>= 0;
  return checkKey(key);
}

/** TPM2B_PRIVATE, then TPM2B_PUBLIC. The rest of TPM2_Create's answer may follow, and tpm2_load_cmd ignores it. */
function readOlderForm(bytes: Uint8Array, parent: number | undefined): TpmKey {
  if (parent === undefined) {
    throw new Asn1Error('MISSING_FIELD', "not a TSS2 key file; to read the kernel's older form, name its parent");
  }
  const wire = new WireReader(bytes);
  inField('privkey', () => wire.sized());
  const split = wire.position;
  inField('pubkey', () => wire.sized());
  const key = createTpmKey({
    type: TpmKeyType.sealedData,
    parent,
    privkey: bytes.subarray(0, split),
    pubkey: bytes.subarray(split, wire.position),
  });
  inOlderForm.add(key.privkey);
  return key;
}

/**
 * Writes a TSS2 PRIVATE KEY file: as DER by default, or as PEM or hex.
 *
 * @example
 * ```js
 * import { createTpmKey, writeTpmKey } from 'redder/tpm';
 *
 * const pubkey = Buffer.from('000e0008000b00000012000000100000', 'hex'); // from tpm2_create -u
 * const privkey = Buffer.from('0002aabb', 'hex'); // from tpm2_create -r
 * const pem = writeTpmKey(createTpmKey({ pubkey, privkey, emptyAuth: true }), { format: 'pem' });
 * console.log(pem.split('\n')[0]); // => -----BEGIN TSS2 PRIVATE KEY-----
 * ```
 */
export function writeTpmKey(key: TpmKey, options?: WriteTpmKeyOptions & { format?: 'der' }): Uint8Array<ArrayBuffer>;
export function writeTpmKey(key: TpmKey, options: WriteTpmKeyOptions & { format: 'pem' | 'hex' }): string;
export function writeTpmKey(key: TpmKey, options?: WriteTpmKeyOptions): Uint8Array<ArrayBuffer> | string;
export function writeTpmKey(key: TpmKey, options?: WriteTpmKeyOptions): Uint8Array | string {
  const { format = 'der', fourByteParent } = options ?? {};
  checkKey(key);
  if (inOlderForm.has(key.privkey) && options?.acceptMigratableByte !== true) {
    throw new Asn1Error(
      'UNSUPPORTED',
      "the kernel's older form seals a migratable byte after the key, so this file would unseal to a key one byte longer; set acceptMigratableByte to write it all the same",
    );
  }
  const signedParent = key.parent | 0;
  const der = TpmKey.encode(fourByteParent ? { ...key, parent: signedParent } : key);
  const formats = { der: () => der, pem: () => encodePem(LABEL, der), hex: () => toHex(der) };
  return lookUp<() => Uint8Array | string>(formats, format, 'format')();
}
