import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { READ_OR_REFUSED, runCapped, runUnder } from '../heap/capped.js';
import { checkOutRelease } from '../support/releases.js';

// Under a heap of 256 MB, no input ends the process, and no limit refuses what the first release decoded.

const WAYS = JSON.parse(runCapped('read-way.js'));
const hasManyParts = (way) => / of many /.test(way);

test.each(WAYS.filter((way) => !hasManyParts(way)))('%s is read or refused, also just under its limit', (way) => {
  expect(runCapped('read-way.js', way, 'search')).toMatch(READ_OR_REFUSED);
});

describe.each(WAYS.filter(hasManyParts))('%s', (way) => {
  test('is refused', () => expect(runCapped('read-way.js', way)).toBe('TOO_LARGE'));

  // The compiler leaves a fifth of the heap free. A small young generation keeps garbage out of the readings.
  test('never takes a sixth of its heap without a look at it', () => {
    expect(Number(runUnder('--max-semi-space-size=1', 'unwatched.js', way))).toBeLessThan(1 / 6);
  });
});

describe('what 0.1.0 decodes is decoded by default', () => {
  const released = pathToFileURL(join(checkOutRelease('0.1.0'), 'dist/esm/index.js'));

  test.each(JSON.parse(runCapped('decode-shape.js')))('%s, %d of them', (shape, count) => {
    const outcomes = [released, 'redder'].map((library) => runCapped('decode-shape.js', library, shape, count));
    expect(outcomes).toEqual([String(count), String(count)]);
  });
});
