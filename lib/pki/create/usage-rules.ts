import {
  DSA,
  EC_PUBLIC_KEY,
  KEY_PURPOSES,
  type KeyUsage,
  PURE_SCHEMES,
  RSA_ENCRYPTION,
  RSA_PSS,
  X25519,
  X448,
} from '../schemas/all.js';
import type { ExtensionList } from './extension-list.js';

const SIGNING: readonly KeyUsage[] = ['digitalSignature', 'nonRepudiation', 'keyCertSign', 'cRLSign'];
const AGREEMENT_LIMITS: readonly KeyUsage[] = ['encipherOnly', 'decipherOnly'];
const AGREEING: readonly KeyUsage[] = ['keyAgreement', ...AGREEMENT_LIMITS];

/** What each kind of key can be used for: RFC 3279 2.3, RFC 4055 1.2, RFC 8813 3, RFC 8410 5 and RFC 9881 5. */
const USAGES = new Map<string, readonly KeyUsage[]>([
  [RSA_ENCRYPTION, [...SIGNING, 'keyEncipherment', 'dataEncipherment']],
  [EC_PUBLIC_KEY, [...SIGNING, ...AGREEING]],
  ...[X25519, X448].map((oid) => [oid, AGREEING] as const),
  ...[RSA_PSS, DSA, ...Object.values(PURE_SCHEMES).map(({ oid }) => oid)].map((oid) => [oid, SIGNING] as const),
]);

function canSign(keyAlgorithm: string): boolean {
  return USAGES.get(keyAlgorithm)?.includes('keyCertSign') ?? true;
}

function checkKeyUsage(list: ExtensionList, usages: readonly KeyUsage[], keyAlgorithm: string, isCa: boolean): void {
  const refuse = (reason: string): Error => list.refuse('keyUsage', reason);
  if (usages.length === 0) throw refuse('expected at least one usage');
  const impossible = usages.find((usage) => USAGES.get(keyAlgorithm)?.includes(usage) === false);
  if (impossible) throw refuse(`this kind of key cannot be used for ${impossible}`);
  if (usages.includes('keyCertSign') && !isCa) throw refuse('keyCertSign needs ca: true');
  const limits = AGREEMENT_LIMITS.filter((usage) => usages.includes(usage));
  const maxLimits = usages.includes('keyAgreement') ? 1 : 0;
  if (limits.length > maxLimits) throw refuse(`${limits[0]} goes with keyAgreement, and alone`);
}

/** What a subject may do has to fit together, and to fit its key (RFC 5280 4.2.1.3, 4.2.1.9, 4.2.1.10; RFC 3161 2.3). */
export function checkUsage(list: ExtensionList, keyAlgorithm: string): void {
  const { cA = false, pathLenConstraint } = list.get('basicConstraints') ?? {};
  const usages = list.get('keyUsage');
  if (cA && !canSign(keyAlgorithm)) throw list.refuse('basicConstraints', 'a key that cannot sign cannot be a CA');
  if (usages) checkKeyUsage(list, usages, keyAlgorithm, cA);
  if (pathLenConstraint !== undefined && !(cA && usages?.includes('keyCertSign'))) {
    throw list.refuse('basicConstraints', 'a pathLength goes with a CA that has keyCertSign');
  }
  const constraints = list.get('nameConstraints');
  if (constraints && (!cA || !(constraints.permittedSubtrees ?? constraints.excludedSubtrees))) {
    throw list.refuse('nameConstraints', 'nameConstraints go with a CA, and permit or exclude something');
  }

  const purposes = list.get('extKeyUsage');
  if (cA || !purposes?.includes(KEY_PURPOSES.timeStamping)) return;
  if (purposes.length > 1) throw list.refuse('extKeyUsage', 'timeStamping has to be the only purpose');
  if (usages?.some((usage) => usage !== 'digitalSignature' && usage !== 'nonRepudiation')) {
    throw list.refuse('keyUsage', 'a key for timeStamping is for digitalSignature or nonRepudiation alone');
  }
}

/** RFC 5280 4.2.1.9 and RFC 3161 2.3 */
export function markCritical(list: ExtensionList): void {
  if (list.get('basicConstraints')?.cA) list.makeCritical('basicConstraints');
  else if (list.get('extKeyUsage')?.includes(KEY_PURPOSES.timeStamping)) list.makeCritical('extKeyUsage');
}
