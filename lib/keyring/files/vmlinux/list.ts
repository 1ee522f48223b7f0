// certs/system_certificates.S lays out, in this order: the certificates end to end, an area that is reserved for one
// more (CONFIG_SYSTEM_EXTRA_CERTIFICATE), the bytes of it that are used, the list's length, the first one's length.

export const LIST = 'system_certificate_list';
export const AREA = 'system_extra_cert';
export const AREA_USED = 'system_extra_cert_used';
export const LIST_LENGTH = 'system_certificate_list_size';

/** The kernel stops at an entry that does not begin with these: a SEQUENCE, with a length of two octets. */
export const CERTIFICATE_START = Buffer.of(0x30, 0x82);
/** `.align 8` is this many bytes on some processors. */
export const MAX_ALIGNMENT = 256;
const HEADER_LENGTH = 4;
const SEQUENCE = 0x30;

/** The length of what looks like a certificate at `offset`, or zero. */
export function certificateLengthAt(bytes: Buffer, offset: number): number {
  const hasHeader = bytes[offset] === CERTIFICATE_START[0] && bytes[offset + 1] === CERTIFICATE_START[1];
  if (!hasHeader || bytes[offset + HEADER_LENGTH] !== SEQUENCE) return 0;
  return HEADER_LENGTH + bytes.readUInt16BE(offset + 2);
}

/** The end of the certificates that follow each other from `start`. */
export function endOfCertificates(bytes: Buffer, start: number): number {
  let end = start;
  while (certificateLengthAt(bytes, end) > 0) end += certificateLengthAt(bytes, end);
  return end;
}

export function holdsOnlyCertificates(bytes: Buffer): boolean {
  return endOfCertificates(bytes, 0) === bytes.length;
}
