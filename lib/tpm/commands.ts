/** TPM_CC of the policy commands whose digests are known. */
export const Command = {
  nv: 0x149,
  secret: 0x151,
  authorize: 0x16a,
  authValue: 0x16b,
  commandCode: 0x16c,
  counterTimer: 0x16d,
  locality: 0x16f,
  or: 0x171,
  pcr: 0x17f,
  password: 0x18c,
  nvWritten: 0x18f,
} as const;
