import type { Asn1Error } from '../index.js';
import type { Definition } from './model.js';
import { errorAt } from './parse/faults.js';
import type { Source, Warning } from './parse/source.js';

/** An error holds its stack, so a great many of them would fill the heap. */
const MAX_WARNINGS = 1000;

/**
 * The warnings about the text and about the definitions, once each and in the order of the text. Unless
 * `withUnenforced`, correct constraints that are not enforced go unmentioned.
 */
export function listWarnings(
  sources: readonly Source[],
  definitions: readonly Definition[],
  withUnenforced: boolean,
): Asn1Error[] {
  const ranks = new Map(sources.map((source, rank) => [source, rank]));
  const inOrder = (a: Warning, b: Warning): number =>
    ranks.get(a.at.source)! - ranks.get(b.at.source)! || a.at.index - b.at.index || a.reason.localeCompare(b.reason);

  const sorted = sources
    .flatMap((source) => [...source.warnings.values()])
    .concat(definitions.flatMap(({ warnings = [] }) => warnings))
    .filter(({ at, code }) => ranks.has(at.source) && (withUnenforced || code !== 'UNSUPPORTED'))
    .sort(inOrder);
  // Each instance of a parameterized type has the same ones.
  const distinct = sorted.filter((warning, index) => index === 0 || inOrder(sorted[index - 1], warning) !== 0);

  const errors = distinct.slice(0, MAX_WARNINGS).map(({ at, reason, code }) => errorAt(at, reason, code));
  const left = distinct.length - MAX_WARNINGS;
  if (left > 0) errors.push(errorAt(distinct[MAX_WARNINGS].at, `${left} more warning(s) from here on are not listed`));
  return errors;
}
