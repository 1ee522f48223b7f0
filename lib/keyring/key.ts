import type { KeyObject } from 'node:crypto';
import { equalBytes, toBytes } from '../core/bytes.js';
import { toHex } from '../core/hex.js';
import { toKeyObject } from '../pki/crypto/public-key.js';
import {
  type AlgorithmIdentifier,
  Certificate,
  dateOf,
  findExtension,
  nameText,
  type SubjectPublicKeyInfo,
} from '../pki/schemas/all.js';
import { verifySignature } from '../pki/verify/signature.js';
import { idsOf, issuerAndSerialId } from '../pki/verify/signed-data.js';
import { reading, VerificationError } from './outcome.js';

export const BER = { rules: 'ber' } as const;

/** A signature, over the bytes as they were received, with the IDs that the key which made it has to have. */
export interface Signature {
  readonly keyIds: readonly string[];
  readonly algorithm: AlgorithmIdentifier;
  readonly digestAlgorithm?: AlgorithmIdentifier;
  readonly data: Uint8Array;
  readonly signature: Uint8Array;
}

/** A certificate, as a keyring sees it. */
export class Key {
  readonly der: Uint8Array;
  readonly subject: string;
  private readonly issuer: string;
  readonly notBefore: Date;
  readonly notAfter: Date;
  /** The signature on this certificate. */
  readonly issuerSignature: Signature;
  private readonly ids: readonly string[];
  private readonly publicKeyInfo: SubjectPublicKeyInfo;
  private keyObject: KeyObject | undefined;

  constructor(der: Uint8Array) {
    this.der = new Uint8Array(der); // what is trusted must not change with the caller's buffer
    const { value, sourceOf } = Certificate.decodeWithSource(this.der, BER);
    const tbs = value.tbsCertificate;
    this.subject = nameText(tbs.subject);
    this.issuer = nameText(tbs.issuer);
    this.notBefore = dateOf(tbs.validity.notBefore);
    this.notAfter = dateOf(tbs.validity.notAfter);
    this.publicKeyInfo = tbs.subjectPublicKeyInfo;
    this.ids = idsOf(tbs);

    const authority = findExtension(tbs.extensions, 'authorityKeyIdentifier', BER) ?? {};
    const authorityIssuer = authority.authorityCertIssuer?.find((name) => name.directoryName)?.directoryName;
    const keyIds = authority.keyIdentifier ? [toHex(authority.keyIdentifier)] : [];
    if (authorityIssuer && authority.authorityCertSerialNumber !== undefined) {
      keyIds.push(issuerAndSerialId(authorityIssuer, authority.authorityCertSerialNumber));
    }
    const { signatureAlgorithm: algorithm, signatureValue } = value;
    if (algorithm.algorithm !== tbs.signature.algorithm || signatureValue.unusedBits > 0) {
      throw new VerificationError('malformed', `the signature fields of "${this.subject}" are at odds`); // RFC 5280 4.1.1.2
    }
    this.issuerSignature = {
      keyIds,
      algorithm,
      data: sourceOf(value, 'tbsCertificate')!,
      signature: toBytes(signatureValue.bytes),
    };
  }

  /** Whether `signature` names this key. Where it gives two IDs both have to match, as in the kernel. */
  isNamedBy({ keyIds }: Signature): boolean {
    return keyIds.length > 0 && keyIds.every((id) => this.ids.includes(id));
  }

  get publicKey(): KeyObject {
    this.keyObject ??= reading(`the key of "${this.subject}"`, () => toKeyObject(this.publicKeyInfo));
    return this.keyObject;
  }

  verifies(signature: Signature): boolean {
    return reading('signature', () => verifySignature({ ...signature, publicKey: this.publicKey }));
  }

  hasKeyOf(other: Key): boolean {
    return equalBytes(this.publicKeyInfo.subjectPublicKey.bytes, other.publicKeyInfo.subjectPublicKey.bytes);
  }

  issued(other: Key): boolean {
    const isNamed = this.isNamedBy(other.issuerSignature) || other.issuer === this.subject;
    return isNamed && this.verifies(other.issuerSignature);
  }
}
