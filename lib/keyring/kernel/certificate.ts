import { publicDecrypt, verify } from 'node:crypto';
import { equalBytes } from '../../core/bytes.js';
import { toHex } from '../../core/hex.js';
import { Certificate, EC_PUBLIC_KEY, RSA_ENCRYPTION, type SubjectPublicKeyInfo } from '../../pki/schemas/all.js';
import { type HashName, hashWithOid } from '../../support/hashes.js';
import { BER, type Key } from '../key.js';
import { reading, reasonOf, VerificationError } from '../outcome.js';
import { algorithmLabel } from '../signer-description.js';
import { descriptionOf } from './description.js';
import { encodeDigestInfo } from './digest-info.js';
import {
  checkFilled,
  checkFraming,
  checkTime,
  contentOf,
  idOf,
  isConstructed,
  lacking,
  unparsable,
} from './encoding.js';
import { type KeyIds, type KeyUsage, readAuthority, readIsCa, readKeyIdentifier, readKeyUsage } from './extensions.js';

/** A signature as the kernel holds it. */
export interface KernelSignature extends KeyIds {
  /** Undefined for IMA, where the key decides. */
  readonly keyType: 'rsa' | 'ec' | undefined;
  readonly hash: HashName;
  readonly data: Uint8Array;
  /** Whether `data` is hashed already. */
  readonly isDigest?: boolean;
  readonly signature: Uint8Array;
}

/** The encoded OIDs of P-192, P-256, P-384 and P-521. */
const CURVES = ['06082a8648ce3d030101', '06082a8648ce3d030107', '06052b81040022', '06052b81040023'];
/** rsa_check_key_length */
const RSA_LENGTHS = [512, 1024, 1536, 2048, 3072, 4096];
const UNCOMPRESSED_POINT = 4;

/** x509_note_sig_algo */
function schemeOf(oid: string): Pick<KernelSignature, 'keyType' | 'hash'> {
  const withRsa = hashWithOid(oid, 'withRsa');
  const hash = withRsa ?? hashWithOid(oid, 'withEcdsa');
  if (!hash) throw lacking(`signature algorithm ${algorithmLabel(oid)}; it takes RSA with PKCS #1 v1.5, and ECDSA`);
  return { keyType: withRsa ? 'rsa' : 'ec', hash };
}

/** x509_extract_key_data */
function checkKeyInfo(info: SubjectPublicKeyInfo): void {
  const { algorithm, parameters } = info.algorithm;
  if (algorithm !== RSA_ENCRYPTION && algorithm !== EC_PUBLIC_KEY) {
    throw lacking(`key algorithm ${algorithmLabel(algorithm)}; it takes RSA and ECDSA`);
  }
  if (algorithm === EC_PUBLIC_KEY && !(parameters && CURVES.includes(toHex(parameters)))) {
    throw lacking('such curve; it takes P-192, P-256, P-384 and P-521, by name');
  }
  if (info.subjectPublicKey.unusedBits > 0) throw unparsable('a key with unused bits');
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
  readonly usage: KeyUsage;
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
    checkTime(sourceOf(tbs.validity, 'notBefore')!);
    checkTime(sourceOf(tbs.validity, 'notAfter')!);
    checkKeyInfo(tbs.subjectPublicKeyInfo);
    if (isConstructed(sourceOf(tbs, 'issuerUniqueID')) || isConstructed(sourceOf(tbs, 'subjectUniqueID'))) {
      throw unparsable('a string in segments');
    }

    const issuer = sourceOf(tbs, 'issuer')!;
    this.id = idOf(sourceOf(tbs, 'serialNumber')!, issuer);
    this.subjectName = toHex(contentOf(sourceOf(tbs, 'subject')!));
    this.issuerName = toHex(contentOf(issuer));
    this.keyIdentifier = readKeyIdentifier(extensions);
    this.usage = readKeyUsage(extensions);
    this.isCa = readIsCa(extensions);
    this.description = descriptionOf(key);
    this.keyBits = tbs.subjectPublicKeyInfo.subjectPublicKey.bytes;
    this.isSelfSigned = this.claimsOwnSignature();
    if (this.isSelfSigned) this.check(this.issuerSignature);
  }

  /** Throws if the kernel can hold this key but not verify with it. */
  checkUsable(): void {
    const { asymmetricKeyType, asymmetricKeyDetails } = this.key.publicKey;
    if (asymmetricKeyType === 'ec' && this.keyBits[0] !== UNCOMPRESSED_POINT) {
      throw lacking('use for a compressed point');
    }
    const bits = asymmetricKeyDetails?.modulusLength;
    if (bits && !RSA_LENGTHS.includes(8 * Math.ceil(bits / 8))) {
      throw lacking(`RSA of ${bits} bits; it takes ${RSA_LENGTHS.join(', ')}`);
    }
  }

  /** public_key_verify_signature. It throws unless this key made the signature. */
  check(signature: KernelSignature): void {
    this.checkUsable();
    if (signature.isDigest && this.key.publicKey.asymmetricKeyType === 'ec') {
      throw new VerificationError('unsupported', 'node:crypto verifies no digest with ECDSA; give the content');
    }
    if (this.made(signature)) return;
    throw new VerificationError('rejected', `a signature does not verify under "${this.key.subject}"`);
  }

  private made({ keyType, hash, data, isDigest, signature }: KernelSignature): boolean {
    const { publicKey } = this.key;
    if (keyType !== undefined && keyType !== publicKey.asymmetricKeyType) return false;
    try {
      if (!isDigest) return verify(hash, data, publicKey, signature);
      // Unlike verify, publicDecrypt takes a signature that has lost its leading zeros.
      if (signature.length !== Math.ceil(publicKey.asymmetricKeyDetails!.modulusLength! / 8)) return false;
      return equalBytes(publicDecrypt(publicKey, signature), encodeDigestInfo(hash, data));
    } catch {
      return false; // OpenSSL throws where a key is too short for the hash, or the padding is wrong
    }
  }

  /** x509_check_for_self_signed */
  private claimsOwnSignature(): boolean {
    if (this.subjectName !== this.issuerName) return false;
    const { id, keyIdentifier } = this.issuerSignature;
    const matches: boolean[] = [];
    if (id !== undefined) matches.push(id === this.id);
    if (keyIdentifier !== undefined) matches.push(keyIdentifier === this.keyIdentifier);
    if (!matches.includes(false)) return true;
    if (!matches.includes(true)) return false;
    throw new VerificationError('rejected', 'the two halves of its authorityKeyIdentifier disagree');
  }
}

const loaded = new WeakMap<Key, KernelKey | VerificationError>();

function tryLoading(key: Key): KernelKey | VerificationError {
  try {
    return reading('certificate', () => new KernelKey(key));
  } catch (error) {
    if (!(error instanceof VerificationError)) throw error;
    return new VerificationError(error.outcome, `the certificate of "${key.subject}": ${reasonOf(error)}`, error);
  }
}

/** The kernel's view of a certificate. It throws if the kernel cannot load it. */
export function loadInKernel(key: Key): KernelKey {
  const result = loaded.get(key) ?? tryLoading(key);
  loaded.set(key, result);
  if (result instanceof VerificationError) throw result;
  return result;
}
