// Load and first call, in a fresh process.
import assert from 'node:assert/strict';
import { X509Certificate } from 'node:crypto';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { pathToFileURL } from 'node:url';
import { isPicked } from '../harness/measure.js';
import { probe } from '../harness/probe.js';
import { RELEASE, RELEASE_FOLDER, ROOT } from '../harness/release.js';
import { formatRatio, formatTime, table } from '../harness/report.js';

const LATER_CALLS = 1000;
const certificate = new X509Certificate(rootCertificates[0]).raw.toString('base64');

/** Both versions are loaded by their paths, so that neither pays more to be found. */
function entryPoint(folder, loader, entry) {
  if (loader === 'require') return join(folder, 'dist', 'cjs', entry, 'index.js');
  return pathToFileURL(join(folder, 'dist', 'esm', entry, 'index.js')).href;
}

const ENCODING = { task: 'encode', entry: '', aimsAt: 'first', peer: { task: 'encodeWithAsn1', specifier: 'asn1' } };
const READING = {
  task: 'readCertificate',
  entry: 'pki',
  aimsAt: 'both',
  certificate,
  peer: { task: 'readWithNode', specifier: 'node:crypto' },
};
const JOBS = [
  { title: 'encode an LDAP entry, `require`', loader: 'require', ...ENCODING },
  { title: 'encode an LDAP entry, `import`', loader: 'import', ...ENCODING },
  {
    title: 'encode an LDAP entry, `import`, no generated code',
    loader: 'import',
    ...ENCODING,
    settings: { codeGeneration: false },
    aimsAt: undefined,
  },
  { title: '`readCertificate`, `require`', loader: 'require', ...READING },
  { title: '`readCertificate`, `import`', loader: 'import', ...READING },
];

/** The best of each time, over rounds in which today's code, the release and the peer take turns. */
function measure({ task, loader, entry, settings, certificate, peer }, rounds) {
  const requests = [
    { task, settings, specifier: entryPoint(ROOT, loader, entry) },
    { task, settings, specifier: entryPoint(RELEASE_FOLDER, loader, entry) },
    peer,
  ].map((request) => JSON.stringify({ ...request, loader, certificate, laterCalls: LATER_CALLS }));
  const samples = requests.map(() => []);
  for (let round = 0; round < rounds; round++) {
    requests.forEach((request, index) => samples[index].push(probe('startup', 'firstCalls', request)));
  }
  assert.equal(new Set(samples.flat().map(({ result }) => result)).size, 1, `${task}: the results differ`);
  return samples.map((ofOne) => {
    const best = (timeOf) => Math.min(...ofOne.map(timeOf));
    return {
      load: best(({ load }) => load),
      first: best(({ first }) => first),
      later: best(({ later }) => later),
      both: best(({ load, first }) => load + first),
    };
  });
}

const PARTS = {
  load: 'Load',
  first: 'First call',
  both: 'Both',
  later: `${LATER_CALLS.toLocaleString('en')} more calls`,
};

function summaryOf({ title, aimsAt, ours, released }) {
  return Object.entries(PARTS).map(([part, name]) => {
    const ratio = released[part] / ours[part];
    const target = part === aimsAt ? 2 : undefined;
    return { title: `${title}: ${name.toLowerCase()}`, ratio, against: RELEASE, againstRelease: ratio, target };
  });
}

export function run(timing) {
  const data = JOBS.filter(({ title }) => isPicked(timing, title)).map((job) => {
    const [ours, released, peer] = measure(job, timing.rounds);
    return { title: job.title, aimsAt: job.aimsAt, ours, released, peer };
  });
  const rows = data.map(({ title, ours, released, peer }) => [
    title,
    ...Object.keys(PARTS).map((part) => `${formatTime(ours[part])} (${formatRatio(released[part] / ours[part])})`),
    formatTime(peer.both),
  ]);
  const head = ['in a fresh process', ...Object.values(PARTS), 'The peer, both'];
  const note = `Ratios are speed against ${RELEASE}. The first encode includes declaring the schema. The peers are asn1 and \`X509Certificate\`.`;
  return { data, text: `${table(head, rows)}\n\n${note}`, summary: data.flatMap(summaryOf) };
}
