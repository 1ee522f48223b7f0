import { type Infer, t } from '../index.js';

// draft-bottomley-tpm2-keys

/** The OIDs of a key file's `type`. */
export const TpmKeyType = {
  loadable: '2.23.133.10.1.3',
  importable: '2.23.133.10.1.4',
  sealedData: '2.23.133.10.1.5',
} as const;

/** One policy command: its code, and a body that is kept as it is. */
export const TpmPolicy = t.sequence({
  commandCode: t.integer().range(0, 0xffffffff).explicit(0),
  commandPolicy: t.octetString().explicit(1),
});
export type TpmPolicy = Infer<typeof TpmPolicy>;

const TpmAuthPolicy = t.sequence({
  name: t.utf8String().explicit(0).optional(),
  policy: t.sequenceOf(TpmPolicy).explicit(1),
});

/** The TSS2 PRIVATE KEY structure. `readTpmKey` and `writeTpmKey` add the checks that ASN.1 cannot express. */
export const TpmKey = t.sequence({
  type: t.oid(),
  // Not a DEFAULT: some readers take an absent field as TRUE, so FALSE has to be writable.
  emptyAuth: t.boolean().explicit(0).optional(),
  policy: t.sequenceOf(TpmPolicy).explicit(1).optional(),
  secret: t.octetString().explicit(2).optional(),
  authPolicy: t.sequenceOf(TpmAuthPolicy).explicit(3).optional(),
  description: t.utf8String().explicit(4).optional(),
  rsaParent: t.boolean().explicit(5).optional(),
  parent: t.integer(),
  pubkey: t.octetString(),
  privkey: t.octetString(),
});
export type TpmKey = Infer<typeof TpmKey>;
