// The five jobs in one direction, for every contender.
import assert from 'node:assert/strict';
import { contenders } from '../peers/contenders.js';
import { jobs } from '../jobs/five.js';
import { timeAll } from './measure.js';
import { formatRatio, formatTime, table } from './report.js';
import { geometricMean } from './statistics.js';
import { plain } from '../jobs/values.js';

/** Every contender's result is compared before any is timed, which also warms them all. */
function checkedCases(direction) {
  const reference = contenders.find(({ name }) => name === 'asn1-ber');
  return jobs.flatMap(({ id, values }) => {
    const encodings = values.map((value) => Buffer.from(reference.encode[id](value)));
    const [inputs, expected] = direction === 'encode' ? [values, encodings] : [encodings, values];
    return contenders.flatMap((contender) => {
      const run = contender[direction]?.[id];
      if (typeof run !== 'function') return [];
      inputs.forEach((input, index) => {
        const result = run(input);
        if (contender.role === 'yardstick') return;
        assert.deepEqual(plain(result), plain(expected[index]), `${contender.name} fails to ${direction} ${id}`);
      });
      return [{ contender, id, run, inputs }];
    });
  });
}

export async function runCodec(direction, timing) {
  const cases = checkedCases(direction);
  await timeAll(cases, timing);

  const fastestPeer = (id) =>
    Math.min(...cases.filter((c) => c.id === id && c.contender.role === 'peer').map((c) => c.ns));
  const data = contenders
    .filter((contender) => contender[direction])
    .map((contender) => {
      const results = jobs.map(({ id, title }) => {
        const ns = cases.find((each) => each.contender === contender && each.id === id)?.ns;
        const cannot = contender[direction][id] ?? 'it does signatures only';
        return ns ? { job: title, ns, ratio: fastestPeer(id) / ns } : { job: title, cannot };
      });
      const mean = geometricMean(results.map(({ ratio }) => ratio));
      return { name: contender.name, role: contender.role, results, geometricMean: mean || undefined };
    });

  const rows = data.map(({ name, results, geometricMean: mean }) => [
    name,
    ...results.map(({ ns, ratio }) => (ns ? `${formatRatio(ratio)} (${formatTime(ns)})` : 'cannot')),
    mean ? formatRatio(mean) : '',
  ]);
  const reasons = data.flatMap(({ name, results }) => {
    const reason = results.find(({ cannot }) => cannot)?.cannot;
    return reason ? [`${name}: ${reason}.`] : [];
  });
  const head = [direction, ...jobs.map(({ title }) => title), 'Geometric mean'];
  return { data, text: `${table(head, rows)}\n\n${reasons.join(' ')}` };
}
