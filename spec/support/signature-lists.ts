// EFI_SIGNATURE_LIST. The GUIDs are in the order of their bytes in a file.

export const EFI_X509 = 'a159c0a5e494a74a87b5ab155c2bf072';
export const EFI_SHA256 = '2616c4c14c509240aca941f936934328';
export const EFI_X509_SHA256 = '92a4d23bc0967940b420fcf98ef103ed';

export function signatureList(guid, ...entries) {
  const entryLength = 16 + entries[0].length;
  const sizes = Buffer.alloc(12);
  sizes.writeUInt32LE(28 + entries.length * entryLength, 0);
  sizes.writeUInt32LE(entryLength, 8);
  return Buffer.concat([Buffer.from(guid, 'hex'), sizes, ...entries.flatMap((data) => [Buffer.alloc(16, 0xee), data])]);
}
