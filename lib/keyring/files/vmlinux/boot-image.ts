import { asBuffer, Fields } from '../fields.js';

// The headers of the files that a boot loader starts: Documentation/arch/{x86/boot,arm64/booting}.rst.

const X86 = { magic: 0x202, setupSectors: 0x1f1, payloadOffset: 0x248, payloadLength: 0x24c };
const SECTOR_LENGTH = 512;
const ZBOOT = { magic: 4, payloadOffset: 8, payloadLength: 12 };
const ARM64 = { magic: 0x38, flags: 24 };
const ARM64_BIG_ENDIAN = 1;
const GZIP_FIRST_BYTE = 0x1f;

function hasTextAt(file: Uint8Array, offset: number, text: string): boolean {
  return asBuffer(file).toString('latin1', offset, offset + text.length) === text;
}

export const isArm64Image = (file: Uint8Array): boolean => hasTextAt(file, ARM64.magic, 'ARMd');

export const isBigEndianImage = (file: Uint8Array): boolean => (file[ARM64.flags] & ARM64_BIG_ENDIAN) !== 0;

function x86Payload(fields: Fields): Buffer {
  // A count of zero means four, and the boot sector is not counted.
  const sectors = 1 + (fields.number(X86.setupSectors, 1) || 4);
  const start = sectors * SECTOR_LENGTH + fields.number(X86.payloadOffset, 4);
  const payload = fields.range(start, fields.number(X86.payloadLength, 4), 'the packed kernel');
  // The build appends the unpacked length, but for gzip, which ends with it anyway.
  return payload[0] === GZIP_FIRST_BYTE ? payload : payload.subarray(0, -4);
}

/** The packed kernel inside an x86 bzImage or an EFI zboot image; undefined for any other file. */
export function packedKernelIn(file: Uint8Array): Buffer | undefined {
  const fields = new Fields(file, 'kernel image');
  if (hasTextAt(file, X86.magic, 'HdrS')) return x86Payload(fields);
  if (!hasTextAt(file, 0, 'MZ') || !hasTextAt(file, ZBOOT.magic, 'zimg')) return undefined;
  return fields.range(
    fields.number(ZBOOT.payloadOffset, 4),
    fields.number(ZBOOT.payloadLength, 4),
    'the packed kernel',
  );
}
