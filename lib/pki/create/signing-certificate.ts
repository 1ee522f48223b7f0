import { equalBytes } from '../../core/bytes.js';
import { fieldError, inField } from '../../support/errors.js';
import type { CertificateInput } from '../crypto/inputs.js';
import { isSameKey } from '../crypto/public-key.js';
import type { Signer } from '../crypto/signer.js';
import { type CertificateFacts, factsOf, mayIssue, maySign, remembered } from '../read/facts.js';
import { KEY_PURPOSES } from '../schemas/all.js';
import { isSignedBy } from '../verify/signature.js';
import type { ExtensionList } from './extension-list.js';

/** Reads the certificate in the option `path`, and checks that it is the signer's. */
export function signingCertificate(path: string, input: CertificateInput, { keyObject }: Signer): CertificateFacts {
  return remembered(keyObject, input, () => {
    const facts = inField(path, () => factsOf(input));
    if (isSameKey(facts.publicKey, keyObject)) return facts;
    throw fieldError('KEY_MISMATCH', 'key', `it is not the key that the certificate in "${path}" holds`);
  });
}

/** Reads the option `issuer` for an OCSP responder, which that CA has to have made its delegate (RFC 6960 4.2.2.2). */
export function delegatingCertificate(input: CertificateInput, delegate: CertificateFacts): CertificateFacts {
  // It is not kept under the key, where it would pass for the signer's own.
  return remembered(delegate, input, () => {
    const issuer = inField('issuer', () => factsOf(input));
    if (equalBytes(issuer.der, delegate.der)) return issuer;
    if (!inField('responder', () => isSignedBy(delegate.signed, issuer.publicKey))) {
      throw fieldError('KEY_MISMATCH', 'responder', 'the CA in "issuer" did not issue it');
    }
    if (!inField('responder', delegate.purposes)?.includes(KEY_PURPOSES.OCSPSigning)) {
      throw fieldError('INVALID_VALUE', 'responder', 'its certificate lacks the extKeyUsage OCSPSigning');
    }
    checkMaySign(delegate, 'responder');
    return issuer;
  });
}

export function checkMaySign(certificate: CertificateFacts, path: string): void {
  if (maySign(certificate)) return;
  throw fieldError('INVALID_VALUE', path, 'its keyUsage has neither digitalSignature nor nonRepudiation');
}

/** An issuer whose own certificate rules the act out would make something that no one accepts. */
export function checkMayIssue(issuer: CertificateFacts, usage: 'keyCertSign' | 'cRLSign'): void {
  if (!mayIssue(issuer, usage)) throw fieldError('INVALID_VALUE', 'issuer', `its certificate does not allow ${usage}`);
}

/** Names the issuer's key, unless the caller did; in which case it has to be that key. */
export function addAuthorityKey(list: ExtensionList, issuer: CertificateFacts): void {
  list.addDefault('authorityKeyIdentifier', () => ({ keyIdentifier: issuer.keyIdentifier }), 'issuer');
  const { keyIdentifier, authorityCertSerialNumber = issuer.serialNumber } = list.get('authorityKeyIdentifier') ?? {};
  const ownIdentifier = issuer.subjectKeyIdentifier;
  const isOtherKey = keyIdentifier && ownIdentifier && !equalBytes(keyIdentifier, ownIdentifier);
  if (isOtherKey || authorityCertSerialNumber !== issuer.serialNumber) {
    throw list.refuse('authorityKeyIdentifier', 'it names another certificate than the one in "issuer"');
  }
}
