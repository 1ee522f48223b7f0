// Jobs against the fastest of several peers, in both directions.
import assert from 'node:assert/strict';
import { timeAll } from './measure.js';
import { formatRatio, formatTime, table } from './report.js';
import { geometricMean } from './statistics.js';
import { plain } from '../jobs/values.js';

/** Ours and each peer's runs of one job, once their results are seen to agree. */
function casesOf(job, peers) {
  const { title, schema } = job;
  const values = job.makeValues();
  const encodings = values.map((value) => Buffer.from(schema.encode(value)));
  const size = Math.max(...encodings.map(({ length }) => length)) + 16;
  const cases = [{ direction: 'encode', run: (value) => schema.encode(value), inputs: values }];
  if (job.read) cases.push({ direction: 'decode', run: (der) => schema.decode(der), inputs: encodings });
  for (const { name, library, jobs } of peers) {
    const { BerWriter, BerReader } = library;
    const { write, read } = jobs.find((each) => each.title === title);
    const encode = (value) => {
      const w = new BerWriter({ size, growthFactor: 8 });
      write(w, value);
      return w.buffer;
    };
    const decode = (der) => read(new BerReader(der));
    values.forEach((value, index) => {
      assert.equal(plain(encodings[index]), plain(encode(value)), `${title}: the bytes differ from ${name}'s`);
      if (!read || !BerReader) return;
      const decoded = plain(schema.decode(encodings[index]));
      assert.deepEqual(decoded, plain(decode(encodings[index])), `${title}: the value differs from ${name}'s`);
      if (!job.reorders) assert.deepEqual(decoded, plain(value), `${title} changes a value`);
    });
    cases.push({ peer: name, direction: 'encode', run: encode, inputs: values });
    if (read && BerReader) cases.push({ peer: name, direction: 'decode', run: decode, inputs: encodings });
  }
  return cases.map((each) => ({ ...each, title }));
}

export async function compare(heading, load, libraries, timing) {
  // The query gives each peer its own copy of the job code, so that V8 optimises it for that peer alone.
  const peers = [];
  for (const [name, library] of Object.entries(libraries)) peers.push({ name, library, jobs: await load(`?${name}`) });
  const jobs = (await load('')).filter(({ title }) => new RegExp(timing.only ?? '').test(title));
  const cases = jobs.flatMap((job) => casesOf(job, peers));
  await timeAll(cases, timing);

  const resultOf = (title, direction) => {
    const [ours, ...theirs] = cases.filter((each) => each.title === title && each.direction === direction);
    return ours && { ns: ours.ns, ratio: Math.min(...theirs.map(({ ns }) => ns)) / ours.ns };
  };
  const data = jobs.map(({ title }) => ({
    title,
    encode: resultOf(title, 'encode'),
    decode: resultOf(title, 'decode'),
  }));
  const cell = (result) => (result ? `${formatRatio(result.ratio)} (${formatTime(result.ns)})` : '');
  const summary = (title, summarize) => [
    title,
    ...['encode', 'decode'].map((direction) =>
      formatRatio(summarize(data.flatMap((row) => row[direction]?.ratio ?? []))),
    ),
  ];
  const rows = [
    ...data.map(({ title, encode, decode }) => [title, cell(encode), cell(decode)]),
    summary('Geometric mean', geometricMean),
    summary('Lowest', (ratios) => Math.min(...ratios)),
  ];
  return { data, text: table([heading, 'Encode', 'Decode'], rows) };
}
