import { type AnySchema, type Bytes, type ChoiceInput, type ChoiceOutput, type Schema, t } from '../../index.js';
import { GeneralName } from './general-name.js';
import type { Default, List, Optional, Sequence } from './shapes.js';
import { RelativeDistinguishedName } from './x509.js';

// The values of the extensions of RFC 5280 4.2, 5.2 and 5.3. Each schema is built when its extension is first met.

export type Octets = Schema<Uint8Array, Bytes>;
export type BigInteger = Schema<bigint, bigint | number>;
export type GeneralNames = List<typeof GeneralName>;
type Flag = Default<Schema<boolean>>;
export type Bits<Name> = Schema<Name[], readonly Name[]>;

const KEY_USAGE_BITS = {
  digitalSignature: 0,
  nonRepudiation: 1,
  keyEncipherment: 2,
  dataEncipherment: 3,
  keyAgreement: 4,
  keyCertSign: 5,
  cRLSign: 6,
  encipherOnly: 7,
  decipherOnly: 8,
};
/** What a key may be used for (RFC 5280 4.2.1.3). */
export type KeyUsage = keyof typeof KEY_USAGE_BITS;

export const REASON_CODES = {
  unspecified: 0,
  keyCompromise: 1,
  cACompromise: 2,
  affiliationChanged: 3,
  superseded: 4,
  cessationOfOperation: 5,
  certificateHold: 6,
  removeFromCRL: 8,
  privilegeWithdrawn: 9,
  aACompromise: 10,
};
/** Why a certificate was revoked (RFC 5280 5.3.1). */
export type RevocationReason = keyof typeof REASON_CODES;
export const RevocationReason: Schema<RevocationReason> = t.enumerated(REASON_CODES);

/** Undefined for a code that RFC 5280 does not assign. The certificate is revoked all the same. */
export function reasonWithCode(code: number): RevocationReason | undefined {
  const names = Object.keys(REASON_CODES) as RevocationReason[];
  return names.find((name) => REASON_CODES[name] === code);
}

export const REASON_FLAG_BITS = {
  unused: 0,
  keyCompromise: 1,
  cACompromise: 2,
  affiliationChanged: 3,
  superseded: 4,
  cessationOfOperation: 5,
  certificateHold: 6,
  privilegeWithdrawn: 7,
  aACompromise: 8,
};
export type ReasonFlag = keyof typeof REASON_FLAG_BITS;

function nonEmptyList<Item extends AnySchema<'required'>>(item: Item): List<Item> {
  return t.sequenceOf(item).size(1, Infinity);
}

export const generalNames = (): GeneralNames => nonEmptyList(GeneralName);
export const keyUsage = (): Bits<KeyUsage> => t.namedBits(KEY_USAGE_BITS);
export const count = (): Schema<number> => t.integer().range(0, Infinity);
export const crlNumber = (): BigInteger => t.bigint().range(0, Infinity);
export const keyPurposes = (): List<Schema<string>> => nonEmptyList(t.oid());
export const reasonCode = (): Schema<RevocationReason> => RevocationReason;
export const octets = (): Octets => t.octetString();
export const date = (): Schema<Date> => t.generalizedTime();
export const nothing = (): Schema<null> => t.null();
const flag = (tag: number): Flag => t.boolean().implicit(tag).default(false);

type PointNames = { fullName: GeneralNames; nameRelativeToCRLIssuer: typeof RelativeDistinguishedName };
type PointName = Schema<ChoiceOutput<PointNames>, ChoiceInput<PointNames>, 'optional'>;

function distributionPointName(): PointName {
  const alternatives = {
    fullName: generalNames().implicit(0),
    nameRelativeToCRLIssuer: RelativeDistinguishedName.implicit(1),
  };
  return t.choice(alternatives).explicit(0).optional();
}

export type DistributionPoint = Sequence<{
  distributionPoint: PointName;
  reasons: Optional<Bits<ReasonFlag>>;
  cRLIssuer: Optional<GeneralNames>;
}>;

export function distributionPoints(): List<DistributionPoint> {
  const point = t.sequence({
    distributionPoint: distributionPointName(),
    reasons: t.namedBits(REASON_FLAG_BITS).implicit(1).optional(),
    cRLIssuer: generalNames().implicit(2).optional(),
  });
  return nonEmptyList(point);
}

export type IssuingDistributionPoint = Sequence<{
  distributionPoint: PointName;
  onlyContainsUserCerts: Flag;
  onlyContainsCACerts: Flag;
  onlySomeReasons: Optional<Bits<ReasonFlag>>;
  indirectCRL: Flag;
  onlyContainsAttributeCerts: Flag;
}>;

export function issuingDistributionPoint(): IssuingDistributionPoint {
  return t.sequence({
    distributionPoint: distributionPointName(),
    onlyContainsUserCerts: flag(1),
    onlyContainsCACerts: flag(2),
    onlySomeReasons: t.namedBits(REASON_FLAG_BITS).implicit(3).optional(),
    indirectCRL: flag(4),
    onlyContainsAttributeCerts: flag(5),
  });
}

type Subtree = Sequence<{
  base: typeof GeneralName;
  minimum: Default<Schema<number>>;
  maximum: Optional<Schema<number>>;
}>;
export type NameConstraints = Sequence<{
  permittedSubtrees: Optional<List<Subtree>>;
  excludedSubtrees: Optional<List<Subtree>>;
}>;

export function nameConstraints(): NameConstraints {
  const subtree = t.sequence({
    base: GeneralName,
    minimum: count().implicit(0).default(0),
    maximum: count().implicit(1).optional(),
  });
  return t.sequence({
    permittedSubtrees: nonEmptyList(subtree).implicit(0).optional(),
    excludedSubtrees: nonEmptyList(subtree).implicit(1).optional(),
  });
}

export type AuthorityKeyIdentifier = Sequence<{
  keyIdentifier: Optional<Octets>;
  authorityCertIssuer: Optional<GeneralNames>;
  authorityCertSerialNumber: Optional<BigInteger>;
}>;

export function authorityKeyIdentifier(): AuthorityKeyIdentifier {
  return t.sequence({
    keyIdentifier: t.octetString().implicit(0).optional(),
    authorityCertIssuer: generalNames().implicit(1).optional(),
    authorityCertSerialNumber: t.bigint().implicit(2).optional(),
  });
}

type PolicyQualifier = Sequence<{ policyQualifierId: Schema<string>; qualifier: Octets }>;
export type Policy = Sequence<{ policyIdentifier: Schema<string>; policyQualifiers: Optional<List<PolicyQualifier>> }>;

export function certificatePolicies(): List<Policy> {
  const qualifier = t.sequence({ policyQualifierId: t.oid(), qualifier: t.any() });
  return nonEmptyList(t.sequence({ policyIdentifier: t.oid(), policyQualifiers: nonEmptyList(qualifier).optional() }));
}

export type PolicyMapping = Sequence<{ issuerDomainPolicy: Schema<string>; subjectDomainPolicy: Schema<string> }>;

export function policyMappings(): List<PolicyMapping> {
  return nonEmptyList(t.sequence({ issuerDomainPolicy: t.oid(), subjectDomainPolicy: t.oid() }));
}

export type PolicyConstraints = Sequence<{
  requireExplicitPolicy: Optional<Schema<number>>;
  inhibitPolicyMapping: Optional<Schema<number>>;
}>;

export function policyConstraints(): PolicyConstraints {
  return t.sequence({
    requireExplicitPolicy: count().implicit(0).optional(),
    inhibitPolicyMapping: count().implicit(1).optional(),
  });
}

export type BasicConstraints = Sequence<{ cA: Flag; pathLenConstraint: Optional<Schema<number>> }>;

export function basicConstraints(): BasicConstraints {
  return t.sequence({ cA: t.boolean().default(false), pathLenConstraint: count().optional() });
}

export type AccessDescription = Sequence<{ accessMethod: Schema<string>; accessLocation: typeof GeneralName }>;

export function infoAccess(): List<AccessDescription> {
  return nonEmptyList(t.sequence({ accessMethod: t.oid(), accessLocation: GeneralName }));
}
