import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from './helpers.js';

/** A temporary folder, with ways to put files in it and to run programs there. Call it outside a test. */
export function workshop(env = {}) {
  const folder = temporaryFolder();
  return {
    folder,
    env,
    write: (files) => Object.entries(files).forEach(([name, data]) => writeFileSync(join(folder, name), data)),
    read: (name) => readFileSync(join(folder, name)),
    /** Splits `line` at its spaces, with no shell. Returns standard error, where OpenSSL reports, and then the output. */
    run(line, ...more) {
      const [program, ...args] = line.split(' ');
      const options = { cwd: folder, env: { ...process.env, ...env }, encoding: 'utf8', maxBuffer: 2 ** 28 };
      const { error, status, stdout, stderr } = spawnSync(program, [...args, ...more], options);
      if (status !== 0) throw error ?? new Error(`${line} ended with ${status}:\n${stderr}${stdout}`);
      return stderr + stdout;
    },
  };
}
