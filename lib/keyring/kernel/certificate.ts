import { verify } from 'node:crypto';
import { toHex } from '../../core/hex.js';
import { t } from '../../index.js';
import {
  Certificate,
  EC_PUBLIC_KEY,
  type Extension,
  EXTENSIONS,
  findExtension,
  Name,
  RSA_ENCRYPTION,
} from '../../pki/schemas/all.js';
import { type HashName, hashWithOid } from '../../support/hashes.js';
import { checkFilled, checkFraming, checkTime, contentOf, isConstructed, unparsable } from './encoding.js';
import { BER, type Key } from '../key.js';
import { reading, reasonOf, VerificationError } from '../outcome.js';

/** A signature as the kernel holds it. IDs are hex. */
export interface KernelSignature {
  readonly keyType: 'rsa' | 'ec';
  readonly hash: HashName;
  readonly data: Uint8Array;
  readonly signature: Uint8Array;
  /** A serial number and its issuer or, in a message, a key identifier. */
  readonly id?: string;
  readonly keyIdentifier?: string;
}

/** The encoded OIDs of P-192, P-256, P-384 and P-521. */
const CURVES = ['06082a8648ce3d030101', '06082a8648ce3d030107', '06052b81040022', '06052b81040023'];
/** rsa_check_key_length */
const RSA_LENGTHS = [512, 1024, 1536, 2048, 3072, 4096];
const UNCOMPRESSED = 4;
const Serial = t.bigint();

export const lacking = (what: string): VerificationError =>
  new VerificationError('unsupported', `the kernel has no ${what}`);

/** The kernel joins the content octets of the two, and compares bytes. */
export const idOf = (serialNumber: Uint8Array, issuer: Uint8Array): string =>
  toHex(contentOf(serialNumber)) + toHex(contentOf(issuer));

/** x509_note_sig_algo */
function schemeOf(oid: string): Pick<KernelSignature, 'keyType' | 'hash'> {
  const withRsa = hashWithOid(oid, 'withRsa');
  const hash = withRsa ?? hashWithOid(oid, 'withEcdsa');
  if (!hash) throw lacking(`signature algorithm ${oid}; it takes RSA with PKCS #1 v1.5, and ECDSA`);
  return { keyType: withRsa ? 'rsa' : 'ec', hash };
}

/** x509_extract_key_data */
function checkKeyInfo({
  algorithm: { algorithm, parameters },
  subjectPublicKey,
}: Certificate['tbsCertificate']['subjectPublicKeyInfo']): void {
  if (algorithm !== RSA_ENCRYPTION && algorithm !== EC_PUBLIC_KEY)
    throw lacking(`key algorithm ${algorithm}; it takes RSA and ECDSA`);
  if (algorithm === EC_PUBLIC_KEY && !(parameters && CURVES.includes(toHex(parameters))))
    throw lacking('such curve; it takes P-192, P-256, P-384 and P-521, by name');
  if (subjectPublicKey.unusedBits > 0) throw unparsable('a key with unused bits');
}

/** x509_process_extension, which looks at these by their bytes. */
function readExtensions(
  extensions: readonly Extension[],
): Pick<KernelKey, 'keyIdentifier' | 'isCa' | 'signsData' | 'signsCertificates'> {
  const valuesOf = (name: keyof typeof EXTENSIONS): Uint8Array[] =>
    extensions.flatMap(({ extnID, extnValue }) => (extnID === EXTENSIONS[name].oid ? [extnValue] : []));
  const [ids, usages, constraints] = [
    valuesOf('subjectKeyIdentifier'),
    valuesOf('keyUsage'),
    valuesOf('basicConstraints'),
  ];
  const isShort = (value: Uint8Array, tag: number): boolean => value[0] === tag && value[1] === value.length - 2;
  if (ids.length > 1 || ids.some((value) => value.length < 3 || !isShort(value, 4)))
    throw unparsable('this subjectKeyIdentifier');
  if (usages.some((value) => value.length < 4 || value[0] !== 3 || value[2] > 7)) throw unparsable('this keyUsage');
  if (
    constraints.some((value) => !isShort(value, 0x30) || (value.length > 2 && toHex(value.subarray(2, 5)) !== '0101ff'))
  ) {
    throw unparsable('basicConstraints that are neither empty nor those of a CA');
  }
  return {
    keyIdentifier: ids[0] && toHex(ids[0].subarray(2)),
    isCa: constraints.some((value) => value.length > 2),
    signsData: usages.some((value) => (value[3] & 0x80) !== 0),
    signsCertificates: usages.some(
      (value) => (value[3] & 0x04) !== 0 && (value[1] === 2 ? value[2] <= 2 : value[1] === 3 && value.length > 4),
    ),
  };
}

/** Of several, the last extension and the last name count. */
function readAuthority(extensions: readonly Extension[]): Pick<KernelSignature, 'id' | 'keyIdentifier'> {
  const last = extensions.filter(({ extnID }) => extnID === EXTENSIONS.authorityKeyIdentifier.oid).slice(-1);
  const {
    keyIdentifier,
    authorityCertIssuer = [],
    authorityCertSerialNumber: serial,
  } = findExtension(last, 'authorityKeyIdentifier') ?? {};
  const names = authorityCertIssuer.flatMap(({ directoryName }) => (directoryName ? [directoryName] : []));
  for (const name of names) checkFilled('name', name, ...name);
  const issuer = names.at(-1);
  return {
    id: issuer && serial !== undefined ? idOf(Serial.encode(serial), Name.encode(issuer)) : undefined,
    keyIdentifier: keyIdentifier && toHex(keyIdentifier),
  };
}

/** x509_fabricate_name */
function shortName(name: Name): string {
  const [common, organization, email] = ['2.5.4.3', '2.5.4.10', '1.2.840.113549.1.9.1'].map((oid) => {
    const found = name
      .flat()
      .filter(({ type }) => type === oid)
      .at(-1);
    return found ? toHex(contentOf(found.value)) : '';
  });
  const both = common && organization && !common.startsWith(organization.slice(0, 2 * 7));
  return both ? `${organization}3a20${common}` : common || organization || email;
}

/** A certificate as x509_cert_parse reads it. The constructor throws where that fails. */
export class KernelKey {
  readonly id: string;
  readonly keyIdentifier: string | undefined;
  readonly subjectName: string;
  readonly issuerName: string;
  /** A keyring holds one key for each description. */
  readonly description: string;
  readonly isCa: boolean;
  readonly signsData: boolean;
  readonly signsCertificates: boolean;
  readonly issuerSignature: KernelSignature;
  readonly isSelfSigned: boolean;
  private readonly keyBits: Uint8Array;

  constructor(readonly key: Key) {
    checkFraming(key.der, 0);
    const { value, sourceOf } = Certificate.decodeWithSource(key.der, BER);
    const tbs = value.tbsCertificate;
    const { data, signature } = key.issuerSignature;
    const { extensions = [] } = tbs;
    this.issuerSignature = { ...schemeOf(tbs.signature.algorithm), data, signature, ...readAuthority(extensions) };
    checkFilled('name', tbs.issuer, tbs.subject, ...tbs.issuer, ...tbs.subject);
    checkFilled('list of extensions', tbs.extensions);
    for (const end of ['notBefore', 'notAfter'] as const) checkTime(sourceOf(tbs.validity, end)!);
    checkKeyInfo(tbs.subjectPublicKeyInfo);
    if (isConstructed(sourceOf(tbs, 'issuerUniqueID')) || isConstructed(sourceOf(tbs, 'subjectUniqueID')))
      throw unparsable('a string in segments');

    const serialNumber = sourceOf(tbs, 'serialNumber')!;
    this.id = idOf(serialNumber, sourceOf(tbs, 'issuer')!);
    this.subjectName = toHex(contentOf(sourceOf(tbs, 'subject')!));
    this.issuerName = toHex(contentOf(sourceOf(tbs, 'issuer')!));
    ({
      keyIdentifier: this.keyIdentifier,
      isCa: this.isCa,
      signsData: this.signsData,
      signsCertificates: this.signsCertificates,
    } = readExtensions(extensions));
    this.description = `${shortName(tbs.subject)} ${this.keyIdentifier ?? toHex(contentOf(serialNumber))}`;
    this.keyBits = tbs.subjectPublicKeyInfo.subjectPublicKey.bytes;
    this.isSelfSigned = this.claimsOwnSignature();
    if (this.isSelfSigned) this.check(this.issuerSignature);
  }

  /** Throws if the kernel can hold this key but not verify with it. */
  checkUsable(): void {
    const { asymmetricKeyType, asymmetricKeyDetails: { modulusLength } = {} } = this.key.publicKey;
    if (asymmetricKeyType === 'ec' && this.keyBits[0] !== UNCOMPRESSED) throw lacking('use for a compressed point');
    if (modulusLength && !RSA_LENGTHS.includes(8 * Math.ceil(modulusLength / 8))) {
      throw lacking(`RSA of ${modulusLength} bits; it takes ${RSA_LENGTHS.join(', ')}`);
    }
  }

  /** public_key_verify_signature. It throws unless this key made the signature. */
  check(signature: KernelSignature): void {
    this.checkUsable();
    if (!this.made(signature))
      throw new VerificationError('rejected', `a signature does not verify under "${this.key.subject}"`);
  }

  private made({ keyType, hash, data, signature }: KernelSignature): boolean {
    const { publicKey } = this.key;
    try {
      return publicKey.asymmetricKeyType === keyType && verify(hash, data, publicKey, signature);
    } catch {
      return false; // OpenSSL throws where a key is too short for the hash
    }
  }

  /** x509_check_for_self_signed */
  private claimsOwnSignature(): boolean {
    if (this.subjectName !== this.issuerName) return false;
    const { id, keyIdentifier } = this.issuerSignature;
    const matches = [id && id === this.id, keyIdentifier && keyIdentifier === this.keyIdentifier].filter(
      (each) => each !== undefined,
    );
    if (matches.every(Boolean)) return true;
    if (!matches.some(Boolean)) return false;
    throw new VerificationError('rejected', 'the two halves of its authorityKeyIdentifier disagree');
  }
}

const loaded = new WeakMap<Key, KernelKey | VerificationError>();

/** The kernel's view of a certificate, or why it has none. */
function tryLoad(key: Key): KernelKey | VerificationError {
  if (!loaded.has(key)) {
    try {
      loaded.set(
        key,
        reading('certificate', () => new KernelKey(key)),
      );
    } catch (error) {
      if (!(error instanceof VerificationError)) throw error;
      loaded.set(
        key,
        new VerificationError(error.outcome, `the certificate of "${key.subject}": ${reasonOf(error)}`, error),
      );
    }
  }
  return loaded.get(key)!;
}

export function load(key: Key): KernelKey {
  const result = tryLoad(key);
  if (result instanceof VerificationError) throw result;
  return result;
}
