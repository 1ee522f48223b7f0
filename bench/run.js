// npm run bench -- [--quick] [--rounds N] [--only PATTERN] [SECTION...]
// Wrong bytes fail the run. A time never does.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { drawChart } from './harness/chart.js';

const SECTIONS = {
  encode: async (timing) => (await import('./harness/codec.js')).runCodec('encode', timing),
  decode: async (timing) => (await import('./harness/codec.js')).runCodec('decode', timing),
  everyday: async (timing) => (await import('./harness/versus.js')).runEveryday(timing),
  types: async (timing) => (await import('./harness/versus.js')).runTypes(timing),
  payloads: async (timing) => (await import('./sections/payloads.js')).runPayloads(timing),
  calls: async (timing) => (await import('./sections/calls.js')).runCalls(timing),
  streams: async (timing) => (await import('./sections/streams.js')).runStreams(timing),
  notation: async (timing) => (await import('./sections/notation.js')).runNotation(timing),
  roots: async (timing) => (await import('./sections/issuing.js')).runRoots(timing),
  issuing: async (timing) => (await import('./sections/issuing.js')).runIssuing(timing),
  reading: async (timing) => (await import('./sections/reading.js')).runReading(timing),
  scale: async (timing) => (await import('./sections/scale.js')).runScale(timing),
  memory: async (timing) => (await import('./sections/scale.js')).runMemory(timing),
  startup: async (timing) => (await import('./sections/scale.js')).runStartUp(timing),
  size: async () => (await import('./sections/size.js')).runSize(),
};

const options = {
  quick: { type: 'boolean' },
  rounds: { type: 'string' },
  only: { type: 'string' },
  child: { type: 'string' },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const timing = {
  quick: values.quick === true,
  rounds: Number(values.rounds ?? (values.quick ? 1 : 9)),
  seconds: values.quick ? 0.02 : 0.05,
  only: values.only,
};

/** In a process of its own, so that no section inherits another's heap. */
function runSection(name) {
  const args = [fileURLToPath(import.meta.url), '--child', name, ...process.argv.slice(2)];
  return JSON.parse(execFileSync(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] }));
}

function runAll(names) {
  const unknown = names.find((name) => !Object.hasOwn(SECTIONS, name));
  if (unknown) throw new Error(`no section "${unknown}"; there are ${Object.keys(SECTIONS).join(', ')}`);
  const machine = `Node ${process.version}, ${cpus()[0].model}, ${cpus().length} cores`;
  console.log(`${machine}. Ratios are speed against the fastest general peer.`);
  if (timing.quick) console.log('A quick run checks results. Its times include warming up, and mean little.');

  const report = { machine, ...timing };
  for (const name of names) {
    const { data, text } = runSection(name);
    report[name] = data;
    console.log(`\n${text}`);
  }

  const results = new URL('results/', import.meta.url);
  mkdirSync(results, { recursive: true });
  writeFileSync(new URL('bench.json', results), `${JSON.stringify(report, null, 2)}\n`);
  if (report.encode) writeFileSync(new URL('encode.svg', results), drawChart(report.encode, machine));
  console.log('\nThe same figures are in bench/results/.');
}

if (values.child) console.log(JSON.stringify(await SECTIONS[values.child](timing)));
else runAll(positionals.length > 0 ? positionals : Object.keys(SECTIONS));
