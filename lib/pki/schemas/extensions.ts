import { type DecodeOptions, type Infer, type InferInput, type Schema, t } from '../../index.js';
import { inField, lookUp } from '../../support/errors.js';
import { type Extension, Name, RelativeDistinguishedName } from './x509.js';

// RFC 5280 4.2, 5.2 and 5.3

const DirectoryString = t.choice({
  teletexString: t.teletexString(),
  printableString: t.printableString(),
  universalString: t.universalString(),
  utf8String: t.utf8String(),
  bmpString: t.bmpString(),
});

/** One of the kinds of name in RFC 5280 4.2.1.6. */
export const GeneralName = t.choice({
  otherName: t.sequence({ typeId: t.oid(), value: t.any().explicit(0) }).implicit(0),
  rfc822Name: t.ia5String().implicit(1),
  dNSName: t.ia5String().implicit(2),
  x400Address: t.sequenceOf(t.any()).implicit(3),
  directoryName: Name.explicit(4),
  ediPartyName: t
    .sequence({ nameAssigner: DirectoryString.explicit(0).optional(), partyName: DirectoryString.explicit(1) })
    .implicit(5),
  uniformResourceIdentifier: t.ia5String().implicit(6),
  iPAddress: t.octetString().implicit(7),
  registeredID: t.oid().implicit(8),
});
export type GeneralName = Infer<typeof GeneralName>;

const listOf = <Output, Input>(item: Schema<Output, Input>): ReturnType<typeof t.sequenceOf<Schema<Output, Input>>> =>
  t.sequenceOf(item).size(1, Infinity);

const GeneralNames = listOf(GeneralName);
const Count = t.integer().range(0, Infinity);
const CrlNumber = t.bigint().range(0, Infinity);
const flag = (tag: number): Schema<boolean, boolean, 'default'> => t.boolean().implicit(tag).default(false);

const KeyUsages = t.namedBits({
  digitalSignature: 0,
  nonRepudiation: 1,
  keyEncipherment: 2,
  dataEncipherment: 3,
  keyAgreement: 4,
  keyCertSign: 5,
  cRLSign: 6,
  encipherOnly: 7,
  decipherOnly: 8,
});
/** What a key may be used for (RFC 5280 4.2.1.3). */
export type KeyUsage = Infer<typeof KeyUsages>[number];

/** Why a certificate was revoked (RFC 5280 5.3.1). */
export const RevocationReason = t.enumerated({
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
});
export type RevocationReason = Infer<typeof RevocationReason>;

const ReasonFlags = t.namedBits({
  unused: 0,
  keyCompromise: 1,
  cACompromise: 2,
  affiliationChanged: 3,
  superseded: 4,
  cessationOfOperation: 5,
  certificateHold: 6,
  privilegeWithdrawn: 7,
  aACompromise: 8,
});

const distributionPoint = t
  .choice({ fullName: GeneralNames.implicit(0), nameRelativeToCRLIssuer: RelativeDistinguishedName.implicit(1) })
  .explicit(0)
  .optional();

const DistributionPoints = listOf(
  t.sequence({
    distributionPoint,
    reasons: ReasonFlags.implicit(1).optional(),
    cRLIssuer: GeneralNames.implicit(2).optional(),
  }),
);

const IssuingDistributionPoint = t.sequence({
  distributionPoint,
  onlyContainsUserCerts: flag(1),
  onlyContainsCACerts: flag(2),
  onlySomeReasons: ReasonFlags.implicit(3).optional(),
  indirectCRL: flag(4),
  onlyContainsAttributeCerts: flag(5),
});

const Subtrees = listOf(
  t.sequence({ base: GeneralName, minimum: Count.implicit(0).default(0), maximum: Count.implicit(1).optional() }),
);
const NameConstraints = t.sequence({
  permittedSubtrees: Subtrees.implicit(0).optional(),
  excludedSubtrees: Subtrees.implicit(1).optional(),
});

const AuthorityKeyIdentifier = t.sequence({
  keyIdentifier: t.octetString().implicit(0).optional(),
  authorityCertIssuer: GeneralNames.implicit(1).optional(),
  authorityCertSerialNumber: t.bigint().implicit(2).optional(),
});

const Policies = listOf(
  t.sequence({
    policyIdentifier: t.oid(),
    policyQualifiers: listOf(t.sequence({ policyQualifierId: t.oid(), qualifier: t.any() })).optional(),
  }),
);
const PolicyMappings = listOf(t.sequence({ issuerDomainPolicy: t.oid(), subjectDomainPolicy: t.oid() }));
const PolicyConstraints = t.sequence({
  requireExplicitPolicy: Count.implicit(0).optional(),
  inhibitPolicyMapping: Count.implicit(1).optional(),
});

const BasicConstraints = t.sequence({ cA: t.boolean().default(false), pathLenConstraint: Count.optional() });
const InfoAccess = listOf(t.sequence({ accessMethod: t.oid(), accessLocation: GeneralName }));

/** `critical` is what the RFC requires or recommends. */
export const EXTENSIONS = {
  subjectKeyIdentifier: { oid: '2.5.29.14', critical: false, schema: t.octetString() },
  keyUsage: { oid: '2.5.29.15', critical: true, schema: KeyUsages },
  subjectAltName: { oid: '2.5.29.17', critical: false, schema: GeneralNames },
  issuerAltName: { oid: '2.5.29.18', critical: false, schema: GeneralNames },
  basicConstraints: { oid: '2.5.29.19', critical: true, schema: BasicConstraints },
  cRLNumber: { oid: '2.5.29.20', critical: false, schema: CrlNumber },
  reasonCode: { oid: '2.5.29.21', critical: false, schema: RevocationReason },
  invalidityDate: { oid: '2.5.29.24', critical: false, schema: t.generalizedTime() },
  deltaCRLIndicator: { oid: '2.5.29.27', critical: true, schema: CrlNumber },
  issuingDistributionPoint: { oid: '2.5.29.28', critical: true, schema: IssuingDistributionPoint },
  certificateIssuer: { oid: '2.5.29.29', critical: true, schema: GeneralNames },
  nameConstraints: { oid: '2.5.29.30', critical: true, schema: NameConstraints },
  cRLDistributionPoints: { oid: '2.5.29.31', critical: false, schema: DistributionPoints },
  certificatePolicies: { oid: '2.5.29.32', critical: false, schema: Policies },
  policyMappings: { oid: '2.5.29.33', critical: true, schema: PolicyMappings },
  authorityKeyIdentifier: { oid: '2.5.29.35', critical: false, schema: AuthorityKeyIdentifier },
  policyConstraints: { oid: '2.5.29.36', critical: true, schema: PolicyConstraints },
  extKeyUsage: { oid: '2.5.29.37', critical: false, schema: listOf(t.oid()) },
  freshestCRL: { oid: '2.5.29.46', critical: false, schema: DistributionPoints },
  inhibitAnyPolicy: { oid: '2.5.29.54', critical: true, schema: Count },
  authorityInfoAccess: { oid: '1.3.6.1.5.5.7.1.1', critical: false, schema: InfoAccess },
  subjectInfoAccess: { oid: '1.3.6.1.5.5.7.1.11', critical: false, schema: InfoAccess },
  ocspNonce: { oid: '1.3.6.1.5.5.7.48.1.2', critical: false, schema: t.octetString() }, // RFC 6960 4.4.1
  ocspNoCheck: { oid: '1.3.6.1.5.5.7.48.1.5', critical: false, schema: t.null() }, // RFC 6960 4.2.2.2.1
};

/** The extensions that `findExtension` and `createExtension` know. */
export type ExtensionName = keyof typeof EXTENSIONS;
type SchemaOf<N extends ExtensionName> = (typeof EXTENSIONS)[N]['schema'];

function extensionType(name: ExtensionName): { oid: string; critical: boolean; schema: Schema<unknown, unknown> } {
  return lookUp(EXTENSIONS, name) as ReturnType<typeof extensionType>;
}

/** An extension from its value. It is critical if the RFC says so, unless `critical` is given. */
export function createExtension<N extends ExtensionName>(
  name: N,
  value: InferInput<SchemaOf<N>>,
  critical?: boolean,
): Extension {
  const type = extensionType(name);
  return {
    extnID: type.oid,
    critical: critical ?? type.critical,
    extnValue: inField(name, () => type.schema.encode(value)),
  };
}

/** The decoded value of an extension, or undefined if it is not in the list. */
export function findExtension<N extends ExtensionName>(
  extensions: readonly Extension[] | undefined,
  name: N,
  options?: DecodeOptions,
): Infer<SchemaOf<N>> | undefined {
  const { oid, schema } = extensionType(name);
  const found = extensions?.find(({ extnID }) => extnID === oid);
  return found && inField(name, () => schema.decode(found.extnValue, options) as Infer<SchemaOf<N>>);
}
