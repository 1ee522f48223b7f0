import { samplesIn } from '../support/manual.js';
import { ROOT } from '../support/helpers.js';
import { workshop } from '../support/programs.js';

const { run } = workshop({ NODE: process.execPath, MAIN: `${ROOT}/dist/esm/cli/main.js` });

test.each(samplesIn('console'))('the commands at $place print what it says', ({ code }) => {
  const script = ['redder() { "$NODE" "$MAIN" "$@"; }', ...code.match(/(?<=^\$ ).*/gm)].join('\n');
  expect(run('sh -ec', script)).toBe(code.replace(/^\$ .*\n/gm, ''));
});
