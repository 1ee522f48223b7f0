import type { Entry, Trust, Verdict } from './entry.js';
import { type KernelKey, type KernelSignature, load } from '../kernel/certificate.js';
import { type KernelSigner, readKernelSigners } from '../kernel/message.js';
import type { Key, Signature } from '../key.js';
import { checkContentDigest, checkSigningTime, type Message } from '../message.js';
import { noTrustedKey, reading, VerificationError } from '../outcome.js';

// Linux 6.12: pkcs7_verify, pkcs7_validate_trust and restrict_link_by_signature.

type Ids = Pick<KernelSignature, 'id' | 'keyIdentifier'>;

/** Why a kernel would not hold an entry: it cannot parse the certificate, or use one of the keys that admitted it. */
function faultOf(entry: Entry): VerificationError | undefined {
  try {
    load(entry.key);
    for (let link = entry.voucher; link; link = link.voucher) load(link.key).checkUsable();
    return undefined;
  } catch (error) {
    if (error instanceof VerificationError) return error;
    throw error;
  }
}

/** The entries that a kernel would hold. Each displaces an earlier one of its description. */
function held(entries: readonly Entry[]): Entry[] {
  return [
    ...new Map(
      entries.filter((entry) => !faultOf(entry)).map((entry) => [load(entry.key).description, entry]),
    ).values(),
  ];
}

/** find_asymmetric_key goes by the first ID that there is. */
function named(entries: readonly Entry[], { id, keyIdentifier }: Ids): Entry[] {
  const wanted = id ?? keyIdentifier;
  return entries.filter(
    ({ key }) => wanted !== undefined && (load(key).id === wanted || load(key).keyIdentifier === wanted),
  );
}

/** With both IDs, a key that has the first has to have the second. */
const agrees = ({ key }: Entry, { id, keyIdentifier }: Ids): boolean =>
  !id || !keyIdentifier || load(key).keyIdentifier === keyIdentifier;

const disagreement = (key: Key): VerificationError =>
  new VerificationError('rejected', `"${key.subject}" has another key identifier than a certificate says`);

/** Bars a key as the blacklist does, and as is_key_on_revocation_list does: by the key itself, and for all that it issued. */
function checkStanding(key: Key, trust: Trust): void {
  trust.checkNotBlacklisted(key);
  const revoked = trust.revoked.find((each) => each.hasKeyOf(key) || each.issued(key));
  if (revoked)
    throw new VerificationError(
      'blacklisted',
      `"${key.subject}" has the revoked key of "${revoked.subject}", or was issued with it`,
    );
}

/** Of several keys with one ID, the kernel tries only one, and nothing says which. So each has to do. */
function vouch(entries: readonly Entry[], signature: KernelSignature, trust: Trust): Entry | undefined {
  for (const entry of entries) {
    for (let link: Entry | undefined = entry; link; link = link.voucher) checkStanding(link.key, trust);
    load(entry.key).check(signature);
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
    checkStanding(next.key, trust);
    next.check(signature);
    chain.push(next);
    if (next.isSelfSigned) break;
    const { id, keyIdentifier } = (signature = next.issuerSignature);
    next = carried.find((key) => (id ? key.id === id : keyIdentifier && key.keyIdentifier === keyIdentifier));
    if (next && !agrees(next, signature)) throw disagreement(next.key);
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
    const found = named(entries, link);
    if (found.length > 0 && found.every((entry) => agrees(entry, link)))
      return verdict(found, chain[level - 1]?.issuerSignature ?? signer);
    if (link.isSelfSigned) return undefined;
  }
  const top = chain.at(-1)?.issuerSignature;
  const issuers = top ? named(entries, top) : [];
  const odd = issuers.find((entry) => !agrees(entry, top!));
  if (odd) throw disagreement(odd.key);
  return issuers.length > 0 ? verdict(issuers, top!) : verdict(named(entries, signer), signer);
}

/** Throws the cause, if a key that was given but which a kernel would not hold is the one that is wanted. */
function explainAbsence(rings: Trust['rings'], signatures: readonly Signature[]): void {
  for (const entry of rings.flat().filter(({ key }) => signatures.some((signature) => key.isNamedBy(signature)))) {
    const fault = faultOf(entry);
    if (fault) throw fault;
  }
}

export function verifyAsKernel(message: Message, trust: Trust): Verdict {
  const signers = reading('message', () => readKernelSigners(message));
  const carried = message.carried.map(load);
  const chains = signers.map((signer) => chainOf(signer, carried, trust));
  for (const signer of message.signers) {
    checkContentDigest(signer, message.content);
    const revoked = trust.revoked.find((key) => key.isNamedBy(signer) && key.verifies(signer));
    if (revoked) throw new VerificationError('blacklisted', `the certificate of "${revoked.subject}"`);
  }
  // The platform's keys are tried only when the others have none that fits.
  for (const entries of [trust.rings.flatMap(held), held(trust.platform)]) {
    const verdict = signers.map((signer, index) => trustOne(signer, chains[index], entries, trust)).find(Boolean);
    if (verdict) return verdict;
  }
  explainAbsence(
    [...trust.rings, trust.platform],
    [...message.signers, ...chains.flat().map(({ key }) => key.issuerSignature)],
  );
  throw noTrustedKey();
}

/** The entry whose key signed `key`. With no authorityKeyIdentifier, it is found by its name. */
export function voucherAsKernel(key: Key, trust: Trust): Entry | undefined {
  const { issuerSignature: signature, issuerName } = load(key);
  checkStanding(key, trust);
  const entries = trust.rings.flatMap(held);
  const found =
    (signature.id ?? signature.keyIdentifier)
      ? named(entries, signature)
      : entries.filter((entry) => load(entry.key).subjectName === issuerName);
  if (found.length === 0) explainAbsence(trust.rings, [key.issuerSignature]);
  return found.every((entry) => agrees(entry, signature)) ? vouch(found, signature, trust) : undefined;
}
