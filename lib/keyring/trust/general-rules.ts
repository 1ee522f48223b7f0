import { digestWith } from '../../pki/crypto/digests.js';
import { hashWithOid } from '../../support/hashes.js';
import type { Entry, Trust, Verdict } from './entry.js';
import type { Key, Signature } from '../key.js';
import {
  checkContentDigest,
  checkPurpose,
  checkSigningTime,
  type Message,
  type MessageSigner,
  noTrustedKey,
} from '../message.js';
import { type Refusal, VerificationError } from '../outcome.js';

// The kernel's model of trust, with every algorithm and encoding that redder/pki takes.

/** Of several signers' refusals, the first of these is reported. */
const SEVERITY: readonly Refusal[] = ['rejected', 'malformed', 'blacklisted', 'no-trusted-key', 'unsupported'];

/** The entry whose key made `signature`; undefined if it names none. Throws if it names one that did not make it. */
export function findVoucher(signature: Signature, entries: readonly Entry[], trust: Trust): Entry | undefined {
  const named = entries.filter(({ key }) => key.isNamedBy(signature));
  for (const entry of named) {
    for (let link: Entry | undefined = entry; link; link = link.voucher) trust.checkNotBlacklisted(link.key);
  }
  const voucher = named.find(({ key }) => key.verifies(signature));
  if (voucher || named.length === 0) return voucher;
  throw new VerificationError('rejected', `a signature does not verify under "${named[0].key.subject}"`);
}

function checkAttributes({ info: { signedAttrs = [] } }: MessageSigner): void {
  if (new Set(signedAttrs.map(({ type }) => type)).size < signedAttrs.length) {
    throw new VerificationError('rejected', 'a signed attribute is there twice');
  }
  if (signedAttrs.some(({ values }) => values.length !== 1)) {
    throw new VerificationError('rejected', 'a signed attribute has not exactly one value');
  }
}

/** Follows the carried certificates as far as they go: a blacklisted or broken link counts wherever it is. */
function carriedChain(signer: MessageSigner, carried: readonly Key[], trust: Trust): Key[] {
  const chain: Key[] = [];
  for (;;) {
    const signature: Signature = chain.at(-1)?.issuerSignature ?? signer;
    const next = carried.find((key) => key.isNamedBy(signature));
    if (!next || chain.includes(next)) return chain;
    trust.checkNotBlacklisted(next);
    if (!next.verifies(signature)) {
      throw new VerificationError('rejected', `a signature does not verify under "${next.subject}"`);
    }
    chain.push(next);
  }
}

function verifySigner(signer: MessageSigner, { carried, content }: Message, trust: Trust): Verdict {
  checkAttributes(signer);
  const { digestAlgorithm } = signer.info;
  if (!hashWithOid(digestAlgorithm.algorithm) && digestWith(digestAlgorithm)?.name !== 'shake256') {
    throw new VerificationError('unsupported', `the digest algorithm ${digestAlgorithm.algorithm}`);
  }
  checkContentDigest(signer, content);
  const chain = carriedChain(signer, carried, trust);

  // A carried certificate earns nothing by itself. A key in the keyring has to verify one of the signatures.
  const entries = [...trust.rings.flat(), ...trust.platform];
  for (const [level, signature] of [signer, ...chain.map((key) => key.issuerSignature)].entries()) {
    const voucher = findVoucher(signature, entries, trust);
    if (!voucher) continue;
    const key = level === 0 ? voucher.key : chain[0];
    checkSigningTime(signer, key);
    return { signer: key, trustedBy: voucher.key };
  }
  throw noTrustedKey([signer], carried);
}

export function verifyGenerally(message: Message, trust: Trust): Verdict {
  checkPurpose(message);
  let verdict: Verdict | undefined;
  const refusals: VerificationError[] = [];
  for (const signer of message.signers) {
    try {
      const result = verifySigner(signer, message, trust);
      verdict ??= result;
    } catch (error) {
      if (!(error instanceof VerificationError)) throw error;
      refusals.push(error);
    }
  }
  // One trusted signer is enough, but one bad signature spoils the message.
  const [worst] = refusals.sort((a, b) => SEVERITY.indexOf(a.outcome) - SEVERITY.indexOf(b.outcome));
  if (!verdict || worst?.outcome === 'rejected' || worst?.outcome === 'malformed') throw worst;
  return verdict;
}
