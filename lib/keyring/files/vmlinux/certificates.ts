import type { Bytes } from '../../../core/bytes.js';
import { Asn1Error } from '../../../index.js';
import { bytesAt } from '../../../support/bytes.js';
import { ElfFile, elfKind, isBigEndianElf, isElf } from '../elf.js';
import { asBuffer } from '../fields.js';
import { isArm64Image, isBigEndianImage } from './boot-image.js';
import {
  CERTIFICATE_START,
  certificateLengthAt,
  endOfCertificates,
  holdsOnlyCertificates,
  LIST,
  LIST_LENGTH,
  MAX_ALIGNMENT,
} from './list.js';

// A kernel is often stripped, so its list is found by its layout. The two lengths after the list tell it from the other
// certificates in a kernel, which are revoked, or for self-tests, or for the wireless database.

/** How far the lengths may be from the list, not counting the zeros of a reserved area. */
const MAX_GAP = 16384;
const MAX_CERTIFICATES = 1024;
const MAX_CANDIDATES = 10_000;
const LIST_ALIGNMENT = 8;
const WORD_LENGTH = 4;

/** Whether the lengths of the whole list and of its first certificate follow it. */
function isFollowedByLengths(image: Buffer, isBigEndian: boolean, start: number, end: number): boolean {
  const wordAt = (at: number): number | undefined => {
    if (at + WORD_LENGTH > image.length) return undefined;
    return isBigEndian ? image.readUInt32BE(at) : image.readUInt32LE(at);
  };
  let afterZeros = WORD_LENGTH * Math.ceil(end / WORD_LENGTH);
  while (wordAt(afterZeros) === 0) afterZeros += WORD_LENGTH;

  for (let at = afterZeros; at < afterZeros + MAX_GAP; at += WORD_LENGTH) {
    if (wordAt(at) !== end - start) continue;
    let next = at + WORD_LENGTH;
    while (wordAt(next) === 0 && next < at + MAX_ALIGNMENT) next += WORD_LENGTH;
    if (wordAt(next) === certificateLengthAt(image, start)) return true;
  }
  return false;
}

function findByLayout(image: Buffer, isBigEndian: boolean): Buffer | undefined {
  let candidates = 0;
  let start = image.indexOf(CERTIFICATE_START);
  while (start >= 0) {
    const end = start % LIST_ALIGNMENT === 0 ? endOfCertificates(image, start) : start;
    if (end > start) {
      if (isFollowedByLengths(image, isBigEndian, start, end)) return image.subarray(start, end);
      candidates++;
    }
    if (candidates > MAX_CANDIDATES) {
      throw new Asn1Error('TOO_LARGE', `over ${MAX_CANDIDATES} places in it look like certificates`);
    }
    start = image.indexOf(CERTIFICATE_START, end + 1);
  }
  return undefined;
}

/** A kernel with no key for modules lacks the second length, so only its symbols lead to the list. */
function findBySymbols(image: Buffer): Buffer | undefined {
  if (elfKind(image) !== 'linked') return undefined;
  const elf = new ElfFile(image);
  const symbols = elf.symbols([LIST, LIST_LENGTH]);
  const listSymbol = symbols?.get(LIST);
  const lengthSymbol = symbols?.get(LIST_LENGTH);
  if (!listSymbol || !lengthSymbol) return undefined;

  const lengthOffset = elf.offsetOf(lengthSymbol.address, elf.wordLength);
  if (lengthOffset === undefined) return undefined;
  const length = elf.fields.number(lengthOffset, elf.wordLength);
  if (length === 0) return image.subarray(0, 0);
  const start = elf.offsetOf(listSymbol.address, length);
  const list = start === undefined ? undefined : image.subarray(start, start + length);
  if (list && holdsOnlyCertificates(list)) return list;
  throw new Asn1Error('MALFORMED', 'its list of built-in certificates is damaged');
}

function splitList(list: Buffer): Uint8Array[] {
  const certificates: Uint8Array[] = [];
  for (let at = 0; at < list.length; at += certificateLengthAt(list, at)) {
    if (certificates.length === MAX_CERTIFICATES) {
      throw new Asn1Error('TOO_LARGE', `it has over ${MAX_CERTIFICATES} built-in certificates`);
    }
    certificates.push(list.subarray(at, at + certificateLengthAt(list, at)));
  }
  return certificates;
}

/**
 * The certificates that are built into an unpacked kernel, an ELF vmlinux or an arm64 Image, as views of it.
 * Pass them to a `Keyring` as `builtIn`.
 */
export function readKernelCertificates(vmlinux: Bytes): Uint8Array[] {
  const image = asBuffer(bytesAt('vmlinux', vmlinux));
  if (!isElf(image) && !isArm64Image(image)) {
    throw new Asn1Error(
      'MALFORMED',
      "not an ELF file or an arm64 Image; unpack a vmlinuz with the kernel's scripts/extract-vmlinux",
    );
  }
  const isBigEndian = isElf(image) ? isBigEndianElf(image) : isBigEndianImage(image);
  const list = findByLayout(image, isBigEndian) ?? findBySymbols(image);
  if (list) return splitList(list);
  throw new Asn1Error('MISSING_FIELD', 'it has no list of built-in certificates that starts with a key for modules');
}
