import { timeAll } from './measure.js';
import { formatRatio, formatTime, table } from './report.js';

/** Times rows of `{ title, against, ours, theirs, inputs }`. The other side may have `theirInputs`. */
export async function runPairs(heading, pairs, timing) {
  const cases = pairs.map(({ ours, theirs, inputs, theirInputs = inputs, async }) => [
    { run: ours, inputs, async },
    { run: theirs, inputs: theirInputs },
  ]);
  await timeAll(cases.flat(), timing);
  const data = pairs.map(({ title, against }, index) => {
    const [{ ns }, base] = cases[index];
    return { title, against, ns, ratio: base.ns / ns };
  });
  const rows = data.map(({ title, against, ns, ratio }) => [
    title,
    against,
    `${formatRatio(ratio)} (${formatTime(ns)})`,
  ]);
  return { data, text: table([heading, 'Against', 'Speed'], rows) };
}
