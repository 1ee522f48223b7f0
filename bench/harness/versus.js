// Jobs against the fastest of several peers and against the last release, in both directions.
import assert from 'node:assert/strict';
import { CHECKED_VALUES, plain, reseed } from '../jobs/values.js';
import { isPicked, timeAll } from './measure.js';
import { RELEASE } from './release.js';
import { formatRatio, formatSpeed, table } from './report.js';
import { geometricMean } from './statistics.js';

const DIRECTIONS = ['encode', 'decode'];

/** The same values each time, but made by this copy of the job, since a pre-encoded value belongs to one library. */
export function valuesOf(job) {
  reseed();
  return job.makeValues();
}

function redderCodec({ schema, options, write, read }) {
  return {
    encode: write && ((value) => schema.encode(value)),
    decode: read && ((der) => schema.decode(der, options)),
  };
}

function peerCodec({ write, read }, { BerWriter, BerReader }, size) {
  function encode(value) {
    const w = new BerWriter({ size, growthFactor: 8 });
    write(w, value);
    return w.buffer;
  }
  return { encode: write && encode, decode: read && BerReader && ((der) => read(new BerReader(der))) };
}

/** Each contender's runs of one job, once their results are seen to agree. A job that is only read makes its own bytes. */
function casesOf(job, peers, releasedJob) {
  const { title, schema } = job;
  const values = valuesOf(job);
  const encodings = values.map((value) => job.bytesOf?.(value) ?? Buffer.from(schema.encode(value)));
  const size = Math.max(...encodings.map(({ length }) => length)) + 16;
  const contenders = [
    { name: 'redder', role: 'ours', values, ...redderCodec(job) },
    ...peers.map(({ name, library, jobs }) => {
      const peerJob = jobs.find((each) => each.title === title);
      return { name, role: 'peer', values, ...peerCodec(peerJob, library, size) };
    }),
  ];
  if (releasedJob) {
    contenders.push({ name: RELEASE, role: 'release', values: valuesOf(releasedJob), ...redderCodec(releasedJob) });
  }

  encodings.slice(0, CHECKED_VALUES).forEach((der, index) => {
    const expected = job.read && plain(job.changesValues ? schema.decode(der) : values[index]);
    for (const { name, values, encode, decode } of contenders) {
      if (encode) assert.equal(plain(encode(values[index])), plain(der), `${title}: the bytes of ${name} differ`);
      if (decode) assert.deepEqual(plain(decode(der)), expected, `${title}: the value of ${name} differs`);
    }
  });
  return contenders
    .flatMap(({ role, values, encode, decode }) => [
      { title, role, direction: 'encode', run: encode, inputs: values },
      { title, role, direction: 'decode', run: decode, inputs: encodings },
    ])
    .filter(({ run }) => run);
}

function resultOf(cases) {
  if (cases.length === 0) return undefined;
  const timesOf = (role) => cases.filter((each) => each.role === role).map(({ ns }) => ns);
  const [ns] = timesOf('ours');
  const [released] = timesOf('release');
  return { ns, ratio: Math.min(...timesOf('peer')) / ns, againstRelease: released && released / ns };
}

function tableOf(heading, data, withRelease) {
  const rows = data.map((row) => [
    row.title,
    ...DIRECTIONS.map((direction) => (row[direction] ? formatSpeed(row[direction]) : '')),
    ...DIRECTIONS.map((direction) => formatRatio(row[direction]?.againstRelease)),
  ]);
  const columns = ['ratio', 'againstRelease'].flatMap((key) =>
    DIRECTIONS.map((direction) => data.flatMap((row) => row[direction]?.[key] ?? [])),
  );
  const footer = (title, combine) => [
    title,
    ...columns.map((ratios) => (ratios.length > 0 ? formatRatio(combine(ratios)) : '')),
  ];
  rows.push(footer('Geometric mean', geometricMean));
  rows.push(footer('Lowest', (ratios) => Math.min(...ratios)));
  const releaseHead = withRelease ? [`Encode, against ${RELEASE}`, `Decode, against ${RELEASE}`] : [];
  return table([heading, 'Encode', 'Decode', ...releaseHead], rows);
}

/** `load(query)` imports the jobs. The query gives each contender its own copy, which V8 optimises for it alone. */
export async function compare({ heading, load, libraries, withRelease = true, target }, timing) {
  const peers = [];
  for (const [name, library] of Object.entries(libraries)) peers.push({ name, library, jobs: await load(`?${name}`) });
  const releasedJobs = withRelease ? await load('?release') : [];
  const jobs = (await load('')).filter(({ title }) => isPicked(timing, title));
  const cases = jobs.flatMap((job) => {
    const releasedJob = releasedJobs.find(({ title }) => title === job.title);
    return casesOf(job, peers, releasedJob);
  });
  await timeAll(cases, timing);

  const data = jobs.map(({ title }) => {
    const [encode, decode] = DIRECTIONS.map((direction) =>
      resultOf(cases.filter((each) => each.title === title && each.direction === direction)),
    );
    return { title, encode, decode };
  });
  const summary = data.flatMap((row) =>
    DIRECTIONS.filter((direction) => row[direction]).map((direction) => ({
      ...row[direction],
      title: `${direction}: ${row.title}`,
      against: 'the fastest peer',
      target,
    })),
  );
  return { data, text: tableOf(heading, data, withRelease), summary };
}
