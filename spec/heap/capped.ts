import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../support/helpers.js';

/** What a program of this folder prints under a flag of V8, or how it ended. */
export function runUnder(flag, program, ...args) {
  const command = [flag, join(__dirname, program), ...args.map(String)];
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, command, { cwd: ROOT, encoding: 'utf8' });
  if (status === 0) return stdout.trim();
  return /heap out of memory/.test(stderr)
    ? 'out of memory'
    : `ended with ${signal ?? status}: ${stderr.slice(0, 500)}`;
}

export const runCapped = (program, ...args) => runUnder('--max-old-space-size=256', program, ...args);

export const READ_OR_REFUSED = /^(read|TOO_LARGE)$/;
