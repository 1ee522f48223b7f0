// npm run bench -- [--quick] [SECTION...]
// Wrong bytes fail the run. A time never does.
import { mkdirSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({ options: { quick: { type: 'boolean' } }, allowPositionals: true });
const options = values.quick ? { quick: true, rounds: 1, seconds: 0.05 } : { quick: false, rounds: 5, seconds: 0.2 };

const sections = {
  encode: async () => (await import('./codec.js')).runCodec('encode', options),
  decode: async () => (await import('./codec.js')).runCodec('decode', options),
};
const unknown = positionals.find((name) => !Object.hasOwn(sections, name));
if (unknown) throw new Error(`no section "${unknown}"; there are ${Object.keys(sections).join(', ')}`);

const report = { node: process.version, cpu: `${cpus()[0].model}, ${cpus().length} cores`, ...options };
console.log(`Node ${report.node}, ${report.cpu}. Ratios are speed against the fastest general peer.`);
for (const name of positionals.length > 0 ? positionals : Object.keys(sections)) {
  const { data, text } = await sections[name]();
  report[name] = data;
  console.log(`\n${text}`);
}

const results = new URL('results/', import.meta.url);
mkdirSync(results, { recursive: true });
writeFileSync(new URL('bench.json', results), `${JSON.stringify(report, null, 2)}\n`);
console.log('\nThe same figures are in bench/results/bench.json.');
