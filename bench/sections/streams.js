// Many messages: in one buffer, and in a stream's chunks.
import assert from 'node:assert/strict';
import { t } from 'redder';
import { jobs } from '../jobs/five.js';
import { importRelease } from '../harness/library.js';
import { runPairs } from '../harness/pairs.js';
import { formatBytes, formatTime } from '../harness/report.js';
import { probe } from '../harness/probe.js';
import { declareSchemas } from '../jobs/schemas.js';
import { plain, times } from '../jobs/values.js';

const CHUNK = 2 ** 16;
const COUNT = 4000;

async function pairsOf(types, { id, title, values }) {
  const schema = declareSchemas(types)[id];
  const messages = times(COUNT, (index) => values[index % values.length]);
  const oneByOne = (all) => Buffer.concat(all.map((value) => schema.encode(value)));
  const whole = oneByOne(messages);
  async function* chunks() {
    for (let at = 0; at < whole.length; at += CHUNK) yield whole.subarray(at, at + CHUNK);
  }
  async function lastOfStream() {
    let last;
    for await (last of schema.decodeStream(chunks()));
    return last;
  }
  function lastOfAll() {
    let last;
    for (last of schema.decodeAll(whole));
    return last;
  }
  assert(whole.equals(schema.encodeAll(messages)));
  for (const last of [lastOfAll(), await lastOfStream()]) assert.deepEqual(plain(last), plain(messages.at(-1)));
  return [
    {
      title: `\`encodeAll\`: ${title}`,
      against: '`encode` and `Buffer.concat`',
      inputs: [messages],
      ours: (all) => schema.encodeAll(all),
      theirs: oneByOne,
    },
    {
      title: `\`decodeStream\`: ${title}`,
      against: '`decodeAll`',
      inputs: [0],
      ours: lastOfStream,
      theirs: lastOfAll,
      async: true,
    },
  ];
}

export async function run(timing) {
  const smallJobs = jobs.filter(({ id }) => id !== 'crl');
  const allPairsOf = async (types) => (await Promise.all(smallJobs.map((job) => pairsOf(types, job)))).flat();
  const releasedPairs = await allPairsOf((await importRelease()).t);
  const pairs = (await allPairsOf(t)).map((pair, index) => ({ ...pair, released: releasedPairs[index].ours }));
  const { data, text, summary } = await runPairs(`${COUNT.toLocaleString('en')} messages`, pairs, timing);
  const long = probe('scale', 'longStream', timing.quick ? 1e8 : 1e9, '--max-old-space-size=64');
  const note = `Under a heap of 64 MB, a stream of ${formatBytes(long.length)} in ${long.records.toLocaleString('en')} records took ${formatTime(long.ns)}.`;
  return { data: { pairs: data, long }, text: `${text}\n\n${note}`, summary };
}
