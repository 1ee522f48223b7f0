import type { Crl } from '../read/crl.js';
import type { CertificateFacts } from '../read/facts.js';
import {
  BER,
  comparableGeneralName,
  type ExtensionValue,
  findExtension,
  type Name,
  REASON_FLAG_BITS,
  type ReasonFlag,
} from '../schemas/all.js';

// Which certificates a CRL speaks for, and for which reasons (RFC 5280 6.3.3 b and d).

type Scope = ExtensionValue<'issuingDistributionPoint'>;
type PointName = NonNullable<Scope['distributionPoint']>;

export const ALL_REASONS = (Object.keys(REASON_FLAG_BITS) as ReasonFlag[]).filter((flag) => flag !== 'unused');

/** The reasons that a CRL covers for one certificate, or why it is not about that certificate. */
export type Coverage = { reasons: ReasonFlag[]; obstacle?: undefined } | { obstacle: string };

function namesOf({ fullName, nameRelativeToCRLIssuer }: PointName, issuer: Name): string[] {
  const names = fullName ?? [{ directoryName: [...issuer, nameRelativeToCRLIssuer] }];
  return names.map(comparableGeneralName);
}

function obstacleOfKind(scope: Partial<Scope>, { tbs }: CertificateFacts): string | undefined {
  const isCa = findExtension(tbs.extensions, 'basicConstraints', BER)?.cA === true;
  if (scope.onlyContainsAttributeCerts) return 'it lists attribute certificates only';
  if (scope.onlyContainsCACerts && !isCa) return 'it lists CA certificates only';
  if (scope.onlyContainsUserCerts && isCa) return 'it lists end-entity certificates only';
  return undefined;
}

export function coverageOf(crl: Crl, certificate: CertificateFacts): Coverage {
  const scope: Partial<Scope> = findExtension(crl.extensions, 'issuingDistributionPoint', BER) ?? {};
  const obstacle = obstacleOfKind(scope, certificate);
  if (obstacle) return { obstacle };

  const allPoints = findExtension(certificate.tbs.extensions, 'cRLDistributionPoints', BER) ?? [];
  // A point with a cRLIssuer leads to the indirect CRL of someone else.
  let points = allPoints.filter(({ cRLIssuer }) => !cRLIssuer);
  if (scope.distributionPoint) {
    const names = new Set(namesOf(scope.distributionPoint, crl.issuer));
    const isNamed = (point: PointName): boolean => namesOf(point, crl.issuer).some((name) => names.has(name));
    points = points.filter(({ distributionPoint }) => distributionPoint && isNamed(distributionPoint));
    if (points.length === 0) return { obstacle: 'it is for a distribution point that the certificate does not name' };
  }

  const ofCrl = scope.onlySomeReasons ?? ALL_REASONS;
  const ofPoint = points[0]?.reasons ?? ALL_REASONS;
  return { reasons: ofCrl.filter((reason) => ofPoint.includes(reason)) };
}
