// The copies of redder that a section can load.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { RELEASE_FOLDER } from './release.js';

const require = createRequire(import.meta.url);

/** An entry point of the last release, such as 'pki'. The default is the main one. */
export const importRelease = (entry = '') =>
  import(pathToFileURL(join(RELEASE_FOLDER, 'dist', 'esm', entry, 'index.js')).href);

/** The last release for a file of jobs that was imported with `?release`, and today's code for any other. */
export const libraryOf = (moduleUrl) => (moduleUrl.endsWith('?release') ? importRelease() : import('redder'));

/** A new copy of today's code. Settings hold for a whole copy, so each combination needs its own. */
export function copyWith(settings) {
  const folder = dirname(require.resolve('redder'));
  for (const path of Object.keys(require.cache)) {
    if (path.startsWith(folder)) delete require.cache[path];
  }
  const copy = require('redder');
  copy.configure(settings);
  return copy;
}
