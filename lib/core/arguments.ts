import { Asn1Error, describe, quote } from './error.js';
import { DEFAULT_MAX_DEPTH, MAX_MESSAGE_LENGTH } from './limits.js';

/** Checks an argument that is a size or a count. */
export function checkCount(name: string, value: unknown, max: number = MAX_MESSAGE_LENGTH): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= max) return value;
  throw new Asn1Error('INVALID_ARGUMENT', `${name} must be an integer from 0 to ${max}`);
}

export function depthOf(options: { maxDepth?: number } | undefined): number {
  return options?.maxDepth === undefined ? DEFAULT_MAX_DEPTH : checkCount('maxDepth', options.maxDepth);
}

/** One object may go to `encode` and to `decode`, so each knows the other's names. */
export const CODING_OPTIONS = ['rules', 'maxDepth', 'maxItems', 'maxLength', 'minLength', 'onSlip', 'unknownKeys'];

function withoutCase(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, '');
}

/** Whether one name is the other but for case, and one letter added, dropped, changed or swapped with the next. */
function isNearMiss(givenName: string, knownName: string): boolean {
  if (Math.abs(givenName.length - knownName.length) > 2) return false;
  const given = withoutCase(givenName);
  const known = withoutCase(knownName);
  let at = 0;
  while (at < given.length && given[at] === known[at]) at++;
  const agreeAfter = (inGiven: number, inKnown: number): boolean =>
    given.slice(at + inGiven) === known.slice(at + inKnown);
  const isSwapped = given[at] === known[at + 1] && given[at + 1] === known[at] && agreeAfter(2, 2);
  return agreeAfter(1, 0) || agreeAfter(0, 1) || agreeAfter(1, 1) || isSwapped;
}

/** The option that an unknown name was probably meant to be. */
export function optionMeant(name: string, known: readonly string[]): string | undefined {
  return known.find((each) => isNearMiss(name, each));
}

/** An everyday word that happens to be one letter from `rules`. */
const NO_MISSPELLING = 'roles';

/** Refuses a misspelt option, which would be ignored. Other keys pass, since callers hand on objects of their own. */
export function checkOptionNames(options: unknown, known: readonly string[]): void {
  if (typeof options === 'string') {
    throw new Asn1Error('INVALID_ARGUMENT', `expected options, got ${describe(options)}`);
  }
  for (const name in options as object) {
    if (known.includes(name) || name === NO_MISSPELLING) continue;
    const meant = optionMeant(name, known);
    if (meant) throw new Asn1Error('INVALID_ARGUMENT', `there is no option ${quote(name)}; is it ${meant}?`);
  }
}
