import { type Bytes, toBytes } from '../../core/bytes.js';
import { toHex } from '../../core/hex.js';
import { Asn1Error } from '../../index.js';
import { asBuffer } from './fields.js';

// EFI_SIGNATURE_LIST, from the UEFI specification's chapter on Secure Boot. Integers are little-endian.

/** What `readSignatureList` gives. */
export interface SignatureList {
  /** Each as DER. */
  certificates: Uint8Array[];
  /** Of binaries, and of certificates' signed parts. */
  hashes: Uint8Array[];
}

const GUID_LENGTH = 16;
const HEADER = { listSize: 16, headerSize: 20, signatureSize: 24, length: 28 };
const X509 = 'a5c059a1-94e4-4aa7-87b5-ab155c2bf072';
/** The length of the hash and of all of an entry's data, in which a certificate's hash is followed by a time. */
const HASH_TYPES: Record<string, { hashLength: number; dataLength: number } | undefined> = {
  '826ca512-cf10-4ac9-b187-be01496631bd': { hashLength: 20, dataLength: 20 },
  '0b6e5233-a65c-44c9-9407-d9ab83bfc8bd': { hashLength: 28, dataLength: 28 },
  'c1c41626-504c-4092-aca9-41f936934328': { hashLength: 32, dataLength: 32 },
  'ff3e5307-9fd0-48c9-85f1-8ad56c701e01': { hashLength: 48, dataLength: 48 },
  '093e0fae-a6c4-4f50-9f1b-d41e2b89c19a': { hashLength: 64, dataLength: 64 },
  '3bd2a492-96c0-4079-b420-fcf98ef103ed': { hashLength: 32, dataLength: 48 },
  '7076876e-80c2-4ee6-aad2-28b349a6865b': { hashLength: 48, dataLength: 64 },
  '446dbf63-2502-4cda-bcfa-2465d2b0fe9d': { hashLength: 64, dataLength: 80 },
};
/** efivarfs puts a variable's attributes, which are flags in the low byte, in front of its data. */
const ATTRIBUTES_LENGTH = 4;
const MAX_ATTRIBUTES = 0xff;

/** The first three fields of a GUID are little-endian. */
function guidAt(bytes: Buffer, at: number): string {
  const field = (start: number, end: number): Buffer => Buffer.from(bytes.subarray(at + start, at + end));
  const fields = [field(0, 4).reverse(), field(4, 6).reverse(), field(6, 8).reverse(), field(8, 10), field(10, 16)];
  return fields.map((each) => toHex(each)).join('-');
}

/** Adds the entries of the list at `offset` to `found`, and returns where the list ends. */
function readList(bytes: Uint8Array, offset: number, found: SignatureList): number {
  const header = asBuffer(bytes).subarray(offset, offset + HEADER.length);
  if (header.length < HEADER.length || offset + header.readUInt32LE(HEADER.listSize) > bytes.length) {
    throw new Asn1Error('TRUNCATED', 'the signature list runs past the end of its input', { offset });
  }
  const end = offset + header.readUInt32LE(HEADER.listSize);
  const firstEntry = offset + HEADER.length + header.readUInt32LE(HEADER.headerSize);
  const entryLength = header.readUInt32LE(HEADER.signatureSize);
  // Each entry opens with its owner's GUID.
  const dataLength = entryLength - GUID_LENGTH;
  const type = guidAt(header, 0);
  const hashType = HASH_TYPES[type];
  const fitsType = hashType ? dataLength === hashType.dataLength : dataLength > 0;
  if (firstEntry > end || !fitsType || (end - firstEntry) % entryLength !== 0) {
    throw new Asn1Error('MALFORMED', 'the sizes in the signature list do not add up', { offset });
  }
  for (let data = firstEntry + GUID_LENGTH; data < end; data += entryLength) {
    if (hashType) found.hashes.push(bytes.subarray(data, data + hashType.hashLength));
    else if (type === X509) found.certificates.push(bytes.subarray(data, data + dataLength));
  }
  return end;
}

/**
 * Reads db, dbx or MokListRT, bare or as a file from efivarfs. Lists of other types are skipped, as in the kernel.
 *
 * @example
 * ```js
 * import { Keyring, readSignatureList } from 'redder/keyring';
 *
 * // The type for SHA-256 hashes, three sizes, and one entry: its owner and its hash.
 * const header = '2616c4c14c509240aca941f936934328' + '4c000000' + '00000000' + '30000000';
 * const dbx = readSignatureList(Buffer.from(header + '00'.repeat(16) + 'ab'.repeat(32), 'hex'));
 * console.log(dbx.hashes.length); // => 1
 * new Keyring().blacklist(dbx);
 * ```
 */
export function readSignatureList(input: Bytes): SignatureList {
  const bytes = toBytes(input);
  const hasAttributes = bytes.length >= ATTRIBUTES_LENGTH && asBuffer(bytes).readUInt32LE(0) <= MAX_ATTRIBUTES;
  const found: SignatureList = { certificates: [], hashes: [] };
  let offset = hasAttributes ? ATTRIBUTES_LENGTH : 0;
  while (offset < bytes.length) offset = readList(bytes, offset, found);
  return found;
}
