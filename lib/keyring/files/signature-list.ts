import { type Bytes, toBytes } from '../../core/bytes.js';
import { toHex } from '../../core/hex.js';
import { Asn1Error } from '../../index.js';

// EFI_SIGNATURE_LIST, from the UEFI specification's chapter on Secure Boot. Integers are little-endian.

/** What `readSignatureList` gives. */
export interface SignatureList {
  /** Each as DER. */
  certificates: Uint8Array[];
  /** Of binaries, and of certificates' signed parts. */
  hashes: Uint8Array[];
}

const GUID_LENGTH = 16;
const HEADER_LENGTH = GUID_LENGTH + 12;
const X509 = 'a5c059a1-94e4-4aa7-87b5-ab155c2bf072';
/** The length of the hash and of all of an entry's data, in which a certificate's hash is followed by a time. */
const HASH_TYPES: Record<string, [number, number] | undefined> = {
  '826ca512-cf10-4ac9-b187-be01496631bd': [20, 20],
  '0b6e5233-a65c-44c9-9407-d9ab83bfc8bd': [28, 28],
  'c1c41626-504c-4092-aca9-41f936934328': [32, 32],
  'ff3e5307-9fd0-48c9-85f1-8ad56c701e01': [48, 48],
  '093e0fae-a6c4-4f50-9f1b-d41e2b89c19a': [64, 64],
  '3bd2a492-96c0-4079-b420-fcf98ef103ed': [32, 48],
  '7076876e-80c2-4ee6-aad2-28b349a6865b': [48, 64],
  '446dbf63-2502-4cda-bcfa-2465d2b0fe9d': [64, 80],
};
/** efivarfs puts a variable's attributes, which are flags in the low byte, in front of its data. */
const ATTRIBUTES_LENGTH = 4;

function guidAt(bytes: Uint8Array, at: number): string {
  const ordered = Uint8Array.from([3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15], (index) => bytes[at + index]);
  return toHex(ordered).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** Reads db, dbx or MokListRT, bare or as a file from efivarfs. Lists of other types are passed over, as in the kernel. */
export function readSignatureList(input: Bytes): SignatureList {
  const bytes = toBytes(input);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const found: SignatureList = { certificates: [], hashes: [] };
  let at = bytes.length >= ATTRIBUTES_LENGTH && view.getUint32(0, true) < 256 ? ATTRIBUTES_LENGTH : 0;
  while (at < bytes.length) {
    const size = (index: number): number => view.getUint32(at + GUID_LENGTH + 4 * index, true);
    if (at + HEADER_LENGTH > bytes.length || at + size(0) > bytes.length) {
      throw new Asn1Error('TRUNCATED', 'the signature list runs past the end of its input', { offset: at });
    }
    const [end, first, entryLength] = [at + size(0), at + HEADER_LENGTH + size(1), size(2)];
    const type = guidAt(bytes, at);
    const [hashLength, dataLength = entryLength - GUID_LENGTH] = HASH_TYPES[type] ?? [];
    if (first > end || dataLength <= 0 || entryLength !== GUID_LENGTH + dataLength || (end - first) % entryLength) {
      throw new Asn1Error('MALFORMED', 'the sizes in the signature list do not add up', { offset: at });
    }
    // Each entry opens with its owner's GUID.
    for (let data = first + GUID_LENGTH; data < end; data += entryLength) {
      if (hashLength) found.hashes.push(bytes.subarray(data, data + hashLength));
      else if (type === X509) found.certificates.push(bytes.subarray(data, data + dataLength));
    }
    at = end;
  }
  return found;
}
