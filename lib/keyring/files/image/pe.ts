import { createHash } from 'node:crypto';
import { Asn1Error } from '../../../index.js';
import type { HashName } from '../../../support/hashes.js';
import { Fields } from '../fields.js';

// The layout of a PE file, as far as Authenticode needs it. Integers are little-endian.

interface Section {
  readonly offset: number;
  readonly length: number;
}

export interface PeFile {
  /** The file without its certificate table. */
  readonly body: Buffer;
  /** The certificate table, which ends the file. It is empty if the file is not signed. */
  readonly table: Buffer;
  readonly checksumOffset: number;
  /** Of the data directory that holds the table's offset and length. */
  readonly directoryOffset: number;
  readonly headersLength: number;
  /** Those that have data in the file, in the file's order. */
  readonly sections: readonly Section[];
}

const DOS_HEADER_LENGTH = 64;
const PE_HEADER_POINTER = 0x3c;
const PE_HEADER = { numberOfSections: 6, sizeOfOptionalHeader: 20, length: 24 };
const OPTIONAL_HEADER = { sizeOfHeaders: 60, checkSum: 64 };
/** Where the data directories begin in the optional header, by its magic number. Their count is just before them. */
const DIRECTORIES: Record<number, number | undefined> = { 0x10b: 96, 0x20b: 112 };
const DIRECTORY_LENGTH = 8;
const CERTIFICATE_DIRECTORY = 4;
const SECTION_HEADER = { sizeOfRawData: 16, pointerToRawData: 20, length: 40 };
const CHECKSUM_LENGTH = 4;
const ALIGNMENT = 8;

const malformed = (reason: string): Asn1Error => new Asn1Error('MALFORMED', reason);

/** The zeros that bring `length` bytes to the alignment of the certificate table and its entries. */
export const paddingAfter = (length: number): Uint8Array => new Uint8Array(-length & (ALIGNMENT - 1));

function findPeHeader(fields: Fields): number {
  const { bytes } = fields;
  if (bytes.length >= DOS_HEADER_LENGTH && bytes.toString('latin1', 0, 2) === 'MZ') {
    const offset = fields.number(PE_HEADER_POINTER, 4);
    if (offset >= DOS_HEADER_LENGTH && bytes.toString('latin1', offset, offset + 4) === 'PE\0\0') return offset;
  }
  throw malformed('not a PE file');
}

function readSections(fields: Fields, tableOffset: number, count: number, headersLength: number): Section[] {
  if (tableOffset + count * SECTION_HEADER.length > headersLength) {
    throw malformed('the table of sections runs past the headers');
  }
  const all = Array.from({ length: count }, (_, index): Section => {
    const header = tableOffset + index * SECTION_HEADER.length;
    return {
      offset: fields.number(header + SECTION_HEADER.pointerToRawData, 4),
      length: fields.number(header + SECTION_HEADER.sizeOfRawData, 4),
    };
  });
  const sections = all.filter(({ length }) => length > 0).sort((a, b) => a.offset - b.offset);
  if (sections.length === 0) throw malformed('the PE file has no section with data');
  let end = headersLength;
  for (const { offset, length } of sections) {
    if (offset < end) throw malformed('a section of the PE file overlaps another, or the headers');
    fields.range(offset, length, 'a section');
    end = offset + length;
  }
  return sections;
}

/** Where the certificate table begins; the file's end if it has none. */
function findTable(fields: Fields, directoryOffset: number, lastSection: Section): number {
  const offset = fields.number(directoryOffset, 4);
  const length = fields.number(directoryOffset + 4, 4);
  if (length === 0) return fields.bytes.length;
  fields.range(offset, length, 'the certificate table');
  if (offset < lastSection.offset + lastSection.length) throw malformed('the certificate table overlaps a section');
  if (offset + length < fields.bytes.length) throw malformed('there are bytes after the certificate table');
  return offset;
}

export function readPeFile(file: Uint8Array): PeFile {
  const fields = new Fields(file, 'PE file');
  const peHeader = findPeHeader(fields);
  const optionalHeader = peHeader + PE_HEADER.length;
  const directories = DIRECTORIES[fields.number(optionalHeader, 2)];
  if (directories === undefined) throw malformed('the PE file is neither PE32 nor PE32+');
  const directoryCount = fields.number(optionalHeader + directories - 4, 4);
  if (directoryCount <= CERTIFICATE_DIRECTORY) throw malformed('the PE file has no data directory for a signature');

  // Linux looks for the sections right after the directories, and firmware goes by this length.
  const optionalLength = fields.number(peHeader + PE_HEADER.sizeOfOptionalHeader, 2);
  if (optionalLength !== directories + directoryCount * DIRECTORY_LENGTH) {
    throw malformed('the data directories do not fill the optional header');
  }
  const headersLength = fields.number(optionalHeader + OPTIONAL_HEADER.sizeOfHeaders, 4);
  fields.range(0, headersLength, 'the header');
  const sectionCount = fields.number(peHeader + PE_HEADER.numberOfSections, 2);
  const sections = readSections(fields, optionalHeader + optionalLength, sectionCount, headersLength);

  const directoryOffset = optionalHeader + directories + CERTIFICATE_DIRECTORY * DIRECTORY_LENGTH;
  const tableOffset = findTable(fields, directoryOffset, sections.at(-1)!);
  return {
    body: fields.bytes.subarray(0, tableOffset),
    table: fields.bytes.subarray(tableOffset),
    checksumOffset: optionalHeader + OPTIONAL_HEADER.checkSum,
    directoryOffset,
    headersLength,
    sections,
  };
}

/** The digest as pefile_digest_pe_contents takes it. A file with no table counts with the padding that signing adds. */
export function digestOfPeFile(file: PeFile, hash: HashName): Uint8Array {
  const { body, table, checksumOffset, directoryOffset, headersLength, sections } = file;
  const digest = createHash(hash);
  digest.update(body.subarray(0, checksumOffset));
  digest.update(body.subarray(checksumOffset + CHECKSUM_LENGTH, directoryOffset));
  digest.update(body.subarray(directoryOffset + DIRECTORY_LENGTH, headersLength));
  let hashedLength = headersLength;
  for (const { offset, length } of sections) {
    digest.update(body.subarray(offset, offset + length));
    hashedLength += length;
  }
  // The rest begins at the count of bytes hashed, even if gaps between the sections put that inside one of them.
  digest.update(body.subarray(hashedLength));
  if (table.length === 0) digest.update(paddingAfter(body.length));
  return digest.digest();
}

/** The sum of the 16-bit words, with the carries folded in, plus the file's length. */
function checksumOf(file: Buffer): number {
  let sum = 0;
  for (let at = 0; at < file.length; at += 2) sum += file[at] + 256 * (file[at + 1] ?? 0);
  while (sum > 0xffff) sum = (sum % 0x10000) + Math.floor(sum / 0x10000);
  return sum + file.length;
}

/** Makes the headers of `signed`, which is `file` with a new table from `tableOffset` on, tell of that table. */
export function updateHeaders(signed: Buffer, file: PeFile, tableOffset: number): void {
  signed.writeUInt32LE(tableOffset, file.directoryOffset);
  signed.writeUInt32LE(signed.length - tableOffset, file.directoryOffset + 4);
  signed.writeUInt32LE(0, file.checksumOffset);
  signed.writeUInt32LE(checksumOf(signed), file.checksumOffset);
}
