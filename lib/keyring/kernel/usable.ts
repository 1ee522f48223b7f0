import { equalBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { type CertificateInput, certificateDer, readingCertificate } from '../../pki/crypto/inputs.js';
import { isSameKey, toPublicKey } from '../../pki/crypto/public-key.js';
import { type Signed, type Signer, type SigningKey, type SigningOptions, withSigner } from '../../pki/crypto/signer.js';
import { fieldError, inField } from '../../support/errors.js';
import { Key } from '../key.js';
import { reasonOf, VerificationError } from '../outcome.js';
import { type KernelKey, loadInKernel } from './certificate.js';

// Checks for the side that signs: what no kernel would take is refused before it is shipped.

/** Runs one of the kernel's checks, and reports a refusal as an error in the option at `path`. */
export function checkForKernel<Result>(path: string, purpose: string, check: () => Result): Result {
  try {
    return check();
  } catch (cause) {
    if (!(cause instanceof VerificationError)) throw cause;
    throw new Asn1Error('UNSUPPORTED', `no kernel would ${purpose}: ${reasonOf(cause)}`, { path, cause });
  }
}

/** Loading a certificate verifies its self-signature, and a build signs thousands of files under one. */
let lastUsable: KernelKey | undefined;

export function checkUsableByKernel(certificate: Uint8Array, purpose: string): KernelKey {
  if (lastUsable && equalBytes(lastUsable.key.der, certificate)) return lastUsable;
  lastUsable = checkForKernel('certificate', purpose, () => {
    const loaded = loadInKernel(inField('certificate', () => readingCertificate(certificate, (der) => new Key(der))));
    loaded.checkUsable();
    return loaded;
  });
  return lastUsable;
}

/** Checks that `certificate` is the signer's, and that a kernel can verify what they sign. */
function checkSignerForKernel(signer: Signer, certificate: Uint8Array, purpose: string): KernelKey {
  const loaded = checkUsableByKernel(certificate, purpose);
  if (!isSameKey(toPublicKey(loaded.key.publicKey), signer.keyObject)) {
    throw fieldError('KEY_MISMATCH', 'key', 'it is not the key that the certificate in "certificate" holds');
  }
  const { name } = signer.scheme;
  if (name !== 'RSASSA-PKCS1-v1_5' && name !== 'ECDSA') {
    throw fieldError('UNSUPPORTED', 'key', `no kernel would ${purpose}: the kernel has no ${name}`);
  }
  return loaded;
}

/** `withSigner`, for a key that a kernel can use. Whatever the key, the default hash is SHA-256. */
export function withKernelSigner<Key extends SigningKey>(
  options: SigningOptions<Key> & { certificate: CertificateInput },
  known: ReadonlySet<string>,
  purpose: string,
  create: (signer: Signer, certificate: KernelKey) => Signed<SigningKey>,
): Signed<Key> {
  // The key is judged before the default applies, so that an Ed25519 key is not blamed on a hash that no one gave.
  return withSigner(options, known, (asGiven) => {
    const der = inField('certificate', () => certificateDer(options.certificate));
    const certificate = checkSignerForKernel(asGiven, der, purpose);
    const withHash = { key: options.key, hash: options.hash ?? 'sha256' };
    return withSigner<SigningKey>(withHash, known, (signer) => create(signer, certificate));
  });
}
