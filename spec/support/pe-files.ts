import { createHash } from 'node:crypto';
import { HASHES } from '../../lib/support/hashes.js';
import { attribute, oid, raw, sequence, signerInfo, tlv } from './forgery.js';

// PE files and Authenticode signatures from loose parts, by Microsoft's two specifications.

export const PE_HEADER = 0x40;
export const OPTIONAL_HEADER = PE_HEADER + 24;
export const HEADERS_LENGTH = 0x400;
export const SPC_INDIRECT_DATA = '1.3.6.1.4.1.311.2.1.4';
const CHECKSUM = OPTIONAL_HEADER + 64;

const directoriesOf = (file) => OPTIONAL_HEADER + (file.readUInt16LE(OPTIONAL_HEADER) === 0x10b ? 96 : 112);
export const certificateDirectoryOf = (file) => directoriesOf(file) + 32;
export const sectionTableOf = (file) => OPTIONAL_HEADER + file.readUInt16LE(PE_HEADER + 20);
const padded = (bytes) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 7)]);

/** `sections` are pairs of offset and length. The headers end before the fields of the x86 boot protocol in `fill`. */
export function peFile({ length = 0x6000, sections, magic = 0x20b, directories = 6, fill } = {}) {
  sections ??= [
    [HEADERS_LENGTH, 0x1c00],
    [0x2000, 0x4000],
  ];
  const file = Buffer.alloc(length, fill ?? 'the content of an image').fill(0, 0, 0x1f0);
  file.write('MZ');
  file.writeUInt32LE(PE_HEADER, 0x3c);
  file.write('PE', PE_HEADER);
  file.writeUInt16LE(magic === 0x10b ? 0x14c : 0x8664, PE_HEADER + 4); // i386 or amd64
  file.writeUInt16LE(sections.length, PE_HEADER + 6);
  file.writeUInt16LE(magic, OPTIONAL_HEADER);
  file.writeUInt16LE(directoriesOf(file) - OPTIONAL_HEADER + 8 * directories, PE_HEADER + 20);
  file.writeUInt32LE(0x200, OPTIONAL_HEADER + 36);
  file.writeUInt32LE(HEADERS_LENGTH, OPTIONAL_HEADER + 60);
  file.writeUInt32LE(directories, directoriesOf(file) - 4);
  sections.forEach(([offset, size], index) => {
    const header = sectionTableOf(file) + 40 * index;
    file.write(`.s${index}`, header);
    file.writeUInt32LE(size, header + 16);
    file.writeUInt32LE(offset, header + 20);
  });
  return file;
}

/** The layouts that signers meet. */
export const PE_LAYOUTS = {
  'plain sections': {},
  PE32: { magic: 0x10b },
  'a tail that needs padding': { length: 0x6123 },
  'sections out of order, and an empty one': {
    sections: [
      [0x2000, 0x4000],
      [0, 0],
      [HEADERS_LENGTH, 0x1c00],
    ],
  },
};

export const WITH_GAP = {
  sections: [
    [HEADERS_LENGTH, 0x1a00],
    [0x2000, 0x4000],
  ],
};

/** The digest of an unsigned file that has no gaps: all of it, but for two fields. */
export function straightDigest(file, hash = 'sha256') {
  const directory = certificateDirectoryOf(file);
  const parts = [
    file.subarray(0, CHECKSUM),
    file.subarray(CHECKSUM + 4, directory),
    padded(file).subarray(directory + 8),
  ];
  return createHash(hash).update(Buffer.concat(parts)).digest();
}

export function authenticode(file, signer, parts = {}) {
  const { imageHash = 'sha256', innerType = '1.3.6.1.4.1.311.2.1.15', innerValue = raw('3000') } = parts;
  const { digest = straightDigest(file, imageHash), type = SPC_INDIRECT_DATA, version = 1, carried = [signer] } = parts;
  const fields = Buffer.concat([
    sequence(oid(innerType), innerValue),
    sequence(sequence(oid(HASHES[imageHash].oid), raw('0500')), tlv(4, digest)),
  ]);
  const { content = (whole) => whole, hashed = fields, moreAttributes = [] } = parts;
  const {
    attributes = [
      attribute('1.2.840.113549.1.9.3', oid(type)),
      attribute('1.2.840.113549.1.9.4', tlv(4, createHash('sha256').update(hashed).digest())),
      ...moreAttributes,
    ],
  } = parts;
  const signedData = sequence(
    Buffer.of(2, 1, version),
    tlv(0x31, sequence(oid(HASHES.sha256.oid))),
    sequence(oid(type), tlv(0xa0, content(sequence(fields)))),
    carried.length > 0 &&
      tlv(
        0xa0,
        carried.map(({ certificate }) => certificate),
      ),
    tlv(0x31, signerInfo(fields, signer, { attributes, ...parts.signer })),
  );
  return sequence(oid('1.2.840.113549.1.7.2'), tlv(0xa0, signedData));
}

export function tableEntry(signature, { length = 8 + signature.length, kind = '00020200' } = {}) {
  const header = raw(`00000000${kind}`);
  header.writeUInt32LE(length);
  return padded(Buffer.concat([header, signature]));
}

export function withTable(file, ...entries) {
  const body = padded(file);
  const table = Buffer.concat(entries);
  body.writeUInt32LE(body.length, certificateDirectoryOf(file));
  body.writeUInt32LE(table.length, certificateDirectoryOf(file) + 4);
  return Buffer.concat([body, table]);
}
