// The same values through redder and through the fastest serializers of other formats.
import assert from 'node:assert/strict';
import { t } from 'redder';
import { importRelease } from '../harness/library.js';
import { isPicked, timeAll } from '../harness/measure.js';
import { RELEASE } from '../harness/release.js';
import { formatRatio, formatTime, table } from '../harness/report.js';
import { jobs, ldapEntry, varbind } from '../jobs/five.js';
import { declareSchemas } from '../jobs/schemas.js';
import { CHECKED_VALUES, pick, plain, times, unseenOid } from '../jobs/values.js';
import { otherFormats } from '../peers/other-formats.js';

const DIRECTIONS = ['encode', 'decode'];
const UNSEEN_MESSAGES = 10_000;
const polledOids = times(200, unseenOid);
const varbindLists = (count, nextOid) => times(count, () => times(20, () => varbind(nextOid())));

// A cache of texts would help in some of these and not in others, so both kinds are shown.
const JOBS = [
  ...jobs.filter(({ id }) => id !== 'crl'),
  { id: 'ldap', title: 'LDAP, names never repeat', values: times(UNSEEN_MESSAGES, ldapEntry) },
  { id: 'snmp', title: 'SNMP, 200 OIDs polled', values: varbindLists(500, () => pick(polledOids)) },
  { id: 'snmp', title: 'SNMP, OIDs never repeat', values: varbindLists(UNSEEN_MESSAGES, unseenOid) },
];

const NOTE =
  'Ratios are against the fastest other format. The others carry an OID as text, where DER has its arcs. ' +
  `"Never repeat" is a cycle of ${UNSEEN_MESSAGES.toLocaleString('en')} messages in which no OID, or no entry's name, comes twice.`;

const redderFormat = (name, types) => ({
  name,
  codecFor(id) {
    const schema = declareSchemas(types)[id];
    return { encode: (value) => schema.encode(value), decode: (der) => schema.decode(der) };
  },
});

/** Values are put in the format's own shape before anything is timed. */
function checkedCases(job, { name, codecFor }) {
  const codec = codecFor(job.id);
  if (!codec) return [];
  const values = codec.adapt ? job.values.map(codec.adapt) : job.values;
  const encodings = values.map((value) => Buffer.from(codec.encode(value)));
  encodings.slice(0, CHECKED_VALUES).forEach((bytes, index) => {
    assert.deepEqual(plain(codec.decode(bytes)), plain(values[index]), `${name} changes a value of ${job.title}`);
  });
  return [
    { job, name, direction: 'encode', run: codec.encode, inputs: values },
    { job, name, direction: 'decode', run: codec.decode, inputs: encodings },
  ];
}

function rowOf(job, direction, cases) {
  const ofRow = cases.filter((each) => each.job === job && each.direction === direction);
  const [ours, released, ...others] = ofRow;
  const [fastest] = others.sort((a, b) => a.ns - b.ns);
  return {
    title: `${direction}: ${job.title}`,
    times: Object.fromEntries(ofRow.map(({ name, ns }) => [name, ns])),
    ratio: fastest.ns / ours.ns,
    against: fastest.name,
    againstRelease: released.ns / ours.ns,
    target: 1,
  };
}

export async function run(timing) {
  const release = await importRelease();
  const formats = [redderFormat('redder', t), redderFormat(RELEASE, release.t), ...otherFormats];
  const picked = JOBS.filter(({ title }) => isPicked(timing, title));
  const cases = picked.flatMap((job) => formats.flatMap((format) => checkedCases(job, format)));
  await timeAll(cases, timing);

  const data = DIRECTIONS.flatMap((direction) => picked.map((job) => rowOf(job, direction, cases)));
  const names = formats.map(({ name }) => name);
  const rows = data.map((row) => [
    row.title,
    formatRatio(row.ratio),
    ...names.map((name) => (row.times[name] ? formatTime(row.times[name]) : '')),
  ]);
  return { data, text: `${table(['other formats', 'Speed', ...names], rows)}\n\n${NOTE}`, summary: data };
}
