// A section is a file in bench/sections/. It exports `run(timing)`, which returns `{ data, text }`.
// It may also return `summary`; see summary.js.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const RUNNER = fileURLToPath(new URL('run-section.js', import.meta.url));

/** These come first, in this order. The others follow by name. */
const LEADING = ['encode', 'decode', 'formats', 'ber', 'refusing', 'startup', 'everyday', 'types'];

/** V8 would let two copies of redder share their generated functions where the text is equal, which slows both. */
const NODE = [process.execPath, '--no-compilation-cache'];

export function sectionNames() {
  const files = readdirSync(new URL('../sections/', import.meta.url));
  const names = files.filter((file) => file.endsWith('.js')).map((file) => file.slice(0, -'.js'.length));
  return [...new Set([...LEADING, ...names.sort()])];
}

/** Runs a section in a process of its own, so that it inherits no other section's heap or optimised code. */
export function runSection(name, timing, runtime = NODE) {
  const [program, ...flags] = runtime;
  const args = [...flags, RUNNER, name, JSON.stringify(timing)];
  return JSON.parse(execFileSync(program, args, { stdio: ['ignore', 'pipe', 'inherit'] }));
}
