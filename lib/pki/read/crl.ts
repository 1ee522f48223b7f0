import { Asn1Error, Reader, Tag } from '../../index.js';
import { readAllDer } from '../../pem/index.js';
import { inField } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import { readingFile } from '../files/wrong-kind.js';
import {
  AlgorithmIdentifier,
  BER,
  checkNoneRepeated,
  dateOf,
  type Extension,
  Extensions,
  Name,
  Time,
} from '../schemas/all.js';
import type { SignedPart } from '../verify/signature.js';

/** A CRL (RFC 5280 5.1), whose entries stay encoded: there may be millions. */
export interface Crl {
  readonly issuer: Name;
  readonly thisUpdate: Date;
  readonly nextUpdate: Date | undefined;
  /** The list revokedCertificates, with its header. */
  readonly entries: Uint8Array | undefined;
  readonly extensions: readonly Extension[];
  readonly signed: SignedPart;
}

const VERSION_2 = 1;
/** A PKCS #7 block may hold CRLs. It is read so as to be refused, since passing it over could hide a revocation. */
const LABELS = ['X509 CRL', 'CRL', 'PKCS7', 'CMS'];
/** What an editor or a fixed-size record leaves after a binary file: NUL, tab, line ends, Ctrl-Z and space. */
const PADDING = [0x00, 0x09, 0x0a, 0x0d, 0x1a, 0x20];

function skipEntries(reader: Reader, file: Uint8Array): Uint8Array | undefined {
  if (reader.peek() !== Tag.sequence) return undefined;
  const start = reader.offset;
  reader.skip();
  return file.subarray(start, reader.offset);
}

function readExtensions(reader: Reader): Extension[] {
  if (reader.peek() === undefined) return [];
  reader.open(Tag.context(0));
  const extensions = Extensions.read(reader);
  reader.close();
  checkNoneRepeated(extensions);
  return extensions;
}

function readCrl(reader: Reader, file: Uint8Array): Crl {
  reader.open();
  const start = reader.offset;
  reader.open();
  const version = reader.peek() === Tag.integer ? reader.integer() : 0;
  const innerAlgorithm = inField('signature', () => AlgorithmIdentifier.read(reader));
  const issuer = inField('issuer', () => Name.read(reader));
  const thisUpdate = inField('thisUpdate', () => dateOf(Time.read(reader)));
  const hasNextUpdate = reader.peek() === Tag.utcTime || reader.peek() === Tag.generalizedTime;
  const nextUpdate = hasNextUpdate ? inField('nextUpdate', () => dateOf(Time.read(reader))) : undefined;
  const entries = skipEntries(reader, file);
  const extensions = readExtensions(reader);
  reader.close();
  const data = file.subarray(start, reader.offset);
  const algorithm = inField('signatureAlgorithm', () => AlgorithmIdentifier.read(reader));
  const signature = inField('signatureValue', () => reader.bitString());
  reader.close();
  if (version < 0 || version > VERSION_2) throw new Asn1Error('UNSUPPORTED', `a CRL of version ${version + 1}`);
  const signed = { data, algorithm, innerAlgorithm, signature };
  return { issuer, thisUpdate, nextUpdate, entries, extensions, signed };
}

function afterPadding(file: Uint8Array, from: number): Uint8Array {
  let at = from;
  while (at < file.length && PADDING.includes(file[at])) at++;
  return file.subarray(at);
}

/** Every CRL in a file: PEM blocks, or DER one after another. More than `maxCount` are refused with `tooMany`. */
export function readCrls(input: TextInput, maxCount: number, tooMany: () => Asn1Error): Crl[] {
  return readingFile(input, ['crl'], () => {
    const crls: Crl[] = [];
    for (const block of readAllDer(input, LABELS)) {
      let rest: Uint8Array = block;
      do {
        const reader = new Reader(rest, BER);
        crls.push(readCrl(reader, rest));
        if (crls.length > maxCount) throw tooMany();
        rest = afterPadding(rest, reader.offset);
      } while (rest.length > 0);
    }
    return crls;
  });
}
