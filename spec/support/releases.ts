import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execute, ROOT, temporaryFolder } from './helpers.js';

export const RELEASES = { '0.1.0': 'a5f87fc', '0.2.0': '2e9a6d0' };

/** The folder of a release's sources, which are built before the first test. Call it outside a test. */
export function checkOutRelease(version) {
  const folder = temporaryFolder();
  const archive = execute('git', ['archive', RELEASES[version]], { cwd: ROOT, encoding: 'buffer' });
  execute('tar', ['-x', '-C', folder], { input: archive });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  beforeAll(() => execute(process.execPath, ['build.js'], { cwd: folder }));
  return folder;
}
