import { ExactTime, type Infer, t } from '../../index.js';

// RFC 5280 4.1 and 5.1

/** What real files need: many have a DEFAULT written out, or a set out of order. */
export const BER = { rules: 'ber' } as const;

/** An algorithm's OID, and its parameters still encoded (RFC 5280 4.1.1.2). */
export const AlgorithmIdentifier = t.sequence({ algorithm: t.oid(), parameters: t.any().optional() });
export type AlgorithmIdentifier = Infer<typeof AlgorithmIdentifier>;

/** Values stay encoded, so a name keeps its string types, and the slips in them that real certificates have. */
export const RelativeDistinguishedName = t.setOf(t.sequence({ type: t.oid(), value: t.any() }));

/** A distinguished name, whose values stay encoded. See `parseName` and `formatName`. */
export const Name = t.sequenceOf(RelativeDistinguishedName);
export type Name = Infer<typeof Name>;

/** An OID and its values, each still encoded (RFC 5652 5.3). */
export const Attribute = t.sequence({ type: t.oid(), values: t.setOf(t.any()) });
export type Attribute = Infer<typeof Attribute>;

const TimeChoice = t.choice({ utcTime: t.utcTime(), generalTime: t.generalizedTime() });
export type Time = Infer<typeof TimeChoice>;

export function dateOf(time: Time): Date {
  return time.utcTime ?? time.generalTime;
}

export function isDate(value: unknown): value is Date {
  return value instanceof Date || Object.prototype.toString.call(value) === '[object Date]';
}

/** RFC 5280 4.1.2.5.2 allows no fraction. */
export function wholeSeconds(date: Date): Date {
  if (date.getUTCMilliseconds() === 0 && !(date instanceof ExactTime)) return date;
  return new Date(Math.floor(date.getTime() / 1000) * 1000);
}

const UTC_TIME_START = Date.UTC(1950, 0);
const UTC_TIME_END = Date.UTC(2050, 0);

/** RFC 5280 4.1.2.5 */
export function fitsUtcTime(date: Date): boolean {
  const time = date.getTime();
  return time >= UTC_TIME_START && time < UTC_TIME_END;
}

function toTime(time: Time | Date): Time {
  if (!isDate(time)) return time;
  if (!fitsUtcTime(time)) return { generalTime: wholeSeconds(time) };
  return { utcTime: time instanceof ExactTime ? wholeSeconds(time) : time };
}

/** Decodes to the form that was used, so that it survives a round trip. A bare Date gets the form that RFC 5280 asks for. */
export const Time = TimeChoice.map<Time, Time | Date>({ encode: toTime, decode: (time) => time });

/** An extension, whose value stays encoded. `findExtension` decodes the known ones. */
export const Extension = t.sequence({
  extnID: t.oid(),
  critical: t.boolean().default(false),
  extnValue: t.octetString(),
});
export type Extension = Infer<typeof Extension>;

/** A list of at least one extension (RFC 5280 4.1.2.9). */
export const Extensions = t.sequenceOf(Extension);

/** A public key and its algorithm (RFC 5280 4.1.2.7). */
export const SubjectPublicKeyInfo = t.sequence({ algorithm: AlgorithmIdentifier, subjectPublicKey: t.bitString() });
export type SubjectPublicKeyInfo = Infer<typeof SubjectPublicKeyInfo>;

export const Validity = t.sequence({ notBefore: Time, notAfter: Time });

/** An X.509 certificate (RFC 5280 4.1). `readCertificate` gives plainer values. */
export const Certificate = t.sequence({
  tbsCertificate: t.sequence({
    version: t.integer().explicit(0).default(0),
    serialNumber: t.bigint(),
    signature: AlgorithmIdentifier,
    issuer: Name,
    validity: Validity,
    subject: Name,
    subjectPublicKeyInfo: SubjectPublicKeyInfo,
    issuerUniqueID: t.bitString().implicit(1).optional(),
    subjectUniqueID: t.bitString().implicit(2).optional(),
    extensions: Extensions.explicit(3).optional(),
  }),
  signatureAlgorithm: AlgorithmIdentifier,
  signatureValue: t.bitString(),
});
export type Certificate = Infer<typeof Certificate>;

export const RevokedCertificate = t.sequence({
  userCertificate: t.bigint(),
  revocationDate: Time,
  crlEntryExtensions: Extensions.optional(),
});

/** A CRL (RFC 5280 5.1). `findRevoked` looks up one entry without decoding the rest. */
export const CertificateList = t.sequence({
  tbsCertList: t.sequence({
    version: t.integer().optional(),
    signature: AlgorithmIdentifier,
    issuer: Name,
    thisUpdate: Time,
    nextUpdate: Time.optional(),
    // An empty list must be absent (RFC 5280 5.1.2.6), which is what a default does.
    revokedCertificates: t.sequenceOf(RevokedCertificate).default([]),
    crlExtensions: Extensions.explicit(0).optional(),
  }),
  signatureAlgorithm: AlgorithmIdentifier,
  signatureValue: t.bitString(),
});
export type CertificateList = Infer<typeof CertificateList>;
