import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from './helpers.js';
import { sharedPath } from './shared.js';

/** Starts an example server with these published modules, and gives its address to `use`. */
export async function withServer(script, modules, use) {
  const args = [script, ...modules.map((name) => sharedPath('modules', name))];
  const server = spawn(process.execPath, args, { cwd: ROOT, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const [line] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
    await use(/127\.0\.0\.1:\d+/.exec(line)[0]);
  } finally {
    server.kill();
  }
}
