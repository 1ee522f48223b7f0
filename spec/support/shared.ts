import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './helpers.js';

// Published test files, which lie beside the checkout and are never copied into it.

export const sharedPath = (...parts) => join(ROOT, '..', 'shared', ...parts);
export const readShared = (...parts) => readFileSync(sharedPath(...parts));

/** The names of a folder's files that match `pattern`. Finding none is a failure. */
export function sharedFiles(folder, pattern = /./) {
  const names = readdirSync(sharedPath(folder)).filter((name) => pattern.test(name));
  if (names.length === 0) throw new Error(`no file in ${folder} matches ${pattern}`);
  return names;
}
