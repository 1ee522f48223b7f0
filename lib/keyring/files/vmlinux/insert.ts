import type { Bytes } from '../../../core/bytes.js';
import { Asn1Error } from '../../../index.js';
import { type CertificateInput, certificateDers } from '../../../pki/crypto/inputs.js';
import { bytesAt } from '../../../support/bytes.js';
import { checkOptions, fieldError, inField } from '../../../support/errors.js';
import { readText, type TextInput } from '../../../support/text.js';
import { checkUsableByKernel } from '../../kernel/usable.js';
import { ElfFile, elfKind } from '../elf.js';
import { asBuffer } from '../fields.js';
import { endsWithMarker } from '../module/trailer.js';
import { certificateLengthAt } from './list.js';
import { findReservedArea, USED_LENGTH } from './reserved-area.js';

/** The options of `insertKernelCertificate`. */
export interface InsertionOptions {
  /** The content of the kernel's System.map. Only a stripped kernel needs it. */
  systemMap?: TextInput;
}

const OPTIONS = new Set(['systemMap']);

function readInserted(input: CertificateInput): Uint8Array {
  const [der, another] = inField('certificate', () => certificateDers(input));
  if (another) throw fieldError('INVALID_VALUE', 'certificate', 'the area takes one certificate, not a bundle');
  checkUsableByKernel(der, 'use it');
  if (certificateLengthAt(asBuffer(der), 0) !== der.length) {
    throw fieldError('UNSUPPORTED', 'certificate', 'the kernel skips a built-in certificate of under 260 bytes');
  }
  return der;
}

/**
 * A copy of an ELF vmlinux with `certificate` in the area that CONFIG_SYSTEM_EXTRA_CERTIFICATE reserves.
 * It takes the place of a certificate that was inserted before.
 */
export function insertKernelCertificate(
  vmlinux: Bytes,
  certificate: CertificateInput,
  options: InsertionOptions = {},
): Uint8Array<ArrayBuffer> {
  checkOptions(options, OPTIONS);
  const copy = new Uint8Array(bytesAt('vmlinux', vmlinux));
  if (elfKind(copy) !== 'linked') {
    throw new Asn1Error('MALFORMED', 'not an ELF vmlinux; a certificate goes in before the boot image is built');
  }
  if (endsWithMarker(copy)) {
    throw fieldError('INVALID_VALUE', 'vmlinux', 'inserting would break the signature at its end; strip that first');
  }
  const der = readInserted(certificate);
  const { systemMap } = options;
  const mapText = systemMap === undefined ? undefined : inField('systemMap', () => readText(systemMap));

  const elf = new ElfFile(copy);
  const area = findReservedArea(elf, mapText);
  if (der.length > area.capacity) {
    throw fieldError('TOO_LARGE', 'certificate', `it has ${der.length} bytes, and the area has ${area.capacity}`);
  }
  copy.fill(0, area.offset, area.offset + area.capacity);
  copy.set(der, area.offset);
  elf.fields.setNumber(area.usedOffset, USED_LENGTH, der.length);
  elf.fields.setNumber(area.listLengthOffset, elf.wordLength, area.builtInLength + der.length);
  return copy;
}
