// npm run bench -- [--quick] [--rounds N] [--only PATTERN] [SECTION...]
// Wrong bytes fail the run. A time never does.
import { mkdirSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { drawChart } from './harness/chart.js';
import { buildRelease } from './harness/release.js';
import { runSection, sectionNames } from './harness/sections.js';
import { summarize } from './harness/summary.js';

const options = {
  quick: { type: 'boolean' },
  rounds: { type: 'string' },
  only: { type: 'string' },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const timing = {
  quick: values.quick === true,
  rounds: Number(values.rounds ?? (values.quick ? 1 : 15)),
  seconds: values.quick ? 0.005 : 0.016,
  only: values.only,
};

const known = sectionNames();
const names = positionals.length > 0 ? positionals : known;
const unknown = names.find((name) => !known.includes(name));
if (unknown) throw new Error(`no section "${unknown}"; there are ${known.join(', ')}`);

buildRelease();

const machine = `Node ${process.version}, ${cpus()[0].model}, ${cpus().length} cores`;
console.log(`${machine}. Unless a table says otherwise, a ratio is speed against the fastest general peer.`);
if (timing.quick) console.log('A quick run checks results. Its times include warming up, and mean little.');

const report = { machine, ...timing, secondsTaken: {} };
const summaryRows = [];
for (const name of names) {
  const start = performance.now();
  const { data, text, summary = [] } = runSection(name, timing);
  report[name] = data;
  report.secondsTaken[name] = Math.round((performance.now() - start) / 1000);
  summaryRows.push(...summary.map((row) => ({ ...row, section: name })));
  console.log(`\n## ${name}\n\n${text}`);
}
const summaryText = summarize(summaryRows);
if (summaryText) console.log(`\n## summary\n\n${summaryText}`);

const results = new URL('results/', import.meta.url);
mkdirSync(results, { recursive: true });
writeFileSync(new URL('bench.json', results), `${JSON.stringify(report, null, 2)}\n`);
if (report.encode && !timing.only) writeFileSync(new URL('encode.svg', results), drawChart(report.encode, machine));
console.log('\nThe same figures are in bench/results/.');
