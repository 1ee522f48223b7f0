import { Asn1Error } from '../../index.js';
import { DATA, SIGNED_DATA } from '../../support/cms-oids.js';
import { inField } from '../../support/errors.js';
import { firstPart } from '../files/outline.js';
import { BER, type ContentInfo } from '../schemas/all.js';
import { type Encryption, readEncryption } from './encryption.js';
import { type Mac, readMac } from './mac.js';
import {
  CERT_BAG,
  type Encrypted,
  ENCRYPTED_DATA,
  FRIENDLY_NAME,
  KEY_BAG,
  LOCAL_KEY_ID,
  SAFE_CONTENTS_BAG,
  type SafeBag,
  schemas,
  SHROUDED_KEY_BAG,
  X509_CERTIFICATE,
} from './schemas.js';

// The structure of a PKCS #12 file (RFC 7292 4), as far as it can be read with no password.

/** Bytes that the password unlocks. */
export interface Locked {
  readonly encryption: Encryption;
  readonly ciphertext: Uint8Array;
}

interface BagLabels {
  readonly friendlyName: string | undefined;
  readonly localKeyId: Uint8Array | undefined;
}

export interface KeyBag extends BagLabels {
  readonly kind: 'key';
  /** A PrivateKeyInfo. */
  readonly content: Uint8Array | Locked;
}

export interface CertificateBag extends BagLabels {
  readonly kind: 'certificate';
  readonly content: Uint8Array;
}

export type Bag = KeyBag | CertificateBag;

export interface Container {
  /** The bytes that the MAC covers. */
  readonly authenticatedSafe: Uint8Array;
  readonly integrity: { readonly mac: Mac; readonly digest: Uint8Array } | undefined;
}

const PFX_VERSION = 3;
const MAX_BAG_DEPTH = 16;
/** What editors, shells and fixed-size buffers leave after a file: NUL, line ends, a space and Ctrl-Z. */
const FILLER = [0x00, 0x0a, 0x0d, 0x20, 0x1a];

export function readContainer(file: Uint8Array): Container {
  const value = firstPart(file) ?? file;
  const hasOnlyFiller = file.subarray(value.length).every((byte) => FILLER.includes(byte));
  const { version, authSafe, macData } = schemas().Pfx.decode(hasOnlyFiller ? value : file, BER);
  if (version !== PFX_VERSION) throw new Asn1Error('UNSUPPORTED', `expected version 3, got ${version}`);
  if (authSafe.contentType === SIGNED_DATA) {
    throw new Asn1Error('UNSUPPORTED', 'the file is protected by a signature, and only a password is supported');
  }
  const authenticatedSafe = inField('authSafe', () => schemas().Octets.decode(contentOf(authSafe, DATA), BER));
  if (!macData) return { authenticatedSafe, integrity: undefined };

  const { digestAlgorithm, digest } = macData.mac;
  const mac = inField('macData', () => readMac(digestAlgorithm, macData.macSalt, Number(macData.iterations)));
  return { authenticatedSafe, integrity: { mac, digest } };
}

function contentOf({ contentType, content }: ContentInfo, expected: string): Uint8Array {
  if (contentType !== expected) throw new Asn1Error('UNSUPPORTED', `the content type ${contentType} is not supported`);
  if (!content) throw new Asn1Error('MALFORMED', 'the content is absent');
  return content;
}

function toLocked({ algorithm, ciphertext }: Encrypted): Locked {
  return { encryption: inField('algorithm', () => readEncryption(algorithm)), ciphertext };
}

/** The parts of the AuthenticatedSafe. Each is a list of bags, or such a list encrypted. */
export function readSafes({ authenticatedSafe }: Container): (Bag[] | Locked)[] {
  const { AuthenticatedSafe, EncryptedData, Octets, SafeContents } = schemas();
  const readSafe = (safe: ContentInfo): Bag[] | Locked => {
    if (safe.contentType === ENCRYPTED_DATA) {
      return toLocked(EncryptedData.decode(contentOf(safe, ENCRYPTED_DATA), BER).content);
    }
    return readBags(SafeContents.decode(Octets.decode(contentOf(safe, DATA), BER), BER));
  };
  const safes = inField('authSafe', () => AuthenticatedSafe.decode(authenticatedSafe, BER));
  return safes.map((safe, index) => inField(`authSafe[${index}]`, () => readSafe(safe)));
}

/** The keys and X.509 certificates among `bags`. CRLs, secrets and unknown bags are passed over (RFC 7292 5.2). */
export function readBags(bags: readonly SafeBag[], depth = 0): Bag[] {
  if (depth > MAX_BAG_DEPTH) throw new Asn1Error('TOO_DEEP', `bags are nested more than ${MAX_BAG_DEPTH} deep`);
  return bags.flatMap((bag, index) => inField(`bags[${index}]`, () => readBag(bag, depth)));
}

function readBag(bag: SafeBag, depth: number): Bag[] {
  const { CertBag, EncryptedPrivateKeyInfo, Octets, SafeContents } = schemas();
  const { bagId, bagValue } = bag;
  if (bagId === SAFE_CONTENTS_BAG) return readBags(SafeContents.decode(bagValue, BER), depth + 1);
  if (bagId === KEY_BAG) return [{ kind: 'key', content: bagValue, ...labelsOf(bag) }];
  if (bagId === SHROUDED_KEY_BAG) {
    return [{ kind: 'key', content: toLocked(EncryptedPrivateKeyInfo.decode(bagValue, BER)), ...labelsOf(bag) }];
  }
  if (bagId !== CERT_BAG) return [];
  const { certId, certValue } = CertBag.decode(bagValue, BER);
  if (certId !== X509_CERTIFICATE) return [];
  return [{ kind: 'certificate', content: Octets.decode(certValue, BER), ...labelsOf(bag) }];
}

function labelsOf({ bagAttributes = [] }: SafeBag): BagLabels {
  const valueOf = (oid: string): Uint8Array | undefined => bagAttributes.find(({ type }) => type === oid)?.values[0];
  const name = valueOf(FRIENDLY_NAME);
  const id = valueOf(LOCAL_KEY_ID);
  return {
    friendlyName: name && inField('friendlyName', () => readName(name)),
    localKeyId: id && inField('localKeyId', () => schemas().Octets.decode(id, BER)),
  };
}

function readName(encoded: Uint8Array): string {
  const bytes = schemas().Utf16Octets.decode(encoded, BER);
  if (bytes.length % 2 > 0) throw new Asn1Error('MALFORMED', 'a BMPString has an odd length');
  const text = Buffer.from(bytes).swap16().toString('utf16le');
  return text.endsWith('\0') ? text.slice(0, -1) : text; // Windows writes the terminator too
}
