// The last release, which runs beside today's code so that a slowdown shows.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const RELEASE = '0.2.0';
const COMMIT = '2e9a6d0';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
const CACHE = join(ROOT, 'node_modules', '.cache');
export const RELEASE_FOLDER = join(CACHE, `bench-redder-${COMMIT}`);

/** Builds the release from the git history with its own build script, unless that was done before. */
export function buildRelease() {
  if (existsSync(RELEASE_FOLDER)) return;
  console.error(`Building ${RELEASE} from the git history, once.`);
  mkdirSync(CACHE, { recursive: true });
  const folder = mkdtempSync(`${RELEASE_FOLDER}-`);
  try {
    const archive = execFileSync('git', ['archive', COMMIT], { cwd: ROOT, maxBuffer: 2 ** 28 });
    execFileSync('tar', ['-x'], { cwd: folder, input: archive });
    execFileSync(process.execPath, ['build.js'], { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });
    // Another run may have finished the same build meanwhile.
    if (!existsSync(RELEASE_FOLDER)) renameSync(folder, RELEASE_FOLDER);
  } catch (cause) {
    throw new Error(`cannot build ${RELEASE}; the bench needs a clone that has the commit ${COMMIT}`, { cause });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
