import { createPublicKey, type KeyObject } from 'node:crypto';
import { toHex } from '../core/hex.js';
import {
  type AlgorithmIdentifier,
  Certificate,
  findExtension,
  formatName,
  Name,
  type Time,
  verifySignature,
} from '../pki/index.js';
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

export function issuerAndSerialId(issuer: Name, serialNumber: bigint): string {
  return `${toHex(Name.encode(issuer, BER))}/${serialNumber.toString(16)}`;
}

export function dateOf(time: Time): Date {
  return time.utcTime ?? time.generalTime;
}

/** A certificate, as a keyring sees it. */
export class Key {
  readonly subject: string;
  readonly notBefore: Date;
  readonly notAfter: Date;
  /** The signature on this certificate. */
  readonly issuerSignature: Signature;
  private readonly ids: readonly string[];
  private readonly publicKeyInfo: Uint8Array;
  private publicKey: KeyObject | undefined;

  constructor(der: Uint8Array) {
    const copy = new Uint8Array(der); // what is trusted must not change with the caller's buffer
    const { value, sourceOf } = Certificate.decodeWithSource(copy, BER);
    const tbs = value.tbsCertificate;
    this.subject = formatName(tbs.subject);
    this.notBefore = dateOf(tbs.validity.notBefore);
    this.notAfter = dateOf(tbs.validity.notAfter);
    this.publicKeyInfo = sourceOf(tbs, 'subjectPublicKeyInfo')!;
    const ownId = findExtension(tbs.extensions, 'subjectKeyIdentifier', BER);
    this.ids = [issuerAndSerialId(tbs.issuer, tbs.serialNumber), ...(ownId ? [toHex(ownId)] : [])];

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
      signature: signatureValue.bytes,
    };
  }

  /** Whether `signature` names this key. Where it gives two IDs both have to match, as in the kernel. */
  isNamedBy({ keyIds }: Signature): boolean {
    return keyIds.length > 0 && keyIds.every((id) => this.ids.includes(id));
  }

  verifies(signature: Signature): boolean {
    try {
      this.publicKey ??= createPublicKey({ key: Buffer.from(this.publicKeyInfo), format: 'der', type: 'spki' });
    } catch (cause) {
      throw new VerificationError('unsupported', `the key of "${this.subject}" cannot be loaded`, cause);
    }
    const { publicKey } = this;
    return reading('signature', () => verifySignature({ ...signature, publicKey }));
  }
}
