import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../support/helpers.js';

/** What a program of this folder prints under a heap of 256 MB, or how it ended. */
export function runCapped(program, ...args) {
  const command = ['--max-old-space-size=256', join(__dirname, program), ...args.map(String)];
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, command, { cwd: ROOT, encoding: 'utf8' });
  if (status === 0) return stdout.trim();
  return /heap out of memory/.test(stderr)
    ? 'out of memory'
    : `ended with ${signal ?? status}: ${stderr.slice(0, 500)}`;
}

export const READ_OR_REFUSED = /^(read|TOO_LARGE)$/;
