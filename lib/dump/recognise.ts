import { toHex } from '../core/hex.js';
import { FILE_KINDS, type FileKind, kindOfDer } from '../pki/files/kind.js';
import * as pki from '../pki/schemas/all.js';
import { TpmKey } from '../tpm/index.js';
import * as known from './known-types.js';

/** What a record seems to be. */
export interface Recognised {
  /** The name of its ASN.1 type. */
  readonly name: string;
  /** In words, such as "a certificate". */
  readonly description: string;
  /** Absent if it is not ASN.1. */
  readonly schema?: known.AnySchema;
  readonly isPrivateKey: boolean;
}

type KnownType = readonly [name: string, schema?: () => known.AnySchema];

const CONTENT_INFO: KnownType = ['ContentInfo', () => pki.ContentInfo];
const PUBLIC_KEY_INFO: KnownType = ['SubjectPublicKeyInfo', () => pki.SubjectPublicKeyInfo];
const PRIVATE_KEY_INFO: KnownType = ['PrivateKeyInfo', () => pki.PrivateKeyInfo];

/** Keys are not here, since each kind of them has several types. */
const TYPES: Partial<Record<FileKind, KnownType>> = {
  certificate: ['Certificate', () => pki.Certificate],
  request: ['CertificationRequest', () => pki.CertificationRequest],
  crl: ['CertificateList', () => pki.CertificateList],
  ocspRequest: ['OCSPRequest', () => pki.OcspRequest],
  ocspResponse: ['OCSPResponse', () => pki.OcspResponse],
  cms: CONTENT_INFO,
  encryptedCms: CONTENT_INFO,
  bundle: CONTENT_INFO,
  timestampToken: CONTENT_INFO,
  timestampRequest: ['TimeStampReq', known.timeStampRequest],
  timestampResponse: ['TimeStampResp', known.timeStampResponse],
  pkcs12: ['PFX', known.pfx],
  encryptedKey: ['EncryptedPrivateKeyInfo', known.encryptedPrivateKeyInfo],
  tpmKey: ['TPMKey', () => TpmKey],
  // These two are not ASN.1, but their bytes must not get into a page.
  sshKey: [''],
  javaKeyStore: [''],
};

const KEY_KINDS: readonly FileKind[] = ['privateKey', 'encryptedKey', 'tpmKey', 'pkcs12', 'sshKey', 'javaKeyStore'];

/** How many bytes the patterns look at. */
const START_LENGTH = 48;
/** Length octets, in hex. */
const LENGTH = '(?:[0-7].|80|81.{2}|82.{4}|83.{6}|84.{8})';
const SEQUENCE = `30${LENGTH}`;
/** The OIDs of the content types of PKCS #7, but for their last arc. */
const CONTENT_TYPE = '06092a864886f70d0107';
/** The same for those that S/MIME added, such as compressed data. */
const SMIME_CONTENT_TYPE = '060b2a864886f70d01091001';

/** How files start, in hex after their first header. A damaged file is known by this, and so is the type of a key. */
const STARTS: readonly (readonly [string, FileKind, KnownType?])[] = [
  [`02010[01]${SEQUENCE}06`, 'privateKey', PRIVATE_KEY_INFO],
  ['02010[01]02(?:[4-7].|8[12])', 'privateKey', ['RSAPrivateKey', () => pki.RsaPrivateKey]],
  ['02010104(?:1[4-f]|[2-4].)', 'privateKey', ['ECPrivateKey', () => pki.EcPrivateKey]],
  [`${SEQUENCE}a00302010[0-2]02`, 'certificate'],
  [`${SEQUENCE}020101${SEQUENCE}06`, 'crl'],
  [`${SEQUENCE}020100${SEQUENCE}31`, 'request'],
  [`0a0100a0${LENGTH}${SEQUENCE}06`, 'ocspResponse'],
  [`020103${SEQUENCE}${CONTENT_TYPE}`, 'pkcs12'],
  [`(?:${CONTENT_TYPE}0[1245]|${SMIME_CONTENT_TYPE}..)`, 'cms'],
  [`${CONTENT_TYPE}0[36]`, 'encryptedCms'],
];

const patterns = pki.once(() => STARTS.map(([start]) => new RegExp(`^${SEQUENCE}${start}`)));

function describe(kind: FileKind, [name, schema]: KnownType): Recognised {
  return { name, description: FILE_KINDS[kind].name, schema: schema?.(), isPrivateKey: KEY_KINDS.includes(kind) };
}

function decodesAs(schema: known.AnySchema, bytes: Uint8Array): boolean {
  try {
    schema.decode(bytes, { rules: 'ber' });
    return true;
  } catch {
    return false;
  }
}

/** The type of a certificate, a key or another file of the PKI, even if it is cut short. */
export function recognise(bytes: Uint8Array): Recognised | undefined {
  const kind = kindOfDer(bytes);
  if (kind && TYPES[kind]) return describe(kind, TYPES[kind]);
  if (kind === 'publicKey') {
    return describe(
      kind,
      decodesAs(pki.RsaPublicKey, bytes) ? ['RSAPublicKey', () => pki.RsaPublicKey] : PUBLIC_KEY_INFO,
    );
  }

  const start = toHex(bytes, 0, Math.min(bytes.length, START_LENGTH));
  const index = patterns().findIndex((pattern) => pattern.test(start));
  if (index < 0) return kind === 'privateKey' ? describe(kind, PRIVATE_KEY_INFO) : undefined;
  const [, likelyKind, type] = STARTS[index];
  const isDsa = likelyKind === 'privateKey' && decodesAs(known.dsaPrivateKey(), bytes);
  return describe(likelyKind, isDsa ? ['DSAPrivateKey', known.dsaPrivateKey] : (type ?? TYPES[likelyKind]!));
}
