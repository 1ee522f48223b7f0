import { equalBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { checkOptions, fieldError, inField, mapItems } from '../../support/errors.js';
import type { TextInput } from '../../support/text.js';
import type { CertificateInput } from '../crypto/inputs.js';
import { type Crl, readCrls } from '../read/crl.js';
import { isTemporary, type RevokedEntry, searchEntries } from '../read/crl-entries.js';
import { mayIssue } from '../read/facts.js';
import {
  BER,
  EXTENSIONS,
  findExtension,
  isSameName,
  nameText,
  type ReasonFlag,
  type RevocationReason,
  soleExtension,
} from '../schemas/all.js';
import { ALL_REASONS, coverageOf } from './crl-scope.js';
import { checkMayBeGood, fitsAuthorityKey, type Question, readQuestion } from './issuer.js';
import { isSignedBy, unlessUnreadable, untrusted } from './signature.js';

// RFC 5280 6.3.3, for CRLs that the certificate's own CA has signed.

/** The options of `checkRevocation`. */
export interface RevocationOptions {
  /** The certificate of the CA that issued the one to check. You vouch for it. */
  issuer: CertificateInput;
  /** A file of one CRL or several, or a list of such files. Those about other certificates are passed over. */
  crls: TextInput | readonly TextInput[];
  /** When the CRL has to be current. The default is now. */
  at?: Date;
}

/** What `checkRevocation` gives. `reason` is undefined if the CA gave none, or a code that has no name. */
export type RevocationStatus =
  | { status: 'good'; revocationDate?: undefined; reason?: undefined }
  | { status: 'revoked'; revocationDate: Date; reason: RevocationReason | undefined };

/** What an authentic CRL says about the certificate. */
interface Statement {
  readonly crl: Crl;
  readonly reasons: readonly ReasonFlag[];
  readonly entry: RevokedEntry | undefined;
  readonly number: bigint | undefined;
  /** For a delta CRL, the number of the complete one that it builds on. */
  readonly base: bigint | undefined;
  /** Why it does not hold at the time in question. */
  readonly staleness: string | undefined;
  /** Whether it names another certificate of the issuer's key. It can then revoke, but not show a certificate good. */
  readonly isOfRenewal: boolean;
}

const OPTIONS = new Set(['issuer', 'crls', 'at']);
const MAX_CRLS_IN_FILE = 4096;
const MAX_OBSTACLES_SHOWN = 3;
const OTHER_AUTHORITY_KEY = "it names another key or certificate than the issuer's";
const HANDLED_EXTENSIONS = [
  EXTENSIONS.authorityKeyIdentifier.oid,
  EXTENSIONS.deltaCRLIndicator.oid,
  EXTENSIONS.issuingDistributionPoint.oid,
];

function readAllCrls(files: RevocationOptions['crls']): Crl[] {
  const tooMany = (): Asn1Error => new Asn1Error('TOO_LARGE', `a file may have ${MAX_CRLS_IN_FILE} CRLs`);
  const read = (file: TextInput): Crl[] => readCrls(file, MAX_CRLS_IN_FILE, tooMany);
  if (files === undefined) throw fieldError('MISSING_FIELD', 'crls', 'expected a CRL, or a list of them');
  if (Array.isArray(files)) return mapItems('crls', files, read).flat();
  return inField('crls', () => read(files as TextInput));
}

function stalenessOf({ thisUpdate, nextUpdate }: Crl, at: Date): string | undefined {
  if (at < thisUpdate) return `it is not valid until ${thisUpdate.toISOString()}`;
  if (!nextUpdate) return 'it has no nextUpdate, so nothing shows that it is current';
  if (at >= nextUpdate) return `it expired at ${nextUpdate.toISOString()}`;
  return undefined;
}

/** The certificate's entry, if any. It throws if the CRL has something that could change the meaning of its entries. */
function entryIn(crl: Crl, serialNumber: bigint): RevokedEntry | undefined {
  const unknown = crl.extensions.find(({ extnID, critical }) => critical && !HANDLED_EXTENSIONS.includes(extnID));
  if (unknown) throw untrusted(`the CRL has the unsupported critical extension ${unknown.extnID}`); // RFC 5280 5.2

  const { found, criticalExtension, hasOtherIssuer } = inField('crls', () => searchEntries(crl, [serialNumber]));
  if (criticalExtension) {
    throw untrusted(`an entry of the CRL has the unsupported critical extension ${criticalExtension}`); // RFC 5280 5.3
  }
  if (hasOtherIssuer || findExtension(crl.extensions, 'issuingDistributionPoint', BER)?.indirectCRL) {
    throw untrusted('the CRL is an indirect one, which is not supported');
  }
  return found.get(serialNumber);
}

/** What a CRL says, or why it is about other certificates. One that claims to be about this one has to be authentic. */
function statementOf(crl: Crl, { certificate, issuer, at }: Question): Statement | string {
  if (!isSameName(crl.issuer, issuer.tbs.subject)) return `it is from another CA, "${nameText(crl.issuer)}"`;
  const isOfRenewal = !fitsAuthorityKey(crl.extensions, issuer);
  if (isOfRenewal && !unlessUnreadable(() => isSignedBy(crl.signed, issuer.publicKey))) return OTHER_AUTHORITY_KEY;
  const coverage = coverageOf(crl, certificate);
  if (coverage.obstacle !== undefined) return coverage.obstacle;
  if (!isOfRenewal && !isSignedBy(crl.signed, issuer.publicKey)) {
    throw untrusted("the signature on the CRL does not verify under the issuer's key");
  }
  return {
    crl,
    reasons: coverage.reasons,
    entry: entryIn(crl, certificate.serialNumber),
    number: findExtension(crl.extensions, 'cRLNumber', BER),
    base: findExtension(crl.extensions, 'deltaCRLIndicator', BER),
    staleness: stalenessOf(crl, at),
    isOfRenewal,
  };
}

/** Why this CRL does not settle the question by itself. */
function shortcomingOf({ base, staleness, reasons, isOfRenewal }: Statement): string {
  if (isOfRenewal) return OTHER_AUTHORITY_KEY;
  if (base !== undefined) return 'it is a delta CRL, which needs its complete CRL beside it';
  return staleness ?? `it covers only some reasons (${reasons.join(', ')})`;
}

function isUsable({ base, staleness, isOfRenewal }: Statement): boolean {
  return base === undefined && staleness === undefined && !isOfRenewal;
}

/** Only complete and current CRLs that cover every reason between them can show that a certificate is not revoked. */
function checkCoverage(statements: readonly Statement[], obstacles: readonly string[]): void {
  const usable = statements.filter(isUsable);
  if (ALL_REASONS.every((reason) => usable.some(({ reasons }) => reasons.includes(reason)))) return;

  const causes = [...statements.map(shortcomingOf), ...obstacles];
  if (causes.length === 0) throw untrusted('no CRL was given');
  if (causes.length === 1) throw untrusted(`the CRL cannot tell the certificate's status: ${causes[0]}`);
  const shown = [...new Set(causes)].slice(0, MAX_OBSTACLES_SHOWN).join('; ');
  throw untrusted(`none of the ${causes.length} CRLs can tell the certificate's status: ${shown}`);
}

function hasSameScope(a: Statement, b: Statement): boolean {
  const scopeOf = ({ crl }: Statement): Uint8Array =>
    soleExtension(crl.extensions, EXTENSIONS.issuingDistributionPoint.oid)?.extnValue ?? new Uint8Array();
  return equalBytes(scopeOf(a), scopeOf(b));
}

/** RFC 5280 5.2.3 */
function isLater(a: Statement, b: Statement): boolean {
  if (a.number === undefined || b.number === undefined) return a.crl.thisUpdate > b.crl.thisUpdate;
  return a.number > b.number && a.crl.thisUpdate >= b.crl.thisUpdate;
}

/** Whether `later` takes a certificate off the hold that `held` has it on (RFC 5280 5.2.4, 6.3.3 a and k). */
function liftsHold(later: Statement, held: Statement, { certificate }: Question): boolean {
  if (later.staleness !== undefined || later.isOfRenewal) return false;
  if (!hasSameScope(later, held) || !isLater(later, held)) return false;
  if (later.base === undefined) return later.entry === undefined;

  const extensions = [...(certificate.tbs.extensions ?? []), ...held.crl.extensions];
  const expectsDeltas = extensions.some(({ extnID }) => extnID === EXTENSIONS.freshestCRL.oid);
  const buildsOnIt = held.number !== undefined && held.number >= later.base;
  return expectsDeltas && buildsOnIt && later.entry?.reason === 'removeFromCRL';
}

/** Whether a CRL shows the certificate as revoked at the time in question. */
function revokes(statement: Statement, all: readonly Statement[], question: Question): boolean {
  const { entry, base, staleness } = statement;
  if (!entry) return false;
  if (staleness !== undefined) {
    if (entry.revocationDate > question.at) return false;
    // A revocation is for good, so a CRL from another time shows it too. A hold counts if it is the CA's last word.
    if (entry.reason !== 'certificateHold') return !isTemporary(entry);
    if (!all.filter(isUsable).every((current) => isLater(statement, current))) return false;
  }
  if (entry.reason === 'certificateHold') return !all.some((later) => liftsHold(later, statement, question));
  if (entry.reason !== 'removeFromCRL') return true;
  if (base === undefined) throw untrusted('the CRL gives the reason removeFromCRL, which is for a delta CRL only');
  return false;
}

/**
 * Whether a certificate is revoked, by the CRLs of its CA. It checks that `issuer` issued the certificate and signed
 * the CRL, that the CRL is current, and that it covers this certificate. If it cannot tell, it throws `UNTRUSTED`.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { checkRevocation, createCertificate, createCrl } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ed25519').privateKey;
 * const { publicKey } = generateKeyPairSync('ed25519');
 * const notAfter = new Date('2099-01-01');
 * const issuer = createCertificate({ key, subject: 'CN=Root', ca: true, notAfter });
 * const leaf = createCertificate({ key, issuer, publicKey, subject: 'CN=Leaf', serialNumber: 7, notAfter });
 *
 * const revoked = [{ serialNumber: 7, revocationDate: new Date() }];
 * const crls = createCrl({ key, issuer, nextUpdate: notAfter, revoked });
 * console.log(checkRevocation(leaf, { issuer, crls }).status); // => revoked
 * ```
 */
export function checkRevocation(certificate: CertificateInput, options: RevocationOptions): RevocationStatus {
  checkOptions(options, OPTIONS);
  const question = readQuestion(certificate, options);
  if (!mayIssue(question.issuer, 'cRLSign')) throw untrusted("the issuer's certificate does not allow cRLSign");

  const readings = readAllCrls(options.crls).map((crl) => statementOf(crl, question));
  const statements = readings.filter((each) => typeof each !== 'string');
  const obstacles = readings.filter((each) => typeof each === 'string');
  checkCoverage(statements, obstacles);

  const entries = statements.filter((each) => revokes(each, statements, question)).map(({ entry }) => entry!);
  const entry = entries.find((each) => !isTemporary(each)) ?? entries[0];
  if (entry) return { status: 'revoked', revocationDate: entry.revocationDate, reason: entry.reason };
  checkMayBeGood(question);
  return { status: 'good' };
}
