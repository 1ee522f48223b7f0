import { type Schema, t } from '../../index.js';
import { AlgorithmIdentifier, type Extension, Extensions, GeneralName, once } from '../schemas/all.js';

// RFC 3161 2.4

export const VERSION = 1;

export const STATUSES = {
  granted: 0,
  grantedWithMods: 1,
  rejection: 2,
  waiting: 3,
  revocationWarning: 4,
  revocationNotification: 5,
} as const;

export const FAILURES = {
  badAlg: 0,
  badRequest: 2,
  badDataFormat: 5,
  timeNotAvailable: 14,
  unacceptedPolicy: 15,
  unacceptedExtension: 16,
  addInfoNotAvailable: 17,
  systemFailure: 25,
} as const;

/** Why an authority gives no timestamp (RFC 3161 2.4.2). */
export type TimestampFailure = keyof typeof FAILURES;

export interface MessageImprint {
  hashAlgorithm: AlgorithmIdentifier;
  hashedMessage: Uint8Array;
}

export interface TimeStampReq {
  version: number;
  messageImprint: MessageImprint;
  reqPolicy?: string;
  nonce?: bigint;
  certReq: boolean;
  extensions?: Extension[];
}

export interface StatusInfo {
  status: number;
  statusString?: string[];
  failInfo?: (TimestampFailure | number)[];
}

export interface Accuracy {
  seconds?: number;
  millis?: number;
  micros?: number;
}

export interface TstInfo {
  version: number;
  policy: string;
  messageImprint: MessageImprint;
  serialNumber: bigint;
  genTime: Date;
  accuracy?: Accuracy;
  ordering: boolean;
  nonce?: bigint;
  tsa?: GeneralName;
  extensions?: Extension[];
}

interface Schemas {
  TimeStampReq: Schema<TimeStampReq>;
  TimeStampResp: Schema<{ status: StatusInfo; timeStampToken?: Uint8Array }>;
  TstInfo: Schema<TstInfo>;
  /** As an authority writes it: one ID, under the default hash, SHA-256. */
  SigningCertificateV2: Schema<{ certs: { certHash: Uint8Array }[] }>;
  Oid: Schema<string>;
}

export const schemas = once((): Schemas => {
  const MessageImprint = t.sequence({ hashAlgorithm: AlgorithmIdentifier, hashedMessage: t.octetString() });
  const StatusInfo = t.sequence({
    status: t.integer(),
    statusString: t.sequenceOf(t.utf8String()).optional(),
    failInfo: t.namedBits(FAILURES, { extensible: true }).optional(),
  });
  // The RFC's range starts at 1, but some authorities write a zero in place of leaving the field out.
  const Thousandths = t.integer().range(0, 999);
  const Accuracy = t.sequence({
    seconds: t.integer().range(0, Infinity).optional(),
    millis: Thousandths.implicit(0).optional(),
    micros: Thousandths.implicit(1).optional(),
  });
  return {
    TimeStampReq: t.sequence({
      version: t.integer(),
      messageImprint: MessageImprint,
      reqPolicy: t.oid().optional(),
      nonce: t.bigint().optional(),
      certReq: t.boolean().default(false),
      extensions: Extensions.implicit(0).optional(),
    }),
    TimeStampResp: t.sequence({ status: StatusInfo, timeStampToken: t.any().optional() }),
    TstInfo: t.sequence({
      version: t.integer(),
      policy: t.oid(),
      messageImprint: MessageImprint,
      serialNumber: t.bigint(),
      genTime: t.generalizedTime(),
      accuracy: Accuracy.optional(),
      ordering: t.boolean().default(false),
      nonce: t.bigint().optional(),
      tsa: GeneralName.explicit(0).optional(),
      extensions: Extensions.implicit(1).optional(),
    }),
    SigningCertificateV2: t.sequence({ certs: t.sequenceOf(t.sequence({ certHash: t.octetString() })) }),
    Oid: t.oid(),
  };
});
