// The five jobs in one direction, for every contender.
import assert from 'node:assert/strict';
import { jobs } from '../jobs/five.js';
import { plain } from '../jobs/values.js';
import { contenders } from '../peers/contenders.js';
import { isPicked, timeAll } from './measure.js';
import { formatRatio, formatSpeed, table } from './report.js';
import { geometricMean } from './statistics.js';

/** These run whatever `--only` says, since the ratios need the fastest peer. */
const CLOSEST_PEERS = ['asn1', 'asn1-ber', 'node-forge'];

/** Every contender's result is compared before any is timed, which also warms them all. */
function checkedCases(direction, picked) {
  const reference = contenders.find(({ name }) => name === 'asn1-ber');
  return jobs.flatMap(({ id, values }) => {
    const encodings = values.map((value) => Buffer.from(reference.encode[id](value)));
    const [inputs, results] = direction === 'encode' ? [values, encodings] : [encodings, values];
    const expected = results.map(plain);
    return picked.flatMap((contender) => {
      const run = contender[direction][id];
      if (typeof run !== 'function') return [];
      inputs.forEach((input, index) => {
        const result = run(input);
        if (contender.role === 'yardstick') return;
        assert.deepEqual(plain(result), expected[index], `${contender.name} fails to ${direction} ${id}`);
      });
      return [{ contender, id, run, inputs }];
    });
  });
}

function rowOf(contender, direction, cases) {
  const results = jobs.map(({ id, title }) => {
    const ofJob = cases.filter((each) => each.id === id);
    const ns = ofJob.find((each) => each.contender === contender)?.ns;
    if (!ns) return { job: title, cannot: contender[direction][id] ?? 'it does signatures only' };
    const peers = ofJob.filter((each) => each.contender.role === 'peer');
    return { job: title, ns, ratio: Math.min(...peers.map((each) => each.ns)) / ns };
  });
  const mean = geometricMean(results.map(({ ratio }) => ratio));
  return { name: contender.name, role: contender.role, results, geometricMean: mean || undefined };
}

function againstRelease(data) {
  const ours = data.find(({ name }) => name === 'redder');
  const release = data.find(({ role }) => role === 'release');
  if (!ours || !release) return [];
  return ours.results.map(({ job, ns }, index) => ({ title: job, againstRelease: release.results[index].ns / ns }));
}

/** Here `--only` picks contenders. */
export async function runCodec(direction, timing) {
  const picked = contenders
    .filter((contender) => contender[direction])
    .filter(({ name }) => CLOSEST_PEERS.includes(name) || isPicked(timing, name));
  const cases = checkedCases(direction, picked);
  await timeAll(cases, timing);

  const data = picked.map((contender) => rowOf(contender, direction, cases));
  const rows = data.map(({ name, results, geometricMean: mean }) => [
    name,
    ...results.map((result) => (result.cannot ? 'cannot' : formatSpeed(result))),
    formatRatio(mean),
  ]);
  const reasons = data.flatMap(({ name, results }) => {
    const reason = results.find(({ cannot }) => cannot)?.cannot;
    return reason ? [`${name}: ${reason}.`] : [];
  });
  const head = [direction, ...jobs.map(({ title }) => title), 'Geometric mean'];
  return { data, text: `${table(head, rows)}\n\n${reasons.join(' ')}`.trimEnd(), summary: againstRelease(data) };
}
