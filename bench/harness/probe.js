// Measurements that need a process of their own. Each is an export of a file in bench/probes/.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const RUNNER = fileURLToPath(new URL('run-probe.js', import.meta.url));

/** Calls the export `name` of `bench/probes/FILE.js` in a fresh process, and returns its result. The argument goes as text. */
export function probe(file, name, argument = '', ...nodeFlags) {
  const args = ['--expose-gc', ...nodeFlags, RUNNER, file, name, argument];
  return JSON.parse(execFileSync(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] }));
}

/** The fastest of several measurements, since a busy machine only ever adds time. */
export function fastestOf(rounds, measure, timeOf = ({ ns }) => ns) {
  const results = Array.from({ length: rounds }, measure);
  return results.sort((a, b) => timeOf(a) - timeOf(b))[0];
}
