import { isPicked, timeAll } from './measure.js';
import { RELEASE } from './release.js';
import { formatRatio, formatSpeed, table } from './report.js';

function casesOf({ ours, theirs, released, inputs, theirInputs = inputs, async }) {
  return {
    ours: { run: ours, inputs, async },
    theirs: { run: theirs, inputs: theirInputs },
    ...(released && { released: { run: released, inputs, async } }),
  };
}

/**
 * Times rows of `{ title, against, ours, theirs, inputs }`. A row may also have `theirInputs` for the other side,
 * `released`, which is `ours` on the last release, and `target`, the ratio that it aims for.
 */
export async function runPairs(heading, allPairs, timing) {
  const pairs = allPairs.filter(({ title }) => isPicked(timing, title));
  const cases = pairs.map(casesOf);
  await timeAll(cases.flatMap(Object.values), timing);

  const data = pairs.map(({ title, against, target }, index) => {
    const { ours, theirs, released } = cases[index];
    const againstRelease = released && released.ns / ours.ns;
    return { title, against, ns: ours.ns, ratio: theirs.ns / ours.ns, againstRelease, target };
  });
  const hasRelease = data.some(({ againstRelease }) => againstRelease);
  const rows = data.map((row) => [row.title, row.against, formatSpeed(row), formatRatio(row.againstRelease)]);
  const head = [heading, 'Against', 'Speed', ...(hasRelease ? [`Against ${RELEASE}`] : [])];
  return { data, text: table(head, rows), summary: data };
}
