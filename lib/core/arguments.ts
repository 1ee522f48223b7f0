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

/** Whether one name is the other but for case, and one letter added, dropped, changed or swapped with the next. */
function isNearMiss(given: string, known: string): boolean {
  const [a, b] = [given, known].map((name) => name.toLowerCase().replace(/[-_]/g, ''));
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const agree = (skipA: number, skipB: number): boolean => a.slice(at + skipA) === b.slice(at + skipB);
  return agree(1, 0) || agree(0, 1) || agree(1, 1) || (a[at] === b[at + 1] && a[at + 1] === b[at] && agree(2, 2));
}

/** Everyday words that happen to be one letter from an option. */
const UNRELATED = ['roles', 'sharding'];

/** Refuses a misspelt option, which would be ignored. Other keys pass, since callers hand on objects of their own. */
export function checkOptionNames(options: unknown, known: readonly string[]): void {
  if (typeof options === 'string')
    throw new Asn1Error('INVALID_ARGUMENT', `expected options, got ${describe(options)}`);
  for (const name in options as object)
    if (!known.includes(name) && !UNRELATED.includes(name)) refuseNearMiss(name, known);
}

function refuseNearMiss(name: string, known: readonly string[]): void {
  const meant = known.find((each) => Math.abs(each.length - name.length) < 3 && isNearMiss(name, each));
  if (meant) throw new Asn1Error('INVALID_ARGUMENT', `there is no option ${quote(name)}; is it ${meant}?`);
}
