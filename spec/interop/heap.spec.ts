import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { READ_OR_REFUSED, runCapped } from '../heap/capped.js';
import { checkOutRelease } from '../support/releases.js';

// Under a heap of 256 MB, no input ends the process, and no limit refuses what the first release decoded.

test.each(JSON.parse(runCapped('read-way.js')))('%s is read or refused, also just under its limit', (way) => {
  expect(runCapped('read-way.js', way, 'search')).toMatch(READ_OR_REFUSED);
});

describe('what 0.1.0 decodes is decoded by default', () => {
  const released = pathToFileURL(join(checkOutRelease('0.1.0'), 'dist/esm/index.js'));

  test.each(JSON.parse(runCapped('decode-shape.js')))('%s, %d of them', (shape, count) => {
    const outcomes = [released, 'redder'].map((library) => runCapped('decode-shape.js', library, shape, count));
    expect(outcomes).toEqual([String(count), String(count)]);
  });
});
