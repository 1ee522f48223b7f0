import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute, temporaryFolder } from './helpers.js';

/** A temporary folder, with ways to put files in it and to run programs there. Call it outside a test. */
export function workshop(env = {}) {
  const folder = temporaryFolder();
  return {
    folder,
    env,
    write: (files) => Object.entries(files).forEach(([name, data]) => writeFileSync(join(folder, name), data)),
    read: (name) => readFileSync(join(folder, name)),
    /** Splits `line` at its spaces; `more` are further arguments. No shell is involved. */
    run(line, ...more) {
      const [program, ...args] = line.split(' ');
      return execute(program, [...args, ...more], { cwd: folder, env: { ...process.env, ...env } });
    },
  };
}
