import type { Entry, Trust, Verdict } from './entry.js';
import { type KernelKey, type KernelSignature, loadInKernel } from '../kernel/certificate.js';
import { descriptionOf } from '../kernel/description.js';
import type { KeyIds } from '../kernel/extensions.js';
import { type KernelSigner, readKernelSigners } from '../kernel/message.js';
import type { Key, Signature } from '../key.js';
import { checkContentDigest, checkPurpose, checkSigningTime, type Message, noTrustedKey } from '../message.js';
import { reading, VerificationError } from '../outcome.js';

// Linux 6.12: pkcs7_verify, pkcs7_validate_trust and restrict_link_by_signature.

/** Why a kernel would not hold an entry: it cannot parse the certificate, or use one of the keys that admitted it. */
function loadErrorOf(entry: Entry): VerificationError | undefined {
  try {
    loadInKernel(entry.key);
    for (let link = entry.voucher; link; link = link.voucher) loadInKernel(link.key).checkUsable();
    return undefined;
  } catch (error) {
    if (error instanceof VerificationError) return error;
    throw error;
  }
}

/** The entries that a kernel would hold. Each displaces an earlier one of its description. */
export function heldByKernel(entries: readonly Entry[]): Entry[] {
  const byDescription = new Map<string, Entry>();
  for (const entry of entries) {
    if (!loadErrorOf(entry)) byDescription.set(loadInKernel(entry.key).description, entry);
  }
  return [...byDescription.values()];
}

/** find_asymmetric_key goes by the first ID that there is. */
function entriesNamedBy(entries: readonly Entry[], { id, keyIdentifier }: KeyIds): Entry[] {
  const wanted = id ?? keyIdentifier;
  return entries.filter(
    ({ key }) =>
      wanted !== undefined && (loadInKernel(key).id === wanted || loadInKernel(key).keyIdentifier === wanted),
  );
}

/** With both IDs, a key that has the first has to have the second. */
const identifiersAgree = ({ key }: Entry, { id, keyIdentifier }: KeyIds): boolean =>
  !id || !keyIdentifier || loadInKernel(key).keyIdentifier === keyIdentifier;

const disagreement = (key: Key): VerificationError =>
  new VerificationError('rejected', `"${key.subject}" has another key identifier than a certificate says`);

/** Bars a key as the blacklist does, and as is_key_on_revocation_list does: by the key itself, and for all that it issued. */
function checkNotRevoked(key: Key, trust: Trust): void {
  trust.checkNotBlacklisted(key);
  const revoked = trust.revoked.find((each) => each.hasKeyOf(key) || each.issued(key));
  if (revoked) {
    throw new VerificationError(
      'blacklisted',
      `"${key.subject}" has the revoked key of "${revoked.subject}", or was issued with it`,
    );
  }
}

/** Of several keys with one ID, the kernel tries only one, and nothing says which. So each has to do. */
function vouch(entries: readonly Entry[], signature: KernelSignature, trust: Trust): Entry | undefined {
  for (const entry of entries) {
    for (let link: Entry | undefined = entry; link; link = link.voucher) checkNotRevoked(link.key, trust);
    loadInKernel(entry.key).check(signature);
  }
  return entries[0];
}

/** The carried certificates from the signer's upwards. The signer's is found only by its issuer and serial (pkcs7_find_key). */
function chainOf(signer: KernelSigner, carried: readonly KernelKey[], trust: Trust): KernelKey[] {
  const chain: KernelKey[] = [];
  let signature: KernelSignature = signer;
  let next = carried.find(({ id }) => id === signer.id);
  if (next) checkSigningTime(signer.signer, next.key);
  while (next && !chain.includes(next)) {
    checkNotRevoked(next.key, trust);
    next.check(signature);
    chain.push(next);
    if (next.isSelfSigned) break;
    signature = next.issuerSignature;
    const { id, keyIdentifier } = signature;
    next = carried.find((key) => (id ? key.id === id : keyIdentifier && key.keyIdentifier === keyIdentifier));
    if (next && !identifiersAgree(next, signature)) throw disagreement(next.key);
  }
  return chain;
}

/** pkcs7_validate_trust_one */
function trustOne(
  signer: KernelSigner,
  chain: readonly KernelKey[],
  entries: readonly Entry[],
  trust: Trust,
): Verdict | undefined {
  const verdict = (found: readonly Entry[], signature: KernelSignature): Verdict | undefined => {
    const voucher = vouch(found, signature, trust);
    return voucher && { signer: signature === signer ? voucher.key : chain[0].key, trustedBy: voucher.key };
  };
  for (const [level, link] of chain.entries()) {
    const found = entriesNamedBy(entries, link);
    if (found.length > 0 && found.every((entry) => identifiersAgree(entry, link))) {
      return verdict(found, chain[level - 1]?.issuerSignature ?? signer);
    }
    if (link.isSelfSigned) return undefined;
  }
  const top = chain.at(-1)?.issuerSignature;
  const issuers = top ? entriesNamedBy(entries, top) : [];
  const disagreeing = issuers.find((entry) => !identifiersAgree(entry, top!));
  if (disagreeing) throw disagreement(disagreeing.key);
  return issuers.length > 0 ? verdict(issuers, top!) : verdict(entriesNamedBy(entries, signer), signer);
}

/** Throws the cause, if a key that was given but which a kernel would not hold is the one that is wanted. */
function explainAbsence(rings: Trust['rings'], signatures: readonly Signature[]): void {
  const wanted = rings.flat().filter(({ key }) => signatures.some((signature) => key.isNamedBy(signature)));
  for (const entry of wanted) {
    const error = loadErrorOf(entry);
    if (error) throw error;
  }
}

export function verifyAsKernel(message: Message, trust: Trust): Verdict {
  const signers = reading('message', () => readKernelSigners(message));
  checkPurpose(message);
  const carried = message.carried.map(loadInKernel);
  const chains = signers.map((signer) => chainOf(signer, carried, trust));
  for (const signer of message.signers) {
    checkContentDigest(signer, message.content);
    const revoked = trust.revoked.find((key) => key.isNamedBy(signer) && key.verifies(signer));
    if (revoked) throw new VerificationError('blacklisted', `the certificate of "${revoked.subject}"`);
  }
  // The platform's keys are tried only when the others have none that fits.
  for (const entries of [trust.rings.flatMap(heldByKernel), heldByKernel(trust.platform)]) {
    const verdict = signers.map((signer, index) => trustOne(signer, chains[index], entries, trust)).find(Boolean);
    if (verdict) return verdict;
  }
  explainAbsence(
    [...trust.rings, trust.platform],
    [...message.signers, ...chains.flat().map(({ key }) => key.issuerSignature)],
  );
  throw noTrustedKey(message.signers, message.carried);
}

/** asymmetric_verify. An IMA signature names its key by the last bytes of one of the key's IDs. */
export function verifyImaAsKernel(signature: KernelSignature, keyId: string, trust: Trust): Verdict {
  const found = trust.rings.flatMap(heldByKernel).filter(({ key }) => {
    const { id, keyIdentifier } = loadInKernel(key);
    return id.endsWith(keyId) || keyIdentifier?.endsWith(keyId);
  });
  const entry = vouch(found, signature, trust);
  if (entry) return { signer: entry.key, trustedBy: entry.key };
  const unloadable = trust.rings.flat().find((each) => loadErrorOf(each) && descriptionOf(each.key).endsWith(keyId));
  if (unloadable) throw loadErrorOf(unloadable)!;
  throw new VerificationError('no-trusted-key', `no key in the keyring has an ID that ends in ${keyId}`);
}

/** The entry whose key signed `key`. With no authorityKeyIdentifier, it is found by its name. */
export function voucherAsKernel(key: Key, trust: Trust): Entry | undefined {
  const { issuerSignature: signature, issuerName } = loadInKernel(key);
  checkNotRevoked(key, trust);
  const entries = trust.rings.flatMap(heldByKernel);
  const hasAuthorityId = Boolean(signature.id ?? signature.keyIdentifier);
  const found = hasAuthorityId
    ? entriesNamedBy(entries, signature)
    : entries.filter((entry) => loadInKernel(entry.key).subjectName === issuerName);
  if (found.length === 0) explainAbsence(trust.rings, [key.issuerSignature]);
  return found.every((entry) => identifiersAgree(entry, signature)) ? vouch(found, signature, trust) : undefined;
}
