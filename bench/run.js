// npm run bench -- [--quick] [--rounds N] [--only PATTERN] [SECTION...]
// Wrong bytes fail the run. A time never does.
import { mkdirSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { drawChart } from './harness/chart.js';
import { runSection, sectionNames } from './harness/sections.js';

const options = {
  quick: { type: 'boolean' },
  rounds: { type: 'string' },
  only: { type: 'string' },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const timing = {
  quick: values.quick === true,
  rounds: Number(values.rounds ?? (values.quick ? 1 : 9)),
  seconds: values.quick ? 0.02 : 0.05,
  only: values.only,
};

const known = sectionNames();
const names = positionals.length > 0 ? positionals : known;
const unknown = names.find((name) => !known.includes(name));
if (unknown) throw new Error(`no section "${unknown}"; there are ${known.join(', ')}`);

const machine = `Node ${process.version}, ${cpus()[0].model}, ${cpus().length} cores`;
console.log(`${machine}. Ratios are speed against the fastest general peer.`);
if (timing.quick) console.log('A quick run checks results. Its times include warming up, and mean little.');

const report = { machine, ...timing };
for (const name of names) {
  const { data, text } = runSection(name, timing);
  report[name] = data;
  console.log(`\n${text}`);
}

const results = new URL('results/', import.meta.url);
mkdirSync(results, { recursive: true });
writeFileSync(new URL('bench.json', results), `${JSON.stringify(report, null, 2)}\n`);
if (report.encode) writeFileSync(new URL('encode.svg', results), drawChart(report.encode, machine));
console.log('\nThe same figures are in bench/results/.');
