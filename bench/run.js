// npm run bench -- [--quick] [SECTION...]
// Wrong bytes fail the run. A time never does.
import { mkdirSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.js';
import { runMemory, runScale, runStartUp } from './scale.js';
import { runSize } from './size.js';

const { values, positionals } = parseArgs({ options: { quick: { type: 'boolean' } }, allowPositionals: true });
const options = values.quick ? { quick: true, rounds: 1, seconds: 0.05 } : { quick: false, rounds: 7, seconds: 0.1 };

const sections = {
  encode: async () => (await import('./codec.js')).runCodec('encode', options),
  decode: async () => (await import('./codec.js')).runCodec('decode', options),
  roots: async () => (await import('./pki.js')).runRoots(options),
  issuing: async () => (await import('./pki.js')).runIssuing(options),
  scale: () => runScale(options),
  memory: () => runMemory(options),
  startup: () => runStartUp(options),
  size: runSize,
};
const unknown = positionals.find((name) => !Object.hasOwn(sections, name));
if (unknown) throw new Error(`no section "${unknown}"; there are ${Object.keys(sections).join(', ')}`);

const report = { node: process.version, cpu: `${cpus()[0].model}, ${cpus().length} cores`, ...options };
const machine = `Node ${report.node}, ${report.cpu}`;
console.log(`${machine}. In the five jobs, ratios are speed against the fastest general peer.`);
for (const name of positionals.length > 0 ? positionals : Object.keys(sections)) {
  const { data, text } = await sections[name]();
  report[name] = data;
  console.log(`\n${text}`);
}

const results = new URL('results/', import.meta.url);
mkdirSync(results, { recursive: true });
writeFileSync(new URL('bench.json', results), `${JSON.stringify(report, null, 2)}\n`);
if (report.encode) writeFileSync(new URL('encode.svg', results), drawChart(report.encode, machine));
console.log('\nThe same figures are in bench/results/, as JSON and as a chart.');
