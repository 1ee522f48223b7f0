// The two tables that end a run. A section feeds them with rows of `{ title, againstRelease, ratio, against, target }`.
import { RELEASE } from './release.js';
import { formatRatio, table } from './report.js';
import { geometricMean } from './statistics.js';

/** A smaller difference is left out, as noise. */
const NOISE = 0.05;

function slowerThanRelease(rows) {
  const compared = rows.filter(({ againstRelease }) => againstRelease);
  if (compared.length === 0) return [];
  const mean = formatRatio(geometricMean(compared.map(({ againstRelease }) => againstRelease)));
  const slower = compared.filter(({ againstRelease }) => againstRelease < 1 - NOISE);
  const sentence = `Against ${RELEASE}, the geometric mean of ${compared.length} rows is ${mean}. Rows slower by over ${100 * NOISE}%: ${slower.length}.`;
  if (slower.length === 0) return [sentence];
  const cells = slower
    .toSorted((a, b) => a.againstRelease - b.againstRelease)
    .map(({ section, title, againstRelease }) => [title, section, formatRatio(againstRelease)]);
  return [sentence, table([`slower than ${RELEASE}`, 'Section', 'Speed'], cells)];
}

function missedTargets(rows) {
  const aimed = rows.filter(({ target }) => target);
  if (aimed.length === 0) return [];
  const missed = aimed.filter(({ ratio, target }) => ratio < target);
  const sentence = `Rows that reach their target: ${aimed.length - missed.length} of ${aimed.length}.`;
  if (missed.length === 0) return [sentence];
  const cells = missed.map(({ section, title, against, ratio, target }) => [
    title,
    section,
    against,
    formatRatio(ratio),
    formatRatio(target),
  ]);
  return [sentence, table(['short of its target', 'Section', 'Against', 'Speed', 'Target'], cells)];
}

export const summarize = (rows) => [...slowerThanRelease(rows), ...missedTargets(rows)].join('\n\n');
