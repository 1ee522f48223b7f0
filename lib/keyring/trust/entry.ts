import type { Key } from '../key.js';

/** A key in a keyring, and the entry that vouched for it. */
export interface Entry {
  readonly key: Key;
  readonly voucher?: Entry;
}

/** All that a keyring trusts and bars. */
export interface Trust {
  /** Its own entries, and then each parent's. */
  readonly rings: readonly (readonly Entry[])[];
  readonly platform: readonly Entry[];
  readonly revoked: readonly Key[];
  checkNotBlacklisted(key: Key): void;
}

export interface Verdict {
  readonly signer: Key;
  readonly trustedBy: Key;
}
