import { Tag } from '../../index.js';
import { DATA, SIGNED_DATA } from '../../support/cms-oids.js';
import { consistsOf, leadingOid, type Part, partsOf, startsWith } from './outline.js';

/** For each kind of file, what a message calls it and what to do with it. */
export const FILE_KINDS = {
  certificate: { name: 'a certificate', advice: 'readCertificate takes it' },
  request: { name: 'a certification request', advice: 'readCertificationRequest takes it' },
  crl: { name: 'a CRL', advice: 'checkRevocation takes it' },
  ocspRequest: { name: 'an OCSP request', advice: 'readOcspRequest takes it' },
  ocspResponse: { name: 'an OCSP response', advice: 'verifyOcspResponse takes it' },
  cms: { name: 'a CMS signature', advice: 'verifyCmsSignature takes it' },
  encryptedCms: { name: 'an encrypted CMS message', advice: 'no call takes it, but openssl cms does' },
  bundle: { name: 'a PKCS #7 certificate bundle (.p7b)', advice: 'readCertificates takes it' },
  pkcs12: { name: 'a PKCS #12 file (.pfx, .p12)', advice: 'readPkcs12 takes it' },
  timestampRequest: { name: 'a timestamp request', advice: 'createTimestampResponse takes it' },
  timestampResponse: { name: 'a timestamp response', advice: 'verifyTimestamp takes it' },
  timestampToken: { name: 'a timestamp token', advice: 'verifyTimestamp takes it' },
  privateKey: { name: 'a private key', advice: 'the option "key" takes it' },
  encryptedKey: { name: 'an encrypted private key', advice: 'the option "key" takes it as { key, passphrase }' },
  publicKey: { name: 'a public key', advice: 'the option "publicKey" takes it' },
  tpmKey: { name: 'a TPM key file', advice: 'readTpmKey of redder/tpm takes it' },
  sshKey: { name: 'an OpenSSH private key', advice: 'convert it with ssh-keygen -p -m PKCS8' },
  javaKeyStore: { name: 'a Java key store (JKS)', advice: 'convert it with keytool -importkeystore' },
} as const;

export type FileKind = keyof typeof FILE_KINDS;

/** RFC 3161 2.4.2 */
export const TST_INFO = '1.2.840.113549.1.9.16.1.4';
/** EnvelopedData and EncryptedData (RFC 5652 6.1, 8), and AuthEnvelopedData (RFC 5083 1.1). */
const ENCRYPTED_CONTENT_TYPES = ['1.2.840.113549.1.7.3', '1.2.840.113549.1.7.6', '1.2.840.113549.1.9.16.1.23'];
/** The password-based schemes of PKCS #5 and of PKCS #12. */
const PASSWORD_SCHEME_ARCS = ['1.2.840.113549.1.5.', '1.2.840.113549.1.12.1.'];
const TPM_KEY_ARC = '2.23.133.10.1.';
/** Two INTEGERs are also an ECDSA signature, whose first is never this long. */
const MIN_MODULUS_LENGTH = 96;

/** What has a body, an algorithm and a signature: RFC 5280 4.1 and 5.1, and RFC 2986 4. */
function kindOfSigned(body: readonly Part[]): FileKind | undefined {
  const { integer, sequence } = Tag;
  const afterVersion = startsWith(body, Tag.context(0)) ? body.slice(1) : body;
  if (startsWith(afterVersion, integer, sequence, sequence, sequence, sequence, sequence)) return 'certificate';

  const crlFields = startsWith(body, integer) ? body.slice(1) : body;
  const times = [Tag.utcTime, Tag.generalizedTime];
  if (times.some((time) => startsWith(crlFields, sequence, sequence, time))) return 'crl';

  const requestFields = body.at(-1)?.tag === Tag.context(0) ? body.slice(0, -1) : body;
  return consistsOf(requestFields, integer, sequence, sequence) ? 'request' : undefined;
}

/** What starts with an OID: a ContentInfo (RFC 5652 3), or a TPM key. */
function kindOfTyped(fields: readonly Part[]): FileKind | undefined {
  const type = leadingOid(fields);
  if (type.startsWith(TPM_KEY_ARC)) return 'tpmKey';
  if (ENCRYPTED_CONTENT_TYPES.includes(type)) return 'encryptedCms';
  if (type !== SIGNED_DATA) return undefined;

  const [content] = partsOf(fields[1]?.bytes);
  const signedData = partsOf(content?.bytes);
  if (!startsWith(signedData, Tag.integer, Tag.set, Tag.sequence)) return undefined;
  if (leadingOid(partsOf(signedData[2].bytes)) === TST_INFO) return 'timestampToken';
  const signers = partsOf(signedData.at(-1)?.bytes);
  return signers.length > 0 ? 'cms' : 'bundle';
}

/** What starts with an INTEGER, which is a version in all but an RSA public key. */
function kindOfVersioned(fields: readonly Part[]): FileKind | undefined {
  const { integer, octetString, sequence } = Tag;
  if (consistsOf(fields, integer, integer)) {
    return fields[0].bytes.length >= MIN_MODULUS_LENGTH ? 'publicKey' : undefined; // RFC 8017 A.1.1
  }
  if (startsWith(fields, integer, octetString, Tag.context(0))) return 'privateKey'; // RFC 5915 3
  if (startsWith(fields, ...Array<Tag>(9).fill(integer))) return 'privateKey'; // RFC 8017 A.1.2
  if (!startsWith(fields, integer, sequence)) return undefined;

  const second = partsOf(fields[1].bytes);
  if (consistsOf(second, sequence, octetString)) return 'timestampRequest'; // RFC 3161 2.4.1
  const oid = leadingOid(second);
  if (oid === DATA || oid === SIGNED_DATA) return 'pkcs12'; // RFC 7292 4
  return oid && fields[2]?.tag === octetString ? 'privateKey' : undefined; // RFC 5958 2
}

/** RFC 6960 4.1.1: the first request in the list starts with a CertID. */
function isOcspRequest(body: readonly Part[]): boolean {
  const list = body.find(({ tag }) => tag === Tag.sequence);
  const [request] = partsOf(list?.bytes);
  const [id] = partsOf(request?.bytes);
  return consistsOf(partsOf(id?.bytes), Tag.sequence, Tag.octetString, Tag.octetString, Tag.integer);
}

/** RFC 3161 2.4.2: a status, and then a token if the request was granted. */
function isTimestampResponse(fields: readonly Part[], status: readonly Part[]): boolean {
  if (!startsWith(status, Tag.integer) || status.length > 3) return false;
  if (fields.length > 1) return fields.length === 2 && leadingOid(partsOf(fields[1].bytes)) === SIGNED_DATA;
  return status.slice(1).every(({ tag }) => tag === Tag.sequence || tag === Tag.bitString);
}

/** What starts with a SEQUENCE. */
function kindOfNested(fields: readonly Part[]): FileKind | undefined {
  const { bitString, octetString, sequence } = Tag;
  const first = partsOf(fields[0].bytes);
  if (consistsOf(fields, sequence, sequence, bitString)) return kindOfSigned(first);

  const algorithm = leadingOid(first);
  if (algorithm && consistsOf(fields, sequence, bitString)) return 'publicKey'; // RFC 5280 4.1.2.7
  const needsPassword = PASSWORD_SCHEME_ARCS.some((arc) => algorithm.startsWith(arc));
  if (needsPassword && consistsOf(fields, sequence, octetString)) return 'encryptedKey'; // RFC 5958 3
  if (isTimestampResponse(fields, first)) return 'timestampResponse';
  return isOcspRequest(first) ? 'ocspRequest' : undefined;
}

function hasMagic(bytes: Uint8Array, magic: string): boolean {
  return [...magic].every((character, index) => bytes[index] === character.charCodeAt(0));
}

/** The kind of binary file that `bytes` start with, from its first few headers. It never throws, and checks nothing. */
export function kindOfDer(bytes: Uint8Array): FileKind | undefined {
  if (hasMagic(bytes, '\xfe\xed\xfe\xed') || hasMagic(bytes, '\xce\xce\xce\xce')) return 'javaKeyStore';
  if (hasMagic(bytes, 'openssh-key-v1')) return 'sshKey';
  if (!hasMagic(bytes, '\x30')) return undefined;

  const fields = partsOf(bytes);
  if (startsWith(fields, Tag.oid)) return kindOfTyped(fields);
  if (startsWith(fields, Tag.integer)) return kindOfVersioned(fields);
  if (startsWith(fields, Tag.sequence)) return kindOfNested(fields);
  const isOcspResponse = consistsOf(fields, Tag.enumerated) || consistsOf(fields, Tag.enumerated, Tag.context(0));
  return isOcspResponse ? 'ocspResponse' : undefined; // RFC 6960 4.2.1
}
