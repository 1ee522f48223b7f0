import type { Bytes } from '../../../core/bytes.js';
import { Asn1Error } from '../../../index.js';
import { bytesAt } from '../../../support/bytes.js';

// A vmlinux is often stripped, so its list is found by the layout of certs/system_certificates.S: the certificates end
// to end, then their total length, then the length of the first. The second length tells the list from the other
// certificates in a kernel, which are revoked, or for self-tests, or for the wireless database.

const ELF_MAGIC = Buffer.from('\x7fELF', 'latin1');
const LONG_SEQUENCE = Buffer.of(0x30, 0x82);
/** CONFIG_SYSTEM_EXTRA_CERTIFICATE puts room between the list and its length. */
const MAX_GAP = 16384;
/** `.align 8` is this many bytes on some processors. */
const MAX_ALIGNMENT = 256;
const MAX_CERTIFICATES = 1024;
const MAX_CANDIDATES = 10_000;

function certificatesFrom(image: Buffer, start: number): Buffer[] {
  const found: Buffer[] = [];
  for (
    let at = start;
    found.length < MAX_CERTIFICATES &&
    at + 6 <= image.length &&
    image.readUInt16BE(at) === 0x3082 &&
    image[at + 4] === 0x30;
  ) {
    found.push(image.subarray(at, (at += 4 + image.readUInt16BE(at + 2))));
  }
  return found;
}

function isFollowedBy(image: Buffer, end: number, total: number, first: number): boolean {
  const isBigEndian = image[5] === 2;
  const wordAt = (at: number): number =>
    at + 4 > image.length ? -1 : isBigEndian ? image.readUInt32BE(at) : image.readUInt32LE(at);
  for (let at = 4 * Math.ceil(end / 4); at < end + MAX_GAP; at += 4) {
    if (wordAt(at) !== total) continue;
    let next = at + 4;
    while (wordAt(next) === 0 && next < at + MAX_ALIGNMENT) next += 4;
    if (wordAt(next) === first) return true;
  }
  return false;
}

/** The certificates that are built into an unpacked vmlinux, as views of it. Pass them to a `Keyring` as `builtIn`. */
export function readKernelCertificates(vmlinux: Bytes): Uint8Array[] {
  const bytes = bytesAt('vmlinux', vmlinux);
  if (!ELF_MAGIC.equals(bytes.subarray(0, 4)))
    throw new Asn1Error('MALFORMED', "not an ELF file; unpack a vmlinuz with the kernel's scripts/extract-vmlinux");
  const image = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let candidates = 0;
  for (let at = image.indexOf(LONG_SEQUENCE); at >= 0; at = image.indexOf(LONG_SEQUENCE, at + 1)) {
    const list = at % 8 === 0 ? certificatesFrom(image, at) : [];
    const total = list.reduce((sum, { length }) => sum + length, 0);
    if (total > 0 && isFollowedBy(image, at + total, total, list[0].length)) return list;
    if (total > 0 && ++candidates > MAX_CANDIDATES)
      throw new Asn1Error('TOO_LARGE', `over ${MAX_CANDIDATES} places in it look like certificates`);
    at += total;
  }
  throw new Asn1Error('MISSING_FIELD', 'it has no list of built-in certificates that starts with a key for modules');
}
